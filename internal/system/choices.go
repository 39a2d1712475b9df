package system

import (
	"fmt"
	"math"
	"slices"

	"github.com/loopfree/loopfree/internal/effect"
)

// branches are the outcomes of a step that chooses, with the choices that lead to each.
type branches struct {
	outcomes []transition
	choices  [][]effect.Choice
}

const mostOutcomes = math.MaxUint8 + 1

// outcome returns a step's nth outcome. An idle turn is given the number that is meant for a later one.
func (t *transition) outcome(n uint8) *transition {
	if t.branches == nil {
		return t
	}
	return &t.branches.outcomes[min(int(n), len(t.branches.outcomes)-1)]
}

func (t *transition) outcomes() int {
	if t.branches == nil {
		return 1
	}
	return len(t.branches.outcomes)
}

// internOutcomes runs a step that the memo does not have, once for each way to make its choices.
func (sys *System) internOutcomes(bridge int, from *node, in input) (transition, error) {
	var all branches
	for {
		t, choices, err := sys.internReaction(bridge, from, in)
		if err != nil || choices == nil && in.picks == nil {
			return t, err
		}
		sys.store.chooses.Store(true)
		if len(all.outcomes) == mostOutcomes {
			return t, &Fault{sys.Name(bridge), fmt.Sprintf("has more than %d ways to make the choices of one step", mostOutcomes)}
		}
		all.outcomes, all.choices = append(all.outcomes, t), append(all.choices, choices)
		in.picks = nextPicks(choices)
		if in.picks == nil {
			return transition{branches: new(all)}, nil
		}
	}
}

// nextPicks advances the last choice that has an option left. It returns nil if none has.
func nextPicks(made []effect.Choice) (picks []int) {
	for last, choice := range slices.Backward(made) {
		if choice.Picked+1 < choice.Options {
			for _, earlier := range made[:last] {
				picks = append(picks, earlier.Picked)
			}
			return append(picks, choice.Picked+1)
		}
	}
	return nil
}

func (sys *System) checkChoices(bridge int, starting bool, made []effect.Choice) error {
	for _, choice := range made {
		switch {
		case starting:
			return &Fault{sys.Name(bridge), fmt.Sprintf("made the choice %q in Start; make it when a timer of length 0 expires", choice.Name)}
		case !slices.Contains(sys.Machine.Info.Choices, choice.Name):
			return &Fault{sys.Name(bridge), fmt.Sprintf("made the choice %q, which its Info.Choices does not list", choice.Name)}
		}
	}
	return nil
}

// withChoices follows each action from some index on with its other outcomes.
func (r *Runner) withChoices(s State, actions []Action, from int) []Action {
	if len(r.sys.Machine.Info.Choices) == 0 {
		return actions
	}
	return r.expandChoices(s, actions, from)
}

func (r *Runner) expandChoices(s State, actions []Action, from int) []Action {
	trial := r.probe()
	r.scratch, r.unexpanded = append(r.scratch[:0], s...), append(r.unexpanded[:0], actions[from:]...)
	actions = actions[:from]
	for _, a := range r.unexpanded {
		_ = trial.Do(r.scratch, a) // An error comes up again when the action is taken.
		trial.Undo(r.scratch)
		outcomes := 1
		if trial.last.bridge >= 0 && trial.last.transition != noTransition {
			outcomes = trial.transition(trial.last.transition).outcomes()
		}
		for n := range outcomes {
			a.Choice = uint8(n)
			actions = append(actions, a)
		}
	}
	return actions
}

// probe returns a runner with which this one can look ahead in the middle of its own work.
func (r *Runner) probe() *Runner {
	if r.next == nil {
		r.next = r.sys.NewRunner()
	}
	r.next.unbounded, r.next.withinRound = r.unbounded, r.withinRound
	return r.next
}
