package checker_test

import (
	"errors"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/loopfree/loopfree/algorithms"
	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/checker/internal/naive"
	"github.com/loopfree/loopfree/checker/internal/toy"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/network"
	"github.com/loopfree/loopfree/model/topology"
)

func sometimes(name string, arises func(*network.Snapshot) bool) invariants.Property {
	return invariants.Property{Name: name, Scope: invariants.SomeState, Arises: arises}
}

var (
	never         = sometimes("never", func(*network.Snapshot) bool { return false })
	thirdLinkDown = sometimes("third-link-down", func(s *network.Snapshot) bool { return len(s.Working) > 2 && !s.Working[2] })
)

// toyPairs returns properties of every state, and for each the property that it is sometimes violated.
func toyPairs() (duals, properties invariants.Catalogue) {
	duals, _ = toy.Properties().Select("loop-free", "not-both-odd", "no-echo", "not-all-risen")
	for _, dual := range duals {
		property := sometimes(dual.Name, func(s *network.Snapshot) bool { return dual.Check(s) != nil })
		property.Lens = dual.Lens
		properties = append(properties, property)
	}
	return duals, properties
}

func addUp(t toy.TB, split *checker.Split, skipped int, leftOut error) checker.Outcome {
	parts, err := split.Parts(t.Context())
	if err != nil {
		t.Fatalf("%v", err)
	}
	for part := range parts {
		one, err := split.Do(t.Context(), part)
		if err != nil {
			t.Fatalf("%v", err)
		}
		if part.Number != skipped && split.Add(part, one) {
			break
		}
	}
	return split.Total(leftOut)
}

func TestSometimesAgreesWithTheNaiveSearch(t *testing.T) {
	duals, properties := toyPairs()
	search := func(t *rapid.T, sys *system.System, races bool) naive.Result {
		if races {
			sys, _ = sys.Racing()
		}
		want, err := naive.Search(sys, duals, 200)
		if err != nil {
			t.Skip(err)
		}
		return want
	}
	rapid.Check(t, func(t *rapid.T) {
		setup := toy.DrawSetup(t)
		setup.Scenario.EachTurn, setup.Scenario.Cold = true, true // It takes long to find that a protocol does not converge.
		sys := toy.Build(t, setup)
		job := checker.Job{Machine: sys.Machine, Topology: sys.Topology, Scenario: sys.Scenario, Properties: properties}
		job.NoRaces, job.EachFailure = sys.Scenario.HasExtraHellos() || rapid.Bool().Draw(t, "no races"), rapid.Bool().Draw(t, "each failure")
		job.Scenario.EachTurn = false // The checker must see to that.
		whole := search(t, sys, !job.NoRaces)
		agree := func(got []checker.PropertyResult, want naive.Result, unreached checker.Verdict) {
			for i, p := range got {
				verdict := unreached
				if want.Shortest[i] >= 0 {
					verdict = checker.Holds
				} else if want.Cut || want.Overflowed && job.Engine != "local" && job.Engine != "auto" {
					verdict = checker.Unknown
				}
				mayGiveUp := job.Engine == "local" || want.Overflowed || p.Races == checker.RacesSampled || want.Cut && !job.NoRaces ||
					job.Engine == "symbolic" && job.Scenario.MaxDepth > 0
				if p.Verdict != verdict && (p.Verdict != checker.Unknown || !mayGiveUp) || (p.Example != nil) != (p.Verdict == checker.Holds) || p.Counterexample != nil {
					t.Fatalf("%s: %s is %s (%s), not %s", job.Engine, p.Property.Name, p.Verdict, p.Reason, verdict)
				}
			}
		}
		job.Engine = rapid.SampledFrom(checker.Engines()).Draw(t, "engine")
		split, _ := job.Split()
		plain, err := checker.Check(t.Context(), job)
		if err != nil || plain.Fault != nil {
			t.Fatal(err, plain)
		}
		for _, r := range []*checker.Result{plain, addUp(t, split, 0, nil).Result} {
			agree(r.Properties, whole, checker.Violated)
			for _, f := range r.Failures {
				confined, _ := sys.Confined(f.Failure)
				agree(f.Properties, search(t, confined, !job.NoRaces), checker.NotFound)
				if f.Verdict == checker.Violated {
					t.Fatalf("%+v is a violation", f)
				}
			}
		}
	})
}

func electJob(t *testing.T, links string, properties ...invariants.Property) checker.Job {
	job := jobFor(t, algorithms.All(), "elect", links, network.DefaultScenario())
	job.Properties = properties
	return job
}

func TestNeverReachedIsAViolationOnlyIfNoRunWasLeftOut(t *testing.T) {
	counting := scripted{step: func(b model.Bridge, s []int, e model.Event[[]int], out *model.Outbox[[]int]) []int {
		if e.Kind == model.Hello {
			out.Send(b.Ports[0].Port, nil)
		}
		return s
	}}
	for reason, c := range map[string]struct {
		scenario network.Scenario
		noRaces  bool
		want     checker.Verdict
	}{
		"no state within the bounds has it": {network.Scenario{FullRounds: true}, true, checker.Violated},
		"the bounds cut some runs":          {network.Scenario{FullRounds: true, MaxDepth: 1}, true, checker.Unknown},
		"raise --queue-cap":                 {network.Scenario{AnyHellos: true, QueueCap: 2}, true, checker.Unknown},
		"races were only sampled":           {network.Scenario{QueueCap: 2}, false, checker.Unknown},
	} {
		job := counting.job(t, "0-1", c.scenario)
		job.Properties, job.NoRaces, job.Engine = invariants.Catalogue{never}, c.noRaces, "explicit"
		if r := mustCheck(t, job); r.Verdict != c.want || r.Properties[0].Verdict != c.want || !strings.Contains(r.Properties[0].Reason, reason) {
			t.Errorf("want %s, as %s; got %+v", c.want, reason, r.Properties[0])
		}
	}
}

