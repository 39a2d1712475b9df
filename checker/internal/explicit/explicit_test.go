package explicit_test

import (
	"context"
	"errors"
	"reflect"
	"testing"

	"pgregory.net/rapid"

	"github.com/loopfree/loopfree/algorithms/elect"
	"github.com/loopfree/loopfree/checker/internal/explicit"
	"github.com/loopfree/loopfree/checker/internal/memory"
	"github.com/loopfree/loopfree/checker/internal/naive"
	"github.com/loopfree/loopfree/checker/internal/search"
	"github.com/loopfree/loopfree/checker/internal/toy"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/topology"
)

// checkWitness holds a finding to the truth, which is the length of the shortest violation or -1.
func checkWitness(t *rapid.T, sys *system.System, property invariants.Property, w *search.Witness, shortest int) {
	if (w != nil) != (shortest >= 0) {
		t.Fatalf("%s: witness %v, but the naive search has %d", property.Name, w, shortest)
	}
	if w != nil {
		toy.RequireViolation(t, sys, property, w)
	}
}

func TestAgreesWithNaiveSearch(t *testing.T) {
	outcomes := map[string][2]int{}
	rapid.Check(t, func(t *rapid.T) {
		sys, properties := toy.Build(t, toy.DrawSetup(t)), toy.Properties()
		want, err := naive.Search(sys, properties, 3000)
		if err != nil {
			t.Skip(err)
		}
		workers := rapid.IntRange(1, 3).Draw(t, "workers")
		got := explicit.Search(context.Background(), search.Question{System: sys, Properties: properties, Workers: workers})
		if got.States.Int64() != int64(want.States) || got.Overflowed != want.Overflowed || got.Stopped != nil {
			t.Fatalf("got %+v, want %+v", got, want)
		}
		for i, property := range properties {
			if want.Overflowed && property.Scope != invariants.EveryState {
				continue // Whether a state has converged may then be unknown.
			}
			w, tally := got.Findings[i].Witness, outcomes[property.Name]
			checkWitness(t, sys, property, w, want.Shortest[i])
			if f := got.Findings[i]; f.Cut != want.Cut || w == nil && f.Unfinished != want.Unfinished[i] {
				t.Fatalf("%s: got %+v, want %+v", property.Name, f, want)
			}
			if w == nil {
				tally[0]++
			} else {
				tally[1]++
			}
			if w != nil && !search.IsLeadsTo(property) && len(w.Actions) != want.Shortest[i] && w.RepeatFrom-1 != want.Shortest[i] {
				t.Fatalf("%s: %+v is not of the shortest length, %d", property.Name, w, want.Shortest[i])
			}
			outcomes[property.Name] = tally
		}
	})
	t.Log("passes and violations:", outcomes)
}

func TestAnswerIsTheSameForAnyNumberOfWorkers(t *testing.T) {
	ring, _ := topology.Parse("ring:4")
	for seed := range uint64(4) {
		protocol := toy.Protocol{Seed: seed, States: 5, Messages: 2, SendPercent: 70, Merges: true, Rising: seed%2 == 0}
		setup := system.Setup{Machine: protocol.Machine(), Topology: ring, Scenario: system.Scenario{Cold: true, Queue: 1, LinkFailures: 1}}
		properties := toy.Properties()[:4+seed/2] // with and without the search for cycles
		var first search.Answer
		for _, workers := range []int{1, 2, 7} {
			got := explicit.Search(t.Context(), search.Question{System: toy.Build(t, setup), Properties: properties, Workers: workers, MaxStates: 40_000})
			if workers == 1 {
				first = got
				t.Log(got.States, "states")
			} else if !reflect.DeepEqual(got, first) {
				t.Errorf("seed %d, %d workers: got %+v, want %+v", seed, workers, got, first)
			}
		}
	}
}

func TestSleepSetsChangeNothingButTheWork(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		setup := toy.DrawSetup(t)
		if rapid.Bool().Draw(t, "sparse") {
			setup.Topology, _ = topology.Parse("ring:5")
		}
		q := search.Question{Properties: toy.Properties()[:4], MaxStates: 2000}
		q.System = toy.Build(t, setup)
		got := explicit.Search(context.Background(), q)
		q.NoReduction = true
		if want := explicit.Search(context.Background(), q); !reflect.DeepEqual(got, want) {
			t.Fatalf("got %+v, want %+v", got, want)
		}
	})
}

// More than 64 nodes take the other path through the tree's marks.
func TestLargeTreeAgreesWithNaiveSearch(t *testing.T) {
	line, _ := topology.Parse("line:70")
	protocol := toy.Protocol{Seed: 3, States: 3, Messages: 2, SendPercent: 40, Rising: true}
	sys := toy.Build(t, system.Setup{Machine: protocol.Machine(), Topology: line, Scenario: system.DefaultScenario()})
	want, err := naive.Search(sys, nil, 50_000)
	if err != nil {
		t.Fatal(err)
	}
	got := explicit.Search(t.Context(), search.Question{System: sys, Workers: 2})
	if got.States.Int64() != int64(want.States) || want.States < 200 {
		t.Errorf("got %v states, want %d", got.States, want.States)
	}
}

// The first table to reach a megabyte differs between the networks. In the dense ones it is the cache's.
func TestARefusedTableEndsTheSearchCleanly(t *testing.T) {
	defer memory.NewGuard(1).Release()
	for _, links := range []string{"ring:8", "complete:5", "complete:7"} {
		q := toy.Ask(t, toy.Configure(t, model.Catalogue{elect.Definition()}, "elect"), links, system.Scenario{Cold: true})
		q.Workers = 1
		if got := explicit.Search(t.Context(), q); !errors.Is(got.Stopped, memory.ErrRefused) || got.Fault != nil {
			t.Errorf("%s: stopped by %v, with the fault %v", links, got.Stopped, got.Fault)
		}
	}
}
