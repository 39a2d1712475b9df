package search

import (
	"context"
	"errors"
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

// replay plays a witness and judges its run.
func replay(ctx context.Context, sys *system.System, w Witness, property invariants.Property) (*system.Run, *invariants.Violation, error) {
	run, err := sys.RecordWithin(ctx, w.Actions)
	if err != nil {
		return nil, nil, err
	}
	run.Trace.Property, run.Trace.RepeatFrom = property.Name, w.RepeatFrom
	v, err := Judge(ctx, run, property)
	return run, v, err
}

// JudgeWitness plays a witness and judges its run. An error on the way confirms nothing, so it gives nil.
func JudgeWitness(ctx context.Context, sys *system.System, w *Witness, property invariants.Property) *invariants.Violation {
	_, v, _ := replay(ctx, sys, *w, property)
	return v
}

// Confirm plays a witness again, with related steps together, and has it judged afresh.
func Confirm(ctx context.Context, sys *system.System, w Witness, property invariants.Property) (*system.Run, *invariants.Violation, error) {
	const longestRegrouped = 200
	run, v, err := replay(ctx, sys, w, property)
	switch {
	case errors.Is(err, context.Canceled):
		err = errors.Join(err, context.Cause(ctx))
	case err != nil:
	case v == nil:
		err = fmt.Errorf("the run that was found for %s does not violate it when played again", property.Name)
	case w.RepeatFrom == 0 && len(w.Actions) <= longestRegrouped:
		regrouped, again, err := replay(ctx, sys, Witness{Actions: run.Regroup()}, property)
		if again != nil && err == nil {
			return regrouped, again, nil
		}
	}
	return run, v, err
}
