package invariants

import (
	"fmt"
	"iter"
	"slices"

	"gonum.org/v1/gonum/graph"
	"gonum.org/v1/gonum/graph/path"
	"gonum.org/v1/gonum/graph/simple"

	"github.com/loopfree/loopfree/model/network"
)

const noBroadcast = "no converged state had a broadcast with a bridge to reach"

// ShortestPaths is the property that, in a converged network, every unicast frame arrives by a
// path of least cost.
func ShortestPaths() Property {
	p := Connectivity()
	p.Name, p.Summary = "shortest-paths", "Every unicast path has least cost"
	p.Check = func(s *network.Snapshot) *Violation {
		if v := unaddressed(s); v != nil {
			return v
		}
		return shortness{}.check(s)
	}
	return p
}

// ShortestBroadcastPaths is the property that, in a converged network, each edge bridge gets one
// copy of a broadcast, by a path of least cost.
func ShortestBroadcastPaths() Property {
	return shortness{broadcasts: true}.property("shortest-paths:broadcasts", "Every broadcast's paths have least cost", noBroadcast)
}

// FewestBroadcastHops is [ShortestBroadcastPaths] for hops, whatever the links cost.
func FewestBroadcastHops() Property {
	return shortness{broadcasts: true, inHops: true}.property("fewest-hops:broadcasts", "Every broadcast's paths have fewest hops", noBroadcast)
}

// ShortestBranchPaths is [ShortestPaths] for the pairs of bridges in which one's address is a prefix
// of the other's.
func ShortestBranchPaths() Property {
	return shortness{branchOnly: true}.property("shortest-paths:branch", "Unicast paths along a branch have least cost",
		"no edge bridge's address was a prefix of another's")
}

// shortness says which paths must be shortest, and in what. Its zero value is all unicast, in cost.
type shortness struct{ broadcasts, branchOnly, inHops bool }

func (q shortness) property(name, summary, vacuous string) Property {
	return Property{
		Name: name, Summary: summary, Scope: ConvergedStates, Lens: network.PlanesOnly, Sliceable: true,
		Check: q.check, Arises: q.arises, Vacuous: vacuous,
	}
}

// covers reports whether a journey's path to a bridge must be shortest.
func (q shortness) covers(s *network.Snapshot, j *journey, bridge int) bool {
	return slices.Contains(j.targets, bridge) &&
		(!q.branchOnly || s.Views[j.stops[0].bridge].Address.OnBranch(s.Views[bridge].Address))
}

func (q shortness) journeys(s *network.Snapshot) iter.Seq[*journey] {
	return func(yield func(*journey) bool) {
		for j := range journeys(s, q.broadcasts) {
			covered := slices.ContainsFunc(j.targets, func(target int) bool { return q.covers(s, j, target) })
			if covered && (j.frame.Broadcast || !q.broadcasts) && !yield(j) {
				return
			}
		}
	}
}

func (q shortness) arises(s *network.Snapshot) bool {
	for range q.journeys(s) {
		return true
	}
	return false
}

// check tells of a frame that does not arrive sooner than of a detour.
func (q shortness) check(s *network.Snapshot) *Violation {
	if v := firstMisdelivery(s, q.journeys(s)); v != nil {
		return v
	}
	g := costGraph(s)
	if q.inHops {
		g = struct{ graph.Graph }{g} // This hides the weights.
	}
	trees := map[int]path.Shortest{}
	for j := range q.journeys(s) {
		source := j.stops[0].bridge
		if _, ok := trees[source]; !ok {
			trees[source] = path.DijkstraFrom(simple.Node(source), g)
		}
		for i, stop := range j.stops {
			if !stop.delivered || !q.covers(s, j, stop.bridge) {
				continue
			}
			length, least := q.length(j, i), uint64(trees[source].WeightTo(int64(stop.bridge)))
			if length > least {
				return j.violation(s, i, q.describe(s.Name(source), s.Name(stop.bridge), length, least))
			}
		}
	}
	return nil
}

// costGraph returns the cheapest usable link from each bridge to each other.
func costGraph(s *network.Snapshot) graph.Graph {
	g := simple.NewWeightedDirectedGraph(0, 0)
	for i, end := range usableEnds(s) {
		hop := simple.WeightedEdge{F: simple.Node(s.Across(i)), T: simple.Node(end.Bridge), W: float64(hopCost(s, i))}
		if cost, linked := g.Weight(hop.F.ID(), hop.T.ID()); !linked || hop.W < cost {
			g.SetWeightedEdge(hop)
		}
	}
	return g
}

// length measures the way of the copy that made a stop.
func (q shortness) length(j *journey, last int) (hops uint64) {
	if !q.inHops {
		return j.stops[last].cost
	}
	for i := last; i > 0; i = j.stops[i].previous {
		hops++
	}
	return hops
}

func (q shortness) describe(from, to string, length, least uint64) string {
	what, taken := "a frame", fmt.Sprint("cost ", length)
	if q.broadcasts {
		what = "a broadcast"
	}
	if q.inHops {
		taken = fmt.Sprint(length, " hops")
	}
	return fmt.Sprintf("%s from %s to %s takes a path of %s, where %d would do", what, from, to, taken, least)
}
