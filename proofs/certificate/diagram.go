package certificate

import (
	"cmp"
	"encoding/binary"
	"iter"
	"maps"
	"math/big"
	"slices"

	"github.com/loopfree/loopfree/internal/system"
)

// node is a set of ways to fill the slots from some level down. Equal sets are equal nodes.
type node uint32

const (
	empty node = iota
	unit       // the one way to fill no slots
)

type edge struct {
	value uint32
	to    node
}

// diagram holds nodes for the states of one system. No path skips a level.
type diagram struct {
	*rules
	slots  []int    // by level
	edges  [][]edge // by node, sorted by value
	levels []int    // by node
	nodes  map[string]node
	unions map[[2]node]node
}

func newDiagram(r *rules, slots []int) *diagram {
	return &diagram{
		rules: r, slots: slots, edges: make([][]edge, 2), levels: []int{len(slots), len(slots)},
		nodes: map[string]node{}, unions: map[[2]node]node{},
	}
}

func (d *diagram) slot(n node) int { return d.slots[d.levels[n]] }

// join returns the node with the given edges, which may be in any order and repeat values.
func (d *diagram) join(edges []edge) node {
	stopOn(d.ctx.Err())
	slices.SortFunc(edges, func(a, b edge) int { return cmp.Compare(a.value, b.value) })
	merged := edges[:0]
	for _, e := range edges {
		if last := len(merged) - 1; last >= 0 && merged[last].value == e.value {
			merged[last].to = d.union(merged[last].to, e.to)
		} else if e.to != empty {
			merged = append(merged, e)
		}
	}
	key := make([]byte, 0, 256)
	for _, e := range merged {
		key = binary.LittleEndian.AppendUint64(key, uint64(e.value)<<32|uint64(e.to))
	}
	n, known := d.nodes[string(key)]
	if !known && len(merged) > 0 {
		n, d.nodes[string(key)] = node(len(d.edges)), node(len(d.edges))
		d.edges, d.levels = append(d.edges, slices.Clone(merged)), append(d.levels, d.levels[merged[0].to]-1)
	}
	return n
}

func (d *diagram) union(a, b node) node {
	a, b = min(a, b), max(a, b)
	if a == empty || a == b {
		return b
	}
	n, known := d.unions[[2]node{a, b}]
	if !known {
		n = d.join(slices.Concat(d.edges[a], d.edges[b]))
		d.unions[[2]node{a, b}] = n
	}
	return n
}

func (d *diagram) child(n node, value uint32) node {
	if i, found := slices.BinarySearchFunc(d.edges[n], value, func(e edge, value uint32) int { return cmp.Compare(e.value, value) }); found {
		return d.edges[n][i].to
	}
	return empty
}

// rewrite replaces each value of a set as a rule says, and drops the states that have one which it does not keep.
func (d *diagram) rewrite(set node, rule func(slot int, value uint32) (next uint32, keep bool)) node {
	done := map[node]node{empty: empty, unit: unit}
	var visit func(node) node
	visit = func(n node) node {
		result, known := done[n]
		if !known {
			edges := make([]edge, 0, len(d.edges[n]))
			for _, e := range d.edges[n] {
				if next, keep := rule(d.slot(n), e.value); keep {
					edges = append(edges, edge{next, visit(e.to)})
				}
			}
			result = d.join(edges)
			done[n] = result
		}
		return result
	}
	return visit(set)
}

// project replaces each value by the first of its slot that is in the same class.
func (d *diagram) project(set node, class func(slot int, value uint32) uint32) node {
	firsts := map[[2]uint32]uint32{}
	return d.rewrite(set, func(slot int, value uint32) (uint32, bool) {
		key := [2]uint32{uint32(slot), class(slot, value)}
		first, known := firsts[key]
		if !known {
			first, firsts[key] = value, value
		}
		return first, true
	})
}

// contents returns the nodes of a set by level, and its values by slot.
func (d *diagram) contents(set node) (nodes [][]node, values [][]uint32) {
	nodes, values = [][]node{{set}}, make([][]uint32, len(d.slots))
	for level, slot := range d.slots {
		children, present := map[node]bool{}, map[uint32]bool{}
		for _, n := range nodes[level] {
			for _, e := range d.edges[n] {
				children[e.to], present[e.value] = true, true
			}
		}
		nodes, values[slot] = append(nodes, slices.Sorted(maps.Keys(children))), slices.Sorted(maps.Keys(present))
	}
	return nodes, values
}

// states yields each state of a set, in a slice that is reused.
func (d *diagram) states(set node) iter.Seq[system.State] {
	return func(yield func(system.State) bool) {
		s := make(system.State, len(d.slots))
		var visit func(node) bool
		visit = func(n node) bool {
			for _, e := range d.edges[n] {
				s[d.slot(n)] = e.value
				if !visit(e.to) {
					return false
				}
			}
			stopOn(d.ctx.Err())
			return n != unit || yield(s)
		}
		visit(set)
	}
}

func (d *diagram) contains(set node, s system.State) bool {
	for _, slot := range d.slots {
		set = d.child(set, s[slot])
	}
	return set == unit
}

func (d *diagram) count(n node, counts map[node]*big.Int) *big.Int {
	if counts[n] == nil {
		counts[n] = new(big.Int)
		for _, e := range d.edges[n] {
			counts[n].Add(counts[n], d.count(e.to, counts))
		}
	}
	return counts[n]
}
