package cli_test

import (
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/loopfree/loopfree/cmd/verify/cli"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model/network"
)

func lostLink(s *network.Snapshot) bool { return slices.Contains(s.Working, false) }

var ownProperties = cli.Extras{Properties: []invariants.Property{
	{Name: "cut", Summary: "The last link fails", Scope: invariants.SomeState, Protocol: "rstp", Arises: func(s *network.Snapshot) bool {
		return !s.Working[len(s.Working)-1]
	}},
	{Name: "never", Scope: invariants.SomeState, Arises: func(*network.Snapshot) bool { return false }},
	{Name: "private", Protocol: "rstp", Lens: network.PrivateStates, Check: func(*network.Snapshot) *invariants.Violation { return nil }},
	{Name: "wrong", Protocol: "elect", Check: func(*network.Snapshot) *invariants.Violation { return &invariants.Violation{Summary: "it is so"} }},
	{Name: "whole", Lens: network.WholeViews, Check: func(s *network.Snapshot) *invariants.Violation {
		if lostLink(s) {
			return &invariants.Violation{Summary: "a link is down"}
		}
		return nil
	}},
}}

// ownStep is a command, its exit code, and texts that it prints or, after a "!", does not.
type ownStep struct {
	line  string
	code  int
	texts []string
}

func runOwn(t *testing.T, steps ...ownStep) {
	t.Helper()
	for _, step := range steps {
		var output strings.Builder
		code := cli.Run(t.Context(), ownProperties, strings.Split(step.line, " "), strings.NewReader(""), &output, &output)
		wrong := slices.ContainsFunc(step.texts, func(text string) bool {
			text, unwanted := strings.CutPrefix(text, "!")
			return strings.Contains(strings.Join(strings.Fields(output.String()), " "), text) == unwanted
		})
		if code != step.code || wrong {
			t.Errorf("%s: want exit %d and %q, got exit %d:\n%s", step.line, step.code, step.texts, code, &output)
		}
	}
}

func prints(line string, code int, texts ...string) ownStep { return ownStep{line, code, texts} }

func TestSometimesOnTheCommandLine(t *testing.T) {
	t.Chdir(t.TempDir())
	t.Setenv("GITHUB_ACTIONS", "true")
	putFile(t, "ours.yaml", "claims:\n"+
		"  - {id: ours, checks: [{protocol: rstp, topology: 0-1, property: [never]}]}\n")
	putFile(t, "walk", "1\nsearch\nfollow\nsave walked.json\n")
	const check, unreached = "check rstp line:3 --hellos 0 --property ", "no state within the bounds has it"
	runOwn(t,
		prints(check+"cut --trace cut.json --html cut.html --svg cut.svg --junit cut.xml", 0, "cut holds reached in 1 step"),
		prints(check+"cut --json", 0, `"example": { "steps": [ { "action": "fail-link"`),
		prints("replay cut.json --html again.html", 0, "Reproduced: cut is reached"),
		prints(check+"cut --each-failure", 0, "link 0,1 safe link 1,2 safe cut reached in 1 step"),
		prints(check+"never --each-failure --junit never.xml --html never.html --trace never.json", 1,
			"never violated "+unreached, "2 safe, 0 not safe", "never is violated::"+unreached, "never.json was not written"),
		prints(check+"never --baseline known.json --update-baseline --junit known.xml", 0, "known.json accepts that"),
		prints(check+"cut,never --results parts --each-failure", 1, "cut holds reached", "never violated", "2 safe"),
		prints(check+"cut,never,loop-free --certificate c.json", 1, "!was not written"),
		prints("certify c.json", 0, "cut uncovered", "never uncovered"),
		prints("certify c.json --property cut", 1, "it does not cover cut"),
		prints("sweep rstp --bridges 2..3 --hellos 0 --property cut,never --html sweep.html", 1, "cut holds on 0-1, reached in 1 step", "reached in 0 of 4 checks"),
		prints("fuzz rstp line:3 --runs 50 --property cut --failures found", 0, "cut holds reached", "Verdict: not-found", "!saved"),
		prints("fuzz rstp line:3 --runs 50 --property never", 3, "no run reached it"),
		prints("step rstp line:3 --hellos 0 --link-failures 2 --property cut,never --script walk", 0,
			"cut holds reached 1 step from here", "never not-found", "cut is reached.", "ends in an example of cut"),
		prints("replay walked.json", 0, "Reproduced: cut is reached"),
		prints("claims --file ours.yaml", 3, "never is not reached"),
	)
	for file, want := range map[string]string{
		"cut.html": "cut is reached in 1 step", "cut.svg": "cut is reached in 1 step", "again.html": "cut is reached in 1 step",
		"never.xml": `<failure message="violated: ` + unreached, "known.json": unreached,
	} {
		if data, _ := os.ReadFile(file); !strings.Contains(string(data), want) {
			t.Errorf("%s lacks %q", file, want)
		}
	}
	data, _ := os.ReadFile("cut.json")
	putFile(t, "other.json", strings.Replace(string(data), `"property": "cut"`, `"property": "never"`, 1))
	runOwn(t, prints("replay other.json", 3, "no longer reaches never"), prints("step --from other.json", 0, "no longer reaches never"))
}

