package checker_test

import (
	"os"
	"strings"
	"testing"
	"time"

	"github.com/loopfree/loopfree/algorithms"
	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/network"
	"github.com/loopfree/loopfree/model/topology"
)

// With this seed the run that finds the loop has over a thousand steps.
func TestALoopInALargeNetworkIsToldBriefly(t *testing.T) {
	const cogentco = "../../shared/topologies/gml/Cogentco.gml"
	if _, err := os.Stat(cogentco); err != nil {
		t.Skip("the Internet Topology Zoo's files are not there")
	}
	large, err := topology.Load(cogentco, nil, 1)
	if err != nil {
		t.Fatal(err)
	}
	job := fuzzJobFor(t, "rstp", "0-1", network.DefaultScenario(), "loop-free")
	job.Topology, job.Seed, job.NoRaces, job.Timeout = large, 6, false, 0
	found := mustFuzz(t, job).FirstCounterexample()
	if found == nil || len(found.Actions) > 100 {
		t.Fatalf("got %+v", found)
	}
	if again := saveAndReplay(t, found.Run, algorithms.All()); again.Verdict != checker.Violated {
		t.Errorf("the trace does not replay: %v", again.Stopped)
	}
}

func TestOnlyTimedRunsFollowOneDestination(t *testing.T) {
	job := fuzzJobFor(t, "amstp", "ring:9", network.DefaultScenario())
	job.Properties = invariants.Catalogue{{Name: "whole", Sliceable: true, Check: func(s *network.Snapshot) *invariants.Violation {
		if s.Slice != nil && !s.Working[0] {
			return &invariants.Violation{Summary: "the first link has failed in a slice"}
		}
		return nil
	}}}
	job.Runs = 300
	if counted := mustFuzz(t, job); counted.Verdict != checker.NotFound || counted.Coverage.Sliced != 0 {
		t.Errorf("counted runs: %s, with %+v", counted.Verdict, counted.Coverage)
	}

	job.Runs, job.Timeout = 0, time.Minute
	timed := mustFuzz(t, job)
	if c := timed.Coverage; timed.Verdict != checker.Violated || c.Sliced == 0 || c.Sliced == c.Runs || timed.Failures[0].Slice == nil {
		t.Fatalf("timed runs: %s, with %+v", timed.Verdict, c)
	}

	job.Runs, job.Earlier = 1, timed.Failures
	if again := mustFuzz(t, job); again.Verdict != checker.Violated || again.FoundIn["whole"] != 0 {
		t.Errorf("the saved failure does not come back in its slice: %s", again.Verdict)
	}
}

// lateCrash counts its hellos, and its view panics at one count only.
type lateCrash struct{}

func (lateCrash) Start(model.Bridge, *model.Outbox[int]) int { return 0 }

func (lateCrash) Step(_ model.Bridge, hellos int, e model.Event[int], _ *model.Outbox[int]) int {
	if e.Kind == model.LinkDown || e.Kind == model.Hello && hellos > 0 {
		return min(hellos+1, 400)
	}
	return hellos
}

func (lateCrash) View(_ model.Bridge, hellos int) model.View {
	if hellos == 301 {
		panic("too many hellos")
	}
	return model.View{}
}

// By then a walk no longer runs View on each new state at once.
func TestFuzzReportsAViewThatItRanLate(t *testing.T) {
	protocols := model.Catalogue{model.Define(model.Info{Name: "late"}, func(model.Settings) model.Protocol[int, int] { return lateCrash{} }).Deterministic()}
	for _, property := range []string{"loop-free", "converged-loop-free"} {
		fuzzed := mustFuzz(t, checker.FuzzJob{Job: jobFor(t, protocols, "late", "0-1", network.DefaultScenario(), property), Runs: 10})
		if f := fuzzed.Fault; f == nil || f.Run == nil || !strings.Contains(f.Err.Error(), "too many hellos") || fuzzed.Verdict != checker.Unknown {
			t.Errorf("%s: %s, with the fault %+v", property, fuzzed.Verdict, f)
		}
	}
}
