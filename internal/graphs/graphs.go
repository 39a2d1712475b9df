// Package graphs puts gonum's graphs in terms of nodes that are numbered from 0.
package graphs

import (
	"slices"

	"gonum.org/v1/gonum/graph"
	"gonum.org/v1/gonum/graph/simple"
	"gonum.org/v1/gonum/graph/topo"
)

// New returns the graph of n nodes with these edges, leaving out loops and parallel edges.
func New[Edge ~[2]int](n int, edges []Edge) graph.Undirected {
	g := simple.NewUndirectedGraph()
	for node := range n {
		g.AddNode(simple.Node(node))
	}
	for _, e := range edges {
		if e[0] != e[1] {
			g.SetEdge(simple.Edge{F: simple.Node(e[0]), T: simple.Node(e[1])})
		}
	}
	return g
}

// Components returns the connected parts. Each is sorted, and they are in the order of their first nodes.
func Components(g graph.Undirected) (parts [][]int) {
	for _, nodes := range topo.ConnectedComponents(g) {
		part := make([]int, len(nodes))
		for i, node := range nodes {
			part[i] = int(node.ID())
		}
		slices.Sort(part)
		parts = append(parts, part)
	}
	slices.SortFunc(parts, slices.Compare)
	return parts
}
