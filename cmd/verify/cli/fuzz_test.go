package cli_test

import (
	"encoding/json"
	"encoding/xml"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/loopfree/loopfree/cmd/verify/cli"
)

// ciFolder moves a test to a folder with a copy of the frozen baseline and failure folder.
func ciFolder(t *testing.T) {
	t.Helper()
	folder := t.TempDir()
	if err := os.CopyFS(folder, os.DirFS("testdata/v1")); err != nil {
		t.Fatal(err)
	}
	t.Chdir(folder)
	t.Setenv("GITHUB_ACTIONS", "")
}

// expectRun runs a command, demands an exit code and some phrases, and returns its stdout.
func expectRun(t *testing.T, command string, code int, phrases ...string) string {
	t.Helper()
	var stdout, stderr strings.Builder
	got := cli.Run(t.Context(), cli.Extras{}, strings.Fields(command), strings.NewReader(""), &stdout, &stderr)
	all := strings.Join(strings.Fields(stdout.String()+stderr.String()), " ")
	if got != code {
		t.Errorf("%s: exit %d, want %d\n%s", command, got, code, all)
	}
	for _, phrase := range phrases {
		if !strings.Contains(all, phrase) {
			t.Errorf("%s: want %q in\n%s", command, phrase, all)
		}
	}
	return stdout.String()
}

