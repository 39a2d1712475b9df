package checker_test

import (
	"reflect"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/loopfree/loopfree/algorithms"
	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/checker/internal/naive"
	"github.com/loopfree/loopfree/checker/internal/toy"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/network"
)

func TestEachFailureAgreesWithTheNaiveSearch(t *testing.T) {
	properties := toy.Properties()
	rapid.Check(t, func(t *rapid.T) {
		setup := toy.DrawSetup(t)
		setup.Scenario.LinkFailures++
		setup.Scenario.EachTurn = true // The checker would set it, for the properties that read states.
		sys := toy.Build(t, setup)
		whole, err := naive.Search(sys, properties, 1000)
		if err != nil || whole.Overflowed {
			t.Skip(err)
		}
		job := checker.Job{Machine: sys.Machine, Topology: sys.Topology, Scenario: sys.Scenario, Properties: properties, NoRaces: true, EachFailure: true}
		r, err := checker.Check(t.Context(), job)
		if err != nil {
			t.Fatal(err)
		}
		agree := func(got []checker.PropertyResult, want naive.Result) {
			for i, p := range got {
				// A lasso that random runs find within a bound on depth is beyond the naive search.
				if p.Verdict == checker.Holds && want.Unfinished[i] || p.Verdict != checker.Unknown && !want.Unfinished[i] && (p.Verdict == checker.Violated) != (want.Shortest[i] >= 0) {
					t.Fatalf("%s is %s, and the naive search has %d", p.Property.Name, p.Verdict, want.Shortest[i])
				}
			}
		}
		agree(r.Properties, whole)
		for _, p := range r.Properties {
			if p.Counterexample != nil {
				requireReplay(t, p.Counterexample.Trace, sys.Machine, properties)
			}
		}
		for _, f := range r.Failures {
			confined, _ := sys.Confined(f.Failure)
			want, _ := naive.Search(confined, properties, 1000)
			agree(f.Properties, want)
		}
	})
}

func requireReplay(t *rapid.T, saved *network.Trace, machine *model.Machine, properties invariants.Catalogue) {
	data, _ := saved.Encode()
	trace, err := network.ParseTrace("trace", data)
	if err != nil {
		t.Fatal(err)
	}
	definition := model.Define(machine.Info, func(s model.Settings) model.Protocol[any, any] {
		if s["table"] == "1" { // See toy.Protocol.SetsOne.
			own, _ := machine.For("1", nil) // It was built before.
			return own
		}
		return machine
	}).Deterministic()
	if r, err := checker.Replay(t.Context(), trace, model.Catalogue{definition}, properties); err != nil || r.Verdict != checker.Violated {
		t.Fatalf("%s replays as %+v: %v", data, r.Result, err)
	}
}

func TestEachFailureGoesOnPastALoop(t *testing.T) {
	job := jobFor(t, algorithms.All(), "rstp", "0-1,1-2,1-3,2-3", network.DefaultScenario(), "loop-free")
	job.EachFailure = true
	var got []checker.Verdict
	for link, f := range mustCheck(t, job).Failures {
		got = append(got, f.Verdict)
		if c := f.Properties[0].Counterexample; c != nil && saveAndReplay(t, c.Run, algorithms.All()).Verdict != checker.Violated || f.Links[0] != link {
			t.Errorf("link %d: %+v", link, f)
		}
	}
	if want := []checker.Verdict{checker.Violated, checker.Holds, checker.Holds, checker.Holds}; !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestASplitSearchIsTheSameForAnyWorkers(t *testing.T) {
	type answer struct {
		verdicts       []any
		engine, states string
	}
	sliced := jobFor(t, algorithms.All(), "amstp", "mesh:2x5", network.DefaultScenario(), "loop-free")
	table := jobFor(t, algorithms.All(), "cstp", "mesh:2x4", network.DefaultScenario(), "connectivity", "shortest-paths")
	sliced.NoRaces, table.EachFailure = true, true
	for _, job := range []checker.Job{sliced, table} {
		var answers []answer
		for _, job.Workers = range []int{1, 4} {
			r := mustCheck(t, job)
			a := answer{engine: r.Engine, states: r.States.String()}
			for _, p := range r.Properties {
				a.verdicts = append(a.verdicts, p.Verdict, p.Races)
			}
			answers = append(answers, a)
		}
		if !reflect.DeepEqual(answers[0], answers[1]) || answers[0].verdicts[0] != checker.Holds {
			t.Errorf("one worker: %v\nfour: %v", answers[0], answers[1])
		}
	}
}

func TestRandomRunsFindALoopThatIsTooDeepToSearch(t *testing.T) {
	job := jobFor(t, algorithms.All(), "rstp", "0-1,1-2,2-3,3-4,4-5,5-6,6-7,7-8,8-1,2-6,3-7", network.DefaultScenario(), "loop-free")
	if r := mustCheck(t, job); r.Verdict != checker.Violated || r.Engine != "random" {
		t.Errorf("%s by %s", r.Verdict, r.Engine)
	}
}

func TestUnknownSaysHowManyFailuresWereDecided(t *testing.T) {
	// The local engine cannot rule out the loop under one failure, and may not say that it is there.
	job := jobFor(t, algorithms.All(), "rstp", "0-1,1-2,1-3,2-3", network.DefaultScenario(), "no-count-to-infinity")
	job.Engine, job.EachFailure = "local", true
	if p := mustCheck(t, job).Properties[0]; p.Verdict != checker.Unknown || !strings.Contains(p.Reason, "cannot rule out") || !strings.HasSuffix(p.Reason, "; 3 of 4 failures decided") {
		t.Errorf("got %+v", p)
	}
	job = jobFor(t, algorithms.All(), "tre+", abileneLinks, network.Scenario{LinkFailures: 2, Queue: 2}, "converges")
	job.Timeout = 200 * time.Millisecond
	if p := mustCheck(t, job).Properties[0]; !strings.HasPrefix(p.Reason, "out of time; ") || !strings.HasSuffix(p.Reason, " of 91 sets of failures decided") {
		t.Errorf("got %+v", p)
	}
}

func TestTooManyFailuresAreNotListed(t *testing.T) {
	job := jobFor(t, algorithms.All(), "elect", "complete:12", network.Scenario{LinkFailures: 5})
	job.EachFailure, job.Properties = true, invariants.Catalogue{invariants.LoopFree()}
	if _, err := checker.Check(t.Context(), job); err == nil || !strings.Contains(err.Error(), "too many to list") {
		t.Errorf("got %v", err)
	}
}
