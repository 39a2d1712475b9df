package search

import (
	"context"
	"slices"

	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/invariants"
)

// IsConverges reports whether a property is [invariants.Converges].
func IsConverges(p invariants.Property) bool { return p.Scope == invariants.FairRuns && p.Check == nil }

// IsLeadsTo reports whether a property is the other kind that is about fair runs.
func IsLeadsTo(p invariants.Property) bool { return p.Scope == invariants.FairRuns && p.Check != nil }

// LeadsTo names that kind in a [Refusal].
const LeadsTo = `"leads to" properties`

// FairRun lets the queues take turns until a step fails or the run comes round.
func FairRun(ctx context.Context, sys *system.System) (Witness, error) {
	return runFairly(ctx, sys.NewRunner(), sys.Start())
}

// OutlastsRun reports whether a property is violated in a converged state to which a fair run leads, from the end of another.
func OutlastsRun(ctx context.Context, run *system.Run, property invariants.Property) bool {
	runner, s := run.System.NewRunner(), slices.Clone(run.Last().State)
	if w, err := runFairly(ctx, runner, s); err != nil || w.RepeatFrom == 0 {
		return false
	}
	for range len(s) { // The run may have come round while a hello was in flight.
		if runner.Quiet(s) {
			break
		}
		if runner.Do(s, runner.Progress(s, nil)[0]) != nil {
			return false
		}
	}
	if converged, _ := runner.Converged(ctx, s); !converged {
		return false
	}
	v, _ := NewMonitor(ctx, run.System, runner, property).Check(s)
	return v != nil
}

// runFairly takes its steps on s.
func runFairly(ctx context.Context, runner *system.Runner, s system.State) (w Witness, err error) {
	const mostSteps = 100_000
	seen := map[string]int{}
	for len(w.Actions) < mostSteps && ctx.Err() == nil {
		if first, ok := seen[s.Key()]; ok {
			w.RepeatFrom = first + 1
			break
		}
		seen[s.Key()] = len(w.Actions)
		for _, a := range runner.Progress(s, nil) {
			if !slices.Contains(runner.Progress(s, nil), a) {
				continue
			}
			w.Actions = append(w.Actions, a)
			if err := runner.Do(s, a); err != nil {
				return w, err
			}
		}
	}
	return w, nil
}
