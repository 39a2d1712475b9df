package project_test

import (
	"os"
	"os/exec"
	"path"
	"slices"
	"strings"
	"testing"
)

// mayImport lists, for each room, the other rooms that it may import. A room is a folder and all
// below it that has no row of its own, so a row for "checker/internal" takes those packages out of
// "checker", both as importers and as imports.
var mayImport = map[string]string{
	"internal":        "",
	"internal/stamp":  "",
	"internal/option": "model",
	"internal/system": "internal internal/option internal/stamp model",
	"internal/crash":  "internal/system",
	"internal/pool":   "internal/crash",
	"internal/job":    "internal/option internal/system model model/network invariants checker",
	"internal/device": "internal/stamp model",
	"internal/walk":   "internal/system model invariants checker",

	"model":         "internal",
	"model/network": "internal/system model",
	"invariants":    "internal model model/network",
	"corpus":        "internal/stamp internal/system model model/network",

	// A protocol sees one bridge, and nothing of the network's rules.
	"algorithms":                            "model",
	"algorithms/internal/vector/vectortest": "model model/network",

	"checker":          "internal/crash internal/pool internal/system model model/network invariants checker/internal",
	"checker/internal": "internal internal/crash internal/pool internal/system model invariants",
	// The twin of the engines shares no code with them.
	"checker/internal/naive":      "internal/system model invariants",
	"checker/checktest":           "internal/option model model/network checker",
	"checker/switches":            "internal/device internal/stamp internal/system model model/network invariants algorithms checker checker/internal",
	"checker/measure":             "internal/crash internal/pool model model/network",
	"checker/measure/published":   "internal/crash internal/pool model corpus checker/measure",
	"checker/measure/convergence": "internal internal/crash internal/pool internal/system model invariants checker/measure",

	"proofs": "internal/job internal/system model invariants corpus checker checker/measure checker/measure/convergence " +
		"checker/measure/published proofs/theorems",
	// What checks a certificate shares no code with what searches, not even the finding of cycles.
	"proofs/certificate": "internal/stamp internal/system model invariants",
	"proofs/theorems":    "model model/network invariants algorithms",

	"reports": "internal internal/job internal/system internal/walk model model/network invariants corpus checker checker/measure checker/switches " +
		"checker/measure/convergence checker/measure/published proofs proofs/certificate proofs/theorems reports/internal",
	"reports/internal": "internal model model/network invariants",

	"cmd/verify": "internal internal/crash internal/device internal/job internal/option internal/stamp internal/system internal/walk model model/network invariants " +
		"corpus algorithms checker checker/switches checker/measure checker/measure/convergence checker/measure/published " +
		"proofs proofs/certificate proofs/theorems reports cmd/verify/internal",
	"cmd/verify/internal": "internal internal/crash internal/job internal/pool internal/stamp model model/network invariants checker",

	"examples":         "model model/network invariants cmd/verify",
	"examples/adapter": "model algorithms",
}

// onlyImporter names, for some libraries, the one package that may import them.
var onlyImporter = map[string]string{
	"github.com/nats-io": "cmd/verify/internal/fleet",
	"github.com/spf13":   "cmd/verify/cli",
}

// roomOf returns the room that a folder is in, or "" if there is none.
func roomOf(folder string) string {
	for ; folder != "."; folder = path.Dir(folder) {
		if _, isRoom := mayImport[folder]; isRoom {
			return folder
		}
	}
	return ""
}

func TestImportsGoOneWay(t *testing.T) {
	_, files := sourceFiles(t)
	for name, file := range files {
		room := roomOf(path.Dir(name))
		if room == "" {
			t.Errorf("%s is outside the layout", name)
		}
		for _, spec := range file.Imports {
			imported := strings.Trim(spec.Path.Value, `"`)
			for library, importer := range onlyImporter {
				if strings.HasPrefix(imported, library+"/") && path.Dir(name) != importer {
					t.Errorf("%s imports %s, which only %s may", name, imported, importer)
				}
			}
			folder, isOurs := strings.CutPrefix(imported, module)
			if target := roomOf(folder); isOurs && target != room && !slices.Contains(strings.Fields(mayImport[room]), target) {
				t.Errorf("%s imports %s, but the room %s may not import the room %s", name, folder, room, target)
			}
		}
	}
}

func TestTheLayoutNamesOnlyRoomsThatExist(t *testing.T) {
	for room, others := range mayImport {
		if _, err := os.Stat(path.Join(root, room)); err != nil {
			t.Error(err)
		}
		for other := range strings.FieldsSeq(others) {
			if roomOf(other) != other {
				t.Errorf("%s may import %s, which has no row", room, other)
			}
		}
	}
}

func TestTheRootHoldsOnlyTheReadmeTheLicenceTheModuleAndItsFolders(t *testing.T) {
	allowed := strings.Fields(`README.md LICENSE go.mod go.sum
		algorithms checker cmd corpus docs examples internal invariants model proofs reports`)
	for _, name := range trackedFiles(t) {
		if top, _, _ := strings.Cut(name, "/"); !strings.HasPrefix(top, ".") && !slices.Contains(allowed, top) {
			t.Errorf("%s does not belong in the root", name)
		}
	}
}

// trackedFiles asks git, since a user's own traces and builds may lie in the root too.
func trackedFiles(t *testing.T) []string {
	t.Helper()
	out, err := exec.CommandContext(t.Context(), "git", "-C", root, "ls-files", "-z").Output()
	if err != nil || len(out) == 0 {
		t.Skipf("this is not a git checkout: %v", err)
	}
	return strings.Split(strings.TrimSuffix(string(out), "\x00"), "\x00")
}

// The test of examples/rip is what a user writes for a protocol.
func TestAProtocolsTestCompilesNoneOfTheCommandsLibraries(t *testing.T) {
	compiled := goList(t, "-deps", "-test", "./examples/rip")
	for _, ours := range []string{"checker", "checker/checktest", "invariants", "model"} {
		if !slices.Contains(compiled, module+ours) {
			t.Errorf("the example no longer imports %s", ours)
		}
	}
	for _, library := range []string{"nats-io", "gonum.org/v1/plot", "gopacket", "spf13/cobra", "spf13/pflag", "tablewriter"} {
		if i := slices.IndexFunc(compiled, func(name string) bool { return strings.Contains(name, library) }); i >= 0 {
			t.Errorf("it compiles %s", compiled[i])
		}
	}
}

func TestTablesAreDrawnByTablewriter(t *testing.T) {
	if !slices.Contains(goList(t, "-f", `{{join .Imports "\n"}}`, "./reports/..."), "github.com/olekukonko/tablewriter") {
		t.Error("reports does not import tablewriter")
	}
	if slices.Contains(goList(t, "-f", `{{join .Imports "\n"}}`, "./..."), "text/tabwriter") {
		t.Error("a package imports text/tabwriter, which is a second way to draw a table")
	}
}
