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
}

// load turns a stored set into a diagram of the system's own values.
func load(ctx context.Context, sys *system.System, stored *stateSet) *invariant {
	levelOf := slices.Repeat([]int{-1}, sys.ControlSlot()+1)
	for level, slot := range stored.Slots {
		if slot >= 0 && slot < len(levelOf) {
			levelOf[slot] = level
		}
	}
	if slices.Contains(levelOf, -1) || len(stored.Slots) != len(levelOf) || len(stored.Levels) != len(levelOf) {
		reject("its diagram does not have one level for each bridge and queue of this network")
	}
	v := &invariant{diagram: newDiagram(newRules(ctx, sys, &stored.Glossary), stored.Slots), levelOf: levelOf}
	below := []node{unit}
	for level, nodes := range slices.Backward(stored.Levels) {
		var joined []node
		for _, pairs := range nodes {
			var edges []edge
			for pair := range slices.Chunk(pairs, 2) {
				value, found := v.find(v.slots[level], pair[0])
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

func (v *invariant) isQueue(slot int) bool { return slot < v.sys.BridgeSlot(0) }

func (v *invariant) checkStart() {
	if !v.contains(v.root, v.sys.Start()) {
		v.reject("the first state is not in the set")
	}
}

// quiet returns the states in which nothing is queued, unnoticed or due.
func (v *invariant) quiet() node {
	return v.rewrite(v.root, func(slot int, value uint32) (uint32, bool) {
		if v.isQueue(slot) {
			return value, len(v.pieces.Offers(slot, value)) == 0
		}
		return value, slot == v.sys.ControlSlot() || len(v.pieces.Timeouts(system.Timeout, slot-v.sys.BridgeSlot(0), value)) == 0
	})
}

// checkProperty runs a property on all that it can see of the set, and reports whether its
// situation arose. A doubtful violation counts, since only a run could clear it.
func (v *invariant) checkProperty(p invariants.Property) (arose bool) {
	j := &judge{Property: p}
	require := func(snapshot *system.Snapshot) {
		if violation := j.violation(snapshot); violation != nil {
			v.reject("a state in the set violates %s: %s", p.Name, violation.Summary)
		}
	}
	requireOfState := func(s system.State) {
		if p.Lens != system.EachBridge {
			require(v.runner.Snapshot(s, p.Lens))
			return
		}
		for bridge := range v.sys.Bridges {
			require(v.runner.BridgeSnapshot(s, bridge))
		}
	}
	switch {
	case p.Scope == invariants.ConvergedStates:
		for s := range v.states(v.quiet()) {
			converged, err := v.runner.Converged(v.ctx, s)
			v.must(err)
			if converged {
				requireOfState(s)
			}
		}
	case p.Lens == system.EachBridge:
		_, values := v.contents(v.root)
		s := v.sys.Start()
		for bridge := range v.sys.Bridges {
			for _, value := range values[v.sys.BridgeSlot(bridge)] {
				s[v.sys.BridgeSlot(bridge)] = value
				require(v.runner.BridgeSnapshot(s, bridge))
			}
		}
	default:
		for s := range v.states(v.project(v.root, v.through(p.Lens))) {
			requireOfState(s)
		}
	}
	return j.arose
}

// through numbers what a lens shows of each value.
func (v *invariant) through(lens system.Lens) func(slot int, value uint32) uint32 {
	return func(slot int, value uint32) uint32 {
		switch {
		case v.isQueue(slot):
			return v.runner.QueueAppearance(value, lens)
		case slot == v.sys.ControlSlot():
			return 0
		}
		return v.runner.Appearance(value, lens)
	}
}
