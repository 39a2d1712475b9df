package random

import (
	"cmp"
	"errors"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/loopfree/loopfree/checker/internal/explicit"
	"github.com/loopfree/loopfree/checker/internal/naive"
	"github.com/loopfree/loopfree/checker/internal/search"
	"github.com/loopfree/loopfree/checker/internal/toy"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/invariants"
)

// allSteps allows every kind of step.
var allSteps = system.Scenario{
	LinkFailures: 2, BridgeFailures: 1, Repairs: 3, Queue: 2, Reorders: 1, Losses: 2, Duplicates: 1, Hellos: 2, EagerTimers: true,
}

func sorted(actions []system.Action) []system.Action {
	slices.SortFunc(actions, func(a, b system.Action) int {
		return cmp.Or(cmp.Compare(a.Kind, b.Kind), cmp.Compare(a.At, b.At), cmp.Compare(a.Position, b.Position), cmp.Compare(a.Choice, b.Choice))
	})
	return actions
}

func TestWalkKeepsWhatIsEnabled(t *testing.T) {
	unordered := allSteps
	unordered.Unordered, unordered.Cold = true, true
	systems := []*system.System{
		ask(t, "rstp", "0-1,1-2,2-0,2-2,0-1", allSteps).System, ask(t, "elect", triangleTail, unordered).System,
	}
	rapid.Check(t, func(rt *rapid.T) {
		sys := toy.Build(rt, toy.DrawSetup(rt))
		if i := rapid.IntRange(0, 3).Draw(rt, "system"); i < len(systems) {
			sys = systems[i]
		}
		walk := must(sys.NewWalk())(t)
		var earlier []system.Action
		for _, choice := range rapid.SliceOfN(rapid.IntRange(0, 1000), 30, 60).Draw(rt, "choices") {
			want, got := sorted(walk.Runner().Enabled(walk.State(), nil)), walk.Disturbances(nil)
			for _, end := range walk.Ready() {
				got = walk.At(end, got)
			}
			if len(walk.Ready()) == 0 {
				got = walk.Rounds(got)
			}
			if !slices.Equal(sorted(got), want) {
				rt.Fatalf("the walk has %v, and the runner %v", got, want)
			}
			earlier = slices.Compact(sorted(append(earlier, want...)))
			for _, a := range earlier {
				if walk.Allows(a) != slices.Contains(want, a) {
					rt.Fatalf("Allows(%v) is %v", a, walk.Allows(a))
				}
			}
			before := walk.Fingerprint()
			if choice%16 == 0 && (walk.Renew() != nil || walk.Fingerprint() != before) {
				rt.Fatal("renewing changed the state")
			}
			if choice%32 == 1 {
				walk.Restart()
				continue
			}
			a, next := want[choice%len(want)], slices.Clone(walk.State())
			plain, err := walk.System().NewRunner().Do(next, a), walk.Do(a)
			if !errors.Is(err, plain) || err == nil && !slices.Equal(next, walk.State()) {
				rt.Fatalf("%v leads the walk to %v (%v), and a runner to %v (%v)", a, walk.State(), err, next, plain)
			}
			if err != nil {
				walk.Restart()
			}
		}
	})
}

// The incremental checks must see each violation at the very step at which the full check does.
func TestIncrementalChecksMatchFullOnes(t *testing.T) {
	disturbances := system.Scenario{LinkFailures: 2, BridgeFailures: 1, Repairs: 2, Queue: 2}
	for _, protocol := range []string{"elect", "rstp sync=off", "cstp sync=off", "tre+ nonce=off"} {
		t.Run(protocol, func(t *testing.T) {
			q := ask(t, protocol, "0-1,1-2,2-3,3-4,4-0,1-3", disturbances, "loop-free", "no-count-to-infinity", "nonce-withdrawal")
			w := newWalker(must(newPlayer(t.Context(), q.System, q.Properties, DefaultMemory))(t))
			w.checks[0].filtered = true
			w.reseed(1, 1)
			loops := 0
			for n := range 60 {
				for _, c := range w.checks {
					c.reset(true)
				}
				w.runFrom(nil, n, func() bool { return len(w.path) < 80 })
				for i, c := range w.checks {
					got := -1
					if c.Witness != nil {
						got = len(c.Witness.Actions)
					}
					if want := firstViolation(w.System(), w.path, q.Properties[i]); got != want {
						t.Fatalf("run %d: %s is seen violated at step %d, not %d", n, q.Properties[i].Name, got, want)
					}
				}
				if w.checks[0].Witness != nil {
					loops++
				}
			}
			if loops == 0 {
				t.Error("no run had a loop, so nothing was compared")
			}
		})
	}
}

