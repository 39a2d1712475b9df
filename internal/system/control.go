package system

import "strings"

// budget is a kind of disturbance that can happen only so often.
type budget uint8

const (
	linkFailures budget = iota
	bridgeFailures
	repairs
	reorders
	losses
	duplicates
	hellos
	budgets
)

// control is the part of a state that belongs to no bridge or link.
type control struct {
	left [budgets]uint16
	// named has a byte for each named link, then for each named bridge: whether it may still fail.
	named string
	// turn is the next timer of the round: each bridge's hello, then each bridge's tick.
	turn int
}

const mayFail, hasFailed = "y", "n"

func (sys *System) firstControl() control {
	s := sys.Scenario
	c := control{named: strings.Repeat(mayFail, len(sys.namedLinks)+len(sys.namedBridges))}
	for b, n := range [budgets]int{
		linkFailures: s.LinkFailures, bridgeFailures: s.BridgeFailures, repairs: s.Repairs,
		reorders: pick(s.Unordered, 0, s.Reorders), losses: s.Losses, duplicates: s.Duplicates, hellos: pick(s.AnyHellos, 0, s.Hellos),
	} {
		c.left[b] = uint16(n)
	}
	return c
}

// namedFailure returns the place in c.named of an unspent failure of a link or bridge, or -1.
func (sys *System) namedFailure(c *control, kind budget, target int) int {
	named, offset := sys.namedLinks, 0
	if kind == bridgeFailures {
		named, offset = sys.namedBridges, len(sys.namedLinks)
	}
	for i, candidate := range named {
		if candidate == target && c.named[offset+i] == mayFail[0] {
			return offset + i
		}
	}
	return -1
}

// spend pays for a disturbance. A named failure pays for itself, which leaves the most open.
func (sys *System) spend(c control, kind budget, target int) control {
	if kind == linkFailures || kind == bridgeFailures {
		if i := sys.namedFailure(&c, kind, target); i >= 0 {
			c.named = c.named[:i] + hasFailed + c.named[i+1:]
			return c
		}
	}
	if kind != hellos || !sys.Scenario.AnyHellos {
		c.left[kind]--
	}
	return c
}
