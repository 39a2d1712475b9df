package symbolic

import (
	"context"
	"errors"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/loopfree/loopfree/algorithms"
	"github.com/loopfree/loopfree/checker/internal/explicit"
	"github.com/loopfree/loopfree/checker/internal/naive"
	"github.com/loopfree/loopfree/checker/internal/search"
	"github.com/loopfree/loopfree/checker/internal/toy"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/invariants"
)

// ask returns a question about a built-in protocol, given by words like "rstp sync=off".
func ask(t toy.TB, protocol, links string, scenario system.Scenario, names ...string) search.Question {
	t.Helper()
	return toy.Ask(t, toy.Configure(t, algorithms.All(), protocol), links, scenario, names...)
}

// lowThresholds makes a small search pause, collect garbage and follow frames as only large ones do.
// It leaves witnesses as they were found.
var lowThresholds = tuning{pollEvery: 50, firstPause: 1, garbage: 1}

func searchWith(t tuning, q search.Question) search.Answer {
	return newEngine(context.Background(), q, t).run()
}

func drawSystem(t *rapid.T) *system.System { return toy.Build(t, toy.DrawSetup(t)) }

func TestAgreesWithNaiveSearch(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		sys, properties := drawSystem(t), toy.Properties()
		want, err := naive.Search(sys, properties, 2000)
		if err != nil {
			t.Skip(err)
		}
		tuned := rapid.SampledFrom([]tuning{lowThresholds, {pollEvery: 1000, firstPause: math.MaxInt64, garbage: math.MaxInt64, mostTuples: 99}}).Draw(t, "tuning")
		got := searchWith(tuned, search.Question{System: sys, Properties: properties})
		if sys.Scenario.MaxDepth > 0 {
			if f := got.Findings[0]; f.Exhausted || !strings.Contains(f.Unproved, "depth") {
				t.Fatalf("a bound on depth is not refused: %+v", f)
			}
			return
		}
		if got.States.Int64() != int64(want.States) || got.Overflowed != want.Overflowed || got.Stopped != nil || got.Fault != nil {
			t.Fatalf("got %+v, want %+v", got, want)
		}
		for i, property := range properties {
			f := got.Findings[i]
			if f.Witness != nil {
				toy.RequireViolation(t, sys, property, f.Witness)
			}
			if f.Unproved != "" && !f.Exhausted && property.Scope == invariants.FairRuns {
				continue
			}
			if search.IsLeadsTo(property) || f.Cut != want.Cut || f.Witness == nil && !want.Overflowed && f.Unfinished != want.Unfinished[i] {
				t.Fatalf("%s: got %+v, want %+v", property.Name, f, want)
			}
			// With a full queue, whether a state has converged may be unknown.
			if (f.Witness != nil) != (want.Shortest[i] >= 0) && (!want.Overflowed || property.Scope == invariants.EveryState) {
				t.Fatalf("%s: got %+v, but the naive search has %d", property.Name, f, want.Shortest[i])
			}
		}
	})
}

func TestAgreesWithExplicitEngine(t *testing.T) {
	const nonceRace = "0-1,0-2,0-3,1-4,2-3,2-4,3-4"
	oneLink := system.DefaultScenario()
	for _, c := range []struct {
		protocol, links string
		scenario        system.Scenario
	}{
		{"elect", "ring:4", system.Scenario{Cold: true}},
		{"elect", "ring:3", system.Scenario{BridgeFailures: 1, Repairs: 1, Queue: 1}},
		{"rstp", "ring:3", system.Scenario{Cold: true, Queue: 2, LinkFailures: 1}},
		{"rstp", "0-1,0-1,1-1", system.Scenario{LinkFailures: 1, Repairs: 1, Losses: 1, Queue: 2}},
		{"rstp sync=off", "ring:4", oneLink},
		{"rstp max-age=2", "ring:5", oneLink},
		{"cstp", "ring:4", oneLink},
		{"cstp levels=1", "ring:4", oneLink},
		{"tre+", "ring:5", system.Scenario{LinkFailures: 1, FailOnly: "cross", Queue: 2}},
		{"tre+", nonceRace, system.Scenario{LinkFailures: 2, FailOnly: "cross", Queue: 2}},
		{"tre+ nonce=off", nonceRace, system.Scenario{LinkFailures: 2, FailOnly: "cross", Queue: 2, DropUTurns: true}},
		{"hurp", "ring:3", oneLink},
		{"amstp", "ring:3", oneLink},
	} {
		t.Run(c.protocol+" on "+c.links, func(t *testing.T) {
			q := ask(t, c.protocol, c.links, c.scenario, invariants.All().Names()...)
			want, got := explicit.Search(t.Context(), q), searchWith(lowThresholds, q)
			if got.States.Cmp(want.States) != 0 || got.Overflowed != want.Overflowed || got.Stopped != nil || got.Fault != nil {
				t.Fatalf("got %+v, want %+v", got, want)
			}
			for i, f := range got.Findings {
				w := want.Findings[i]
				if (f.Witness == nil) != (w.Witness == nil) || f.Witness == nil && (!f.Exhausted || f.Arose != w.Arose || (f.Doubt == "") != (w.Doubt == "")) {
					t.Errorf("%s: got %+v, want %+v", q.Properties[i].Name, f, w)
				} else if f.Witness != nil {
					toy.RequireViolation(t, q.System, q.Properties[i], f.Witness)
				}
			}
		})
	}
}

