package random

import (
	"context"
	"math/rand/v2"

	"github.com/loopfree/loopfree/checker/internal/shrink"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/model/topology"
)

// Network returns a batch's random network. Most are sparse, since their long cycles and their
// links that cut off the root are what protocols get wrong.
func Network(seed uint64, batch, fewestBridges, mostBridges int) *topology.Topology {
	rng := rand.New(rand.NewPCG(seed, ^uint64(batch)))
	bridges := fewestBridges + rng.IntN(mostBridges-fewestBridges+1)
	return topology.Random(rng, bridges, bridges+logUniform(rng, bridges)+rng.IntN(3))
}

// ShrinkNetwork moves a finding to the smallest network on which it can reach the same goal.
// With renumber it also tries one that can be typed as inline links, under new names.
func (f *Finding) ShrinkNetwork(ctx context.Context, goal Goal, seed uint64, renumber bool) {
	const budgetPerTry = 8000
	first := f.System
	accept := func(t *topology.Topology) bool {
		if t == nil || ctx.Err() != nil {
			return false
		}
		setup := f.System.Setup
		setup.Topology, setup.Sampling = t, true
		sys, err := system.New(ctx, setup)
		if err != nil {
			return false
		}
		s, err := newShrinker(ctx, sys, goal, seed, budgetPerTry)
		if err != nil {
			return false
		}
		w := s.Play(shrink.Carry(f.Witness.Actions, f.System.Wiring, sys.Wiring))
		if w == nil {
			w = s.findRun()
		}
		if w == nil {
			return false
		}
		w = shrink.Steps(s, w)
		if shrink.Disturbances(w.Actions) > shrink.Disturbances(f.Witness.Actions) {
			return false
		}
		f.System, f.Witness = sys, w
		return true
	}
	smallest := shrink.Network(first.Topology, accept)
	if f.System == first {
		return
	}
	smallest.Name = "a part of " + first.Topology.Name
	if renumber {
		accept(shrink.Renumbered(smallest))
	}
	f.Shrink(ctx, goal, seed, ShrinkBudget/4)
}
