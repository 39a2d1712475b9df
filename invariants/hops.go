package invariants

import (
	"slices"
	"strings"

	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/network"
)

// portAt returns the port of an end, or [model.NoPort] for -1.
func portAt(s *network.Snapshot, end int) model.Port {
	if end < 0 {
		return model.NoPort
	}
	return s.Ends[end].Port
}

// hopAt returns the hop of a frame that arrives at a bridge by one end, and next at another.
// From is -1 where it starts, and to is -1 where it goes no further.
func hopAt(s *network.Snapshot, bridge, from, to int, why string) Hop {
	hop := Hop{Bridge: bridge, In: portAt(s, from), Why: why}
	if to >= 0 {
		hop.Out = s.Ends[s.Ends[to].Peer].Port
	}
	return hop
}

// forwardingHop is hopAt with the reason that the bridge's data plane gives.
func forwardingHop(s *network.Snapshot, f model.Frame, bridge, from, to int) Hop {
	decision, _ := s.Forward(bridge, f, portAt(s, from), nil)
	if decision.Via.Valid() {
		decision.Why += " " + nameAddress(s, decision.Via)
	}
	return hopAt(s, bridge, from, to, decision.Why)
}

// hopsAlong explains how each node of a walk follows from the one before it, which is -1 at a source.
func hopsAlong(from int, walk []int, hop func(from, to int) Hop) (hops []Hop) {
	for _, to := range walk {
		hops, from = append(hops, hop(from, to)), to
	}
	return hops
}

// lasso explains what [shortestCycle] found. A cycle on which the frame starts is told from its source.
func lasso(way, cycle []int, hop func(from, to int) Hop) *Violation {
	round := hopsAlong(way[len(way)-1], cycle, hop)
	if len(way) > 1 {
		return &Violation{Path: hopsAlong(-1, way, hop), Cycle: round}
	}
	last := len(round) - 1
	return &Violation{Cycle: slices.Concat(round[last:], round[:last])}
}

func spellCycle(s *network.Snapshot, cycle []Hop) string {
	var names []string
	for _, hop := range cycle {
		names = append(names, s.Name(hop.Bridge))
	}
	return strings.Join(append(names, names[0]), " → ")
}