func TestCountsBeyondExplicitSearch(t *testing.T) {
	for links, want := range map[string]string{"ring:7": "25022389", "ring:10": "220740300903", "0-1,0-2,1-2,1-3,2-3": "418686"} {
		q := ask(t, "elect", links, system.Scenario{Cold: true}, "loop-free", "converges")
		q.Meter = new(search.Meter)
		got := Search(t.Context(), q)
		if f := got.Findings; got.States.String() != want || q.Meter.Found().String() != want ||
			!f[0].Exhausted || !f[0].Arose || f[0].Witness != nil || !f[1].Exhausted || f[1].Witness != nil {
			t.Errorf("%s: got %+v, want %s states", links, got, want)
		}
	}
}

func TestWitnessDoesNotDependOnWhatWasInternedBefore(t *testing.T) {
	question := func() search.Question {
		return ask(t, "rstp", "0-1,1-2,1-3,2-3", system.Scenario{FailLinks: []string{"0,1"}, Queue: 2}, "loop-free")
	}
	fresh, used := question(), question()
	explicit.Search(t.Context(), search.Question{System: used.System, Workers: 3, MaxStates: 5000})
	a, b := Search(t.Context(), fresh), Search(t.Context(), used)
	if !reflect.DeepEqual(a, b) || a.Findings[0].Witness == nil {
		t.Fatalf("%+v\n%+v", a, b)
	}
	toy.RequireViolation(t, fresh.System, fresh.Properties[0], a.Findings[0].Witness)
}

func TestStopsWithoutAVerdict(t *testing.T) {
	q := ask(t, "elect", "ring:12", system.Scenario{Cold: true})
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	q.MaxStates = 1000
	outOfBudget := Search(ctx, q)
	q.More = func(search.Answer) uint64 { cancel(); return math.MaxUint64 }
	for reason, got := range map[error]search.Answer{search.ErrStateBudget: outOfBudget, context.Canceled: Search(ctx, q)} {
		if !errors.Is(got.Stopped, reason) || slices.ContainsFunc(got.Findings, func(f search.Finding) bool { return f.Exhausted }) {
			t.Errorf("got %+v, want %v", got, reason)
		}
	}
}

// reachable lists a system's states, or returns nil if there are many.
func reachable(sys *system.System) map[string]system.State {
	runner, states := sys.NewRunner(), map[string]system.State{sys.Start().Key(): sys.Start()}
	for queue := []system.State{sys.Start()}; len(queue) > 0; queue = queue[1:] {
		for _, a := range runner.Enabled(queue[0], nil) {
			if next := slices.Clone(queue[0]); runner.Do(next, a) == nil && states[next.Key()] == nil {
				states[next.Key()], queue = next, append(queue, next)
			}
		}
		if len(states) > 1000 {
			return nil
		}
	}
	return states
}

func TestDiagramHoldsTheReachableStates(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		sys := drawSystem(t)
		want := reachable(sys)
		if want == nil {
			t.Skip("too many states")
		}
		e := newEngine(context.Background(), search.Question{System: sys}, defaultTuning(search.Question{}))
		e.run()
		d := e.diagram() // Reach has none if a queue passed its cap.
		got, s := map[string]system.State{}, sys.Start()
		var walk func(node, level int)
		walk = func(node, level int) {
			if node == 0 {
				got[s.Key()] = slices.Clone(s)
			}
			for _, edge := range d.Nodes[node] {
				s[d.Slots[level]] = edge[0]
				walk(int(edge[1]), level+1)
			}
		}
		walk(len(d.Nodes)-1, 0)
		if !reflect.DeepEqual(got, want) {
			t.Fatalf("the diagram has %d states, and %d are reachable", len(got), len(want))
		}
	})
}
