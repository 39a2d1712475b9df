package system

import (
	"slices"

	"github.com/loopfree/loopfree/internal/plain"
)

// skipsIdleRounds finds out whether rounds do nothing to a state between two rounds but count its timers down. If
// so it sets the time to skip, and by bridge the timers that each round sets afresh.
//
// One whole round is left before the first timer ends. So the states of the skipped rounds are those of that
// one, but for the time left, and disturbances are tried at both ends of the wait.
func (r *Runner) skipsIdleRounds(s State, c *control, by *millis, exempt []uint32) bool {
	if r.withinRound || r.sys.takesFullRounds(c) {
		return false
	}
	after := r.afterEveryRound(s)
	if after == nil {
		return false
	}
	hello, least, refreshed := r.sys.helloTime(), never, make([]uint32, len(exempt))
	for bridge := range r.sys.Bridges {
		was, is := s[r.sys.BridgeSlot(bridge)], after[r.sys.BridgeSlot(bridge)]
		if was == failed {
			continue
		}
		old, next := *r.local(was).node, r.local(is).node
		if len(old.timers) != len(next.timers) {
			return false
		}
		for i, t := range old.timers {
			if t.left == next.timers[i].left {
				refreshed[bridge] |= 1 << i
			} else {
				least = min(least, t.left)
			}
		}
		if !plain.Matches(old.aged(hello, refreshed[bridge]), plain.Key(*next)) {
			return false
		}
	}
	if least == never || least <= 2*hello {
		return false
	}
	*by = ((least-1)/hello - 1) * hello
	copy(exempt, refreshed)
	return true
}

// afterEveryRound returns the state in which every undisturbed run of the next round ends, or nil if they differ.
func (r *Runner) afterEveryRound(s State) (end State) {
	const mostStates = 1 << 14
	ahead := r.probe()
	ahead.unbounded, ahead.withinRound = true, true
	seen := map[string]bool{}
	var actions []Action
	for pending := []State{slices.Clone(s)}; len(pending) > 0; {
		current := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		actions = ahead.Progress(current, actions[:0])
		for _, a := range actions {
			next := slices.Clone(current)
			if ahead.Do(next, a) != nil || len(seen) > mostStates {
				return nil
			}
			c := ahead.control(next)
			switch over := c.turn == 0 && c.sinceRound == 0 && ahead.Quiet(next); {
			case over && end != nil && !slices.Equal(end, next):
				return nil
			case over:
				end = next
			case !seen[next.Key()]:
				seen[next.Key()], pending = true, append(pending, next)
			}
		}
	}
	return end
}
