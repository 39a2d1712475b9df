package invariants

import "slices"

// successors appends the nodes that follow one.
type successors func(node int, to []int) []int

// breadthFirst returns the nodes that the starts reach, nearest first, and each one's predecessor.
// It stops once it has reached goal.
func breadthFirst(starts []int, next successors, goal int) (order []int, previous map[int]int) {
	previous = map[int]int{}
	reach := func(nodes []int, from int) {
		for _, node := range nodes {
			if _, seen := previous[node]; !seen {
				previous[node], order = from, append(order, node)
			}
		}
	}
	reach(starts, -1)
	for i := 0; i < len(order) && order[i] != goal; i++ {
		reach(next(order[i], nil), order[i])
	}
	return order, previous
}

func pathTo(node int, previous map[int]int) []int {
	var path []int
	for ; node >= 0; node = previous[node] {
		path = append(path, node)
	}
	slices.Reverse(path)
	return path
}

// shortestCycle returns the shortest walk from a node that the starts reach to one at the same place,
// and the shortest way to the first of those. The walk leaves that node out. Both are nil if there is none.
func shortestCycle(starts []int, next successors, samePlace func(a, b int) bool) (way, cycle []int) {
	order, previous := breadthFirst(starts, next, -1)
	for _, node := range order {
		later, back := breadthFirst(next(node, nil), next, node)
		i := slices.IndexFunc(later, func(other int) bool { return samePlace(node, other) })
		if i < 0 {
			continue
		}
		if round := pathTo(later[i], back); cycle == nil || len(round) < len(cycle) {
			way, cycle = pathTo(node, previous), round
		}
	}
	return way, cycle
}

func sameNode(a, b int) bool { return a == b }
