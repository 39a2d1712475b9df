package cstp

import (
	"github.com/loopfree/loopfree/algorithms/internal/option"
	"github.com/loopfree/loopfree/model"
)

// settleOption is a repair. A bridge that has dropped its address takes none until the tree has been
// still for a while. By then every old address is gone, so no frame meets both old and new ones.
func settleOption() model.Option {
	return option.Departure("settle", "Repair: after a reconfiguration, a bridge waits two ticks before it takes an address", "off", "on")
}

// settleRounds is 2 because the first tick may come at once.
const settleRounds = 2

// settleWhileAfter returns the timer after an event.
func (l Layer) settleWhileAfter(old State, kind model.EventKind, reconfigured bool) uint8 {
	switch {
	case reconfigured && l.settles:
		return settleRounds
	case kind == model.Tick:
		return max(old.settleWhile, 1) - 1
	}
	return old.settleWhile
}
