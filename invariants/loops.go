package invariants

import (
	"fmt"
	"slices"

	"github.com/loopfree/loopfree/internal/cycle"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/network"
)

// LoopFree is the property that no frame, nor any one copy of a flooded frame, ever crosses a
// working link twice in one direction.
func LoopFree() Property {
	return Property{Name: "loop-free", Summary: "No frame crosses a link twice in one direction", Check: anyLoop}.DeclareLoopFree()
}

func anyLoop(s *network.Snapshot) *Violation {
	if s.Traits.Encapsulates {
		return findEdgeLoop(s)
	}
	return findLoop(s, Traffic(s))
}

// DeclareLoopFree returns p with its author's word that Check finds a violation in exactly the states
// in which [LoopFree]'s does. It takes that property's lens, and its test for a vacuous pass. An engine may
// then follow the frames of [Traffic] through many states at once, and call Check only where it finds a loop.
func (p Property) DeclareLoopFree() Property {
	p.Lens, p.Sliceable = network.PlanesOnly, true
	p.Arises, p.Vacuous = anyFrameMoves, "no frame was ever forwarded"
	p.loopFree = p.identity()
	return p
}

// IsLoopFree reports whether [Property.DeclareLoopFree] stands. It lapses in a copy that is given
// another Check, Arises or Lens, of which the author has said nothing.
func (p Property) IsLoopFree() bool { return p.loopFree == p.identity() && p.Check != nil }

// ConvergedLoopFree is [LoopFree] for converged states and current addresses.
func ConvergedLoopFree() Property {
	p := LoopFree()
	p.Name, p.Summary, p.Scope = "converged-loop-free", "No frame loops once the network has converged", ConvergedStates
	p.Check = func(s *network.Snapshot) *Violation {
		current := *s
		current.Start = s.Views
		if s.Traits.Encapsulates {
			return findEdgeLoop(&current)
		}
		return findLoop(s, Traffic(&current))
	}
	return p
}

// injections appends the ends that a frame first arrives at, from all its sources.
func injections(s *network.Snapshot, f model.Frame, ends []int) []int {
	first, limit := Sources(s, f)
	for bridge := first; bridge < limit; bridge++ {
		_, ends = s.Forward(bridge, f, model.NoPort, ends)
	}
	return ends
}

func forwarding(s *network.Snapshot, f model.Frame) successors {
	return func(end int, to []int) []int {
		_, to = s.Forward(s.Ends[end].Bridge, f, s.Ends[end].Port, to)
		return to
	}
}

func anyFrameMoves(s *network.Snapshot) bool {
	if s.Traits.Encapsulates {
		return len(newArrivalGraph(s).starts) > 0
	}
	return slices.ContainsFunc(Traffic(s), func(f model.Frame) bool { return len(injections(s, f, nil)) > 0 })
}

func findLoop(s *network.Snapshot, frames []model.Frame) *Violation {
	var finder cycle.Finder
	var starts []int
	for _, f := range frames {
		starts = injections(s, f, starts[:0])
		if finder.Reaches(len(s.Ends), starts, forwarding(s, f)) {
			way, cycle := shortestCycle(starts, forwarding(s, f), sameNode)
			return explainLoop(s, f, way, cycle)
		}
	}
	return nil
}

func explainLoop(s *network.Snapshot, f model.Frame, way, cycle []int) *Violation {
	v := lasso(way, cycle, func(from, to int) Hop { return forwardingHop(s, f, s.Across(to), from, to) })
	v.Frame = &f
	if bridges := v.CycleBridges(); len(bridges) == 2 && len(v.Cycle) == 2 {
		v.Summary = fmt.Sprintf("%s bounce between %s and %s", describeFrame(s, f), s.Name(bridges[0]), s.Name(bridges[1]))
	} else {
		v.Summary = fmt.Sprintf("%s circle %s", describeFrame(s, f), spellCycle(s, v.Cycle))
	}
	for _, hop := range v.Cycle {
		// A tree that is counting to infinity also runs out of levels, but not because of the network.
		if view := s.Views[hop.Bridge]; view.Gateway.Valid() && s.Start[hop.Bridge].Gateway.Valid() && !f.Broadcast {
			v.Limit = view.Limit
		}
	}
	return v
}
