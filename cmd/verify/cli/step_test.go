package cli_test

import (
	"encoding/json"
	"fmt"
	"io"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/creack/pty"

	"github.com/loopfree/loopfree/cmd/verify/cli"
	"github.com/loopfree/loopfree/examples/rip"
	"github.com/loopfree/loopfree/model"
)

// lamp uses every kind of step that a protocol can add. Its state is what it last chose.
type lamp struct{}

func (lamp) Start(model.Bridge, *model.Outbox[int]) int { return 0 }

func (lamp) Step(b model.Bridge, level int, e model.Event[int], _ *model.Outbox[int]) int {
	switch e.Name {
	case "switch on":
		b.SetTimer("dim", time.Second, model.Port(1))
		b.Keep("was on")
	case "dim":
		return model.Choose(b, "level", 1, 5)
	case "break":
		panic("broken")
	}
	return level
}

func (lamp) View(model.Bridge, int) model.View { return model.View{} }

// flicker changes its root at every hello, and so never converges.
type flicker struct{}

func (flicker) Start(model.Bridge, *model.Outbox[int]) bool { return false }

func (flicker) Step(_ model.Bridge, on bool, e model.Event[int], _ *model.Outbox[int]) bool {
	return on != (e.Kind == model.Hello)
}

func (flicker) View(b model.Bridge, on bool) (view model.View) {
	if on {
		view.Tree.Root = b.ID + 1
	}
	return view
}

var walkers = cli.Extras{Protocols: []model.Definition{
	rip.Definition(),
	model.Define(model.Info{Name: "lamp", Events: []string{"switch on", "break"}, Timers: []string{"dim"}, Choices: []string{"level"}},
		func(model.Settings) model.Protocol[int, int] { return lamp{} }),
	model.Define(model.Info{Name: "flicker"}, func(model.Settings) model.Protocol[bool, int] { return flicker{} }),
}}

// expectWalk runs a command with a script. The phrases must come in their order, however lines are folded.
func expectWalk(t *testing.T, command, script string, code int, phrases ...string) {
	t.Helper()
	var output strings.Builder
	if got := cli.Run(t.Context(), walkers, strings.Fields(command), strings.NewReader(script), &output, &output); got != code {
		t.Fatalf("%s: exit %d, not %d:\n%s", command, got, code, &output)
	}
	expectInOrder(t, output.String(), phrases...)
}

func expectInOrder(t *testing.T, output string, phrases ...string) {
	t.Helper()
	rest := strings.Join(strings.Fields(output), " ")
	for _, phrase := range phrases {
		_, after, found := strings.Cut(rest, phrase)
		rest = after
		if !found {
			t.Fatalf("%q is missing or out of order:\n%s", phrase, output)
		}
	}
}

func TestAScriptWalksToTheLoopInRIPAndItsTraceReplays(t *testing.T) {
	script, err := os.ReadFile("../../../examples/rip/loop.steps")
	if err != nil {
		t.Fatal(err)
	}
	t.Chdir(t.TempDir())
	fromWindows := "\uFEFF" + strings.ReplaceAll(string(script), "\n", "\r\n")
	for _, script := range []string{string(script), fromWindows} {
		expectWalk(t, "step rip 0-1,1-2,1-3,2-3", script, 1, "> hello 3 1. 3's hello timer fires", "loop-free is violated.")
		expectWalk(t, "replay loop.json", "", 1, "Reproduced: loop-free is violated")
	}
	expectWalk(t, "step --from loop.json", "back 2\nsave walk.json", 0, "loop-free is violated.", "loop-free is not violated here")
	expectWalk(t, "replay walk.json", "", 3, "every step replays, but the trace is of a walk")
	expectWalk(t, "step --from walk.json --property loop-free", "search\nfollow\nback all\nforward all", 1,
		"violated 2 steps from here", "only what can follow step 5", "7. ", "Back at the start", "loop-free is violated.")
}

