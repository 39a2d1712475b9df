package symbolic

import (
	"cmp"
	"context"

	"github.com/loopfree/loopfree/checker/internal/memory"
	"github.com/loopfree/loopfree/checker/internal/search"
	"github.com/loopfree/loopfree/checker/internal/symbolic/mdd"
	"github.com/loopfree/loopfree/internal/system"
)

// Diagram is a set of states as plain data. Each path from the root, which is the last node, to
// node 0 is one state.
type Diagram struct {
	// Slots lists the slots of a [system.State] from the root down. The control slot is first.
	Slots []int
	// Nodes holds each node's edges, whose values differ.
	Nodes [][]Edge
}

// Edge is one of the system's interned values, and the earlier node, one level down, that it leads to.
type Edge = [2]uint32

// Reach returns all of a system's reachable states, within an effort unless that is zero. The error
// is what stopped the search, or a fault.
func Reach(ctx context.Context, sys *system.System, memoryLimit, effort uint64) (d Diagram, err error) {
	if sys.Scenario.MaxDepth > 0 {
		return d, errDepth
	}
	q := search.Question{System: sys, Memory: memoryLimit, MaxStates: effort}
	e := newEngine(ctx, q, defaultTuning(q))
	answer := e.run()
	if err := cmp.Or(answer.Fault, answer.Stopped); err != nil {
		return d, err
	}
	if answer.Overflowed {
		return d, system.ErrQueueCap
	}
	e.Try(func() { d = e.diagram() })
	return d, e.Answer.Stopped
}

func (e *engine) diagram() Diagram {
	d := Diagram{Slots: []int{e.sys.ControlSlot()}, Nodes: [][]Edge{nil}}
	for _, l := range e.levels {
		d.Slots = append(d.Slots, l.slot)
	}
	numbers := map[mdd.Node]uint32{mdd.Unit: 0}
	var number func(n mdd.Node, level int) uint32
	number = func(n mdd.Node, level int) uint32 {
		if _, ok := numbers[n]; !ok {
			e.Spend(len(e.Edges(n)))
			edges := make([]Edge, 0, len(e.Edges(n)))
			for _, edge := range e.Edges(n) {
				edges = append(edges, Edge{e.levels[level].Values[edge.Label], number(edge.To, level+1)})
			}
			numbers[n], d.Nodes = uint32(len(d.Nodes)), memory.Append(d.Nodes, edges)
		}
		return numbers[n]
	}
	var controls []uint32
	byControl := map[uint32]mdd.Node{}
	for _, l := range e.layers {
		if byControl[l.control] == mdd.Empty && l.reached != mdd.Empty {
			controls = append(controls, l.control)
		}
		byControl[l.control] = e.Union(byControl[l.control], l.reached)
	}
	var root []Edge
	for _, control := range controls {
		root = append(root, Edge{control, number(byControl[control], 0)})
	}
	d.Nodes = append(d.Nodes, root)
	return d
}
