package shape

import (
	"math"
	"math/rand/v2"

	"github.com/loopfree/loopfree/internal/graphs"
	"github.com/loopfree/loopfree/model"
)

// simpleGraph is a graph under construction that takes no loop or parallel edge.
type simpleGraph struct {
	edges  []Edge
	has    map[Edge]bool
	degree []int
}

func newSimpleGraph(n int) *simpleGraph {
	return &simpleGraph{has: map[Edge]bool{}, degree: make([]int, n)}
}

func (g *simpleGraph) isNew(e Edge) bool { return e[0] != e[1] && !g.has[e.Sorted()] }

// add reports whether the edge was new and both its ends had a port for it.
func (g *simpleGraph) add(e Edge) bool {
	if !g.isNew(e) || max(g.degree[e[0]], g.degree[e[1]]) >= int(model.MaxPort) {
		return false
	}
	g.edges, g.has[e.Sorted()] = append(g.edges, e), true
	g.degree[e[0]]++
	g.degree[e[1]]++
	return true
}

// shuffled renumbers the vertices and reorders the edges, so that neither shows how they grew.
func (g *simpleGraph) shuffled(rng *rand.Rand) []Edge {
	number := rng.Perm(len(g.degree))
	edges := make([]Edge, len(g.edges))
	for i, position := range rng.Perm(len(edges)) {
		edges[position] = Edge{number[g.edges[i][0]], number[g.edges[i][1]]}.Sorted()
	}
	return edges
}

// Random returns a uniformly random spanning tree (by Aldous and Broder's walk) and further
// random edges, m in all.
func Random(rng *rand.Rand, n, m int) []Edge {
	g := newSimpleGraph(n)
	for at := 0; len(g.edges) < n-1; {
		next := rng.IntN(n)
		if g.degree[next] == 0 {
			g.add(Edge{at, next})
		}
		at = next
	}
	for len(g.edges) < m {
		g.add(Edge{rng.IntN(n), rng.IntN(n)})
	}
	return g.shuffled(rng)
}

// Regular returns a random connected graph in which every vertex has this degree. It starts from
// a ring with chords and swaps the ends of random pairs of edges.
func Regular(rng *rand.Rand, n, degree int) []Edge {
	const swapsPerEdge = 10
	g := newSimpleGraph(n)
	for v := range n {
		for step := 1; step <= degree/2; step++ {
			g.add(Edge{v, (v + step) % n})
		}
		if degree%2 == 1 {
			g.add(Edge{v, (v + n/2) % n})
		}
	}
	// The ring is the only connected graph of degree 2.
	for mixed := degree == 2; !mixed; mixed = len(graphs.Components(graphs.New(n, g.edges))) == 1 {
		for range swapsPerEdge * len(g.edges) {
			g.swapEnds(rng)
		}
	}
	return g.shuffled(rng)
}

func (g *simpleGraph) swapEnds(rng *rand.Rand) {
	x, y := &g.edges[rng.IntN(len(g.edges))], &g.edges[rng.IntN(len(g.edges))]
	side := rng.IntN(2)
	newX, newY := Edge{x[0], y[side]}, Edge{x[1], y[1-side]}
	if !g.isNew(newX) || !g.isNew(newY) {
		return
	}
	delete(g.has, x.Sorted())
	delete(g.has, y.Sorted())
	*x, *y = newX, newY
	g.has[x.Sorted()], g.has[y.Sorted()] = true, true
}

// Waxman scatters vertices on a square and grows a graph in which the chance of an edge of length
// d is proportional to exp(-d/βL), where β is 0.2 and L is the diagonal. Waxman's α scales every
// chance alike, so it has no effect once the number of edges is fixed.
func Waxman(rng *rand.Rand, n, degree int) []Edge { return grow(rng, n, degree, byNearness(rng, n)) }

// proposal draws one of the first so many vertices as the far end of a new edge, or declines.
type proposal func(g *simpleGraph, from, among int) (to int, ok bool)

func byNearness(rng *rand.Rand, n int) proposal {
	const side, inverseBeta = 1000, 5
	x, y := make([]int, n), make([]int, n)
	for v := range n {
		x[v], y[v] = rng.IntN(side), rng.IntN(side)
	}
	return func(_ *simpleGraph, from, among int) (int, bool) {
		to := rng.IntN(among)
		dx, dy := x[from]-x[to], y[from]-y[to]
		length := math.Sqrt(float64(dx*dx+dy*dy) / (2 * side * side))
		for range inverseBeta {
			if !expChance(rng, length) {
				return 0, false
			}
		}
		return to, true
	}
}

// expChance is true with probability exp(-x), for x from 0 to 1. This is von Neumann's method,
// which only compares numbers; math.Exp rounds differently on different processors.
func expChance(rng *rand.Rand, x float64) bool {
	for even := true; ; even = !even {
		next := rng.Float64()
		if next >= x {
			return even
		}
		x = next
	}
}

// BarabasiAlbert grows a graph in which a vertex attracts edges in proportion to its degree.
func BarabasiAlbert(rng *rand.Rand, n, degree int) []Edge { return grow(rng, n, degree, byDegree(rng)) }

func byDegree(rng *rand.Rand) proposal {
	return func(g *simpleGraph, _, _ int) (int, bool) {
		if len(g.edges) == 0 {
			return 0, true
		}
		return g.edges[rng.IntN(len(g.edges))][rng.IntN(2)], true
	}
}

// attach adds the first proposed edge that the graph takes.
func (g *simpleGraph) attach(from, among int, propose proposal) {
	for {
		to, ok := propose(g, from, among)
		if ok && g.add(Edge{from, to}) {
			return
		}
	}
}

// grow adds vertices one at a time. Each brings degree/2 edges to earlier vertices. The first few
// find too few earlier ones, and add the rest at the end, which makes the mean degree exact.
func grow(rng *rand.Rand, n, degree int, propose proposal) []Edge {
	g := newSimpleGraph(n)
	var owing []int
	for v := range n {
		for brought := range (v+1)*degree/2 - v*degree/2 {
			if brought < v {
				g.attach(v, v, propose)
			} else {
				owing = append(owing, v)
			}
		}
	}
	for _, v := range owing {
		for g.degree[v] >= min(n-1, int(model.MaxPort)) {
			v = (v + 1) % n
		}
		g.attach(v, n, propose)
	}
	return g.shuffled(rng)
}
