package system

import (
	"github.com/loopfree/loopfree/internal/plain"
	"github.com/loopfree/loopfree/model"
)

// Racing returns a [System.Copy] in which any number of hellos may fire at any moment.
func (sys *System) Racing() (*System, error) {
	racing, err := sys.Copy()
	racing.Scenario.AnyHellos = true
	return racing, err
}

// ReactsToHellos reports whether a hello changes or sends anything in some state of a bridge that sys
// has met. If none does, it makes no difference when hellos fire.
func (sys *System) ReactsToHellos() bool {
	locals := sys.store.locals.all()
	for value := sys.deafToHellos.Load(); value < int64(len(locals)); value++ {
		if l := locals[value]; value != failed && !l.down && sys.reactsToHello(l) {
			return true
		}
		sys.deafToHellos.Store(value + 1)
	}
	return false
}

// reactsToHello interns nothing. The search may never take this step, so it must not count among the [Occurrences].
func (sys *System) reactsToHello(l local) bool {
	in := input{kind: model.Hello}
	for range mostOutcomes {
		r, err := sys.reactChecked(l.bridge, sys.runs(), l.node, in)
		if err != nil || len(r.sent) > 0 || !plain.Matches(r.next, plain.Key(*l.node)) {
			return true
		}
		in.picks = nextPicks(r.choices)
		if in.picks == nil {
			return false
		}
	}
	return true
}
