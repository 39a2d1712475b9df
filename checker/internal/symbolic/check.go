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

// watch follows one property of states.
type watch struct {
	property int
	monitor  *search.Monitor
	finding  *search.Finding
	// likeness holds, by level and label, the first label that looks the same through the lens.
	likeness [][]uint32
	firsts   mdd.Table // by level and appearance
	// checked holds, by damage, the tuples of such labels that have been looked at.
	checked map[string]*mdd.Node
	doubted mdd.Table // by level and label
}

func (e *engine) newWatch(property int) *watch {
	return &watch{
		property: property, monitor: search.NewMonitor(e.Ctx, e.sys, e.runner, e.Properties[property]), finding: &e.Answer.Findings[property],
		likeness: make([][]uint32, len(e.levels)), checked: map[string]*mdd.Node{},
	}
}

func (w *watch) open() bool { return w.finding.Witness == nil }

// like returns the label that stands for all of a bridge's that look alike to a property.
func (e *engine) like(w *watch, level int, label uint32) uint32 {
	for next := uint32(len(w.likeness[level])); next <= label; next++ {
		appearance := e.runner.Appearance(e.levels[level].values[next], w.monitor.Property.Lens)
		first, ok := w.firsts.Get(uint32(level), appearance)
		if !ok {
			first = next
			w.firsts.Put(uint32(level), appearance, first)
		}
		w.likeness[level] = append(w.likeness[level], first)
	}
	return w.likeness[level][label]
}

// checkStates checks a set of one layer's states against the properties of every state.
func (e *engine) checkStates(l *layer, set mdd.Node) {
	for _, w := range e.watches {
		switch property := w.monitor.Property; {
		case !w.open() || property.Scope != invariants.EveryState:
		case property.Lens == system.EachBridge:
			e.checkBridges(w, l, set)
		default:
			e.checkTuples(w, l, set)
		}
	}
}

func (e *engine) checkBridges(w *watch, l *layer, set mdd.Node) {
	s := slices.Clone(l.sample)
	for level, labels := range e.Labels(set) {
		if !e.levels[level].isBridge {
			continue
		}
		slot := e.levels[level].slot
		for _, label := range labels {
			s[slot] = e.levels[level].values[label]
			v, err := w.monitor.CheckBridge(s, slot-e.sys.BridgeSlot(0))
			if _, tried := w.doubted.Get(uint32(level), label); v == nil && err == nil || tried {
				continue
			}
			w.doubted.Put(uint32(level), label, 0)
			e.consider(w, v, err, func() point {
				return e.nearest(l, e.Select(set, level, func(other uint32) bool { return other == label }))
			})
		}
	}
}

// checkTuples projects a set onto what a property sees of the bridges, and runs the property on
// each tuple that is new. Which links work is the same throughout a layer.
func (e *engine) checkTuples(w *watch, l *layer, set mdd.Node) {
	checked := w.checked[l.damage]
	if checked == nil {
		checked = new(mdd.Node)
		w.checked[l.damage] = checked
		e.hold(checked)
	}
	tuples := e.Difference(e.Rewrite(set, len(e.levels), func(level int, label uint32) uint32 {
		if !e.levels[level].isBridge {
			return mdd.Erase
		}
		return e.like(w, level, label)
	}), *checked)
	*checked = e.Union(*checked, tuples)

	check := func(tuple []uint32) {
		const checkWork = 20
		e.Spend(checkWork * len(e.levels))
		v, err := w.monitor.Check(e.showing(l, tuple))
		e.consider(w, v, err, func() point { return e.nearest(l, e.lookingLike(w, set, tuple)) })
	}
	followable := search.CanFollowFrames(e.sys, w.monitor.Property)
	if followable && e.Count(tuples).Cmp(big.NewInt(e.mostTuples)) > 0 && e.followFrames(w, l, tuples, check) {
		return
	}
	for tuple := range e.All(tuples) {
		if check(tuple); !w.open() {
			return
		}
	}
}

// showing returns a layer's sample with the bridges of a tuple put in.
func (e *engine) showing(l *layer, tuple []uint32) system.State {
	s := slices.Clone(l.sample)
	for i, level := range e.bridgeLevels {
		s[e.levels[level].slot] = e.levels[level].values[tuple[i]]
	}
	return s
}

func (e *engine) lookingLike(w *watch, set mdd.Node, tuple []uint32) mdd.Node {
	return e.Rewrite(set, len(e.levels), func(level int, label uint32) uint32 {
		i, isBridge := slices.BinarySearch(e.bridgeLevels, level)
		return labelIf(!isBridge || e.like(w, level, label) == tuple[i], label)
	})
}

// consider handles the outcome of a check. Where is called for a state that has that outcome.
func (e *engine) consider(w *watch, v *invariants.Violation, err error, where func() point) {
	if err != nil {
		e.noteError(err, where())
	}
	if v == nil || !e.AddViolation(w.property, v, func() []system.Action { return e.pathTo(where()) }) {
		return
	}
	w.finding.Witness = e.shrunk(w.monitor.Property, w.finding.Witness)
	if !e.converges && !slices.ContainsFunc(e.watches, (*watch).open) {
		e.Stop(nil)
	}
}

// shrunk returns a simpler run that violates a property for the same cause, if it finds one.
func (e *engine) shrunk(property invariants.Property, w *search.Witness) *search.Witness {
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
