package switches

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/loopfree/loopfree/algorithms/rstp"
	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/internal/device"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/network"
	"github.com/loopfree/loopfree/model/topology"
)

var scratch string

func TestMain(m *testing.M) {
	scratch = must(os.MkdirTemp("", "switches"))
	defer os.RemoveAll(scratch) //nolint:errcheck // It is temporary.
	m.Run()
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// patience only ends a hung test.
const patience = 2 * time.Minute

var exampleAdapter = sync.OnceValue(func() string {
	path := filepath.Join(scratch, "adapter")
	must(exec.Command("go", "build", "-o", path, "../../examples/adapter").Output())
	return path
})

func onExample() Options { return Options{On: "exec:" + exampleAdapter(), ReplyTimeout: patience} }

// edited is the example adapter with a fault, which a script for sed puts into its replies.
func edited(t *testing.T, sed string) Options {
	path := filepath.Join(t.TempDir(), "edited.sh")
	if err := os.WriteFile(path, fmt.Appendf(nil, "%s | sed -u '%s'\n", exampleAdapter(), sed), 0o644); err != nil {
		t.Fatal(err)
	}
	return Options{On: "exec:sh " + path, ReplyTimeout: patience}
}

const triangleWithTail = "0-1,1-2,1-3,2-3"

var rootsLinkFails = network.Scenario{FailLinks: []string{"0,1"}}

func machine(settings model.Settings) *model.Machine {
	return must(rstp.Definition().Configure(settings))
}

func fuzzJob(links string, s network.Scenario, runs int, properties ...string) checker.FuzzJob {
	job := checker.Job{Machine: machine(nil), Scenario: s, Properties: must(invariants.All().Select(properties...))}
	if links != "" {
		job.Topology = must(topology.Parse(links))
	}
	job.Seed = 1
	return checker.FuzzJob{Job: job, Runs: runs}
}

func expectToHaveRun(t *testing.T, err error) {
	t.Helper()
	if errors.Is(err, device.ErrMissing) {
		t.Skip("missing program: ovs-vswitchd")
	}
	if err != nil {
		t.Fatal(err)
	}
}

func fuzz(t *testing.T, job checker.FuzzJob, o Options) *checker.Fuzzed {
	t.Helper()
	fuzzed, err := Fuzz(t.Context(), job, o)
	expectToHaveRun(t, err)
	return fuzzed
}

// replay saves and reads a trace first.
func replay(t *testing.T, trace *network.Trace, runs int, o Options) *checker.Replayed {
	t.Helper()
	job := ReplayJob{Trace: must(network.ParseTrace("trace", must(trace.Encode()))), Properties: invariants.All(), Runs: runs, Seed: 1}
	r, err := Replay(t.Context(), job, o)
	expectToHaveRun(t, err)
	return r
}

func expectSameAgain(t *testing.T, c *checker.Counterexample, o Options) {
	t.Helper()
	r := replay(t, c.Trace, 0, o)
	if r.Verdict != checker.Violated || r.Departure != nil || len(r.FirstCounterexample().Actions) != len(c.Actions) {
		t.Errorf("the replay is %s after %d of %d steps: %v", r.Verdict, len(r.Run.Actions), len(c.Actions), r.Departure)
	}
}

func TestEachPropertyFailsOnSomeImplementation(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		property, links string
		o               Options
		mostSteps       int
	}{
		{"loop-free", triangleWithTail, onExample(), 20},
		{"no-count-to-infinity", triangleWithTail, onExample(), 20},
		// No model has these faults, so none helps to shrink them.
		{"loop-free", "0-1,0-2,1-2,1-3,2-3", edited(t, `/"root_path_cost":2,"ports":{"1":"disabled/s/"3":"[a-z ]*"/"3":"designated forwarding"/;s/"1":"alternate discarding","2":"root/"1":"alternate forwarding","2":"root/`), 20},
		{"connectivity", "ring:3", edited(t, `s/"disabled discarding","2":"root forwarding/"disabled discarding","2":"root learning/`), 400},
	} {
		fuzzed := fuzz(t, fuzzJob(c.links, rootsLinkFails, 200, c.property), c.o)
		found := fuzzed.FirstCounterexample()
		if fuzzed.Verdict != checker.Violated || len(found.Actions) > c.mostSteps || len(found.Actions) == 0 {
			t.Fatalf("%s on %s: %+v", c.property, c.links, fuzzed.Properties)
		}
		expectSameAgain(t, found, c.o)
	}
}

