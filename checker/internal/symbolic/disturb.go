package symbolic

import (
	"errors"
	"maps"
	"slices"

	"github.com/loopfree/loopfree/checker/internal/symbolic/mdd"
	"github.com/loopfree/loopfree/internal/system"
)

// disturbance is one action from the states of one layer: a change to some levels, each by
// itself, and then perhaps an input to a bridge.
type disturbance struct {
	from   *layer
	action system.Action
	// changes holds the new label for each old one that enables the action. It is nil at other levels.
	changes []map[uint32]uint32
	input   uint32
}

const noInput = mdd.Drop

func (d *disturbance) change(level int, label uint32) uint32 {
	if d.changes[level] == nil {
		return label
	}
	next, ok := d.changes[level][label]
	return labelIf(ok, next)
}

// disturb seeds other layers with all that one disturbance makes of a finished layer.
func (e *engine) disturb(l *layer) {
	scenario := e.sys.Scenario
	actions := slices.DeleteFunc(e.pieces.Disturbances(l.sample), func(a system.Action) bool {
		return a.Kind == system.ExtraTick || a.Kind == system.ExtraTimeout || a.Kind == system.ExtraHello && scenario.AnyHellos || onMessage(a)
	})
	affectsMessages := scenario.Reorders+scenario.Losses+scenario.Duplicates > 0
	if len(actions) == 0 && !affectsMessages || l.reached == mdd.Empty {
		return
	}
	present := e.Labels(l.reached)
	for _, a := range actions {
		switch a.Kind {
		case system.ExtraHello, system.Command, system.Mishap:
			d := e.newDisturbance(l, a)
			d.input = e.timer(a).input
			e.applyWithInput(d)
		case system.RepairBridge:
			e.restart(l, a, present)
		default:
			e.applyBySlot(l, l.sample, a, func(level int) []uint32 { return present[level] })
		}
	}
	for level := range e.levels {
		if affectsMessages && !e.levels[level].isBridge {
			e.disturbQueue(l, level, present[level])
		}
	}
}

// restart takes a failed bridge's values one at a time, since what it sends depends on what it has kept.
func (e *engine) restart(l *layer, a system.Action, present [][]uint32) {
	own := e.levelOf[e.sys.BridgeSlot(int(a.At))]
	for _, kept := range present[own] {
		labels := slices.Clone(present)
		labels[own] = []uint32{kept}
		e.applyBySlot(l, e.sampleWith(l.sample, own, kept), a, func(level int) []uint32 { return labels[level] })
	}
}

// onMessage reports whether a disturbance is enabled by what a queue holds. The others are enabled
// in all of a layer's states or in none.
func onMessage(a system.Action) bool {
	return a.Kind == system.Overtake || a.Kind == system.Lose || a.Kind == system.Duplicate
}

func (e *engine) newDisturbance(l *layer, a system.Action) disturbance {
	return disturbance{from: l, action: a, changes: make([]map[uint32]uint32, len(e.levels)), input: noInput}
}

// sampleWith returns a sample with one label put in.
func (e *engine) sampleWith(sample system.State, level int, label uint32) system.State {
	e.Spend(len(e.levels))
	s := slices.Clone(sample)
	s[e.levels[level].slot] = e.levels[level].Values[label]
	return s
}

func (e *engine) disturbQueue(l *layer, level int, labels []uint32) {
	var actions []system.Action
	enabling := map[system.Action][]uint32{}
	for _, label := range labels {
		for _, a := range e.pieces.Disturbances(e.sampleWith(l.sample, level, label)) {
			if !onMessage(a) || e.sys.QueueSlot(int(a.At)) != e.levels[level].slot {
				continue
			}
			if enabling[a] == nil {
				actions = append(actions, a)
			}
			enabling[a] = append(enabling[a], label)
		}
	}
	for _, a := range actions {
		if a.Kind != system.Overtake {
			e.applyBySlot(l, l.sample, a, func(int) []uint32 { return enabling[a] })
			continue
		}
		byInput := map[uint32]disturbance{}
		for _, label := range enabling[a] {
			o := e.take(level, label, a)
			if _, ok := byInput[o.input]; !ok {
				d := e.newDisturbance(l, a)
				d.input, d.changes[level] = o.input, map[uint32]uint32{}
				byInput[o.input] = d
			}
			byInput[o.input].changes[level][label] = o.rest
		}
		for _, in := range slices.Sorted(maps.Keys(byInput)) {
			e.applyWithInput(byInput[in])
		}
	}
}

// applyBySlot learns what an action does to each slot by doing it in a sample of the layer, with each
// of the slot's values put in. Such a state may be unreachable, but no protocol's step sees it.
func (e *engine) applyBySlot(l *layer, sample system.State, a system.Action, labelsAt func(level int) []uint32) {
	d, limit := e.newDisturbance(l, a), 0
	var target *layer
	for _, slot := range e.pieces.Touches(a) {
		level := e.levelOf[slot]
		d.changes[level], limit = map[uint32]uint32{}, max(limit, level+1)
		for _, label := range labelsAt(level) {
			s := e.sampleWith(sample, level, label)
			if err := e.runner.Do(s, a); err != nil {
				e.noteStepError(err, d, level, label)
				continue
			}
			if target == nil {
				target = e.layerOf(s)
			}
			d.changes[level][label] = e.levels[level].label(s[slot])
			e.levels[level].noteSource(label, d.changes[level][label])
		}
	}
	if target != nil {
		e.enter(target, d, e.Rewrite(l.reached, limit, d.change))
	}
}

func (e *engine) applyWithInput(d disturbance) {
	s := slices.Clone(d.from.sample)
	s[e.sys.ControlSlot()] = e.pieces.Paid(s, d.action)
	set := e.singleStep.receive(0, e.Rewrite(d.from.reached, e.inputs.Values[d.input].queue+1, d.change), d.input)
	if e.fault != nil {
		e.noteStepError(e.fault.err, d, e.inputs.Values[d.input].bridge, e.fault.from)
	}
	if set != mdd.Empty {
		e.enter(e.layerOf(s), d, set)
	}
}

// noteStepError handles an error of a disturbance in the states that have a label.
func (e *engine) noteStepError(err error, d disturbance, level int, label uint32) {
	if errors.Is(err, system.ErrQueueCap) {
		e.Answer.Overflowed = true
		return
	}
	if errors.Is(err, system.ErrCut) {
		e.NoteCut(true)
		return
	}
	set := e.Select(d.from.reached, level, func(other uint32) bool { return other == label })
	if d.action.Kind == system.Overtake {
		queue := e.inputs.Values[d.input].queue
		set = e.Select(set, queue, func(label uint32) bool { return d.change(queue, label) != mdd.Drop })
	}
	e.fail(err, e.nearest(d.from, set), d.action)
}

func (e *engine) enter(l *layer, d disturbance, set mdd.Node) {
	l.enteredBy = append(l.enteredBy, d)
	e.seed(l, set)
}
