package certificate

import (
	"context"
	"slices"

	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/invariants"
)

// invariant is a set that is claimed to hold all the reachable states of a system.
type invariant struct {
	*diagram
	root    node
	levelOf []int // by slot
	sys     *system.System
	runner  *system.Runner
	pieces  *system.Pieces
}

// load turns a stored set into a diagram of the system's own values.
func load(ctx context.Context, sys *system.System, stored *stateSet) *invariant {
	v := &invariant{diagram: newDiagram(ctx, stored.Slots), sys: sys, runner: sys.NewRunner(), pieces: sys.NewPieces()}
	v.levelOf = slices.Repeat([]int{-1}, sys.ControlSlot()+1)
	for level, slot := range v.slots {
		if slot >= 0 && slot < len(v.levelOf) {
			v.levelOf[slot] = level
		}
	}
	if slices.Contains(v.levelOf, -1) || len(v.slots) != len(v.levelOf) || len(stored.Levels) != len(v.slots) {
		reject("its diagram does not have one level for each bridge and queue of this network")
	}
	find, err := sys.Lookup(ctx, &stored.Glossary)
	v.must(err)
	below := []node{unit}
	for level, nodes := range slices.Backward(stored.Levels) {
		var joined []node
		for _, pairs := range nodes {
			var edges []edge
			for pair := range slices.Chunk(pairs, 2) {
				value, found := find(v.slots[level], pair[0])
				if !found || len(pair) < 2 || uint64(pair[1]) >= uint64(len(below)) {
					reject("level %d of its diagram names a value or a node that is not there", level)
				}
				edges = append(edges, edge{value, below[pair[1]]})
			}
			joined = append(joined, v.join(edges))
		}
		below = joined
	}
	if len(below) != 1 {
		reject("its diagram does not have one root")
	}
	v.root = below[0]
	return v
}

// must rejects a set in which a step passes the queue cap or meets a fault.
func (v *invariant) must(err error) {
	if err != nil {
		stopOn(v.ctx.Err())
		v.reject(err.Error())
	}
}

func (v *invariant) reject(why string) { rejectIn(v.sys, why) }

func (v *invariant) isQueue(slot int) bool { return slot < v.sys.BridgeSlot(0) }

func (v *invariant) checkStart() {
	if !v.contains(v.root, v.sys.Start()) {
		v.reject("the first state is not in the set")
	}
}

// quiet returns the states in which nothing is queued or unnoticed.
func (v *invariant) quiet() node {
	return v.rewrite(v.root, func(slot int, value uint32) (uint32, bool) {
		return value, !v.isQueue(slot) || len(v.pieces.Offers(slot, value)) == 0
	})
}

// checkProperty runs a property on all that it can see of the set, and reports whether its
// situation arose. A doubtful violation counts, since only a run could clear it.
func (v *invariant) checkProperty(p invariants.Property) (arose bool) {
	judge := func(snapshot *system.Snapshot) {
		arose = arose || p.Arises == nil || p.Arises(snapshot)
		if violation := p.Check(snapshot); violation != nil {
			v.reject("a state in the set violates " + p.Name + ": " + violation.Summary)
		}
	}
	judgeState := func(s system.State) {
		if p.Lens != system.EachBridge {
			judge(v.runner.Snapshot(s, p.Lens))
			return
		}
		for bridge := range v.sys.Bridges {
			judge(v.runner.BridgeSnapshot(s, bridge))
		}
	}
	switch {
	case p.Scope == invariants.ConvergedStates:
		for s := range v.states(v.quiet()) {
			converged, err := v.runner.Converged(v.ctx, s)
			if v.must(err); converged {
				judgeState(s)
			}
		}
	case p.Lens == system.EachBridge:
		_, values := v.contents(v.root)
		for bridge, s := 0, v.sys.Start(); bridge < len(v.sys.Bridges); bridge++ {
			for _, s[v.sys.BridgeSlot(bridge)] = range values[v.sys.BridgeSlot(bridge)] {
				judge(v.runner.BridgeSnapshot(s, bridge))
			}
		}
	default:
		for s := range v.states(v.project(v.root, v.through(p.Lens))) {
			judgeState(s)
		}
	}
	return arose
}

// through numbers what a lens shows of each value.
func (v *invariant) through(lens system.Lens) func(slot int, value uint32) uint32 {
	return func(slot int, value uint32) uint32 {
		switch {
		case v.isQueue(slot):
			return v.pieces.Condition(slot, value)
		case slot == v.sys.ControlSlot():
			return 0
		}
		return v.runner.Appearance(value, lens)
	}
}
