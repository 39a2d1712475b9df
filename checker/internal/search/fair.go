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
func FairRun(ctx context.Context, sys *system.System) (w Witness, err error) {
	const mostSteps = 100_000
	runner, s, seen := sys.NewRunner(), sys.Start(), map[string]int{}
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
