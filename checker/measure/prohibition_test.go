package measure

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/graph/path"
	"gonum.org/v1/gonum/graph/simple"
	"gonum.org/v1/gonum/graph/topo"
	"pgregory.net/rapid"

	"github.com/loopfree/loopfree/model/topology"
)

// turnGraph has a node for leaving by each end, and an edge for each permitted turn.
func turnGraph(s turnSet) *simple.DirectedGraph {
	g, turns := s.g, simple.NewDirectedGraph()
	for e := range g.Ends {
		turns.AddNode(simple.Node(e))
	}
	for in := range int32(len(g.Ends)) {
		for out := g.first[g.owner(in)]; out < g.first[g.owner(in)+1]; out++ {
			if in != out && !g.selfLoop(in) && !g.selfLoop(out) && !s.prohibits(in, out) {
				turns.SetEdge(simple.Edge{F: simple.Node(g.peer[in]), T: simple.Node(out)})
			}
		}
	}
	return turns
}

func breaksAllCycles(s turnSet) bool {
	_, err := topo.Sort(turnGraph(s))
	return err == nil
}

// naiveHops sums the lengths of all flows' shortest permitted walks. It is infinite if one has none.
func naiveHops(s turnSet) (total float64) {
	walks := path.DijkstraAllPaths(turnGraph(s))
	for to, senders := range s.g.senders {
		for _, source := range senders {
			if int(source) == to {
				continue
			}
			least := math.Inf(1)
			for first := s.g.first[source]; first < s.g.first[source+1]; first++ {
				for _, last := range s.g.peer[s.g.first[to]:s.g.first[to+1]] {
					least = min(least, 1+walks.Weight(int64(first), int64(last)))
				}
			}
			total += least
		}
	}
	return total
}

func TestTurnSetsBreakAllCyclesAndKeepTheNetworkConnected(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g := newGraph(drawNetwork(t, 14))
		tp, _ := turnProhibition(t.Context(), newTree(g, none))
		tbtp, _ := treeBasedProhibition(t.Context(), newTree(g, rapid.Int32Range(none, g.size()-1).Draw(t, "root")))
		for i, s := range []turnSet{tp, tbtp} {
			if !breaksAllCycles(s) {
				t.Fatalf("set %d leaves a cycle", i)
			}
			flows, _ := s.traffic(t.Context())
			if hops := naiveHops(s); flows.delivered != g.flows || math.Abs(flows.pathLength()*float64(g.flows)-hops) > 1e-6 {
				t.Fatalf("set %d delivers %d of %d flows in %v hops each, want %v in all", i, flows.delivered, g.flows, flows.pathLength(), hops)
			}
			if prohibited := g.turns - turnGraph(s).Edges().Len(); s.share() != g.share(float64(prohibited)) {
				t.Fatalf("set %d has the share %v, but prohibits %d of %d turns", i, s.share(), prohibited, g.turns)
			}
		}
	})
}

func TestBadTurnSetsAreCaught(t *testing.T) {
	ring, _ := topology.Parse("ring:4")
	g := newGraph(ring)
	if breaksAllCycles(turnSet{g, make([]mark, len(g.Ends))}) {
		t.Error("prohibiting nothing breaks the ring")
	}
	everything := turnSet{g, slices.Repeat([]mark{cut}, len(g.Ends))}
	if flows, _ := everything.traffic(t.Context()); !math.IsInf(naiveHops(everything), 1) || flows.delivered != 8 || flows.lost == nil {
		t.Error("prohibiting everything keeps more than neighbours connected")
	}
}

func TestTreeBasedProhibitionKeepsTheTreeAndHalfTheTurns(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		spanning := newTree(newGraph(topology.Random(rng, 1+rng.IntN(16), rng.IntN(80))), none)
		s, _ := treeBasedProhibition(t.Context(), spanning)
		if s.share() > 0.5 {
			t.Fatalf("it prohibits %v of the turns", s.share())
		}
		for a := range int32(len(s.marks)) {
			for b := range a {
				if spanning.inTree[a] && spanning.inTree[b] && s.prohibits(a, b) {
					t.Fatalf("it prohibits a turn between the tree's ends %d and %d", a, b)
				}
			}
		}
	})
}
