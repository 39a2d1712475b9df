package search

import (
	"testing"

	"pgregory.net/rapid"
)

func TestComponentsJoinTheNodesThatReachEachOther(t *testing.T) {
	const nodes = 9
	rapid.Check(t, func(t *rapid.T) {
		successors := rapid.SliceOfN(rapid.SliceOfN(rapid.Int32Range(0, nodes-1), 0, 3), nodes, nodes).Draw(t, "successors")
		var reaches [nodes][nodes]bool
		var visit func(from int, node int32)
		visit = func(from int, node int32) {
			if !reaches[from][node] {
				reaches[from][node] = true
				for _, to := range successors[node] {
					visit(from, to)
				}
			}
		}
		for node := range nodes {
			visit(node, int32(node))
		}
		component := make([]int32, nodes)
		Components(component, func(node int32, to []int32) []int32 { return append(to, successors[node]...) }, func([]int32) {})
		for a := range nodes {
			for b := range nodes {
				if (component[a] == component[b]) != (reaches[a][b] && reaches[b][a]) {
					t.Fatalf("nodes %d and %d have the components %v", a, b, component)
				}
			}
		}
	})
}
