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
	events
	budgets
	// mishaps has no budget: each is named.
	mishaps
)

// named is a disturbance that the scenario names. Its target is a link, a bridge, an event or a mishap.
type named struct {
	kind   budget
	target int
}

// control is the part of a state that belongs to no bridge or link.
type control struct {
	left [budgets]uint16
	// named has a byte for each of the system's: whether that is still to come.
	named string
	// turn is the next timer of the round: each bridge's hello, then each bridge's tick.
	turn int
	// sinceRound is how much of the pause after a round has passed. Only a named timer ends within it.
	sinceRound millis
	// rounds counts those that have begun, if there is a bound on them.
	rounds int
}

const mayFail, hasFailed = "y", "n"

func (sys *System) firstControl() control {
	s := sys.Scenario
	c := control{named: strings.Repeat(mayFail, len(sys.named))}
	for b, n := range [budgets]int{
		linkFailures: s.LinkFailures, bridgeFailures: s.BridgeFailures, repairs: s.Repairs,
		reorders: pick(s.Unordered, 0, s.Reorders), losses: s.Losses, duplicates: s.Duplicates, hellos: pick(s.AnyHellos, 0, s.Hellos),
		events: s.Events,
	} {
		c.left[b] = uint16(n)
	}
	return c
}

// listNamed fixes the order of a control's named disturbances, which is part of the certificate format.
func (sys *System) listNamed(namedEvents []int) {
	add := func(kind budget, targets ...int) {
		for _, target := range targets {
			sys.named = append(sys.named, named{kind, target})
		}
	}
	add(linkFailures, sys.namedLinks...)
	add(bridgeFailures, sys.namedBridges...)
	add(events, namedEvents...)
	add(repairs, sys.unplugged...)
	for i, m := range sys.mishaps {
		if m.first == i {
			add(mishaps, i)
		}
	}
}

// unspent returns the place in c.named of a disturbance that is still to come, or -1.
func (sys *System) unspent(c *control, kind budget, target int) int {
	for i, candidate := range sys.named {
		if candidate == (named{kind, target}) && c.named[i] == mayFail[0] {
			return i
		}
	}
	return -1
}

// spend pays for a disturbance. A named one pays for itself, which leaves the most open.
func (sys *System) spend(c control, kind budget, target int) control {
	if i := sys.unspent(&c, kind, target); i >= 0 {
		c.named = c.named[:i] + hasFailed + c.named[i+1:]
		return c
	}
	if kind != hellos || !sys.Scenario.AnyHellos {
		c.left[kind]--
	}
	return c
}
