package system

import (
	"encoding/binary"

	"github.com/loopfree/loopfree/model"
)

// passTime fires the round's timers in turn, up to the first that does something or the round's end.
//
// The turns are each bridge's hello and then each bridge's tick, in the topology's order, and
// the queues drain between two turns. Were every hello a step of its own, each failure would be
// tried at each point of an idle round, and all that follows it searched once for each.
func (r *Runner) passTime(s State) error {
	c, bridges := *r.control(s), len(r.sys.Bridges)
	begins := c.turn == 0
	if begins && r.sys.hasTimers() {
		if whole, err := r.wait(s, &c); whole || err != nil {
			r.set(s, len(s)-1, r.sys.store.internControl(c))
			return err
		}
	}
	stepwise := r.sys.takesFullRounds(&c)
	for idle := true; idle; {
		bridge, event := c.turn%bridges, pick(c.turn < bridges, model.Hello, model.Tick)
		c.turn = (c.turn + 1) % (2 * bridges)
		if r.alive(s, bridge) {
			var err error
			idle, err = r.takeTurn(s, bridge, event, stepwise)
			if err != nil {
				return err
			}
		}
		if idle {
			r.last.bridge = -1
		}
		idle = idle && c.turn != 0
	}
	if begins {
		if err := r.countRound(s, &c); err != nil {
			return err
		}
	}
	r.set(s, len(s)-1, r.sys.store.internControl(c))
	return nil
}

// takesFullRounds reports whether every hello is a step of its own. While messages can be lost, doubled or
// reordered, each must be exposed to that.
func (sys *System) takesFullRounds(c *control) bool {
	return sys.Scenario.FullRounds || c.left[losses]+c.left[duplicates]+c.left[reorders] > 0
}

// takeTurn fires one timer. The turn is idle if it changes no view, and what it sends changes
// none and draws no reply. The messages of an idle turn are delivered. All others stay queued.
func (r *Runner) takeTurn(s State, bridge int, event model.EventKind, stepwise bool) (idle bool, err error) {
	slot := r.sys.BridgeSlot(bridge)
	before := s[slot]
	if err := r.step(s, bridge, event, -1, 0); err != nil {
		return false, err
	}
	fired, mark := r.last, len(r.changes)
	sends := r.lastSends()
	if !r.wasIdle(before, s[slot]) || (stepwise || r.sys.Scenario.EachTurn) && len(sends) > 0 {
		return false, nil
	}
	for _, send := range sends {
		if !r.drainsIdly(s, int(send.to)) {
			r.undoTo(s, mark)
			r.last = fired
			return false, nil
		}
	}
	return true, nil
}

func (r *Runner) drainsIdly(s State, end int) bool {
	receiver := r.sys.BridgeSlot(r.sys.Ends[end].Bridge)
	for before := s[receiver]; len(r.queue(s[end]).messages) > 0; {
		// An error comes up again when the message is delivered as a step of its own.
		err := r.deliver(s, end, 0)
		if err != nil || len(r.lastSends()) > 0 || !r.wasIdle(before, s[receiver]) {
			return false
		}
	}
	return true
}

// wasIdle reports whether the latest step of a bridge has changed nothing that shows, made no choice, and
// left no timer due.
func (r *Runner) wasIdle(before, after uint32) bool {
	least, _ := timerRange(r.timers(after), never, 0)
	alike := before == after || !r.sys.Scenario.EachTurn && r.looksAlike(before, after)
	return alike && least > 0 && r.transition(r.last.transition).outcomes() == 1
}

// Quiet reports whether nothing is queued, unnoticed or due, so that time can pass.
func (r *Runner) Quiet(s State) bool {
	for _, id := range s[:len(r.sys.Ends)] {
		if q := r.queue(id); len(q.messages) > 0 || q.unnoticed > 0 {
			return false
		}
	}
	if r.sys.hasTimers() {
		least, _ := r.timersLeft(s)
		return least > 0
	}
	return true
}

// Key returns a string that is equal for equal states of one system.
func (s State) Key() string {
	key := make([]byte, 0, 2*len(s))
	for _, value := range s {
		key = binary.AppendUvarint(key, uint64(value))
	}
	return string(key)
}