func firstViolation(sys *system.System, actions []system.Action, property invariants.Property) int {
	runner, s := sys.NewRunner(), sys.Start()
	for step := 0; ; step++ {
		if property.Check(runner.Snapshot(s, system.WholeViews)) != nil {
			return step
		}
		if step == len(actions) || runner.Do(s, actions[step]) != nil {
			return -1
		}
	}
}

func TestOutcomeIsTheSameForAnyMemory(t *testing.T) {
	q := ask(t, "rstp", "ring:13", allSteps)
	c := Campaign{System: Only(q.System), Properties: q.Properties, Memory: DefaultMemory, BatchRuns: 8, Runs: 20}
	roomy := c.Run(t.Context())
	c.Memory, c.Workers = 1, 3
	cramped := c.Run(t.Context())
	cramped.work = roomy.work
	if !reflect.DeepEqual(roomy, cramped) || roomy.Steps < 3000 {
		t.Errorf("with room: %+v\nrenewing all the time: %+v", roomy, cramped)
	}
}

func TestNothingIsFoundWhereEverythingWasSearched(t *testing.T) {
	protocols := []string{"elect", "rstp", "rstp sync=off", "rstp max-age=3", "cstp", "tre+"}
	networks := []string{"0-1", "0-1,0-1", "line:3", "ring:3"}
	held := 0
	rapid.Check(t, func(rt *rapid.T) {
		rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(rt, "seed"), 0))
		scenario := system.Scenario{LinkFailures: 1, Queue: 1 + rng.IntN(2)}
		*[]*int{&scenario.Repairs, &scenario.Losses, &scenario.Hellos, &scenario.Duplicates}[rng.IntN(4)] = 1
		q := ask(t, protocols[rng.IntN(len(protocols))], networks[rng.IntN(len(networks))], scenario)
		q.MaxStates, q.Seed = 2000, rng.Uint64()
		exhaustive := explicit.Search(t.Context(), q)
		all := q.Properties
		q.Properties = nil
		for i, f := range exhaustive.Findings {
			if f.Exhausted && f.Witness == nil && f.Doubt == "" {
				q.Properties = append(q.Properties, all[i])
			}
		}
		held += len(q.Properties)
		for i, f := range Search(t.Context(), q).Findings {
			if f.Witness != nil {
				rt.Fatalf("%s holds for %s, and a walk violates it: %v", q.Properties[i].Name, describe(q.System), f.Witness)
			}
		}
	})
	if held == 0 {
		t.Error("nothing held, so nothing was compared")
	}
}

func TestWalksFindOnlyWhatTheNaiveSearchDoes(t *testing.T) {
	properties, found := toy.Properties(), map[string]int{}
	rapid.Check(t, func(t *rapid.T) {
		sys := toy.Build(t, toy.DrawSetup(t))
		want, err := naive.Search(sys, properties, 1000)
		if err != nil || want.Overflowed {
			t.Skip(err)
		}
		got := Campaign{System: Only(sys), Properties: properties, Memory: DefaultMemory, BatchRuns: 10, Runs: 10}.Run(t.Context())
		if got.Fault != nil || got.Cut > 0 && !want.Cut && sys.Scenario.MaxDepth == 0 {
			t.Fatalf("got %+v, want %+v", got, want)
		}
		for i, f := range got.Findings {
			if f.Witness == nil || f.Witness.RepeatFrom > 0 && want.Unfinished[i] {
				continue
			}
			if search.JudgeWitness(t.Context(), sys, f.Witness, properties[i]) == nil || want.Shortest[i] < 0 && f.Doubt == "" {
				t.Fatalf("%s: %+v, and the naive search has %d", properties[i].Name, f.Witness, want.Shortest[i])
			}
			found[properties[i].Name]++
		}
	})
	for _, name := range properties.Names() {
		if found[name] == 0 {
			t.Errorf("no walk violated %s", name)
		}
	}
}

func describe(sys *system.System) string {
	return fmt.Sprintf("%s %v on %s with %+v", sys.Machine.Info.Name, sys.Machine.Changed(), sys.Topology.Name, sys.Scenario)
}
