package explicit

import (
	"github.com/loopfree/loopfree/internal/system"
)

// tree compresses states without loss. It is a tree over the slots in which each node numbers the
// values that its four children have taken together. The numbers of the two topmost nodes are the
// state's key. Neighbouring states share nearly all their nodes, so the tables stay small and a
// state costs about its key.
//
// A place is a slot, or slots plus the index of a node.
type tree struct {
	slots int
	// nodes has children before parents.
	nodes  []treeNode
	halves [2]int32 // indices into nodes
	// For each slot, above lists the nodes between it and its half, and halfOf has that half's bit.
	above  [][]int32
	halfOf []uint8
}

type treeNode struct {
	children [4]int32 // places; one that is left over repeats the first
	table    *quadTable
}

// newTree keeps each bridge with its incoming queues, which most steps change together, and
// neighbouring bridges near each other.
func newTree(sys *system.System) *tree {
	t := &tree{slots: sys.ControlSlot() + 1}
	var cells []int32
	for _, bridge := range depthFirstOrder(sys.Wiring) {
		cell := []int32{int32(sys.BridgeSlot(bridge))}
		for end, limit := sys.EndsOf(bridge); end < limit; end++ {
			cell = append(cell, int32(sys.QueueSlot(end)))
		}
		cells = append(cells, t.join(cell))
	}
	cells = append(cells, int32(sys.ControlSlot()))
	half := len(sys.Bridges) - len(sys.Bridges)/2
	t.above, t.halfOf = make([][]int32, t.slots), make([]uint8, t.slots)
	for i, places := range [][]int32{cells[:half], cells[half:]} {
		t.halves[i] = t.addNode(places) - int32(t.slots)
		for _, child := range t.nodes[t.halves[i]].children {
			t.trace(child, nil, 1<<i)
		}
	}
	return t
}

func (t *tree) join(places []int32) int32 {
	if len(places) == 1 {
		return places[0]
	}
	return t.addNode(places)
}

func (t *tree) addNode(places []int32) int32 {
	node, groups := treeNode{table: newQuadTable()}, min(len(places), 4)
	for i := range node.children {
		node.children[i] = node.children[0]
		if i < groups {
			node.children[i] = t.join(places[i*len(places)/groups : (i+1)*len(places)/groups])
		}
	}
	t.nodes = append(t.nodes, node)
	return int32(t.slots + len(t.nodes) - 1)
}

func (t *tree) trace(place int32, above []int32, half uint8) {
	i := place - int32(t.slots)
	if i < 0 {
		t.above[place], t.halfOf[place] = above, half
		return
	}
	for n, child := range t.nodes[i].children {
		if n == 0 || child != t.nodes[i].children[0] {
			t.trace(child, append([]int32{i}, above...), half)
		}
	}
}

func depthFirstOrder(w *system.Wiring) []int {
	var order []int
	seen := make([]bool, len(w.Bridges))
	var visit func(bridge int)
	visit = func(bridge int) {
		if seen[bridge] {
			return
		}
		seen[bridge], order = true, append(order, bridge)
		for end, limit := w.EndsOf(bridge); end < limit; end++ {
			visit(w.Across(end))
		}
	}
	for bridge := range w.Bridges {
		visit(bridge)
	}
	return order
}
