package system

import "slices"

// Regroup reorders a run's actions so that a step directly follows its cause wherever it can.
// It only swaps neighbours that lead to the same state either way, so the run ends as it did.
func (run *Run) Regroup() []Action {
	type entry struct {
		Action
		number, cause int
	}
	entries := make([]entry, len(run.Actions))
	states := make([]State, len(run.Moments)) // states[i] comes before entries[i]
	for i, m := range run.Moments {
		states[i] = m.State
		if i > 0 {
			entries[i-1] = entry{run.Actions[i-1], i, run.Trace.Steps[i-1].Cause}
		}
	}
	r := run.System.NewRunner()
	// hoist moves entry from up to place to, if it commutes with all that it passes.
	hoist := func(from, to int) bool {
		between := make([]State, from-to)
		for i := from - 1; i >= to; i-- {
			between[i-to] = r.after(states[i], entries[from].Action)
			want := states[from+1]
			if i < from-1 {
				want = between[i+1-to]
			}
			if between[i-to] == nil || !slices.Equal(r.after(between[i-to], entries[i].Action), want) {
				return false
			}
		}
		moved := entries[from]
		copy(entries[to+1:], entries[to:from])
		entries[to] = moved
		copy(states[to+1:], between)
		return true
	}
	for placed := 1; placed < len(entries); placed++ {
	causes:
		for cause := placed - 1; cause >= 0; cause-- {
			for i := placed; i < len(entries); i++ {
				if entries[i].cause == entries[cause].number && hoist(i, placed) {
					break causes
				}
			}
		}
	}
	actions := make([]Action, len(entries))
	for i, e := range entries {
		actions[i] = e.Action
	}
	return actions
}

// after returns the state that an action leads to, or nil if it cannot be taken.
func (r *Runner) after(s State, a Action) State {
	next := slices.Clone(s)
	if !slices.Contains(r.Enabled(s, nil), a) || r.Do(next, a) != nil {
		return nil
	}
	return next
}
