package search

import "github.com/loopfree/loopfree/checker/internal/memory"

// Numbering interns values. It numbers them from 0, in the order in which they come up.
type Numbering[T comparable] struct {
	Values  []T
	numbers map[T]int32
}

// Number returns a value's index in Values.
func (n *Numbering[T]) Number(value T) int {
	i, known := n.numbers[value]
	if !known {
		if n.numbers == nil {
			n.numbers = map[T]int32{}
		}
		i = int32(len(n.Values))
		n.numbers[value], n.Values = i, append(n.Values, value)
	}
	return int(i)
}

// Components finds the strongly connected components of a graph. Next appends the nodes that follow
// one. Index has a zero for each node, and ends up with a number for the node's component. Found is
// called with each component's members once they, and all that they lead to, have their numbers.
//
// It is the path-based algorithm, without recursion, since the graph may have millions of nodes.
func Components(index []int32, next func(node int32, to []int32) []int32, found func(members []int32)) {
	// While a node is open, its index is its place in open, counted from 1. Components are negative.
	// Starts holds the places in open at which a component may begin, and the stack a node to
	// enter or its complement to leave it.
	var open, starts, stack []int32
	for root := range int32(len(index)) {
		stack = append(stack, root)
		for len(stack) > 0 {
			node := stack[len(stack)-1]
			stack = stack[:len(stack)-1]
			switch {
			case node >= 0 && index[node] == 0:
				open = memory.Append(open, node)
				index[node] = int32(len(open))
				starts = memory.Append(starts, index[node])
				stack = next(node, memory.Append(stack, ^node))
			case node >= 0: // An edge to an open node merges all that was entered since.
				for index[node] > 0 && starts[len(starts)-1] > index[node] {
					starts = starts[:len(starts)-1]
				}
			case index[^node] == starts[len(starts)-1]:
				first := index[^node] - 1
				for _, member := range open[first:] {
					index[member] = node
				}
				found(open[first:])
				open, starts = open[:first], starts[:len(starts)-1]
			}
		}
	}
}
