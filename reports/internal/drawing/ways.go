package drawing

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/graph/path"
	"gonum.org/v1/gonum/graph/simple"

	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/network"
)

// mostPairs limits the pairs of bridges whose paths are kept. It is enough for all pairs of 250.
const mostPairs = 250 * 250

// Ways holds the paths between the bridges of a converged network. As JSON it is the type Ways of ways.js.
type Ways struct {
	// Ends holds, for each end, its link, its bridge and what it costs to arrive there.
	Ends [][3]int `json:"ends"`
	// Hops holds an end, and the index of the next hop or of an outcome. Paths that end alike share their hops.
	Hops [][2]int `json:"hops"`
	// Outcomes says how a path can end. The first is that it arrives. Outcome i has the index -1-i.
	Outcomes []string `json:"outcomes"`
	// Taken and Shortest hold the index at which a path begins, by destination and then by source. They may lack the last destinations.
	Taken    [][]int `json:"taken"`
	Shortest [][]int `json:"shortest"`

	s     *network.Snapshot
	known map[[2]int]int
}

// The indices of the outcomes.
const (
	arrives = -1 - iota
	dropped
	loops
	missed
	noFrame
	wrapped
	noPath
)

var outcomes = []string{
	"arrives", "goes no further", "goes round for ever", "flooded, and no copy arrives", "no frame is sent between these two",
	"not followed, since this protocol wraps its frames", "none, since no working links join these two",
}

// NewWays follows a frame from each bridge to each other, and finds a path of least cost to set beside it.
// That is the frame's own path, if none is shorter.
func NewWays(s *network.Snapshot) *Ways {
	w := &Ways{Hops: [][2]int{}, Outcomes: outcomes, s: s, known: map[[2]int]int{}}
	backwards := simple.NewWeightedDirectedGraph(0, math.Inf(1))
	for end, at := range s.Ends {
		w.Ends = append(w.Ends, [3]int{at.Link, at.Bridge, int(s.CostAt(at.Peer))})
		hop := simple.WeightedEdge{F: simple.Node(at.Bridge), T: simple.Node(s.Across(end)), W: w.cost(end)}
		if cost, _ := backwards.Weight(hop.F.ID(), hop.T.ID()); w.s.IsUsable(end) && hop.W < cost {
			backwards.SetWeightedEdge(hop)
		}
	}
	traffic, floods := invariants.Traffic(s), map[int][]stop{}
	for target := range min(len(s.Bridges), mostPairs/max(1, len(s.Bridges))) {
		costs := path.DijkstraFrom(simple.Node(target), backwards)
		frame := slices.IndexFunc(traffic, func(f model.Frame) bool { return !f.Broadcast && f.Bridge == s.Bridges[target].ID })
		taken, shortest := make([]int, len(s.Bridges)), make([]int, len(s.Bridges))
		for source := range s.Bridges {
			switch flooded := s.Traits.Unicast == model.Flooded; {
			case s.Traits.Encapsulates:
				taken[source] = wrapped
			case !w.sends(source) || !w.sends(target) || frame < 0 && !flooded:
				taken[source] = noFrame
			case flooded:
				if floods[source] == nil {
					floods[source] = w.stops(model.Frame{Broadcast: true, Bridge: s.Bridges[source].ID}, source)
				}
				taken[source] = w.taken(floods[source], target)
			default:
				taken[source] = w.taken(w.stops(traffic[frame], source), target)
			}
			shortest[source] = taken[source]
			if !w.arrivesAtCost(taken[source], costs.WeightTo(int64(source))) {
				shortest[source] = w.shortest(costs, source, target)
			}
		}
		w.Taken, w.Shortest = append(w.Taken, taken), append(w.Shortest, shortest)
	}
	return w
}

func (w *Ways) cost(arrival int) float64 { return float64(w.Ends[arrival][2]) }

func (w *Ways) sends(bridge int) bool {
	return w.s.Views[bridge] != nil && !w.s.Bridges[bridge].Transit
}

// hop returns the index of the path that arrives at an end and goes on at another index.
func (w *Ways) hop(end, next int) int {
	hop := [2]int{end, next}
	if _, ok := w.known[hop]; !ok {
		w.known[hop], w.Hops = len(w.Hops), append(w.Hops, hop)
	}
	return w.known[hop]
}

// stop is a copy of a frame at a bridge. The first is at the source, and has no end.
type stop struct {
	bridge, end, previous int
	delivered, passedOn   bool
}

// stops follows all copies of a frame, over each link once.
func (w *Ways) stops(f model.Frame, source int) []stop {
	stops, seen := []stop{{bridge: source, end: -1}}, map[int]bool{}
	for i := 0; i < len(stops); i++ {
		in := model.NoPort
		if i > 0 {
			in = w.s.Ends[stops[i].end].Port
		}
		arrivals, delivers := forward(w.s, stops[i].bridge, f, in)
		stops[i].delivered, stops[i].passedOn = delivers, len(arrivals) > 0
		for _, end := range arrivals {
			if !seen[end] {
				seen[end], stops = true, append(stops, stop{bridge: w.s.Ends[end].Bridge, end: end, previous: i})
			}
		}
	}
	return stops
}

// taken returns the path of the first copy that is delivered at a target, or else that of a unicast frame to its end.
func (w *Ways) taken(stops []stop, target int) int {
	last, index := slices.IndexFunc(stops, func(s stop) bool { return s.bridge == target && s.delivered }), arrives
	if last < 0 && w.s.Traits.Unicast == model.Flooded {
		return missed
	}
	if last < 0 {
		last, index = len(stops)-1, dropped
		if stops[last].passedOn {
			index = loops
		}
	}
	for ; last > 0; last = stops[last].previous {
		index = w.hop(stops[last].end, index)
	}
	return index
}

func (w *Ways) arrivesAtCost(index int, cost float64) bool {
	for ; index >= 0; index = w.Hops[index][1] {
		cost -= w.cost(w.Hops[index][0])
	}
	return index == arrives && cost == 0
}

// shortest takes the lowest port at each tie, where gonum's own path would differ from run to run.
func (w *Ways) shortest(costs path.Shortest, source, target int) int {
	if source == target {
		return arrives
	}
	left := costs.WeightTo(int64(source))
	for end, limit := w.s.EndsOf(source); end < limit && !math.IsInf(left, 1); end++ {
		arrival, next := w.s.Ends[end].Peer, w.s.Across(end)
		if w.s.IsUsable(end) && w.cost(arrival)+costs.WeightTo(int64(next)) == left {
			return w.hop(arrival, w.shortest(costs, next, target))
		}
	}
	return noPath
}
