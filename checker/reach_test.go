package checker_test

import (
	"context"
	"errors"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/checker/internal/naive"
	"github.com/loopfree/loopfree/checker/internal/toy"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model/network"
	"github.com/loopfree/loopfree/proofs/certificate"
)

// These tests hold the certificate checker to the naive search, on the random protocols that live here.

var anything = invariants.Property{Name: "anything", Check: func(*network.Snapshot) *invariants.Violation { return nil }}

func drawSmallSetup(t *rapid.T, properties ...invariants.Property) (network.Setup, naive.Result) {
	const mostStates = 600
	setup := toy.DrawSetup(t)
	setup.Scenario.MaxDepth = 0 // A certificate refuses that.
	for _, property := range properties {
		setup.Scenario.EachTurn = setup.Scenario.EachTurn || system.IsPrivate(property.Lens)
	}
	sys, err := toy.New(t.Context(), setup)
	if err != nil {
		t.Skip(err)
	}
	truth, err := naive.Search(sys, properties, mostStates)
	if err != nil {
		t.Skip(err)
	}
	return setup, truth
}

func TestThereIsACertificateExactlyIfThePropertyHolds(t *testing.T) {
	ofStates := slices.DeleteFunc(toy.Properties(), func(p invariants.Property) bool { return p.Scope == invariants.FairRuns })
	rapid.Check(t, func(t *rapid.T) {
		property := ofStates[rapid.IntRange(0, len(ofStates)-1).Draw(t, "property")]
		setup, truth := drawSmallSetup(t, property)
		_, err := certificate.OfReachable(t.Context(), setup, invariants.Catalogue{property}, true, checker.Options{}.Reach)
		var want error
		if truth.Overflowed {
			want = network.ErrQueueCap
		} else if truth.Shortest[0] >= 0 {
			want = certificate.ErrUnprovable
		}
		if !errors.Is(err, want) {
			t.Fatalf("got %v, want %v", err, want)
		}
	})
}

// statesWithout returns the states that can be reached without one kind of step, and within the queue cap.
func statesWithout(sys *system.System, skipped system.ActionKind) []system.State {
	return statesWithoutIf(sys, func(a system.Action) bool { return a.Kind == skipped })
}

func statesWithoutIf(sys *system.System, skipped func(system.Action) bool) []system.State {
	runner, states, seen := sys.NewRunner(), []system.State{sys.Start()}, map[string]bool{sys.Start().Key(): true}
	for i := 0; i < len(states); i++ {
		for _, a := range runner.Enabled(states[i], nil) {
			if next := slices.Clone(states[i]); !skipped(a) && runner.Do(next, a) == nil && !seen[next.Key()] {
				states, seen[next.Key()] = append(states, next), true
			}
		}
	}
	return states
}

// listed gives a list of states the form of a diagram: a chain of nodes for each, last slot first.
func listed(states []system.State) (nodes [][][2]uint32) {
	var root [][2]uint32
	nodes = make([][][2]uint32, 1)
	for _, s := range states {
		below := uint32(0)
		for _, value := range s[:len(s)-1] {
			nodes, below = append(nodes, [][2]uint32{{value, below}}), uint32(len(nodes))
		}
		root = append(root, [2]uint32{s[len(s)-1], below})
	}
	return append(nodes, root)
}

func TestOnlyASetThatNoStepLeavesIsAccepted(t *testing.T) {
	const noKind = system.Mishap + 1
	rapid.Check(t, func(t *rapid.T) {
		setup, truth := drawSmallSetup(t)
		try := func(choose func(*system.System) []system.State) {
			var size int
			_, err := certificate.OfReachable(t.Context(), setup, invariants.Catalogue{anything}, false,
				func(_ context.Context, sys *system.System) (slots []int, _ [][][2]uint32, _ error) {
					states := choose(sys)
					for slot := range slices.Backward(sys.Start()) {
						slots = append(slots, slot)
					}
					size = len(states)
					return slots, listed(states), nil
				})
			if whole := size == truth.States && !truth.Overflowed; whole && err != nil || !whole && !errors.Is(err, certificate.ErrUnprovable) {
				t.Fatalf("%d of %d states (cap passed: %v): %v", size, truth.States, truth.Overflowed, err)
			}
		}
		for kind := range noKind + 1 {
			try(func(sys *system.System) []system.State { return statesWithout(sys, kind) })
		}
		try(func(sys *system.System) []system.State {
			return statesWithoutIf(sys, func(a system.Action) bool { return a.Choice > 0 })
		})
		removed := rapid.IntRange(0, truth.States-1).Draw(t, "removed")
		try(func(sys *system.System) []system.State {
			return slices.Delete(statesWithout(sys, noKind), removed, removed+1)
		})
	})
}

func TestWithinEndsWorkAtTheTimeout(t *testing.T) {
	_, err := checker.Within(t.Context(), checker.Options{Timeout: time.Millisecond}, func(ctx context.Context, _ checker.Options) (int, error) {
		<-ctx.Done()
		return 0, ctx.Err()
	})
	if !errors.Is(err, checker.ErrTimeout) {
		t.Fatalf("got %v", err)
	}
}
