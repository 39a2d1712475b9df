package cli_test

import (
	"bytes"
	"encoding/base64"
	"encoding/csv"
	"encoding/json"
	"encoding/xml"
	"html"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/loopfree/loopfree/cmd/verify/cli"
)

// measurePage runs measure on standard input, and returns what it prints and its web page.
func measurePage(t *testing.T, input string, args ...string) (printed, page string) {
	t.Helper()
	var stdout, stderr bytes.Buffer
	file := filepath.Join(t.TempDir(), "page.html")
	code := cli.Run(t.Context(), cli.Extras{}, append([]string{"measure", "--html", file}, args...), strings.NewReader(input), &stdout, &stderr)
	written, err := os.ReadFile(file)
	if code != 0 || err != nil {
		t.Fatalf("exit %d, %v: %s", code, err, &stderr)
	}
	return stdout.String(), html.UnescapeString(strings.ReplaceAll(string(written), "&lt;", "‹"))
}

func TestMeasureKeepsNamesAsText(t *testing.T) {
	const network = `{"name": "=1+<b>", "links": [{"a": "x", "b": "y"}]}`
	for _, flags := range []string{"--simulate", "--convergence"} {
		printed, page := measurePage(t, network, "-", "--csv", "-", flags)
		if lines, err := csv.NewReader(strings.NewReader(printed)).ReadAll(); err != nil || lines[1][0] != "'=1+<b>" {
			t.Errorf("%v in:\n%s", err, printed)
		}
		if strings.Contains(page, "<b>") || !strings.Contains(page, "‹b>") {
			t.Error("the name is not text in the page")
		}
	}
}

func TestMeasurePagesHoldTheirPlots(t *testing.T) {
	for args, want := range map[string]int{
		"ring:4": 3, "line:1": 3, "--paper --table 2008-v,journal-4 --networks 1 --roots 1": 2,
		"ring:4 --convergence --protocol hurp:max-age=2": 4, "line:1 --convergence": 4,
	} {
		_, page := measurePage(t, "", strings.Fields(args)...)
		plots := regexp.MustCompile(`src="(.*?),(.*?)"`).FindAllStringSubmatch(page, -1)
		if len(plots) != want {
			t.Errorf("%s: %d plots, want %d", args, len(plots), want)
		}
		for _, plot := range plots {
			svg, err := base64.StdEncoding.DecodeString(plot[2])
			if err != nil || plot[1] != "data:image/svg+xml;base64" || xml.Unmarshal(svg, new(struct{})) != nil ||
				!bytes.Contains(svg, []byte(">hurp")) || bytes.Contains(svg, []byte("NaN")) {
				t.Errorf("%s: a plot is broken: %.200s", args, svg)
			}
		}
	}
}

func TestAMeasuredClaimNamesItsBasisAndACommandThatGivesItsFigure(t *testing.T) {
	const claims = `claims: [{id: a, checks: [
  {protocol: hurp, set: {k: 0.5}, topology: "ba:12,4", measure: {figure: throughput, roots: 2, well-connected: true, as-published: true, at-least: 0}},
  {protocol: cstp, topology: "ring:4", measure: {figure: loop, at-most: 9}},
  {protocol: cstp, topology: "ring:4", measure: {figure: cut-off, failure: link, link-delay: 50us, phases: 2, at-most: 0}}]}]`
	page := filepath.Join(t.TempDir(), "page.html")
	run := func(into any, args ...string) int {
		var stdout, stderr bytes.Buffer
		code := cli.Run(t.Context(), cli.Extras{}, append(args, "--json"), strings.NewReader(claims), &stdout, &stderr)
		if err := json.Unmarshal(stdout.Bytes(), into); err != nil {
			t.Fatal(err, &stderr)
		}
		return code
	}
	var settled struct {
		Claims []struct {
			Verdict, Basis string
			Measurements   []struct {
				Basis, Command string
				Value          float64
			}
		}
	}
	code := run(&settled, "claims", "--file", "-", "--seed", "7", "--html", page)
	claim := settled.Claims[0]
	if code != 1 || claim.Verdict != "refuted" || claim.Basis != "simulated, not proved" || claim.Measurements[0].Basis != "measured" {
		t.Fatalf("exit %d: %+v", code, claim)
	}
	if written, _ := os.ReadFile(page); !bytes.Contains(written, []byte("refuted as simulated")) || !bytes.Contains(written, []byte(claim.Basis)) {
		t.Error("the page does not say that the verdict is simulated")
	}
	var again struct {
		Protocols []struct {
			Throughput float64
			Failures   map[string]map[string]struct{ Worst float64 }
		}
	}
	run(&again, strings.Fields(claim.Measurements[0].Command)[1:]...)
	run(&again, strings.Fields(claim.Measurements[2].Command)[1:]...)
	if p := again.Protocols[0]; p.Throughput != claim.Measurements[0].Value || p.Failures["link"]["cut_off"].Worst != claim.Measurements[2].Value {
		t.Errorf("the commands give %+v, and the claim has %+v", p, claim.Measurements)
	}
}
