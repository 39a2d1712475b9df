package rstp

import (
	"cmp"
	"math"

	"github.com/loopfree/loopfree/algorithms/internal/option"
	"github.com/loopfree/loopfree/model"
)

// holdDownOption is a repair. A bridge whose root path gets worse takes only feasible offers: those from
// a neighbour that is nearer to the root than it has been itself. None of them can have come through it, so
// root ports never form a cycle. Without one it withdraws its offers, and waits until the bad news has spread.
func holdDownOption() model.Option {
	const summary = "Repair: when its root path worsens, a bridge waits two ticks before it takes an offer that may have come through itself"
	return option.Departure("hold-down", summary, "off", "on")
}

// holdDownRounds is 2 because the first tick may come at once.
const holdDownRounds = 2

// holdDown is zero without the repair.
type holdDown struct {
	// floor is the bridge's least distance since holdWhile last ran out.
	floor     distance
	holdWhile uint8
}

// distance is the part of a vector that must fall from each bridge to its parent.
type distance struct {
	root model.BridgeID
	cost uint32
}

func distanceOf(v Vector) distance { return distance{v.Root, v.Cost} }

func (d distance) less(e distance) bool {
	return cmp.Or(cmp.Compare(d.root, e.root), cmp.Compare(d.cost, e.cost)) < 0
}

var noFloor = distance{math.MaxUint64, noPath}

func (p *Protocol) initHoldDown() holdDown {
	if !p.repairs.holdDown {
		return holdDown{}
	}
	return holdDown{floor: noFloor}
}

func (m *machine) feasible(offer Vector) bool {
	offer.Cost = min(offer.Cost, noPath-2) // A saturated cost cannot fall from child to parent.
	return !m.config.repairs.holdDown || distanceOf(offer).less(m.hold.floor)
}

// fallBack returns the root path of a bridge that takes no offer. It may not become the root in place of a better one yet.
func (m *machine) fallBack() Vector {
	own := m.config.bridgePriority(m.bridge)
	if m.config.repairs.holdDown && m.hold.floor.root < own.Root {
		own.Root, own.Cost = m.hold.floor.root, noPath
	}
	return own
}

// followRootPath lowers the floor to a better root path, and starts the timer for a worse one.
func (m *machine) followRootPath(before State) {
	switch now := distanceOf(m.rootPath); {
	case !m.config.repairs.holdDown:
	case !m.hold.floor.less(now):
		m.hold.floor = now
	case distanceOf(before.rootPath).less(now):
		m.hold.holdWhile = holdDownRounds
	}
}

func (h *holdDown) tick() {
	if h.holdWhile == 1 {
		h.floor = noFloor
	}
	h.holdWhile = max(h.holdWhile, 1) - 1
}

// keepOffer lets a port that is reset keep what it has heard, to be taken when the wait is over.
func (m *machine) keepOffer(p *port, old port) {
	if m.hold.holdWhile > 0 && old.infoIs == received {
		p.infoIs, p.portPriority, p.portTimes, p.rcvdInfoWhile = received, old.portPriority, old.portTimes, old.rcvdInfoWhile
		p.proposed, p.portWaited, p.numbers = old.proposed, old.portWaited, old.numbers
	}
}
