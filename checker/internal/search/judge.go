package search

import (
	"cmp"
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
		if !isFairLasso(run, runner) {
			return nil, nil
		}
		if IsLeadsTo(property) {
			return judgeWait(ctx, run, runner, property)
		}
		return judgeConvergence(ctx, run, runner)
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

// isFairLasso reports whether a run's repeating part returns to its first state, and is fair and undisturbed.
func isFairLasso(run *system.Run, runner *system.Runner) bool {
	first := run.Trace.RepeatFrom - 1
	if first < 0 || !slices.Equal(run.Moments[first].State, run.Last().State) {
		return false
	}
	unmet := obligations(runner, run.Last().State)
	for i, a := range run.Actions[first:] {
		if a.Kind.Disturbs() {
			return false
		}
		s := run.Moments[first+i].State
		enabled := obligations(runner, s)
		maps.DeleteFunc(unmet, func(obligation uint64, _ bool) bool {
			return !enabled[obligation] || obligation == runner.Obligation(s, a)
		})
	}
	return len(unmet) == 0
}

// judgeConvergence requires that no state of a lasso's cycle has converged.
func judgeConvergence(ctx context.Context, run *system.Run, runner *system.Runner) (*invariants.Violation, error) {
	for _, m := range run.Moments[run.Trace.RepeatFrom:] {
		if converged, err := runner.Converged(ctx, m.State); converged || err != nil {
			return nil, err
		}
	}
	return &invariants.Violation{Summary: repeating(run) + ", and the network never converges"}, nil
}

// judgeWait requires that a lasso triggers a "leads to" property, and meets no goal from there on.
func judgeWait(ctx context.Context, run *system.Run, runner *system.Runner, property invariants.Property) (*invariants.Violation, error) {
	monitor, since := NewMonitor(ctx, run.System, runner, property), -1
	for i, m := range run.Moments {
		triggers, reached, err := monitor.Progress(m.State)
		switch {
		case err != nil || reached && i >= run.Trace.RepeatFrom:
			return nil, err
		case reached:
			since = -1
		case triggers && since < 0:
			since = i
		}
	}
	if since < 0 {
		return nil, nil
	}
	v := *cmp.Or(property.Check(run.Last().Snapshot), new(invariants.Violation))
	from := "the start"
	if since > 0 {
		from = fmt.Sprint("step ", since)
	}
	v.Summary = fmt.Sprintf("%s, and from %s on %s", repeating(run), from, cmp.Or(v.Summary, "the goal is not reached"))
	return &v, nil
}

func repeating(run *system.Run) string {
	if run.Trace.RepeatFrom == len(run.Actions) {
		return fmt.Sprintf("step %d repeats for ever in a fair run", len(run.Actions))
	}
	return fmt.Sprintf("steps %d to %d repeat for ever in a fair run", run.Trace.RepeatFrom, len(run.Actions))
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
