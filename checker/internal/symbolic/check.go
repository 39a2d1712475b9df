package symbolic

import (
	"math/big"
	"slices"

	"github.com/loopfree/loopfree/checker/internal/random"
	"github.com/loopfree/loopfree/checker/internal/search"
	"github.com/loopfree/loopfree/checker/internal/symbolic/mdd"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/invariants"
)

// propertyCheck checks one property of states on sets of them.
type propertyCheck struct {
	property int
	monitor  *search.Monitor
	finding  *search.Finding
	// shown lists the levels that the property can see, beyond which links work.
	shown []int
	// representatives holds, by level and label, the first label that looks the same through the lens.
	representatives [][]uint32
	byAppearance    mdd.Table // by level and appearance
	// checked holds, by set of failures, the tuples of such labels that have been looked at.
	checked  map[string]*mdd.Node
	reported mdd.Table // by level and label
}

func (e *engine) newCheck(property int) *propertyCheck {
	var shown []int
	for level := range e.levels {
		if e.levels[level].isBridge || e.Properties[property].Lens == system.StatesAndMessages {
			shown = append(shown, level)
		}
	}
	return &propertyCheck{
		shown:    shown,
		property: property, monitor: search.NewMonitor(e.Ctx, e.sys, e.runner, e.Properties[property]), finding: &e.Answer.Findings[property],
		representatives: make([][]uint32, len(e.levels)), checked: map[string]*mdd.Node{},
	}
}

func (w *propertyCheck) open() bool { return w.finding.Witness == nil }

// representative returns the label that stands for all of a bridge's that look alike to a property.
func (e *engine) representative(w *propertyCheck, level int, label uint32) uint32 {
	if !e.levels[level].isBridge {
		return label
	}
	for next := uint32(len(w.representatives[level])); next <= label; next++ {
		appearance := e.runner.Appearance(e.levels[level].Values[next], w.monitor.Property.Lens)
		first, ok := w.byAppearance.Get(uint32(level), appearance)
		if !ok {
			first = next
			w.byAppearance.Put(uint32(level), appearance, first)
		}
		w.representatives[level] = append(w.representatives[level], first)
	}
	return w.representatives[level][label]
}

// checkStates checks a set of one layer's states against the properties of every state.
func (e *engine) checkStates(l *layer, set mdd.Node) {
	for _, w := range e.checks {
		switch property := w.monitor.Property; {
		case !w.open() || property.Scope != invariants.EveryState:
		case property.Lens == system.EachBridge:
			e.checkBridges(w, l, set)
		default:
			e.checkTuples(w, l, set)
		}
	}
}

func (e *engine) checkBridges(w *propertyCheck, l *layer, set mdd.Node) {
	s := slices.Clone(l.sample)
	for level, labels := range e.Labels(set) {
		if !e.levels[level].isBridge {
			continue
		}
		slot := e.levels[level].slot
		for _, label := range labels {
			s[slot] = e.levels[level].Values[label]
			v, err := w.monitor.CheckBridge(s, slot-e.sys.BridgeSlot(0))
			if _, tried := w.reported.Get(uint32(level), label); v == nil && err == nil || tried {
				continue
			}
			w.reported.Put(uint32(level), label, 0)
			e.handle(w, v, err, func() point {
				return e.nearest(l, e.Select(set, level, func(other uint32) bool { return other == label }))
			})
		}
	}
}

// checkTuples projects a set onto what a property sees of the bridges, and runs the property on
// each tuple that is new. Which links work is the same throughout a layer.
func (e *engine) checkTuples(w *propertyCheck, l *layer, set mdd.Node) {
	checked := w.checked[l.failures]
	if checked == nil {
		checked = new(mdd.Node)
		w.checked[l.failures] = checked
		e.hold(checked)
	}
	tuples := e.Difference(e.Rewrite(set, len(e.levels), func(level int, label uint32) uint32 {
		if !e.levels[level].isBridge && len(w.shown) < len(e.levels) {
			return mdd.Erase
		}
		return e.representative(w, level, label)
	}), *checked)
	*checked = e.Union(*checked, tuples)

	check := func(tuple []uint32) {
		const checkWork = 20
		e.Spend(checkWork * len(e.levels))
		v, err := w.monitor.Check(e.withTuple(w, l, tuple))
		e.handle(w, v, err, func() point { return e.nearest(l, e.statesOfTuple(w, set, tuple)) })
	}
	followable := search.CanFollowFrames(e.sys, w.monitor.Property)
	if followable && e.Count(tuples).Cmp(big.NewInt(e.mostTuples)) > 0 && e.followFrames(w, l, tuples, check) {
		return
	}
	for tuple := range e.All(tuples) {
		check(tuple)
		if !w.open() {
			return
		}
	}
}

// withTuple returns a layer's sample with a tuple put in.
func (e *engine) withTuple(w *propertyCheck, l *layer, tuple []uint32) system.State {
	s := slices.Clone(l.sample)
	for i, level := range w.shown {
		s[e.levels[level].slot] = e.levels[level].Values[tuple[i]]
	}
	return s
}

func (e *engine) statesOfTuple(w *propertyCheck, set mdd.Node, tuple []uint32) mdd.Node {
	return e.Rewrite(set, len(e.levels), func(level int, label uint32) uint32 {
		i, isShown := slices.BinarySearch(w.shown, level)
		return labelIf(!isShown || e.representative(w, level, label) == tuple[i], label)
	})
}

// handle records the outcome of a check. Where is called for a state that has that outcome.
func (e *engine) handle(w *propertyCheck, v *invariants.Violation, err error, where func() point) {
	if err != nil {
		e.noteError(err, where())
	}
	if v == nil || !e.AddViolation(w.property, v, func() []system.Action { return e.pathTo(where()) }) {
		return
	}
	w.finding.Witness = e.shrink(w.monitor.Property, w.finding.Witness)
	if !e.converges && !slices.ContainsFunc(e.checks, (*propertyCheck).open) {
		e.Stop(nil)
	}
}

// shrink returns a simpler run that violates a property for the same cause, if it finds one.
func (e *engine) shrink(property invariants.Property, w *search.Witness) *search.Witness {
	if w == nil {
		return nil
	}
	v := search.JudgeWitness(e.Ctx, e.sys, w, property)
	if v == nil {
		return w // The checker judges it again, and reports what is wrong.
	}
	found := random.Finding{Finding: search.Finding{Witness: w}, System: e.sys}
	found.Shrink(e.Ctx, random.Goal{Properties: invariants.Catalogue{property}, Limit: v.Limit}, e.Seed, e.shrinkWork)
	return found.Witness
}