func TestBridgesThatNeverSettleAreUndecided(t *testing.T) {
	t.Parallel()
	// Every other line of those in which a port is down has another cost.
	o := edited(t, `/0,"ports":{"1":"disabled discarding","2":"designated forwarding/{x;s/^$/y/;ta;s/y//;x;b;:a;x;s/0,"ports":{"1":"dis/9,"ports":{"1":"dis/}`)
	fuzzed := fuzz(t, fuzzJob("ring:3", rootsLinkFails, 1, "loop-free", "converges"), o)
	if p := fuzzed.Properties; p[0].Verdict != checker.NotFound || p[1].Verdict != checker.Unknown || fuzzed.Verdict != checker.Unknown || fuzzed.Coverage.Overlong != 1 {
		t.Errorf("got %+v after %+v", p, fuzzed.Coverage)
	}
}

// watched is a context that calls a function whenever it is looked at, as it is before each step.
type watched struct {
	context.Context
	look func()
}

func (w watched) Err() error {
	w.look()
	return nil
}

func TestATimeoutDoesNotHideARunThatNeverEnds(t *testing.T) {
	t.Parallel()
	const idle = `0180c200000002000000000100274242030000020278800002000000000000000002800002000000000180020200140002000f000000000000000000`
	// The hold space notes each reset, and the failure. After the second run's, bridges 1 and 2 answer each other for ever.
	o := edited(t, `/"1":{"root":"02:00:00:00:00:01".*"2":{"root":"02:00:00:00:00:02"/{x;s/^/r/;x};`+
		`/^{"bridges":{"1":{[^}]*"1":"disabled discarding","2":"root/{x;s/^rr$/y/;x};x;/y/!{x;b};x;`+
		`/^{"bridges":{"1"/s/null/[{"port":2,"frame":"`+idle+`"}]/;/^{"bridges":{"2"/s/null/[{"port":1,"frame":"`+idle+`"}]/`)
	var f *fuzzer
	looks := 0
	f = must(newFuzzer(watched{context.Background(), func() {
		if looks++; looks == 12000 {
			f.deadline = f.began
		}
	}}, fuzzJob("ring:3", rootsLinkFails, 0, "converges"), o))
	defer f.device.Close()
	stopped := f.makeRuns()
	if err := f.conclude(stopped); err != nil || !errors.Is(stopped, checker.ErrTimeout) {
		t.Fatal(err, stopped)
	}
	if r := f.result; r.Verdict != checker.Unknown || r.Properties[0].Reason != "1 of 2 runs did not settle" {
		t.Errorf("got %+v after %+v", r.Properties, r.Coverage)
	}
}

func TestRunsHaveEveryDisturbanceAndConformToTheirModel(t *testing.T) {
	t.Parallel()
	for _, s := range []network.Scenario{{LinkFailures: 2, Repairs: 1, Losses: 1, Duplicates: 1, Reorders: 1}, {BridgeFailures: 1, Hellos: 3}} {
		var first, second bytes.Buffer
		var fuzzed *checker.Fuzzed
		for _, runs := range []*bytes.Buffer{&first, &second} {
			o := onExample()
			o.Record = runs
			fuzzed = fuzz(t, fuzzJob("", s, 12, "connectivity", "converges"), o)
		}
		kinds := 1 + min(s.LinkFailures, 1) + s.Repairs + s.Losses + s.Duplicates + s.Reorders + s.BridgeFailures
		if c := fuzzed.Coverage; fuzzed.Verdict != checker.NotFound || c.Converged != 12 || c.Networks != 3 || len(c.Disturbances) != kinds {
			t.Errorf("%s after %+v", fuzzed.Verdict, c)
		}
		if !bytes.Equal(first.Bytes(), second.Bytes()) {
			t.Error("one seed gave two sets of runs")
		}
		if c := must(Conform(t.Context(), machine(model.Settings{"like": "mstpd"}), "runs", first.Bytes())); c.Agreeing != 12 {
			t.Errorf("%+v", c)
		}
	}
}

