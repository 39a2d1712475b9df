package measure

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/loopfree/loopfree/model/network"
	"github.com/loopfree/loopfree/model/topology"
)

// none stands for no bridge and no end.
const none = -1

// graph is a network and its traffic in flat arrays. Ends are numbered as in [network.Wiring].
type graph struct {
	*network.Wiring
	topology *topology.Topology
	// first holds each bridge's first end, and then the number of ends.
	first []int32
	// across and peer hold, by end, the bridge and the end at the other side of the link.
	across, peer []int32
	// byID lists the bridges, the best id first.
	byID []int32
	// part numbers each bridge's connected part, and hosts lists each part's bridges with hosts.
	part  []int32
	hosts [][]int32
	// senders lists, by destination, the bridges that send to it. Its own entry there is ignored.
	senders [][]int32
	flows   int
	// drawn says that the flows are a random choice, and not one for each pair.
	drawn bool
	// turns counts the ordered pairs of different links at one bridge.
	turns int
	// tiesByID and byDirection are as in [Job].
	tiesByID, byDirection bool
	// batchWidth is how many destinations a batch takes.
	batchWidth int
}

func newGraph(t *topology.Topology) *graph {
	w, n := network.NewWiring(t), len(t.Bridges)
	g := &graph{Wiring: w, topology: t, first: make([]int32, n+1), part: make([]int32, n), senders: make([][]int32, n), batchWidth: widestBatch}
	for e, end := range w.Ends {
		g.across, g.peer = append(g.across, int32(w.Across(e))), append(g.peer, int32(end.Peer))
	}
	for b := range int32(n) {
		g.first[b+1] = g.first[b] + int32(len(w.Bridges[b].Ports))
		g.byID = append(g.byID, b)
		g.turns += orderedPairs(g.degree(b))
	}
	slices.SortFunc(g.byID, func(a, b int32) int { return cmp.Compare(w.Bridges[a].ID, w.Bridges[b].ID) })
	for i, part := range t.Components() {
		var hosts []int32
		for _, b := range part {
			g.part[b] = int32(i)
			if !t.Bridges[b].Transit {
				hosts = append(hosts, int32(b))
			}
		}
		for _, b := range hosts {
			g.senders[b] = hosts
		}
		g.hosts, g.flows = append(g.hosts, hosts), g.flows+orderedPairs(len(hosts))
	}
	return g
}

func orderedPairs(n int) int { return n * (n - 1) }

// drawFlows replaces the traffic by so many flows from each bridge, to different random bridges.
func (g *graph) drawFlows(each int, rng *rand.Rand) {
	clear(g.senders)
	g.flows, g.drawn = 0, true
	for _, hosts := range g.hosts {
		for i, source := range hosts {
			others := rng.Perm(len(hosts) - 1)
			for _, j := range others[:min(each, len(others))] {
				to := hosts[(i+1+j)%len(hosts)]
				g.senders[to] = append(g.senders[to], source)
				g.flows++
			}
		}
	}
}

func (g *graph) size() int32 { return int32(len(g.byID)) }

func (g *graph) owner(end int32) int32 { return g.across[g.peer[end]] }

// selfLoop reports whether an end's cable returns to the same bridge. Such a cable makes no turn.
func (g *graph) selfLoop(end int32) bool { return g.across[end] == g.owner(end) }

func (g *graph) degree(b int32) int { return g.countEnds(b, func(int32) bool { return true }) }

// countEnds counts the ends of a bridge that pass a test, self-loops aside.
func (g *graph) countEnds(b int32, test func(end int32) bool) (n int) {
	for e := g.first[b]; e < g.first[b+1]; e++ {
		if g.across[e] != b && test(e) {
			n++
		}
	}
	return n
}

// share turns a number of ordered turns into a share of them all.
func (g *graph) share(turns float64) float64 {
	if g.turns == 0 {
		return 0
	}
	return turns / float64(g.turns)
}

// places returns each bridge's place in the order of ids, once root has the best priority.
func (g *graph) places(root int32) []int32 {
	place := make([]int32, g.size())
	for i, b := range g.byID {
		place[b] = int32(i)
	}
	if root != none {
		place[root] = -1
	}
	return place
}

// rootName names the bridge that was given the best priority, or else the one that has it.
func (g *graph) rootName(root int32) string {
	if root == none {
		root = g.byID[0]
	}
	return g.Name(int(root))
}
