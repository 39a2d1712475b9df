package cstp

import (
	"github.com/loopfree/loopfree/algorithms/internal/dataplane"
	"github.com/loopfree/loopfree/algorithms/internal/option"
	"github.com/loopfree/loopfree/model"
)

// settleOption is a repair. A bridge that has been reconfigured hands its new address down at once, but
// uses it only when the tree has been still for a while. So no frame meets both old and new addresses.
func settleOption() model.Option {
	return option.Departure("settle", "Repair: after a reconfiguration, a bridge waits two ticks before it uses its address", "off", "on")
}

// settleRounds is 2 because the first tick may come at once.
const settleRounds = 2

// settleWhileAfter returns the timer after an event, which may have changed the bridge's place in the tree.
func (l Layer) settleWhileAfter(old State, kind model.EventKind, changed bool) uint8 {
	switch {
	case changed && l.settles:
		return settleRounds
	case kind == model.Tick:
		return max(old.settleWhile, 1) - 1
	}
	return old.settleWhile
}

// settling is the data plane meanwhile. Broadcasts name no address, so they go on.
type settling struct{ flooding dataplane.Flooding }

func (p settling) Forward(f model.Frame, in model.Port) model.Decision {
	if !f.Broadcast {
		return model.Decision{Why: "it is waiting for the tree to settle"}
	}
	return p.flooding.Forward(f, in)
}
