package system

import (
	"context"
	"errors"
	"math"
	"slices"
)

// roundsAhead is how long views must stay as they are for a network whose state never repeats to count as converged.
const roundsAhead = 100

// Converged reports whether s is quiet and, without disturbances, no view will ever change again.
// It finds out by searching what can follow s, which is seldom more than a few states. The error
// is the context's, or [ErrQueueCap] if it cannot tell.
//
// It looks beyond the bounds that cut runs. Those are for counters that grow, so it then looks only so far.
func (r *Runner) Converged(ctx context.Context, s State) (bool, error) {
	if !r.Quiet(s) {
		return false, nil
	}
	const mostRemembered = 1 << 16
	if len(r.converged) > mostRemembered {
		clear(r.converged)
	}
	r.unbounded = true
	defer func() { r.unbounded = false }()
	type ahead struct {
		state  State
		rounds int
	}
	seen, horizon, beyond := map[string]bool{}, r.horizon(s), false
	var quiet []string
	var actions []Action
	for pending := []ahead{{state: slices.Clone(s)}}; len(pending) > 0; {
		current, rounds := pending[len(pending)-1].state, pending[len(pending)-1].rounds
		pending = pending[:len(pending)-1]
		key := current.Key()
		if seen[key] || r.converged[key] {
			continue
		}
		if err := ctx.Err(); err != nil {
			return false, err
		}
		if rounds > horizon {
			beyond = true
			continue
		}
		seen[key] = true
		actions = r.Progress(current, actions[:0])
		if actions[0].Kind == Round {
			quiet = append(quiet, key)
			if c := r.control(current); c.turn == 0 && c.sinceRound == 0 {
				rounds++
			}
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
			pending = append(pending, ahead{slices.Clone(current), rounds})
			r.Undo(current)
		}
	}
	if !beyond { // Else the later states have been looked at for less long.
		for _, key := range quiet {
			r.converged[key] = true
		}
	}
	return true, nil
}

// horizon returns how many rounds [Runner.Converged] looks ahead of a state: past the end of every timer.
func (r *Runner) horizon(s State) int {
	if !r.sys.Scenario.cuts() {
		return math.MaxInt
	}
	_, most := r.timersLeft(s)
	return roundsAhead + int(most/r.sys.helloTime())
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
