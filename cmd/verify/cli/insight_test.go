package cli_test

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"github.com/loopfree/loopfree/checker"
)

func requireAll(t *testing.T, format, text string, wanted ...string) {
	t.Helper()
	for _, want := range wanted {
		if !strings.Contains(text, want) {
			t.Errorf("the %s lacks %s", format, want)
		}
	}
}

func TestEveryExportTellsAProtocolsOwnSteps(t *testing.T) {
	e := exportWith(t, designs(), "", 1, "replay testdata/frozen/trace-v1-lease.json", "html", "mermaid", "itf")
	requireAll(t, "page", e.read("html"), "<details open><summary>Private state</summary><ul><li>holder: none → A</li>",
		">claim, &lt;term&gt;: 1s<", ">time passes for 1s<", ">hold expires<", ">hold expires early", ">restarts with kept state<")
	requireAll(t, "diagram", e.read("mermaid"), "the event claim happens at A", "chooses #60;term#62;", "holder none → A", "timer hold expires")
	requireAll(t, "ITF", e.read("itf"), `"kind":"timeout"`, `"name":"hold"`, `"waited":"1s"`, `"option":"1s"`)
	requireTyped(t, e.read("itf"))
	if strings.Contains(e.read("html"), "<term>") {
		t.Error("the name of a choice is markup")
	}
}

func TestABuiltInsPrivateStateIsFoldedAway(t *testing.T) {
	e := export(t, 1, "check elect line:3 --property loop-free", "html", "mermaid")
	requireAll(t, "page", e.read("html"), "<details><summary>Private state</summary>")
	if strings.Contains(e.read("mermaid"), "state#58;") {
		t.Error("the diagram has the private state")
	}
}

func TestJSONAndHTMLSayWhatCyclesExplodesOrNeverOccurs(t *testing.T) {
	for _, c := range []struct {
		command    string
		code       int
		data, page string
	}{
		{"check draft A-B --set mistake=flap", 1, "[] [] [{field bit [A B] 2 false 0} {field cost [A B] 2 false 0} {view root [A B] 2 false 0}]", "cycles in private: bit at A and B"},
		{"check draft A-B,B-C --set mistake=flood --fail-link A,B --queue-cap 3", 3, "[] [{field bit [B C] 2 false 0} {queue from C (port 1) to B [] 8 false 3}", "field bit at B: 2"},
		{"sweep lease --bridges 2 --events 1 --hellos 0", 0, "[restart link-up message grants message revoke] [] []", "Never occurred: restart, link-up; message grants, revoke."},
	} {
		e := exportWith(t, designs(), "", c.code, c.command+" --property converges --engine explicit --json", "html")
		var report struct {
			NeverOccurred []string          `json:"never_occurred"`
			MostValues    []checker.Variety `json:"most_values"`
			Properties    []struct{ Cycling []checker.Variety }
		}
		if err := json.Unmarshal([]byte(e.stdout), &report); err != nil {
			t.Fatal(err)
		}
		if got := fmt.Sprint(report.NeverOccurred, report.MostValues, report.Properties[0].Cycling); !strings.HasPrefix(got, c.data) {
			t.Errorf("%s gives %s", c.command, got)
		}
		requireAll(t, "page", e.read("html"), c.page)
	}
}
