// Package mdd stores sets of equally long vectors as multi-valued decision diagrams.
//
// A node is a sorted list of labelled edges. No level is skipped, and equal nodes are stored once,
// so two sets are equal exactly if their nodes are. Levels count from 0 at the root.
//
// Any operation may be refused memory (see [memory.Try]). The forest is then of no more use.
package mdd

import (
	"cmp"
	"slices"
	"unsafe"

	"github.com/loopfree/loopfree/checker/internal/memory"
)

// Node is a set of vectors. It is valid in one forest, until [Forest.Collect].
type Node uint32

// The two nodes without edges.
const (
	Empty Node = iota // no vector
	Unit              // the vector of no labels
)

// Edge stands for the vectors that begin with Label and go on with one of To.
type Edge struct {
	Label uint32
	To    Node
}

// Marks are facts about a set that hold for a union if they hold for both its parts.
type Marks uint8

// Forest holds nodes. It is for one goroutine.
type Forest struct {
	// Work counts the edges handled so far. Unlike time, it is the same in every run.
	Work uint64

	poll                func()
	pollEvery, nextPoll uint64

	nodes  []header
	chunks [][]Edge
	// unique finds the nodes for which there was no room among their newest child's inline entries, by
	// their hash and the number of earlier nodes with that hash.
	unique Table

	memos      []*Memo
	inline     []*[1 << inlineChunkBits]inlineEntry
	lastInline uint32

	unions, intersections, differences *Memo
	stack                              []Edge
	visits                             visits
}

type header struct {
	first, count uint32
	firstInline  uint32
	chunk        uint16
	marks        Marks
	inline       uint8
}

// New returns an empty forest. It calls poll after each pollEvery of work; poll may panic to
// abandon the work, after which the nodes can still be counted.
func New(pollEvery uint64, poll func()) *Forest {
	f := &Forest{pollEvery: pollEvery, poll: poll}
	f.reset()
	f.unions, f.intersections, f.differences = f.NewMemo(), f.NewMemo(), f.NewMemo()
	return f
}

func (f *Forest) reset() {
	f.nodes = []header{Empty: {marks: ^Marks(0)}, Unit: {marks: ^Marks(0)}}
	f.chunks, f.unique, f.visits = [][]Edge{nil}, Table{}, visits{}
	f.inline, f.lastInline = nil, 0
}

// Spend adds to Work.
func (f *Forest) Spend(work int) {
	f.Work += uint64(work)
	if f.Work >= f.nextPoll {
		f.nextPoll = f.Work + f.pollEvery
		f.poll()
	}
}

// Edges returns a node's edges, by label. They are read-only.
func (f *Forest) Edges(n Node) []Edge {
	h := &f.nodes[n]
	return f.chunks[h.chunk][h.first : h.first+h.count]
}

// Child returns where a label leads from a node.
func (f *Forest) Child(n Node, label uint32) Node {
	edges := f.Edges(n)
	if i, ok := slices.BinarySearchFunc(edges, label, func(e Edge, label uint32) int { return cmp.Compare(e.Label, label) }); ok {
		return edges[i].To
	}
	return Empty
}

// Marked reports whether a node has any of the marks. Empty and Unit have all.
func (f *Forest) Marked(n Node, marks Marks) bool { return f.nodes[n].marks&marks != 0 }

// Mark gives a node marks.
func (f *Forest) Mark(n Node, marks Marks) { f.nodes[n].marks |= marks }

// Make returns the node with the given edges, whose labels must ascend. None may lead to Empty.
func (f *Forest) Make(edges []Edge) Node {
	const overhead = 8
	f.Spend(overhead + len(edges))
	return f.intern(edges)
}

func (f *Forest) intern(edges []Edge) Node {
	if len(edges) == 0 {
		return Empty
	}
	sum, newest := uint64(0), Unit
	for _, e := range edges {
		sum = (sum ^ sum>>29 ^ (uint64(e.Label)<<32 | uint64(e.To))) * golden
		newest = max(newest, e.To)
	}
	hash := uint32((sum ^ sum>>32) * golden >> 32)
	for number := f.nodes[newest].firstInline; number != 0; {
		e := f.inlineEntry(number)
		if e.argument == hash && e.operation == makeOperation && slices.Equal(f.Edges(e.result), edges) {
			return e.result
		}
		number = e.next
	}
	if f.attach(newest, makeOperation, hash, Node(len(f.nodes))) {
		return f.store(edges)
	}
	for collisions := uint32(0); ; collisions++ {
		n, taken := f.unique.Get(hash, collisions)
		if !taken {
			f.unique.Put(hash, collisions, uint32(len(f.nodes)))
			return f.store(edges)
		}
		if slices.Equal(f.Edges(Node(n)), edges) {
			return Node(n)
		}
	}
}

// store copies edges into a chunk. Chunks never move, so a caller can hold edges while it makes nodes.
func (f *Forest) store(edges []Edge) Node {
	const smallestChunk, largestChunk = 1 << 9, 1 << 20
	last := len(f.chunks) - 1
	if chunk := f.chunks[last]; len(chunk)+len(edges) > cap(chunk) {
		size := max(len(edges), smallestChunk, min(2*cap(chunk), largestChunk))
		f.chunks, last = append(f.chunks, memory.Make[Edge](size)[:0]), last+1
	}
	if len(f.nodes) == cap(f.nodes) {
		f.nodes = memory.Grow(f.nodes, len(f.nodes)) // Left to itself, append would copy a large list far more often.
	}
	f.nodes = append(f.nodes, header{first: uint32(len(f.chunks[last])), count: uint32(len(edges)), chunk: uint16(last)})
	f.chunks[last] = append(f.chunks[last], edges...)
	return Node(len(f.nodes) - 1)
}

// Bytes returns about how much memory the forest and its memos hold.
func (f *Forest) Bytes() uint64 {
	bytes := cap(f.nodes)*int(unsafe.Sizeof(header{})) + len(f.nodes)*int(unsafe.Sizeof(visit{})) + f.unique.bytes()
	bytes += int(f.lastInline) * int(unsafe.Sizeof(inlineEntry{}))
	for _, chunk := range f.chunks {
		bytes += cap(chunk) * int(unsafe.Sizeof(Edge{}))
	}
	for _, memo := range f.memos {
		bytes += memo.spilled.bytes()
	}
	return uint64(bytes)
}

// Collect frees all nodes that the roots do not lead to, and gives the roots their new numbers.
// No operation may be under way, and no root may be listed twice.
func (f *Forest) Collect(roots []*Node) {
	for _, memo := range f.memos {
		memo.spilled = Table{}
	}
	old := Forest{nodes: f.nodes, chunks: f.chunks}
	f.reset()
	moved := memory.Make[Node](len(old.nodes))
	moved[Unit] = Unit
	var move func(Node) Node
	move = func(n Node) Node {
		if n != Empty && moved[n] == Empty {
			edges := old.Edges(n)
			for i := range edges {
				edges[i].To = move(edges[i].To)
			}
			moved[n] = f.intern(edges)
			f.Mark(moved[n], old.nodes[n].marks)
		}
		return moved[n]
	}
	for _, root := range roots {
		*root = move(*root)
	}
}