func TestAnExampleOutlastsTheTimeoutAndIsNoViolation(t *testing.T) {
	job := electJob(t, "complete:7", sometimes("at-once", func(*network.Snapshot) bool { return true }), never)
	var calls, violations atomic.Int64
	job.Scenario, job.Timeout = network.Scenario{Cold: true}, 350*time.Millisecond
	job.Progress = func(p checker.Progress) {
		calls.Add(1)
		violations.Add(int64(p.Violations))
	}
	r := mustCheck(t, job)
	if r.Properties[0].Verdict != checker.Holds || r.Properties[1].Verdict != checker.Unknown || violations.Load() > 0 {
		t.Errorf("got %+v, and %d violations in %d reports", r.Properties, violations.Load(), calls.Load())
	}
}

func TestAnExampleReplays(t *testing.T) {
	trace := mustCheck(t, electJob(t, "ring:3", thirdLinkDown)).Properties[0].Example.Trace
	changed := never
	changed.Name = thirdLinkDown.Name
	for want, property := range map[checker.Verdict]invariants.Property{checker.Holds: thirdLinkDown, checker.Unknown: changed} {
		r, err := checker.Replay(t.Context(), trace, algorithms.All(), invariants.Catalogue{property})
		if err != nil || r.Verdict != want || r.FirstCounterexample() != nil || (r.Properties[0].Example != nil) != (want == checker.Holds) {
			t.Errorf("want %s, got %+v, %v", want, r.Result, err)
		}
	}
}

func TestOneSliceThatReachesItIsEnough(t *testing.T) {
	job := jobFor(t, algorithms.All(), "amstp", "line:3", network.Scenario{Queue: 2})
	last := sometimes("last", func(s *network.Snapshot) bool { return s.Slice != nil && s.Slice.Bridge == s.Bridges[2].ID })
	job.Properties = invariants.Catalogue{last, never}
	job.Properties[0].Sliceable, job.Properties[1].Sliceable = true, true
	if r := mustCheck(t, job); r.Properties[0].Verdict != checker.Holds || r.Properties[1].Verdict != checker.Violated {
		t.Errorf("got %+v", r.Properties)
	}
}

func TestAPartThatIsLeftOutMayBeTheOneThatReachesIt(t *testing.T) {
	for skipped, want := range map[int]checker.Verdict{1: checker.Holds, 3: checker.Unknown} {
		split, _ := electJob(t, "ring:3", thirdLinkDown, never).Split()
		if r := addUp(t, split, skipped, errors.New("one is missing")); r.Properties[0].Verdict != want || r.Properties[1].Verdict != checker.Unknown {
			t.Errorf("without part %d: %+v", skipped, r.Properties)
		}
	}
	split, _ := electJob(t, "ring:3", never).Split()
	if r := split.Total(nil); r.Verdict != checker.Unknown {
		t.Errorf("without any part it is %s", r.Verdict)
	}
}

func TestASweepGoesOnPastNetworksThatDoNotReachIt(t *testing.T) {
	job := checker.SweepJob{Job: electJob(t, "0-1", thirdLinkDown, never), Family: topology.Family{MinBridges: 2, MaxBridges: 3}}
	r, err := checker.Sweep(t.Context(), job)
	if err != nil {
		t.Fatal(err)
	}
	if r.Properties[0].Verdict != checker.Holds || r.Properties[1].Verdict != checker.Violated || r.Counts != (checker.Counts{Holds: 4}) ||
		!slices.Equal(r.PropertyCounts, []checker.Counts{{Holds: 1}, {}}) {
		t.Errorf("got %+v, %+v and %+v", r.Properties, r.Counts, r.PropertyCounts)
	}
	job.Properties = append(job.Properties, invariants.LoopFree())
	if r, _ := checker.Sweep(t.Context(), job); r.Counts.Violated != 1 || r.Properties[1].Verdict != checker.Unknown {
		t.Errorf("a sweep that stopped early has %+v and %+v", r.Counts, r.Properties[1])
	}
}

func TestRandomRunsGoOnPastAnExample(t *testing.T) {
	job := checker.FuzzJob{Job: electJob(t, "ring:3", thirdLinkDown), Runs: 600, ShrinkNetwork: true}
	r, err := checker.Fuzz(t.Context(), job)
	if err != nil {
		t.Fatal(err)
	}
	if p := r.Properties[0]; r.Verdict != checker.NotFound || p.Verdict != checker.Holds || p.Example.System.Topology != job.Topology ||
		r.Coverage.Runs != job.Runs || len(r.Failures)+len(r.FoundIn) > 0 {
		t.Errorf("got %s with %+v, %+v and the failures %v", r.Verdict, p, r.Coverage, r.Failures)
	}
	job.Properties = invariants.Catalogue{never}
	if r, _ := checker.Fuzz(t.Context(), job); r.Verdict != checker.Unknown || r.Properties[0].Reason != "no run reached it" {
		t.Errorf("got %s with %+v", r.Verdict, r.Properties)
	}
	if r, _ := checker.Play(t.Context(), job.Job, nil); r.Verdict != checker.NotFound {
		t.Errorf("one run gives %s", r.Verdict)
	}
}