func TestAColdStartConverges(t *testing.T) {
	t.Parallel()
	fuzzed := fuzz(t, fuzzJob("ring:4", network.Scenario{Cold: true}, 3, "connectivity"), onExample())
	if fuzzed.Verdict != checker.NotFound || fuzzed.Coverage.Converged != 3 || fuzzed.States.Int64() < 3*8 {
		t.Errorf("%s after %+v", fuzzed.Verdict, fuzzed.Coverage)
	}
}

func TestASavedFailureIsPlayedFirst(t *testing.T) {
	t.Parallel()
	job := fuzzJob(triangleWithTail, rootsLinkFails, 200, "loop-free")
	job.Earlier = fuzz(t, job, onExample()).Failures
	if again := fuzz(t, job, onExample()); again.Verdict != checker.Violated || again.Coverage.Runs != 0 || again.Coverage.Replayed != 1 {
		t.Errorf("%s after %+v", again.Verdict, again.Coverage)
	}
}

func TestNonsenseNamesItsCause(t *testing.T) {
	t.Parallel()
	for sed, want := range map[string]string{
		`s/"root":"02/"root":"04/`:                 "no bridge's address",
		`s/root forwarding/root open/`:             `port 1 is "root open"`,
		`s/"2":"root forwarding"/"3":"root"/`:      "port 2 is missing",
		`s/"ports":{/&"9":"root forwarding",/`:     "3 ports are listed",
		`s/"root_path_cost":1,//`:                  "root_path_cost is missing",
		`s/{"port":2/{"port":7/`:                   "sends on port 7",
		`s/4242030000020/4242030000000/`:           "legacy STP",
		`s/8000020000000001/8000020000000009/`:     "address 02:00:00:00:00:09",
		`s/{"bridges":{"1":/{"bridges":{"other":/`: `should be about ["1"]`,
	} {
		fuzzed, err := Fuzz(t.Context(), fuzzJob("ring:3", rootsLinkFails, 1), edited(t, sed))
		if fuzzed == nil || fuzzed.Fault == nil || fuzzed.Verdict != checker.Unknown {
			t.Errorf("%s: the result is %+v", sed, fuzzed)
		}
		if fault, ok := errors.AsType[*device.Fault](err); !ok || !strings.Contains(err.Error(), want) || fault.Request == "" || fault.Reply == "" {
			t.Errorf("%s: got %v", sed, err)
		}
	}
}

func modelTrace(t *testing.T, links string, s network.Scenario, settings model.Settings) *network.Trace {
	job := fuzzJob(links, s, 0, "loop-free").Job
	job.Machine, job.Scenario.Queue, job.Engine, job.NoRaces = machine(settings), 2, "explicit", true
	return must(checker.Check(t.Context(), job)).FirstCounterexample().Trace
}

func TestAModelsBPDUStandsForABurst(t *testing.T) {
	t.Parallel()
	trace := modelTrace(t, triangleWithTail, rootsLinkFails, nil)
	r := replay(t, trace, 0, onExample())
	if r.Verdict != checker.Violated || r.Departure != nil || len(r.Run.Actions) <= len(trace.Steps) {
		t.Errorf("%s after %d steps for %d: %v", r.Verdict, len(r.Run.Actions), len(trace.Steps), r.Departure)
	}
}

