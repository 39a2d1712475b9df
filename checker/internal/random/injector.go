package random

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/loopfree/loopfree/internal/system"
)

const actionKinds = system.Mishap + 1

// injector chooses when and where the disturbances of one run happen.
type injector struct {
	rng *rand.Rand
	// quota is what this run may still use of each kind, and left is the sum.
	quota [actionKinds]int
	left  int
	// wait counts the steps to the next try. Convergence brings that forward.
	wait, horizon int
	// near is a bridge beside the latest disturbance, or -1. Repaired is the failure that the
	// latest repair undid.
	near     int
	repaired system.Action
	// again is repeated whenever it can be, streak times: one link loses a series of hellos.
	again  system.Action
	streak int

	enabled, chosen []system.Action
}

func budgets(sys *system.System) (b [actionKinds]int) {
	s := sys.Scenario
	b[system.FailLink], b[system.FailBridge] = s.LinkFailures+len(s.FailLinks), s.BridgeFailures+len(s.FailBridges)
	b[system.RepairLink], b[system.RepairBridge] = s.Repairs+len(s.PlugIn), s.Repairs
	b[system.Overtake], b[system.Lose], b[system.Duplicate], b[system.ExtraHello] = s.Reorders, s.Losses, s.Duplicates, s.Hellos
	if s.AnyHellos {
		b[system.ExtraHello] = 4
	}
	if s.EagerTimers {
		b[system.ExtraTick], b[system.ExtraTimeout] = 32, 4*min(1, len(sys.Machine.Info.Timers))
	}
	b[system.Command] = s.Events + len(s.NamedEvents)
	b[system.Mishap] = len(system.NamedMishaps(s)) - len(s.PlugIn) + len(s.ChangeCost) // A cost changes at each end.
	return b
}

// begin plans a run. With swarm testing, each kind of disturbance is left out of one run in four.
func (s *injector) begin(sys *system.System, swarm bool, horizon int) {
	all := budgets(sys)
	s.quota, s.left, s.near, s.streak, s.horizon = all, 0, -1, 0, horizon
	s.repaired = system.Action{}
	offered := 0
	for kind, n := range all {
		offered += n
		if n > 0 && swarm && s.rng.IntN(4) == 0 {
			s.quota[kind] = 0
		}
		s.left += s.quota[kind]
	}
	// Repairs have nothing to do by themselves, and nor have the hellos that every job has by default.
	harmless := s.quota[system.RepairBridge]
	if len(sys.Scenario.PlugIn) == 0 {
		harmless += s.quota[system.RepairLink]
	}
	if sys.Scenario.AnyHellos {
		harmless += s.quota[system.ExtraHello]
	}
	if s.left == harmless && !sys.Scenario.Cold {
		s.quota, s.left = all, offered
	}
	if sys.Scenario.AnyHellos && s.rng.IntN(3) == 0 { // Many violations show sooner without them.
		s.left -= s.quota[system.ExtraHello]
		s.quota[system.ExtraHello] = 0
	}
	// Before the first disturbance, a converged network has little to show.
	s.wait = 0
	if sys.Scenario.Cold || s.rng.IntN(8) == 0 {
		s.pause()
	}
}

func (s *injector) pause() {
	s.wait = logUniform(s.rng, s.horizon)
	if s.rng.IntN(6) == 0 {
		s.wait = math.MaxInt
	}
}

// nearEnd returns an end of a bridge beside the latest disturbance, or -1.
func (s *injector) nearEnd(sys *system.System) int32 {
	first, limit := sys.EndsOf(s.near)
	if first == limit {
		return -1
	}
	return int32(first + s.rng.IntN(limit-first))
}

// awaitsMessages reports whether a disturbance is left that needs a message to act on.
func (s *injector) awaitsMessages() bool {
	return s.quota[system.Lose]+s.quota[system.Duplicate]+s.quota[system.Overtake] > 0
}

// next returns a disturbance if one is due, or if now is set.
func (s *injector) next(walk *system.Walk, now bool) (a system.Action, ok bool) {
	if s.left == 0 {
		return a, false
	}
	if s.streak > 0 && s.quota[s.again.Kind] > 0 && walk.Allows(s.again) {
		s.streak--
		return s.spend(s.again), true
	}
	s.wait--
	if s.wait >= 0 && !now {
		return a, false
	}
	a, ok = s.choose(walk)
	if !ok {
		s.wait = logUniform(s.rng, s.horizon)
		return a, false
	}
	s.pause()
	s.near = s.site(walk.System(), a)[s.rng.IntN(2)]
	switch a.Kind {
	case system.RepairLink:
		s.repaired = system.Action{Kind: system.FailLink, At: a.At}
	case system.RepairBridge:
		s.repaired = system.Action{Kind: system.FailBridge, At: a.At}
	}
	if (a.Kind == system.Lose || a.Kind == system.ExtraTick) && s.rng.IntN(2) == 0 {
		s.again, s.streak, s.wait = a, s.quota[a.Kind], math.MaxInt
	}
	return s.spend(a), true
}

func (s *injector) spend(a system.Action) system.Action {
	s.quota[a.Kind]--
	s.left--
	return a
}

// choose picks a kind first, so that a rare kind is not swamped by one with many targets.
func (s *injector) choose(walk *system.Walk) (a system.Action, ok bool) {
	s.enabled = walk.Disturbances(s.enabled[:0])
	// What has just come back often fails again: a flap meets the leftovers of its own last failure.
	if s.quota[s.repaired.Kind] > 0 && slices.Contains(s.enabled, s.repaired) && s.rng.IntN(2) == 0 {
		return s.repaired, true
	}
	var present [actionKinds]bool
	kinds := make([]system.ActionKind, 0, actionKinds)
	for _, a := range s.enabled {
		if !present[a.Kind] && s.quota[a.Kind] > 0 {
			present[a.Kind], kinds = true, append(kinds, a.Kind)
		}
	}
	if len(kinds) == 0 {
		return a, false
	}
	kind := kinds[s.rng.IntN(len(kinds))]
	s.enabled = slices.DeleteFunc(s.enabled, func(a system.Action) bool { return a.Kind != kind })
	// Disturbances that are close together interact, and on a large network chance seldom puts them so.
	s.chosen = s.chosen[:0]
	if s.near >= 0 && s.rng.IntN(2) == 0 {
		for _, a := range s.enabled {
			if site := s.site(walk.System(), a); site[0] == s.near || site[1] == s.near {
				s.chosen = append(s.chosen, a)
			}
		}
	}
	if len(s.chosen) > 0 {
		return s.chosen[s.rng.IntN(len(s.chosen))], true
	}
	return s.enabled[s.rng.IntN(len(s.enabled))], true
}

// site returns the bridges at the two ends of a disturbance's link. For a disturbance at a bridge,
// they are that bridge and a neighbour.
func (s *injector) site(sys *system.System, a system.Action) [2]int {
	end := int(a.At)
	switch {
	case a.Kind == system.FailLink || a.Kind == system.RepairLink:
		end = sys.LinkEnds(int(a.At))[0]
	case system.AtBridge(a.Kind):
		first, limit := sys.EndsOf(int(a.At))
		if first == limit {
			return [2]int{int(a.At), int(a.At)}
		}
		end = first + s.rng.IntN(limit-first)
	}
	return [2]int{sys.Ends[end].Bridge, sys.Across(end)}
}
