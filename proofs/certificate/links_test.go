package certificate

import (
	"context"
	"errors"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/loopfree/loopfree/algorithms"
	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/invariants"
)

// closedSets returns an honest certificate but for an edit, and for a claim that may be false.
func closedSets(t testing.TB, setup system.Setup, edit func([][]system.Stage), claimed ...string) *Certificate {
	t.Helper()
	// The engine goes on only while it has something to prove, and follows convergence only if that is about it.
	anything := invariants.Catalogue{{Name: "anything", Scope: invariants.ConvergedStates, Check: func(*system.Snapshot) *invariants.Violation { return nil }}}
	sys := must(system.New(t.Context(), setup))
	groups, err := checker.Stages(t.Context(), sys, anything)
	if err != nil {
		t.Fatal(err)
	}
	edit(groups)
	c := &Certificate{Claim: claimFor(Links, setup, must(invariants.All().Select(claimed...)))}
	c.Links = []linkSets{storeLinks(sys, groups)}
	return c
}

func unedited([][]system.Stage) {}

func TestSetsOfLinksCoverEachKindOfDisturbance(t *testing.T) {
	for name, setup := range map[string]system.Setup{
		"races":     setUp("rstp", "ring:5", system.Scenario{LinkFailures: 1, AnyHellos: true, Queue: 2}),
		"two links": setUp("cstp", "ring:3", system.Scenario{LinkFailures: 2, Queue: 2}),
		"a restart": setUp("rstp", "line:3", system.Scenario{BridgeFailures: 1, Repairs: 1, Queue: 2}),
		"a repair":  setUp("rstp", "ring:3", system.Scenario{LinkFailures: 1, Repairs: 1, Queue: 2}),
		"a loss":    setUp("rstp", "line:3", system.Scenario{LinkFailures: 1, Losses: 1, Queue: 2}),
		"disorder":  setUp("rstp", "line:3", system.Scenario{LinkFailures: 1, Unordered: true, Queue: 2}),
		"mishaps":   setUp("rstp", "line:3", system.Scenario{OneWay: []string{"1,2"}, ChangeCost: []string{"0,1=5"}, Queue: 2}),
		"a cable":   setUp("rstp", "ring:3", system.Scenario{PlugIn: []string{"0,1"}, Queue: 2}),
		"power-on":  setUp("rstp", "line:3", cold),
		"slices":    setUp("hurp", "ring:3", oneFailure),
	} {
		t.Run(name, func(t *testing.T) {
			claimed := must(invariants.All().Select("loop-free", "converged-loop-free", "no-count-to-infinity", "converges"))
			c, err := OfLinks(t.Context(), setup, claimed, true, checker.Stages)
			if err != nil {
				t.Fatal(err)
			}
			if r := recheck(t, c); r.Rejection != "" || len(r.Covered) != 3 || r.Tuples == 0 || len(r.Vacuous) > 0 {
				t.Errorf("%+v", r)
			}
		})
	}
}

func TestSetsOfLinksProveNothingFalse(t *testing.T) {
	racing := system.Scenario{LinkFailures: 1, AnyHellos: true, Queue: 2}
	for property, setup := range map[string]system.Setup{
		"loop-free":        setUp("tre+", "ring:5", crossFailure),
		"no-mutual-bounce": setUp("tre+", "ring:5", crossFailure),
		"shortest-paths":   setUp("cstp", "ring:5", crossFailure),
		"deadlock-free":    setUp("tre+", "ring:5", crossFailure),
		"connectivity":     setUp("rstp", "ring:4", racing),
	} {
		job := checker.Job{Machine: setup.Machine, Topology: setup.Topology, Scenario: setup.Scenario, NoRaces: true}
		job.Properties = must(invariants.All().Select(property))
		truth, r := must(checker.Check(t.Context(), job)), recheck(t, closedSets(t, setup, unedited, property))
		if (r.Rejection == "") != (truth.Verdict == checker.Holds) || r.Rejection != "" && !strings.Contains(r.Rejection, "violates "+property) {
			t.Errorf("%s is %s, and the rejection is %q", property, truth.Verdict, r.Rejection)
		}
	}
	setup := setUp("tre+", "ring:5", crossFailure)
	if c, err := OfLinks(t.Context(), setup, invariants.Catalogue{invariants.LoopFree()}, true, checker.Stages); c != nil || err == nil {
		t.Errorf("got a certificate for a loop, and the error %v", err)
	}
}