func TestAFaultOfTheModelDoesNotHappenOnRealBridges(t *testing.T) {
	t.Parallel()
	r := replay(t, modelTrace(t, "ring:4", network.Scenario{Cold: true}, model.Settings{"sync": "off"}), 5, onExample())
	if r.Verdict != checker.Unknown || r.Departure == nil || !strings.Contains(r.Stopped.Error(), "nor in 5 runs") {
		t.Errorf("%s (%v): %v", r.Verdict, r.Stopped, r.Departure)
	}
}

func TestALoopIsFoundNearATraceThatParts(t *testing.T) {
	t.Parallel()
	trace := modelTrace(t, triangleWithTail, rootsLinkFails, model.Settings{"like": "ovs"})
	if r := replay(t, trace, 0, onExample()); r.Verdict != checker.Unknown || r.Departure.Step != 7 ||
		!strings.Contains(r.Departure.Reason, "1 has not sent 2 the agreement") || !strings.Contains(r.Departure.Reason, "at step 5, 3 had sent proposal") {
		t.Errorf("%s: %v", r.Verdict, r.Departure)
	}
	r := replay(t, trace, 100, onExample())
	if r.Verdict != checker.Violated || r.Departure == nil {
		t.Fatalf("%s: %v", r.Verdict, r.Departure)
	}
	expectSameAgain(t, r.FirstCounterexample(), onExample())
}

func TestBudgetsAreSpentWithoutAFailure(t *testing.T) {
	t.Parallel()
	if c := fuzz(t, fuzzJob("ring:3", network.Scenario{Losses: 3}, 2), onExample()).Coverage; c.Disturbances["lose"] != 6 {
		t.Errorf("%+v", c)
	}
	// Hellos that wait long enough let information expire, and ports open by their timers.
	if fuzzed := fuzz(t, fuzzJob("ring:3", network.Scenario{EagerTimers: true}, 200, "loop-free"), onExample()); fuzzed.Verdict != checker.Violated || fuzzed.Coverage.Overlong > 0 {
		t.Errorf("%s after %+v", fuzzed.Verdict, fuzzed.Coverage)
	}
}

func TestALoopLongAfterTheLastChangeIsFound(t *testing.T) {
	t.Parallel()
	// The hold space counts the seconds in which a port is down, since the last reset. From the 25th on, alternate ports forward.
	o := edited(t, `/"3":"disabled/{x;s/.*//;x};`+
		`/"0":{[^}]*"1":"disabled[^}]*"2":"designated.*"3":{/{x;s/^/y/;x};x;/y\{25\}/{x;s/alternate discarding/alternate forwarding/g;b};x`)
	fuzzed := fuzz(t, fuzzJob("complete:4", rootsLinkFails, 1, "loop-free"), o)
	if c := fuzzed.FirstCounterexample(); c == nil || len(c.Actions) < 25 {
		t.Errorf("%+v", fuzzed.Properties)
	}
}

func TestARunThatPassesTheQueueCapIsNoPass(t *testing.T) {
	t.Parallel()
	s := network.Scenario{FailLinks: rootsLinkFails.FailLinks, QueueCap: 1}
	for _, p := range fuzz(t, fuzzJob(triangleWithTail, s, 2), onExample()).Properties {
		if p.Verdict != checker.Unknown || !strings.Contains(p.Reason, "queue cap") {
			t.Errorf("%+v", p)
		}
	}
}

func TestAnotherStartIsADeparture(t *testing.T) {
	t.Parallel()
	r := replay(t, modelTrace(t, triangleWithTail, rootsLinkFails, nil), 0, edited(t, `s/alternate discarding/alternate forwarding/`))
	if r.Verdict != checker.Violated || r.Departure == nil || r.Departure.Step != 0 {
		t.Errorf("%s: %v", r.Verdict, r.Departure)
	}
}