func putFile(t *testing.T, name, text string) {
	t.Helper()
	if err := os.WriteFile(name, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
}

func TestFuzzNeverSaysHolds(t *testing.T) {
	ciFolder(t)
	for _, command := range []string{"fuzz rstp ring:4 --runs 50", "fuzz rstp --runs 50 --fail-only cross --html page.html"} {
		if text := expectRun(t, command, 0, "Verdict: not-found", "50 runs"); strings.Contains(text, "holds") {
			t.Errorf("%s says holds:\n%s", command, text)
		}
	}
}

func TestFuzzThatFallsShortOfItsRunsIsUndecided(t *testing.T) {
	ciFolder(t)
	expectRun(t, "fuzz rstp 0-1 --runs 1000000000 --timeout 500ms", 3, "out of time after", "of 1000000000 runs", "Verdict: unknown")
}

func TestFuzzJSON(t *testing.T) {
	ciFolder(t)
	var got struct {
		Verdict, States string
		Coverage        struct{ Runs int }
		Properties      []struct {
			Verdict string
			Steps   []any
			Cycle   []string
			Network struct{ Links []any }
		}
	}
	text := expectRun(t, "fuzz elect --runs 40 --property loop-free,converges --json --trace loop.json", 1)
	if err := json.Unmarshal([]byte(text), &got); err != nil {
		t.Fatal(err)
	}
	if loop := got.Properties[0]; got.Verdict != "violated" || got.Coverage.Runs != 40 || got.Properties[1].Verdict != "not-found" ||
		len(loop.Steps) != 2 || len(loop.Cycle) != 2 || len(loop.Network.Links) != 2 {
		t.Errorf("got %s", text)
	}
	expectRun(t, "replay loop.json", 1, "Reproduced")
}

func TestFuzzRefusesBadInput(t *testing.T) {
	ciFolder(t)
	putFile(t, "broken.json", "{\n\"format\": loopfree")
	putFile(t, "future.json", `{"format": "loopfree-baseline", "version": 2, "accepted": {}}`)
	putFile(t, "misspelt.json", `{"format": "loopfree-baseline", "version": 1, "accepted": [{"propery": "x"}]}`)
	for args, want := range map[string]string{
		"--runs -1":                 "cannot be negative",
		"--bridges 5..3":            "not from 5 to 3",
		"--bridges 0":               "at least 2 bridges",
		"ring:3 --bridges 4":        "a topology was given",
		"--fail-link 0,1":           "only in a given topology",
		"--root 0":                  "--root needs a TOPOLOGY",
		"ring:3 --fail-bridge 9":    `"9"`,
		"ring:3 ring:4":             "extra argument",
		"--update-baseline":         "needs --baseline",
		"--baseline none.json":      "there is no baseline none.json",
		"--baseline broken.json":    "broken.json:2:",
		"--baseline future.json":    "has version 2",
		"--baseline misspelt.json":  "propery",
		"--failures .":              "baseline.json: not a trace",
		"--failures broken.json":    "cannot keep failures in broken.json",
		"--junit nowhere/junit.xml": "there is no folder nowhere",
	} {
		expectRun(t, "fuzz elect "+args, 2, want)
	}
}

func TestFailureFolder(t *testing.T) {
	ciFolder(t)
	expectRun(t, "fuzz elect line:3 --property loop-free --failures failures", 1, "(a saved failure)", "Covered: 0 runs")
	expectRun(t, "fuzz elect line:4 --property loop-free --failures failures", 1, "(run ", "saved failures")
	expectRun(t, "fuzz elect line:4 --property loop-free --failures failures --seed 9", 1, "(a saved failure)")
	if saved, _ := filepath.Glob("failures/*"); len(saved) != 2 {
		t.Errorf("the folder holds %v", saved)
	}
}

func TestBaselineAcceptsOnlyWhatItLists(t *testing.T) {
	ciFolder(t)
	const with = " --baseline baseline.json --property loop-free"
	expectRun(t, "fuzz elect line:3"+with, 0, "baseline.json accepts that")
	expectRun(t, "check elect 0-1,1-2"+with, 0, "baseline.json accepts that")
	expectRun(t, "check elect line:3 --link-failures 2"+with, 1)
	expectRun(t, "check elect line:3"+with+",no-count-to-infinity", 1)
	expectRun(t, "check elect line:4"+with, 1)
	expectRun(t, "check elect line:4 --update-baseline"+with, 0)
	expectRun(t, "check elect line:4"+with, 0)
	expectRun(t, "check elect line:3"+with, 0)
}

func TestABaselineTellsApartTheSettingsOfBridges(t *testing.T) {
	t.Chdir(t.TempDir())
	const check = "check rstp net.yaml --fail-link 0,1 --property loop-free --engine explicit --baseline b.json"
	const links = "links: [[0, 1], [1, 2], [1, 3], [2, 3]]\n"
	putFile(t, "net.yaml", links)
	expectRun(t, check+" --update-baseline", 0)
	putFile(t, "net.yaml", links+"bridges: [{name: 0, set: {max-age: 19}}]")
	expectRun(t, check, 1)
}

func TestJUnitAndAnnotations(t *testing.T) {
	ciFolder(t)
	t.Setenv("GITHUB_ACTIONS", "true")
	putFile(t, "a,b.json", `{"links": [{"a": "<r>", "b": "]]>"}, {"a": "]]>", "b": "100%"}]}`)
	expectRun(t, "check elect a,b.json --junit junit.xml", 1, "::error file=a%2Cb.json,title=elect on", "%3A loop-free is violated::", "100%25", "%0A")
	expectRun(t, "fuzz elect line:3 --runs 50 --baseline baseline.json --junit accepted.xml --property loop-free,converges", 0, "::notice title=")
	expectRun(t, "check elect complete:6 --start cold --timeout 1ms --junit unknown.xml --property loop-free", 3, "::warning")
	type counts struct {
		Tests    int `xml:"tests,attr"`
		Failures int `xml:"failures,attr"`
		Errors   int `xml:"errors,attr"`
		Skipped  int `xml:"skipped,attr"`
	}
	for file, want := range map[string]counts{"junit.xml": {4, 2, 0, 0}, "accepted.xml": {2, 0, 0, 1}, "unknown.xml": {1, 0, 1, 0}} {
		var got struct {
			counts
			Stories []string `xml:"testsuite>testcase>failure"`
		}
		data, err := os.ReadFile(file)
		if err == nil {
			err = xml.Unmarshal(data, &got)
		}
		if err != nil || got.counts != want || want.Failures > 0 && !strings.Contains(got.Stories[0], "]]> notices") {
			t.Errorf("%s: %v\n%s", file, err, data)
		}
	}
}
