package system

import (
	"slices"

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
	pieces := sys.NewPieces()
	for value, l := range sys.store.locals.all() {
		if value == failed || l.down {
			continue
		}
		outcomes, err := pieces.Outcomes(uint32(value), Input{Bridge: l.bridge, End: -1, Event: model.Hello})
		if err != nil || slices.ContainsFunc(outcomes, func(o Outcome) bool { return o.Next != uint32(value) || len(o.Sent) > 0 }) {
			return true
		}
	}
	return false
}
