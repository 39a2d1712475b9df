package system

import (
	"context"
	"encoding/binary"
	"errors"
	"slices"

	"github.com/loopfree/loopfree/model"
)

// passTime fires the round's timers in turn, up to the first that does something or the round's end.
//
// The turns are each bridge's hello and then each bridge's tick, in the topology's order, and
// the queues drain between two turns. Were every hello a step of its own, each failure would be
// tried at each point of an idle round, and all that follows it searched once for each.
func (r *Runner) passTime(s State) error {
	c, bridges := *r.control(s), len(r.sys.Bridges)
	// While messages can be lost, doubled or reordered, every hello must be exposed to that.
	stepwise := r.sys.Scenario.FullRounds || c.left[losses]+c.left[duplicates]+c.left[reorders] > 0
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
	r.set(s, len(s)-1, r.sys.store.internControl(c))
	return nil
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
	sends := r.transition(fired.transition).sends
	if !r.looksAlike(before, s[slot]) || stepwise && len(sends) > 0 {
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
		if err != nil || len(r.transition(r.last.transition).sends) > 0 || !r.looksAlike(before, s[receiver]) {
			return false
		}
	}
	return true
}

// Quiet reports whether nothing is queued or unnoticed, so that time can pass.
func (r *Runner) Quiet(s State) bool {
	for _, id := range s[:len(r.sys.Ends)] {
		if q := r.queue(id); len(q.messages) > 0 || q.unnoticed > 0 {
			return false
		}
	}
	return true
}

// Converged reports whether s is quiet and, without disturbances, no view will ever change again.
// It finds out by searching what can follow s, which is seldom more than a few states. The error
// is the context's, or [ErrQueueCap] if it cannot tell.
func (r *Runner) Converged(ctx context.Context, s State) (bool, error) {
	if !r.Quiet(s) {
		return false, nil
	}
	const mostRemembered = 1 << 16
	if len(r.converged) > mostRemembered {
		clear(r.converged)
	}
	seen := map[string]bool{}
	var quiet []string
	var actions []Action
	for pending := []State{slices.Clone(s)}; len(pending) > 0; {
		current := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		key := current.Key()
		if seen[key] || r.converged[key] {
			continue
		}
		if err := ctx.Err(); err != nil {
			return false, err
		}
		seen[key] = true
		actions = r.Progress(current, actions[:0])
		if actions[0].Kind == Round {
			quiet = append(quiet, key)
		}
		for _, a := range actions {
			err := r.Do(current, a)
			if errors.Is(err, ErrQueueCap) {
				return false, err
			}
			// A fault is left to the search, which reaches it too and has a trace for it.
			if err != nil || r.unsettled(s, current) {
				return false, nil //nolint:nilerr // see above
			}
			pending = append(pending, slices.Clone(current))
			r.Undo(current)
		}
	}
	for _, key := range quiet {
		r.converged[key] = true
	}
	return true, nil
}

// unsettled reports whether the latest action left a bridge's settled view unlike that in origin.
func (r *Runner) unsettled(origin, s State) bool {
	for _, change := range r.changes {
		slot := int(change.Slot)
		if slot >= len(r.sys.Ends) && slot < len(s)-1 && !r.settlesAlike(origin[slot], s[slot]) {
			return true
		}
	}
	return false
}

// Key returns a string that is equal for equal states of one system.
func (s State) Key() string {
	key := make([]byte, 0, 2*len(s))
	for _, value := range s {
		key = binary.AppendUvarint(key, uint64(value))
	}
	return string(key)
}
