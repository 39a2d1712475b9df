package invariants

import (
	"cmp"
	"iter"
	"slices"

	"gonum.org/v1/gonum/graph/simple"

	"github.com/loopfree/loopfree/internal/graphs"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/network"
)

// journey is all the copies of one frame from one source.
type journey struct {
	frame model.Frame
	// targets lists the bridges that the frame must reach.
	targets []int
	// stops[0] is the source. A link is followed at most twice, which is enough to show duplicates.
	stops []stop
}

// stop is one copy at one bridge.
type stop struct {
	bridge, end, previous int // end and previous are -1 at the source
	cost                  uint64
	delivered, forwarded  bool
	// Where the header changes, a plane cannot be asked again for its reasons, so they are kept.
	sentBecause, endsBecause string
}

// usableEnds yields those of the links that a protocol may be asked to use.
func usableEnds(s *network.Snapshot) iter.Seq2[int, network.End] {
	return func(yield func(int, network.End) bool) {
		for i, end := range s.Ends {
			if s.IsUsable(i) && !isSpareCable(s, i) && !yield(i, end) {
				return
			}
		}
	}
}

// parts returns the live bridges of each physical component, in order.
func parts(s *network.Snapshot) [][]int {
	g := simple.NewUndirectedGraph()
	for bridge, view := range s.Views {
		if view != nil {
			g.AddNode(simple.Node(bridge))
		}
	}
	for i, end := range usableEnds(s) {
		g.SetEdge(simple.Edge{F: simple.Node(end.Bridge), T: simple.Node(s.Across(i))})
	}
	return graphs.Components(g)
}

// hopCost is that of the port by which a frame has left to arrive at an end, as in a root path cost.
func hopCost(s *network.Snapshot, arrival int) uint64 {
	return uint64(s.CostAt(s.Ends[arrival].Peer))
}

func edgeBridges(s *network.Snapshot, part []int) []int {
	return slices.DeleteFunc(slices.Clone(part), func(bridge int) bool { return s.Bridges[bridge].Transit })
}

// anyTwoConnected reports whether some edge bridge has another to send to.
func anyTwoConnected(s *network.Snapshot) bool {
	return slices.ContainsFunc(parts(s), func(part []int) bool {
		return len(edgeBridges(s, part)) > 1 && (len(destinations(s, part)) > 0 || s.Traits.Broadcast != model.NoBroadcast)
	})
}

// destinations returns the bridges of a part that unicast frames must reach.
func destinations(s *network.Snapshot, part []int) []int {
	if s.Traits.Unicast == model.ToRoot {
		part = []int{slices.MinFunc(part, func(a, b int) int { return cmp.Compare(s.Bridges[a].ID, s.Bridges[b].ID) })}
	}
	return edgeBridges(s, part)
}

// journeys yields the unicast frames between the edge bridges of each part, and their broadcasts
// if asked or if that is how unicast travels. The journey is reused.
func journeys(s *network.Snapshot, broadcasts bool) iter.Seq[*journey] {
	if s.Traits.Encapsulates {
		return edgeJourneys(s, broadcasts)
	}
	return func(yield func(*journey) bool) {
		t := tracer{s: s, crossings: make([]uint8, len(s.Ends))}
		for _, part := range parts(s) {
			edges := edgeBridges(s, part)
			for _, target := range destinations(s, part) {
				f, ok := frameTo(s, target, s.Views[target])
				for _, source := range edges {
					if ok && source != target && !yield(t.follow(f, source, []int{target})) {
						return
					}
				}
			}
			for i, source := range edges {
				f, ok := broadcastFrom(s, source)
				if ok && (broadcasts || s.Traits.Unicast == model.Flooded) &&
					!yield(t.follow(f, source, slices.Concat(edges[:i], edges[i+1:]))) {
					return
				}
			}
		}
	}
}

// tracer follows frames through a snapshot, and keeps its memory from one to the next.
type tracer struct {
	s         *network.Snapshot
	journey   journey
	crossings []uint8
	arrivals  []int
}

func (t *tracer) follow(f model.Frame, source int, targets []int) *journey {
	s, stops := t.s, t.journey.stops[:0]
	stops = append(stops, stop{bridge: source, end: -1, previous: -1})
	for i := 0; i < len(stops); i++ {
		var decision model.Decision
		decision, t.arrivals = s.Forward(stops[i].bridge, f, portAt(s, stops[i].end), t.arrivals[:0])
		stops[i].delivered, stops[i].forwarded = decision.Deliver, len(t.arrivals) > 0
		for _, end := range t.arrivals {
			if t.crossings[end] < 2 {
				t.crossings[end]++
				stops = append(stops, stop{bridge: s.Ends[end].Bridge, end: end, previous: i, cost: stops[i].cost + hopCost(s, end)})
			}
		}
	}
	for _, stop := range stops[1:] {
		t.crossings[stop.end] = 0
	}
	t.journey = journey{f, targets, stops}
	return &t.journey
}

// violation explains the way of the copy that made a stop.
func (j *journey) violation(s *network.Snapshot, last int, summary string) *Violation {
	f := j.frame
	v := &Violation{Summary: summary, Frame: &f}
	sentBecause := ""
	for i, next := last, -1; i >= 0; i, next = j.stops[i].previous, j.stops[i].end {
		hop := forwardingHop(s, f, j.stops[i].bridge, j.stops[i].end, next)
		if s.Traits.Encapsulates {
			hop.Why, sentBecause = cmp.Or(sentBecause, j.stops[i].endsBecause), j.stops[i].sentBecause
		}
		v.Path = append(v.Path, hop)
	}
	slices.Reverse(v.Path)
	return v
}
