package explicit

import (
	"slices"

	"github.com/loopfree/loopfree/checker/internal/memory"
	"github.com/loopfree/loopfree/checker/internal/search"
	"github.com/loopfree/loopfree/internal/system"
)

// graph is a set of states with every fair action that is enabled in them.
type graph struct {
	firstEdge []int
	edges     []edge
	component []int32 // by node
}

type edge struct {
	action     system.Action
	obligation uint64
	to         int32
}

// nowhere is the target of an edge that leaves the graph.
const nowhere = -1

func (g *graph) from(node int32) []edge { return g.edges[g.firstEdge[node]:g.firstEdge[node+1]] }

func (g *graph) successors(node int32, to []int32) []int32 {
	for _, e := range g.from(node) {
		if e.to != nowhere {
			to = memory.Append(to, e.to)
		}
	}
	return to
}

func (g *graph) stays(node int32, e edge) bool {
	return e.to != nowhere && g.component[e.to] == g.component[node]
}

func (g *graph) enables(node int32, obligation uint64) bool {
	return slices.ContainsFunc(g.from(node), func(e edge) bool { return e.obligation == obligation })
}

// fairCycle returns the first node that lies on a fair cycle, and such a cycle from it.
//
// A strongly connected component holds a fair cycle exactly if each fairness obligation is either
// met within it or not enabled somewhere in it, because one cycle can visit all those places.
func (g *graph) fairCycle() (entry int32, cycle []system.Action) {
	entry, g.component = nowhere, memory.Make[int32](len(g.firstEdge)-1)
	search.Components(g.component, g.successors, func(members []int32) {
		if first := slices.Min(members); (entry == nowhere || first < entry) && g.isFair(members) {
			entry = first
		}
	})
	if entry == nowhere {
		return nowhere, nil
	}
	unmet, at := slices.Clone(g.from(entry)), entry
	follow := func(goal func(edge) bool) {
		for _, step := range g.pathWithin(at, goal) {
			cycle, at = append(cycle, step.action), step.to
			unmet = slices.DeleteFunc(unmet, func(o edge) bool { return g.meets(step, o.obligation) })
		}
	}
	for len(unmet) > 0 {
		follow(func(e edge) bool {
			return slices.ContainsFunc(unmet, func(o edge) bool { return g.meets(e, o.obligation) })
		})
	}
	if at != entry {
		follow(func(e edge) bool { return e.to == entry })
	}
	return entry, cycle
}

func (g *graph) meets(step edge, obligation uint64) bool {
	return step.obligation == obligation || !g.enables(step.to, obligation)
}

func (g *graph) isFair(members []int32) bool {
	unmet := slices.Clone(g.from(members[0]))
	if len(unmet) == 0 {
		return false
	}
	for _, node := range members {
		for _, step := range g.from(node) {
			if g.stays(node, step) {
				unmet = slices.DeleteFunc(unmet, func(o edge) bool { return g.meets(step, o.obligation) })
			}
		}
	}
	return len(unmet) == 0
}

// pathWithin returns the shortest path inside a node's component that ends with a goal edge.
func (g *graph) pathWithin(start int32, goal func(edge) bool) []edge {
	type predecessor struct {
		from int32
		by   edge
	}
	const entriesPerRequest, bytesPerEntry = 1 << 16, 100
	reached := map[int32]predecessor{start: {}}
	for queue := []int32{start}; ; queue = queue[1:] {
		node := queue[0]
		for _, e := range g.from(node) {
			if !g.stays(node, e) {
				continue
			}
			if goal(e) {
				path := []edge{e}
				for ; node != start; node = reached[node].from {
					path = append(path, reached[node].by)
				}
				slices.Reverse(path)
				return path
			}
			if _, ok := reached[e.to]; !ok {
				reached[e.to], queue = predecessor{node, e}, append(queue, e.to)
				if len(reached)%entriesPerRequest == 0 {
					memory.Require(entriesPerRequest * bytesPerEntry)
				}
			}
		}
	}
}
