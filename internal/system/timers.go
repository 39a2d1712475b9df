package system

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/loopfree/loopfree/internal/effect"
	"github.com/loopfree/loopfree/internal/plain"
	"github.com/loopfree/loopfree/model"
)

// millis is a length of time.
type millis uint32

func (m millis) String() string { return (time.Duration(m) * time.Millisecond).String() }

// timer is a named timer that is running. With nothing left it is due: it may expire at any moment,
// and time stands still until it has.
type timer struct {
	name  string
	about any
	left  millis
}

const (
	longestTimer = 24 * time.Hour
	// mostTimers is how many positions a memo key has room for.
	mostTimers = int(model.MaxPort)
)

func (t timer) is(name string, about any) bool {
	return t.name == name && plain.Key(t.about) == plain.Key(about)
}

func (w *Wiring) timerName(t timer) string {
	if t.about == nil {
		return t.name
	}
	return t.name + " for " + w.Spell(t.about)
}

func (sys *System) hasTimers() bool { return len(sys.Machine.Info.Timers) > 0 }

func (sys *System) helloTime() millis {
	return millis(cmp.Or(sys.Machine.Traits.HelloTime, 2*time.Second).Milliseconds())
}

func isTimerLength(length time.Duration) bool {
	return length >= 0 && length <= longestTimer && length%time.Millisecond == 0
}

// setTimers returns a bridge's timers after a step. They are sorted, so that equal sets are equal lists.
func (sys *System) setTimers(bridge int, timers []timer, calls []effect.Timer) ([]timer, error) {
	if len(calls) == 0 {
		return timers, nil
	}
	timers = slices.Clone(timers)
	for _, call := range calls {
		switch {
		case !slices.Contains(sys.Machine.Info.Timers, call.Name):
			return nil, &Fault{sys.Name(bridge), fmt.Sprintf("used the timer %q, which its Info.Timers does not list", call.Name)}
		case !isTimerLength(call.Length):
			return nil, &Fault{sys.Name(bridge), fmt.Sprintf("set the timer %q to %v; it takes whole milliseconds up to %v", call.Name, call.Length, longestTimer)}
		}
		timers = slices.DeleteFunc(timers, func(t timer) bool { return t.is(call.Name, call.About) })
		if !call.Cancelled {
			timers = append(timers, timer{call.Name, call.About, millis(call.Length.Milliseconds())})
		}
	}
	if len(timers) > mostTimers {
		return nil, &Fault{sys.Name(bridge), fmt.Sprintf("has more than %d timers running", mostTimers)}
	}
	slices.SortFunc(timers, func(a, b timer) int {
		return cmp.Or(cmp.Compare(sys.timerName(a), sys.timerName(b)), cmp.Compare(plain.Key(a.about), plain.Key(b.about)))
	})
	return pick(len(timers) == 0, nil, timers), nil
}

// withoutTimer returns the timers that are left when one expires.
func withoutTimer(timers []timer, position int) []timer {
	return slices.Concat(timers[:position], timers[position+1:])
}

// aged returns a node after some time. Exempt has a bit for each timer that has been set afresh meanwhile.
func (n node) aged(by millis, exempt uint32) node {
	n.timers = slices.Clone(n.timers)
	for i := range n.timers {
		if exempt>>i&1 == 0 {
			n.timers[i].left -= by
		}
	}
	return n
}

const never millis = math.MaxUint32

// timerRange returns the least and the most that any of some timers has left.
func timerRange(timers []timer, least, most millis) (_, _ millis) {
	for _, t := range timers {
		least, most = min(least, t.left), max(most, t.left)
	}
	return least, most
}

func (r *Runner) timers(value uint32) []timer {
	if value == failed {
		return nil
	}
	return r.local(value).timers
}

func (r *Runner) timersLeft(s State) (least, most millis) {
	least = never
	for _, value := range s[r.sys.BridgeSlot(0):r.sys.ControlSlot()] {
		least, most = timerRange(r.timers(value), least, most)
	}
	return least, most
}

// timeouts appends a Timeout for each timer of a bridge that is due, or an ExtraTimeout for each that is not.
func (r *Runner) timeouts(kind ActionKind, bridge int, value uint32, actions []Action) []Action {
	for i, t := range r.timers(value) {
		if (t.left == 0) == (kind == Timeout) {
			actions = append(actions, Action{Kind: kind, At: int32(bridge), Position: uint16(i)})
		}
	}
	return actions
}

// wait lets time pass between two rounds, up to the next timer or the next round. It reports whether that
// is the whole step. A timer that ends together with the pause goes before the round.
func (r *Runner) wait(s State, c *control) (whole bool, err error) {
	least, most := r.timersLeft(s)
	pause := r.sys.helloTime() - c.sinceRound
	by, exempt := min(least, pause), make([]uint32, len(r.sys.Bridges))
	switch {
	case c.sinceRound == 0 && most > 2*pause && r.skipsIdleRounds(s, c, &by, exempt):
		whole = true
	case least <= pause:
		whole, c.sinceRound = true, c.sinceRound+by
	default:
		c.sinceRound = 0
	}
	for bridge := range r.sys.Bridges {
		if slot := r.sys.BridgeSlot(bridge); len(r.timers(s[slot])) > 0 && by > 0 {
			value, err := r.alter(alteration{from: s[slot], by: by, exempt: exempt[bridge]})
			if err != nil {
				return false, err
			}
			r.set(s, slot, value)
		}
	}
	if whole {
		r.last.waited = by
	}
	return whole, nil
}