func TestAProtocolsOwnPropertiesAreOnlyForIt(t *testing.T) {
	t.Chdir(t.TempDir())
	const refusal = `property "cut" is for the protocol rstp, not cstp`
	putFile(t, "ours.yaml", "claims: [{id: ours, baseline: rstp, checks: [{protocol: elect, topology: 0-1, property: [wrong]}]}]")
	runOwn(t,
		prints("claims --file ours.yaml", 1, "wrong fails on 0-1", "!inherited"),
		prints("check rstp 0-1 --hellos 0 --results own", 0, "loop-free holds", "cut holds", "private holds", "!never"),
		prints("merge own", 0, "cut holds"),
		prints("check cstp 0-1 --hellos 0 --property whole --trace t.json", 1),
		prints("check cstp 0-1 --hellos 0 --certificate c.json", 0, "!private"),
		prints("check cstp 0-1 --property cut", 2, refusal),
		prints("certify c.json --property cut", 2, refusal),
		prints("list", 0, "For rstp: The last link fails"),
		prints("list --json", 0, `"protocol": "rstp"`),
		prints("__completeNoDesc check rstp 0-1 --property p", 0, "private"),
		prints("__completeNoDesc check cstp 0-1 --property p", 0, "!private"),
	)
	for file, old := range map[string]string{"t.json": `"whole"`, "c.json": `"converges"`} {
		data, _ := os.ReadFile(file)
		putFile(t, file, strings.Replace(string(data), old, `"cut"`, 1))
	}
	runOwn(t, prints("replay t.json", 2, refusal), prints("certify c.json", 2, refusal))

	var output strings.Builder
	mistyped := cli.Extras{Properties: []invariants.Property{{Name: "ours", Protocol: "rspt"}}}
	if code := cli.Run(t.Context(), mistyped, []string{"list"}, nil, &output, &output); code != 2 || !strings.Contains(output.String(), `"rspt"`) {
		t.Errorf("exit %d: %s", code, &output)
	}
}

// A property that reads states changes the job's scenario from that of the flags.
func TestWhatIsSavedWithAPrivatePropertyServesWithoutIt(t *testing.T) {
	t.Chdir(t.TempDir())
	const check, fuzz = "check rstp line:3 --hellos 0 --property ", "fuzz rstp line:3 --runs 20 --failures found --property "
	runOwn(t,
		prints(check+"whole,private --results parts --each-failure", 1, "whole violated", "--turns each --property whole", "!does not replay"),
		prints("merge parts", 1, "whole violated"),
		prints(check+"whole,private --baseline known.json --update-baseline", 0),
		prints(check+"whole --baseline known.json", 0, "known.json accepts that"),
		prints(fuzz+"whole,private", 1),
		prints(fuzz+"whole", 1, "(a saved failure)"),
		prints(check+"private --certificate c.json", 0),
		prints("certify c.json rstp line:3 --hellos 0 --property private", 0, "private holds"),
		prints("certify c.json rstp line:3 --hellos 0 --rounds full", 1, "without --rounds full"),
		prints(check+"loop-free --rounds full --certificate full.json", 0),
		prints("certify full.json rstp line:3 --hellos 0 --turns each", 1, "each turn a step"),
	)
}
