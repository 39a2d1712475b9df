package invariants

import (
	"fmt"
	"iter"
	"slices"

	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/network"
)

const nothingConnected = "no converged state had an edge bridge that was connected to a destination"

// Connectivity is the property that, in a converged network, a frame between any two edge bridges
// of one physical component reaches the right one, and a broadcast reaches each exactly once.
func Connectivity() Property {
	return Property{
		Name: "connectivity", Summary: "Frames reach the right bridge, and broadcasts each bridge once",
		Scope: ConvergedStates, Lens: network.PlanesOnly, Sliceable: true,
		Arises: anyTwoConnected, Vacuous: nothingConnected,
		Check: firstUndelivered,
	}
}

func firstUndelivered(s *network.Snapshot) *Violation {
	if v := unaddressed(s); v != nil {
		return v
	}
	return firstMisdelivery(s, journeys(s, true))
}

func firstMisdelivery(s *network.Snapshot, among iter.Seq[*journey]) *Violation {
	copies := make([]int, len(s.Bridges))
	for j := range among {
		if v := misdelivery(s, j, copies); v != nil {
			return v
		}
	}
	return nil
}

// unaddressed finds a destination that no frame can name.
func unaddressed(s *network.Snapshot) *Violation {
	if s.Traits.Unicast != model.ByAddress || s.Traits.Encapsulates {
		return nil
	}
	for _, part := range parts(s) {
		edges := edgeBridges(s, part)
		for _, bridge := range edges {
			if view := s.Views[bridge]; len(edges) > 1 && !view.Address.Valid() && !view.Gateway.Valid() {
				return &Violation{Summary: s.Name(bridge) + " has no address, so no frame can reach it", Limit: view.Limit, Bridges: []int{bridge}}
			}
		}
	}
	return nil
}

// misdelivery checks one journey. Copies is scratch space, all zero between calls that return nil.
func misdelivery(s *network.Snapshot, j *journey, copies []int) *Violation {
	source := j.stops[0].bridge
	report := func(stop int, format string, args ...any) *Violation {
		what := "a broadcast from " + s.Name(source)
		if !j.frame.Broadcast {
			what = fmt.Sprintf("a frame from %s to %s", s.Name(source), s.Name(j.targets[0]))
		}
		return j.violation(s, stop, what+" "+fmt.Sprintf(format, args...))
	}
	for i, stop := range j.stops {
		if !stop.delivered || j.frame.Broadcast && (i == 0 || s.Bridges[stop.bridge].Transit) {
			continue
		}
		copies[stop.bridge]++
		switch {
		case !j.frame.Broadcast && stop.bridge != j.targets[0]:
			return report(i, "is delivered at %s", s.Name(stop.bridge))
		case j.frame.Broadcast && stop.bridge == source:
			return report(i, "comes back to it")
		case j.frame.Broadcast && copies[stop.bridge] > 1:
			return report(i, "reaches %s twice", s.Name(stop.bridge))
		}
	}
	for _, target := range j.targets {
		if copies[target] > 0 {
			copies[target] = 0
			continue
		}
		last := len(j.stops) - 1
		var v *Violation
		switch {
		case j.frame.Broadcast:
			v = report(-1, "never reaches %s", s.Name(target))
			v.Bridges = []int{target}
		case j.stops[last].forwarded:
			v = report(last, "loops and never arrives")
		default:
			v = report(last, "is dropped at %s", s.Name(j.stops[last].bridge))
		}
		v.Limit = limitAlong(s, j, target)
		return v
	}
	return nil
}

// limitAlong names a limit that may be why a journey falls short: one that is reached on the
// frame's way or next to it, or at its target.
func limitAlong(s *network.Snapshot, j *journey, target int) string {
	suspects := []int{target}
	for _, stop := range j.stops {
		suspects = append(suspects, stop.bridge)
	}
	for i, end := range s.Ends {
		if view := s.Views[end.Bridge]; s.Working[end.Link] && view.Limit != "" &&
			(slices.Contains(suspects, end.Bridge) || slices.Contains(suspects, s.Across(i))) {
			return view.Limit
		}
	}
	// Where the tree has split, a frame is dropped at once, far from the split.
	for _, part := range parts(s) {
		for _, bridge := range part {
			if view := s.Views[bridge]; slices.Contains(part, target) && view.Limit != "" && !view.Gateway.Valid() {
				return view.Limit
			}
		}
	}
	return ""
}