// The engine's sets are the least that are closed, so they can spare nothing.
func TestSetsOfLinksCanSpareNothing(t *testing.T) {
	setups := []system.Setup{
		setUp("rstp", "line:3", system.Scenario{LinkFailures: 1, AnyHellos: true, Queue: 2}),
		setUp("rstp", "line:2", system.Scenario{BridgeFailures: 1, Repairs: 1, Queue: 2}),
		setUp("rstp", "line:2", system.Scenario{LinkFailures: 1, Losses: 1, Queue: 2}),
		setUp("rstp", "line:2", system.Scenario{Cold: true, Reorders: 1, Queue: 2}),
	}
	rapid.Check(t, func(rt *rapid.T) {
		c := closedSets(t, rapid.SampledFrom(setups).Draw(rt, "setup"), func(groups [][]system.Stage) {
			stages := groups[rapid.IntRange(0, len(groups)-1).Draw(rt, "group")]
			tuples := stages[rapid.IntRange(0, len(stages)-1).Draw(rt, "stage")].Tuples
			link := rapid.IntRange(0, len(tuples)-1).Draw(rt, "link")
			if len(tuples[link]) == 0 {
				rt.Skip("the link is down")
			}
			i := rapid.IntRange(0, len(tuples[link])-1).Draw(rt, "tuple")
			tuples[link] = slices.Delete(tuples[link], i, i+1)
		}, "loop-free")
		if r := recheck(t, c); !strings.Contains(r.Rejection, "a step leaves the set of the link") {
			rt.Fatalf("the rejection is %q", r.Rejection)
		}
	})
}

// Most tuples follow from several steps. Trying them all also finds those that only one kind of step gives.
func TestEveryTupleOfASmallStageIsNeeded(t *testing.T) {
	setup := setUp("elect", "line:3", system.Scenario{Cold: true})
	for link := range setup.Topology.Links {
		for i, tuples := 0, 1; i < tuples; i++ {
			wantRejected(t, closedSets(t, setup, func(groups [][]system.Stage) {
				list := &groups[0][0].Tuples[link]
				tuples = len(*list)
				*list = slices.Delete(*list, i, i+1)
			}, "loop-free"), "a step leaves the set of the link")
		}
	}
}

func TestStagesMustCoverEveryRun(t *testing.T) {
	setup := setUp("rstp", "ring:3", system.Scenario{LinkFailures: 1, AnyHellos: true, Queue: 2})
	last := func(stages []system.Stage) *system.Stage { return &stages[len(stages)-1] }
	for reason, edit := range map[string]func([][]system.Stage){
		"no stage for some of the disturbances":  func(o [][]system.Stage) { o[0] = o[0][:len(o[0])-1] },
		"it has no stage for some":               func(o [][]system.Stage) { last(o[0]).FreeTimers = false },
		"where no stage begins":                  func(o [][]system.Stage) { last(o[0]).Next = -1 },
		"share their stages":                     func(o [][]system.Stage) { last(o[0]).Next = o[0][0].Next },
		"a failure or repair that the bounds":    func(o [][]system.Stage) { last(o[0]).Failures[0].Kind = system.FailBridge },
		"disturbs messages more than the bounds": func(o [][]system.Stage) { last(o[0]).Noisy = true },
		"do not fit":                             func(o [][]system.Stage) { v := last(o[0]).Vertices; v[0] = append(v[0], v[0][0]) },
		"where the network settles": func(o [][]system.Stage) {
			i := slices.IndexFunc(o[1:], func(stages []system.Stage) bool { return len(stages) > 1 })
			o[1+i] = o[1+i][1:]
		},
	} {
		wantRejected(t, closedSets(t, setup, edit, "loop-free", "connectivity"), reason)
	}
	narrow := closedSets(t, setUp("rstp", "ring:3", oneFailure), unedited, "loop-free")
	narrow.Scenario.AnyHellos = true
	wantRejected(t, narrow, "no stage for some of the disturbances")
}

func TestCheckingSetsOfLinksEndsWithItsContext(t *testing.T) {
	c := closedSets(t, setUp("rstp", "ring:3", oneFailure), unedited, "loop-free")
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := c.Check(ctx, algorithms.All(), invariants.All()); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
