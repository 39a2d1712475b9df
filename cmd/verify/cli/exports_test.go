package cli_test

import (
	"bytes"
	"encoding/json"
	"encoding/xml"
	"html"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/loopfree/loopfree/cmd/verify/cli"
	"github.com/loopfree/loopfree/model"
)

const markupName = `</script><b>"x"`

// exported is what a command printed, and the folder that it wrote its files to.
type exported struct {
	t              *testing.T
	folder         string
	stdout, stderr string
}

// export runs a command with a flag for each format, and expects an exit code.
func export(t *testing.T, code int, command string, formats ...string) exported {
	t.Helper()
	return exportWith(t, cli.Extras{}, "", code, command, formats...)
}

func exportWith(t *testing.T, extras cli.Extras, stdin string, code int, command string, formats ...string) exported {
	t.Helper()
	e, args := exported{t: t, folder: t.TempDir()}, strings.Fields(command)
	for _, format := range formats {
		args = append(args, "--"+format, e.path(format))
	}
	var stdout, stderr strings.Builder
	got := cli.Run(t.Context(), extras, args, strings.NewReader(stdin), &stdout, &stderr)
	if e.stdout, e.stderr = stdout.String(), stderr.String(); got != code {
		t.Fatalf("verify %s exited %d, not %d:\n%s%s", command, got, code, e.stdout, e.stderr)
	}
	return e
}

func (e exported) path(format string) string { return filepath.Join(e.folder, "out."+format) }

func (e exported) read(format string) string {
	e.t.Helper()
	data, err := os.ReadFile(e.path(format))
	if err != nil {
		e.t.Fatal(err)
	}
	return string(data)
}

// readWith gives what another program prints.
func (e exported) readWith(program string, args ...string) string {
	e.t.Helper()
	if _, err := exec.LookPath(program); err != nil {
		e.t.Skip("missing program: " + program)
	}
	out, err := exec.CommandContext(e.t.Context(), program, args...).Output()
	if err != nil {
		e.t.Fatalf("%s: %v", program, err)
	}
	return string(out)
}

// exportRingOf exports a loop on a ring of five, in which one name is given to a looping bridge.
func exportRingOf(t *testing.T, name, flags string, formats ...string) exported {
	t.Helper()
	quoted, _ := json.Marshal(name)
	ring := strings.ReplaceAll(`{"name": X, "links": [{"a": "r", "b": "p"}, {"a": "r", "b": "q"}, {"a": "p", "b": X}, {"a": "q", "b": "t"}, {"a": X, "b": "t"}]}`, "X", string(quoted))
	return exportWith(t, cli.Extras{}, ring, 1, "check tre+ - --fail-only cross --property loop-free "+flags, formats...)
}

// textsInSVG returns what the text elements say.
func textsInSVG(t *testing.T, svg string) (texts []string) {
	t.Helper()
	if err := xml.Unmarshal([]byte(svg), new(struct{})); err != nil {
		t.Fatal(err)
	}
	for _, match := range regexp.MustCompile(`<text[^>]*>([^<]*)</text>`).FindAllStringSubmatch(svg, -1) {
		texts = append(texts, html.UnescapeString(match[1]))
	}
	return texts
}