func TestAWalkGoesIntoASlicedTraceAndStopsWhereOneDeparts(t *testing.T) {
	t.Chdir(t.TempDir())
	expectWalk(t, "check rip 0-1,1-2,1-3,2-3 --fail-link 0,1 --hellos 1 --engine explicit --property loop-free --trace loop.json", "", 1)
	expectWalk(t, "step --from loop.json --property loop-free", "back 2\nsearch\nfollow\nsave again.json", 1,
		"only the slice of the destination 0", "> search", "only the slice of the destination 0")
	expectWalk(t, "replay again.json", "", 1, "Only what concerns the destination 0")
	expectWalk(t, "step --from loop.json --property deadlock-free", "", 2, "deadlock-free cannot be judged")
	expectWalk(t, "step --from loop.json --link-failures 1", "list fail-link", 1, "fail-link 1,2")
	expectWalk(t, "step --from loop.json --hellos 0", "", 0, "the run departs from the trace at step")
	expectWalk(t, "check tre+ ring:5 --fail-only cross --property loop-free --trace tre.json", "", 1)
	expectWalk(t, "step --from tre.json --set feasible=on", "", 0, "no longer violates loop-free")
}

func TestALassoIsFoundSavedAndLoaded(t *testing.T) {
	t.Chdir(t.TempDir())
	const command = "step flicker 0-1 --start cold --hellos 0 --property converges"
	expectWalk(t, command, "round\nsearch\nfollow converges\nsave lasso.json", 1, "From here on, for ever:", "converges is violated.")
	expectWalk(t, "replay lasso.json", "", 1, "Reproduced: converges is violated")
	expectWalk(t, "step --from lasso.json --property converges", "back", 0, "converges is violated.")
	expectWalk(t, "step --from lasso.json --property converges", "back\nforward", 1)
	expectWalk(t, "step flicker 0-1", "", 3, "--start cold")
}

func TestTimersChoicesEventsAndKeptStateAreSteppedByName(t *testing.T) {
	t.Chdir(t.TempDir())
	putFile(t, "hall.yaml", `links: [["New York", "B\e[31m"]]`)
	const command = "step lamp hall.yaml --events 2 --bridge-failures 1 --repairs 1 --property loop-free --engine explicit"
	const due = "event 'New York' \"switch on\"\nbridge 'New York'\nround # until it is due\n"
	const dims = "timeout 'New York' 'dim for 1'"
	expectWalk(t, command, due+"list timeout\nlist hello\n"+dims+" choice 1\nfail-bridge 'New York'\nbridge 'New York'", 0,
		"timer dim for 1: 1s left", "kept: was on", dims+" choice 0", "level: 1", dims+" choice 1", `B\x1b[31m's hello`,
		"chooses level: 5", "state 0 → 5", "has converged", "has failed - kept: was on")
	expectWalk(t, command, due+dims, 2, "standard input:4: ", `add "choice N"`)
	expectWalk(t, command+" --constraint state<=3", due+"list\n"+dims+" choice 1", 2, "cannot be taken", "not taken: the step leads beyond the bounds")
	expectWalk(t, command+" --max-depth 1", due, 2, "beyond --max-depth 1")

	expectWalk(t, command, "event 'New York' break\nsave fault.json\ntrace", 4, "Fault in the code", "Step 1 is not taken", "No step has been taken")
	expectWalk(t, "replay fault.json", "", 4, "broken")
	expectWalk(t, "step --from fault.json", "", 4, "Step 1 is not taken")
	expectWalk(t, command, "hello 'New York'\nsearch\nfollow\nsave found.json", 4, "Step 2 is not taken", "ends in a fault")
	expectWalk(t, "replay found.json", "", 4, "1. New York's hello timer fires", "2. the event break")
}

func TestASearchHoldsOnlyFromHereAndCountsWhatIsSpent(t *testing.T) {
	const command = "step tre+ ring:5 --fail-only cross --property loop-free --hellos 0"
	expectWalk(t, command, "fail-link 2,3\nsearch", 1, "Verdict from here: violated")
	expectWalk(t, "step rip 0-1,1-2,1-3,2-3 --property loop-free --hellos 1", "fail-link 2,3\nqueue\nqueue 0,1\nsearch", 0,
		"2 has yet to notice", "To 0:1 from 1: empty To 1:1 from 0: empty", "in every state from here", "Verdict from here: holds")
	expectWalk(t, command+" --engine local", "search", 3, "a start in the middle of a run", "Verdict from here: unknown")
}

