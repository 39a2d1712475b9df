package mixed

import (
	"slices"

	"github.com/loopfree/loopfree/algorithms/internal/option"
	"github.com/loopfree/loopfree/model"
)

// Bridges that are cut off from the core's root act as standard ones (sections 3.2 and 5.1). The paper
// does not say how they find out. A lone bridge can tell from its ports. For a group, beacons are our own means.

func fallbackOption() model.Option {
	const summary = "A bridge without a capable neighbour acts as a standard bridge; with group, so does a core that hears of a better one"
	return option.Departure("fallback", summary, "on", "off", "group")
}

// rivalLifetime returns the ticks for which a rival is kept without a beacon, or 0 if groups do not fall back.
//
// A bridge that falls back leaves its core id behind as a root. RSTP may count that up to max age, wait three
// rounds at each hop, and block the beacons meanwhile. A group that gave up sooner could start it again for ever.
func rivalLifetime(s model.Settings) uint16 {
	const roundsPerHop = 3
	if s["fallback"] != "group" {
		return 0
	}
	return roundsPerHop*uint16(s.Number("max-age")) + 1
}

// rival is the root of another core, and better than that of the bridge's own. The zero rival is none.
type rival struct {
	root      model.BridgeID
	ticksLeft uint16
}

func (r rival) exists() bool { return r.ticksLeft > 0 }

func (r rival) aged() rival {
	if r.ticksLeft <= 1 {
		return rival{}
	}
	return rival{r.root, r.ticksLeft - 1}
}

// belongsInCore keeps a bridge without a capable neighbour where it is while a port has yet to be heard from.
func (st *step) belongsInCore() bool {
	sides := st.next.sides
	return capable(st.bridge) && !st.next.rival.exists() &&
		(!st.fallsBack || slices.Contains(sides, core) || st.next.inCore && slices.Contains(sides, unheard))
}

// fallBackOrRejoin reports whether the bridge has done either, and so has started RSTP afresh.
func (st *step) fallBackOrRejoin() bool {
	if st.next.rival.exists() && st.coreRoot() <= st.next.rival.root {
		st.next.rival = rival{}
	}
	if st.belongsInCore() == st.next.inCore {
		return false
	}
	st.next.inCore, st.next.learnt = !st.next.inCore, nil
	st.startAccess()
	return true
}

// coreRoot is known after a fallback too, since the core's protocol runs on, although it carries no frames.
func (st *step) coreRoot() model.BridgeID {
	tree := st.core.View(asCore(st.bridge), st.next.core).Tree
	if tree.Ports == nil { // Under hold-down it is on its own for a while.
		return st.bridge.ID
	}
	return tree.Root
}

// sendBeacons uses blocked ports too, because the worse core may have won the island.
func (st *step) sendBeacons() {
	if st.rivalLifetime == 0 || !st.next.inCore {
		return
	}
	for _, port := range st.next.portsTo(st.bridge, island) {
		st.out.Send(port, beacon{st.coreRoot()})
	}
}

// relayBeacon floods a beacon outside the core. A capable bridge also reads it, even on a blocked port.
func (st *step) relayBeacon(in model.Port, m beacon) {
	if !st.next.inCore {
		for _, port := range st.plane().Bare(in).Flood {
			if port != in && st.next.isStandard(st.bridge.Index(port)) {
				st.out.Send(port, m)
			}
		}
	}
	if !capable(st.bridge) || m.root >= st.coreRoot() || st.next.rival.exists() && m.root > st.next.rival.root {
		return
	}
	st.next.rival = rival{m.root, st.rivalLifetime}
	if st.next.inCore {
		for _, port := range st.next.portsTo(st.bridge, core) {
			if port != in {
				st.tellOfRival(port)
			}
		}
	}
	st.fallBackOrRejoin()
}

// tellOfRival passes a beacon to a capable neighbour that flooding cannot reach until it has fallen back too.
func (st *step) tellOfRival(port model.Port) {
	if st.next.rival.exists() {
		st.out.Send(port, beacon{st.next.rival.root})
	}
}
