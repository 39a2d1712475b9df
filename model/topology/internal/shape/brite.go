package shape

import (
	"math/rand/v2"

	"github.com/loopfree/loopfree/model"
)

// BRITEWaxman is [Waxman] as the BRITE generator grows it, with vertices and edges in the order of
// growth. The first degree/2 vertices start without edges. They add theirs last, to later vertices.
func BRITEWaxman(rng *rand.Rand, n, degree int) []Edge {
	g, each, near := newSimpleGraph(n), degree/2, byNearness(rng, n)
	g.growFrom(each, each, near)
	later := func(g *simpleGraph, from, among int) (int, bool) {
		to, ok := near(g, from, among)
		return to, ok && to >= each
	}
	for v := range each {
		for range min(each, min(n-each, int(model.MaxPort))-g.degree[v]) {
			g.attach(v, n, later)
		}
	}
	return g.edges
}

// BRITEBarabasiAlbert is [BarabasiAlbert] as BRITE grows it, with vertices and edges in the order of
// growth. It starts from a complete graph, and the mean degree falls a little short.
func BRITEBarabasiAlbert(rng *rand.Rand, n, degree int) []Edge {
	g, each := newSimpleGraph(n), degree/2
	for _, e := range Complete(each + 1) {
		g.add(e)
	}
	g.growFrom(each+1, each, byDegree(rng))
	return g.edges
}

// growFrom has each vertex from the first on bring so many edges to earlier ones.
func (g *simpleGraph) growFrom(first, each int, propose proposal) {
	for v := first; v < len(g.degree); v++ {
		for range each {
			g.attach(v, v, propose)
		}
	}
}
