package search

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/invariants"
)

// Judge returns the violation of a property that a run ends in, or nil if there is no certain one.
// It shares nothing with the engines, so it also guards against a mistake in one of them.
func Judge(ctx context.Context, run *system.Run, property invariants.Property) (v *invariants.Violation, err error) {
	defer guard(ctx, property, &err)
	runner, last := run.System.NewRunner(), run.Last()
	switch property.Scope {
	case invariants.FairRuns:
		return judgeLasso(ctx, run, runner)
	case invariants.ConvergedStates:
		if converged, err := runner.Converged(ctx, last.State); !converged {
			return nil, err
		}
	}
	// The whole snapshot gives the better explanation, but the lens decides.
	v, err = NewMonitor(ctx, run.System, runner, property).Check(last.State)
	if v == nil {
		return nil, err
	}
	if fuller := property.Check(last.Snapshot); fuller != nil {
		v = fuller
	}
	if v.Doubtful && (property.Confirm == nil || !property.Confirm(run, v)) {
		return nil, nil
	}
	return v, nil
}

// judgeLasso checks that a run's repeating part returns to its first state, is fair, and never converges.
func judgeLasso(ctx context.Context, run *system.Run, runner *system.Runner) (*invariants.Violation, error) {
	first := run.Trace.RepeatFrom - 1
	if first < 0 || !slices.Equal(run.Moments[first].State, run.Last().State) {
		return nil, nil
	}
	unmet := obligations(runner, run.Last().State)
	for i, a := range run.Actions[first:] {
		s := run.Moments[first+i].State
		if converged, err := runner.Converged(ctx, s); converged || err != nil || a.Kind.Disturbs() {
			return nil, err
		}
		enabled := obligations(runner, s)
		maps.DeleteFunc(unmet, func(obligation uint64, _ bool) bool {
			return !enabled[obligation] || obligation == runner.Obligation(s, a)
		})
	}
	if len(unmet) > 0 {
		return nil, nil
	}
	steps := fmt.Sprintf("steps %d to %d repeat", first+1, len(run.Actions))
	if first+1 == len(run.Actions) {
		steps = fmt.Sprintf("step %d repeats", first+1)
	}
	return &invariants.Violation{Summary: steps + " for ever in a fair run, and the network never converges"}, nil
}

func obligations(runner *system.Runner, s system.State) map[uint64]bool {
	enabled := map[uint64]bool{}
	for _, a := range runner.Progress(s, nil) {
		enabled[runner.Obligation(s, a)] = true
	}
	return enabled
}

// JudgeWitness plays a witness and judges its run. An error on the way confirms nothing, so it gives nil.
func JudgeWitness(ctx context.Context, sys *system.System, w *Witness, property invariants.Property) *invariants.Violation {
	run, err := sys.RecordWithin(ctx, w.Actions)
	if err != nil {
		return nil
	}
	run.Trace.RepeatFrom = w.RepeatFrom
	v, _ := Judge(ctx, run, property)
	return v
}
