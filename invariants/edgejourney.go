package invariants

import (
	"iter"
	"slices"

	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/edge"
	"github.com/loopfree/loopfree/model/network"
)

// edgeJourneys is journeys for a protocol that encapsulates. A frame for a host whose location is
// unknown travels as a broadcast does.
func edgeJourneys(s *network.Snapshot, broadcasts bool) iter.Seq[*journey] {
	return func(yield func(*journey) bool) {
		for _, part := range parts(s) {
			ends := edgeBridges(s, part)
			for _, target := range ends {
				f, ingress := model.Frame{Bridge: s.Bridges[target].ID}, ingressChoices(s, target)
				for _, source := range ends {
					if source != target && !yield(followThrough(s, f, source, []int{target}, ingress)) {
						return
					}
				}
			}
			everywhere := func(ingress int) ingressChoice { return towards(s, ingress, model.Frame{}, false) }
			for i, source := range ends {
				if broadcasts && !yield(followThrough(s, broadcastAt(s, source), source, slices.Concat(ends[:i], ends[i+1:]), everywhere)) {
					return
				}
			}
		}
	}
}

// ingressChoices says what each ingress does with frames for a target. An end host is where the tables
// say. A bridge's own hosts are taken to have been learnt from their latest frames.
func ingressChoices(s *network.Snapshot, target int) func(ingress int) ingressChoice {
	if s.Bridges[target].Kind == edge.EndHost {
		return func(ingress int) ingressChoice {
			at, known := locate(s, ingress, s.Bridges[target].ID)
			return towards(s, ingress, at, known)
		}
	}
	var at model.Frame
	known := false
	followThrough(s, broadcastAt(s, target), target, nil, func(ingress int) ingressChoice {
		at, known = directoryOf(s, ingress).Self, true
		return ingressChoice{}
	})
	return func(ingress int) ingressChoice { return towards(s, ingress, at, known) }
}

func towards(s *network.Snapshot, ingress int, at model.Frame, known bool) ingressChoice {
	switch {
	case !known:
		return ingressChoice{local: true, headers: []model.Frame{broadcastAt(s, ingress)}}
	case at.Bridge == s.Bridges[ingress].ID:
		return ingressChoice{local: true}
	}
	return ingressChoice{headers: []model.Frame{at}}
}

// followThrough follows all the copies of a frame. Each link is crossed at most twice.
func followThrough(s *network.Snapshot, f model.Frame, source int, targets []int, ingress func(int) ingressChoice) *journey {
	stops, copies := []stop{{bridge: source, end: -1, previous: -1}}, []arrival{{}}
	crossings := map[int]int{}
	for i := 0; i < len(stops); i++ {
		at := stops[i]
		h := handle(s, at.bridge, portAt(s, at.end), copies[i], ingress)
		stops[i].delivered = h.taken && (f.Broadcast || s.Bridges[at.bridge].ID == f.Bridge)
		stops[i].forwarded, stops[i].endsBecause = len(h.sent) > 0, h.why
		for _, d := range h.sent {
			crossings[d.end]++
			if crossings[d.end] <= 2 {
				end := s.Ends[d.end]
				stops = append(stops, stop{bridge: end.Bridge, end: d.end, previous: i, cost: at.cost + hopCost(s, d.end), sentBecause: d.reason()})
				copies = append(copies, d.arrival)
			}
		}
	}
	return &journey{f, targets, stops}
}