func TestAScriptsFirstMistakeNamesItsLineAndCause(t *testing.T) {
	t.Chdir(t.TempDir())
	for line, cause := range map[string]string{
		"lst": `did you mean "list"`, "99": "there is no step 99", "1 2": "one number", "back": "0 steps behind", "forward x": `not "x"`,
		"deliver 0:1": "not waiting", "deliver 0,1": "write BRIDGE:PORT", "deliver 0:9": "unknown port", "hello": `write "hello BRIDGE"`,
		"hello 0 1": "in quotes", "round choice -1": "count from 0", "bridge 'A": "quote is not closed", "bridge 7": "unknown bridge",
		"list x": "unknown bridge or kind", "follow": "no search", "save": `write "save FILE"`, "save none/a.json": "no folder none",
		"# a\rquit": "CR alone", "event 0 go": "there are none", "timeout 0 guard": "unknown running timer",
	} {
		expectWalk(t, "step elect 0-1", "# first\n"+line+"\nhelp", 2, "verify: standard input:2: ", cause)
	}
	putFile(t, "net.yaml", "links: [[A, B]]")
	putFile(t, "over.steps", "save over.steps")
	expectWalk(t, "step elect net.yaml", "save ./net.yaml", 2, "save would overwrite net.yaml")
	expectWalk(t, "step elect - --script over.steps", "0-1", 2, "over.steps:1: save would overwrite over.steps")
	expectWalk(t, "step elect -", "", 2, "standard input cannot hold both")
	expectWalk(t, "step elect 0-1 --from a.json", "", 2, "give neither")
	expectWalk(t, "step rstp 0-1 --queue 0 --queue-cap 1", "hello 0\nhello 0", 2, "not taken: a queue passed its cap")
}

func TestAWalkAsJSON(t *testing.T) {
	var stdout strings.Builder
	args := strings.Fields("step tre+ ring:5 --fail-only cross --property loop-free --json")
	code := cli.Run(t.Context(), cli.Extras{}, args, strings.NewReader("fail-link 2,3\nsearch\nfollow"), &stdout, io.Discard)
	var got struct {
		Schema     int
		Verdict    string
		Steps      []struct{ Action string }
		Properties []struct{ Verdict string }
		Searches   []struct {
			After   int
			Verdict string
		}
	}
	err := json.Unmarshal([]byte(stdout.String()), &got)
	if want := "{1 violated [{fail-link} {notice}] [{violated}] [{1 violated}]}"; code != 1 || err != nil || fmt.Sprint(got) != want {
		t.Errorf("exit %d, %v, %v", code, err, got)
	}
}

func TestOnATerminalAWalkListsStepsAndSurvivesMistakes(t *testing.T) {
	screen, terminal, err := pty.Open()
	if err != nil {
		t.Skip("there is no pseudo-terminal:", err)
	}
	defer screen.Close() //nolint:errcheck // only a test's
	code := make(chan int, 1)
	go func() {
		code <- cli.Run(t.Context(), cli.Extras{}, strings.Fields("step elect ring:12"), terminal, terminal, terminal)
		_ = terminal.Close()
	}()
	fmt.Fprint(screen, "oops\n2\nquit\n")
	shown, _ := io.ReadAll(screen) // A terminal that is closed reads as an error.
	expectInOrder(t, string(shown), "2 fail-link 0,1", "And 5 more", "> verify: unknown command", "> 1. the link", "1 notice 0:1")
	if got := <-code; got != 0 {
		t.Errorf("exit %d", got)
	}
}

func TestStepListsAndTakesMishaps(t *testing.T) {
	var stdout, stderr strings.Builder
	script := strings.NewReader("list\nrepair-link 0,2\nmishap 1 no-stp=swallow\n")
	cli.Run(t.Context(), cli.Extras{}, strings.Fields("step rstp line:3 --plug-in 0,2 --no-stp 1"), script, &stdout, &stderr)
	for _, want := range []string{"mishap 1 no-stp=pass", "1. the cable between 0 (port 2) and 2 (port 2) is plugged in", "2. 1 starts to forward"} {
		if !strings.Contains(stdout.String(), want) {
			t.Errorf("no %q in:\n%s%s", want, &stdout, &stderr)
		}
	}
}