func TestNamesStayTextInEveryExport(t *testing.T) {
	for _, name := range []string{markupName, `a\nb &lt; #1; %%{x}%% \`, "]]><!-- `$$x$$` 東京"} {
		e := exportRingOf(t, name, "", "svg", "dot", "mermaid", "itf", "html")
		quoted, _ := json.Marshal(name)
		participant := regexp.MustCompile(`(?m)participant b\d+ as ((?:#\d+;|[\pL\d /-])*)$`)
		var participants []string
		for _, match := range participant.FindAllStringSubmatch(e.read("mermaid"), -1) {
			participants = append(participants, html.UnescapeString(strings.ReplaceAll(match[1], "#", "&#")))
		}
		for format, shown := range map[string]bool{
			"text":    strings.Contains(e.stdout, name),
			"JSON":    strings.Contains(exportRingOf(t, name, "--json").stdout, string(quoted)),
			"ITF":     json.Valid([]byte(e.read("itf"))) && strings.Contains(e.read("itf"), string(quoted)),
			"SVG":     slices.Contains(textsInSVG(t, e.read("svg")), name),
			"HTML":    slices.Contains(textsInSVG(t, regexp.MustCompile(`(?s)<svg class="network".*?</svg>`).FindString(e.read("html"))), name),
			"Mermaid": slices.Contains(participants, name),
		} {
			if !shown {
				t.Errorf("the %s does not show %s", format, name)
			}
		}
		t.Run("Graphviz", func(t *testing.T) {
			e.t = t
			if texts := textsInSVG(t, e.readWith("dot", "-Tsvg", e.path("dot"))); !slices.Contains(texts, name) {
				t.Errorf("Graphviz draws %q, without %s", texts, name)
			}
		})
	}
}

func TestDOTExportReadsBackAsTheSameNetwork(t *testing.T) {
	e := exportRingOf(t, markupName, "--root r", "dot", "trace")
	var trace struct{ Topology json.RawMessage }
	if err := json.Unmarshal([]byte(e.read("trace")), &trace); err != nil {
		t.Fatal(err)
	}
	want := exportWith(t, cli.Extras{}, string(trace.Topology), 0, "show cstp - --json").stdout
	if got := exportWith(t, cli.Extras{}, e.read("dot"), 0, "show cstp - --json").stdout; got != want {
		t.Errorf("read back, it converges to\n%s\nand not to\n%s", got, want)
	}
}

func TestSavedExportsAreUpToDate(t *testing.T) {
	for command, files := range map[string]map[string]string{
		"check tre+ abilene --fail-only cross": {"svg": "../../../docs/images/abilene-loop.svg"},
		"check tre+ ring:5 --fail-only cross":  {"itf": "testdata/exports/ring.itf.json", "dot": "testdata/exports/ring.dot", "mermaid": "testdata/exports/ring.mmd"},
	} {
		for format, file := range files {
			saved, err := os.ReadFile(file)
			if err != nil || export(t, 1, command, format).read(format) != string(bytes.ReplaceAll(saved, []byte("\r"), nil)) {
				t.Errorf("if the change is meant, run in cmd/verify/cli: go run .. %s --%s %s", command, format, file)
			}
		}
	}
}

func TestITFHasAStateForEachMoment(t *testing.T) {
	e := export(t, 1, "check rstp ring:4 --set sync=off --start cold --property loop-free", "itf", "trace")
	var trace struct{ Steps []any }
	var itf struct{ States []any }
	if json.Unmarshal([]byte(e.read("trace")), &trace) != nil || json.Unmarshal([]byte(e.read("itf")), &itf) != nil || len(itf.States) != len(trace.Steps)+1 {
		t.Fatalf("%d states for %d steps", len(itf.States), len(trace.Steps))
	}
}

func TestWithoutACounterexampleOnlyTheReportIsWritten(t *testing.T) {
	e := export(t, 0, "check rstp line:3", "html", "svg")
	if _, err := os.Stat(e.path("svg")); err == nil || !strings.Contains(e.stderr, "no counterexample") {
		t.Errorf("stderr is %q, and looking for the SVG gives %v", e.stderr, err)
	}
	if !strings.Contains(e.read("html"), "the converged network") {
		t.Error("the report does not show the network")
	}
}

func TestEveryCommandWritesAReport(t *testing.T) {
	trace := export(t, 1, "check tre+ ring:5 --fail-only cross", "trace").read("trace")
	for _, c := range []struct {
		command string
		code    int
		want    string
	}{
		{"replay -", 1, "loop-free is violated in 2 steps"},
		{"replay - --set levels=1", 3, "Not reproduced: "},
		{"replay - --set repaired=on", 3, "Not reproduced: "},
		{"sweep rstp --bridges 2", 0, "<h1>rstp on every connected network"},
		{"sweep tre+ --bridges 3 --property loop-free", 1, "(3 bridges, 3 links)</small>"},
		{"fuzz tre --runs 2 --property connectivity", 0, "Random runs prove nothing"},
		{"fuzz tre+ ring:5 --fail-only cross --property loop-free --runs 50", 1, `class="arrow loop"`},
		{"show rstp ring:4 --fail-bridge 0", 0, `class="bridge failed"`},
		{"check rstp line:5 --set max-age=2 --property connectivity", 1, "violated from the start"},
	} {
		if e := exportWith(t, cli.Extras{}, trace, c.code, c.command, "html"); !strings.Contains(e.read("html"), c.want) {
			t.Errorf("the report of verify %s does not have %q", c.command, c.want)
		}
	}
}

func TestALargeFigureHasACloseUp(t *testing.T) {
	svg := export(t, 1, "check tre+ ba:90,3 --fail-only cross --property loop-free", "svg").read("svg")
	if len(textsInSVG(t, svg)) < 90 || !strings.Contains(svg, `<use xlink:href="#network"/>`) {
		t.Error("it has none")
	}
}

func TestBadOutputPathsAreRefusedBeforeTheSearch(t *testing.T) {
	for command, want := range map[string]string{
		"check rstp line:3 --svg no/such/folder.svg": "there is no folder",
		"show rstp line:3 --html .":                  "it is a folder",
		"check rstp line:3 --dot out --itf ./out":    "two outputs",
	} {
		if e := export(t, 2, command); !strings.Contains(e.stderr, want) || e.stdout != "" {
			t.Errorf("verify %s printed %q and %q", command, e.stdout, e.stderr)
		}
	}
}

// brittle has a data plane that panics once its bridge has lost a link.
type brittle bool

func (brittle) Start(model.Bridge, *model.Outbox[int]) brittle { return false }

func (brittle) Step(_ model.Bridge, broken brittle, e model.Event[int], _ *model.Outbox[int]) brittle {
	return broken || e.Kind == model.LinkDown
}

func (brittle) View(_ model.Bridge, broken brittle) model.View { return model.View{Plane: broken} }

func (broken brittle) Forward(model.Frame, model.Port) model.Decision {
	if broken {
		panic("the plane gave way")
	}
	return model.Decision{}
}

func TestTheRunOfAFaultIsExported(t *testing.T) {
	definition := model.Define(model.Info{Name: "brittle"}, func(model.Settings) model.Protocol[brittle, int] { return brittle(false) })
	e := exportWith(t, cli.Extras{Protocols: []model.Definition{definition}}, "", 4, "check brittle line:2 --property loop-free", "html", "svg", "dot", "mermaid", "itf", "pcap")
	for _, format := range []string{"html", "svg", "dot", "mermaid", "itf"} {
		if !strings.Contains(e.read(format), "a fault in the code") {
			t.Errorf("the %s does not tell of the fault", format)
		}
	}
	requireTyped(t, e.read("itf"))
	if !strings.Contains(e.stderr, "holds no packets") {
		t.Errorf("stderr is %q", e.stderr)
	}
}

// restless changes its view in every round, and so never converges.
type restless struct{}

func (restless) Start(model.Bridge, *model.Outbox[int]) uint32 { return 0 }

func (restless) Step(_ model.Bridge, cost uint32, e model.Event[int], _ *model.Outbox[int]) uint32 {
	if e.Kind == model.Tick {
		return 1 - cost
	}
	return cost
}

func (restless) View(b model.Bridge, cost uint32) model.View {
	return model.View{Tree: model.Tree{Root: b.ID, Cost: cost, Ports: []model.PortStatus{}}}
}

func TestARunThatRepeatsForEverSaysSo(t *testing.T) {
	definition := model.Define(model.Info{Name: "restless"}, func(model.Settings) model.Protocol[uint32, int] { return restless{} })
	e := exportWith(t, cli.Extras{Protocols: []model.Definition{definition}}, "", 1, "check restless line:2 --start cold --property converges", "html", "mermaid", "itf")
	var itf struct {
		Loop   *int
		States []struct{ Bridges json.RawMessage }
	}
	if err := json.Unmarshal([]byte(e.read("itf")), &itf); err != nil || itf.Loop == nil {
		t.Fatalf("the ITF has no loop (%v)", err)
	}
	if last := len(itf.States) - 1; *itf.Loop >= last || !bytes.Equal(itf.States[*itf.Loop].Bridges, itf.States[last].Bridges) {
		t.Errorf("the last state does not lead back to state %d", *itf.Loop)
	}
	if !regexp.MustCompile(`(?s)\n  loop for ever\n.+\n  end\n`).MatchString(e.read("mermaid")) || !strings.Contains(e.read("html"), "repeats for ever") {
		t.Error("the chart or the report does not show the repeat")
	}
}
