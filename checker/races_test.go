package checker_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/loopfree/loopfree/algorithms"
	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/network"
	"github.com/loopfree/loopfree/model/topology"
)

func TestARaceRefutesByDefault(t *testing.T) {
	job := jobFor(t, algorithms.All(), "tre+", "ring:3", network.DefaultScenario(), "loop-free")
	job.Machine, _ = algorithms.All().Configure("tre+", model.Settings{"reconfigure": "any-news"})
	for _, job.Engine = range exactEngines {
		r := mustCheck(t, job)
		c := r.FirstCounterexample()
		if c == nil || !c.Trace.Scenario.AnyHellos || r.Job.Scenario.AnyHellos || !slices.Contains(r.Bounds, "hellos at any moment") {
			t.Fatalf("%s: %s within %v", job.Engine, r.Verdict, r.Bounds)
		}
		if again := saveAndReplay(t, c.Run, algorithms.All()); again.Verdict != checker.Violated {
			t.Errorf("%s: the trace replays as %s", job.Engine, again.Verdict)
		}
	}
	job.NoRaces = true
	if p := mustCheck(t, job).Properties[0]; p.Verdict != checker.Holds || p.Races != checker.RacesNone {
		t.Errorf("without races: %+v", p)
	}
}

func TestAViolationThatNeedsNoRaceKeepsItsBounds(t *testing.T) {
	job := jobFor(t, algorithms.All(), "tre+", "ring:5", network.Scenario{LinkFailures: 1, FailOnly: "cross", Queue: 2}, "loop-free")
	fuzzed := mustFuzz(t, checker.FuzzJob{Job: job, Runs: 100})
	for _, c := range []*checker.Counterexample{mustCheck(t, job).FirstCounterexample(), fuzzed.FirstCounterexample()} {
		if c == nil || c.Trace.Scenario.AnyHellos {
			t.Errorf("got %+v", c)
		}
	}
}

func TestSaysHowFarRacesWereSearched(t *testing.T) {
	oneLink := network.DefaultScenario()
	for _, c := range []struct {
		protocol, links string
		scenario        network.Scenario
		want            checker.Races
		inBounds        bool
	}{
		{"rstp", "ring:5", oneLink, checker.RacesSearched, true},
		{"rstp", "ring:3", network.Scenario{LinkFailures: 1, Hellos: 1, Queue: 2}, checker.RacesSearched, false},
		{"rstp", "ring:3", network.Scenario{LinkFailures: 1, AnyHellos: true, Queue: 2}, checker.RacesSearched, true},
		// Only the local engine can follow queues that hellos fill without end.
		{"rstp", "ring:3", network.Scenario{LinkFailures: 1}, checker.RacesSearched, true},
		{"hurp", "ring:4", oneLink, checker.RacesSampled, false},
		{"elect", "ring:3", network.Scenario{Cold: true}, checker.RacesNone, false},
	} {
		job := jobFor(t, algorithms.All(), c.protocol, c.links, c.scenario, "loop-free")
		for _, job.Workers = range []int{1, 3} {
			r := mustCheck(t, job)
			if p := r.Properties[0]; p.Verdict != checker.Holds || p.Races != c.want || slices.Contains(r.Bounds, "hellos at any moment") != c.inBounds {
				t.Errorf("%v: %s, with races %s, within %v", c, p.Verdict, p.Races, r.Bounds)
			}
		}
	}
}

// failsOnARace panics if a link goes down between a hello and a tick, which a round takes in one step.
var failsOnARace = scripted{step: func(_ model.Bridge, s []int, e model.Event[[]int], _ *model.Outbox[[]int]) []int {
	switch {
	case e.Kind == model.LinkDown && s[0] == 1:
		panic("between a hello and a tick")
	case e.Kind == model.Hello:
		return []int{1}
	case e.Kind == model.Tick:
		return []int{0}
	}
	return s
}, view: func([]int) model.View { return model.View{Routes: []model.Route{{}}} }}

func TestAFaultThatOnlyARaceReachesIsToldAndTakesNoVerdictAway(t *testing.T) {
	job := failsOnARace.job(t, "0-1", network.DefaultScenario(), "no-count-to-infinity")
	sweep, err := checker.Sweep(t.Context(), checker.SweepJob{Job: job, Family: topology.Family{MinBridges: 2, MaxBridges: 3}})
	if err != nil {
		t.Fatal(err)
	}
	for _, r := range []*checker.Result{mustCheck(t, job), sweep.Result} {
		if p := r.Properties[0]; p.Verdict != checker.Holds || p.Races != checker.RacesSampled || !strings.Contains(p.Reason, "between a hello and a tick") {
			t.Errorf("got %+v", p)
		}
	}
	job.Scenario.AnyHellos = true
	if r := mustCheck(t, job); r.Fault == nil || r.Fault.Run == nil {
		t.Errorf("asked for, the races give %s and the fault %+v", r.Verdict, r.Fault)
	}
}

func TestASweepCoversRacesAsFarAsItsWeakestCheck(t *testing.T) {
	for protocol, want := range map[string]checker.Races{"rstp": checker.RacesSearched, "hurp": checker.RacesSampled} {
		job := jobFor(t, algorithms.All(), protocol, "0-1", network.DefaultScenario(), "loop-free")
		r, err := checker.Sweep(t.Context(), checker.SweepJob{Job: job, Family: topology.Family{MinBridges: 2, MaxBridges: 3}})
		if err != nil || r.Properties[0].Races != want || slices.Contains(r.Bounds, "hellos at any moment") != (want == checker.RacesSearched) {
			t.Errorf("%s: %+v within %v (%v)", protocol, r.Properties[0], r.Bounds, err)
		}
	}
}
