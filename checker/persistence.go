package checker

import (
	"context"
	"slices"

	"github.com/loopfree/loopfree/checker/internal/search"
	"github.com/loopfree/loopfree/internal/pool"
	"github.com/loopfree/loopfree/invariants"
)

// Persistence says what becomes of the loops under one failure. It is empty if that was not decided.
type Persistence string

// The values of [PropertyResult.Persistence].
const (
	// Stays is for a loop in some converged state. Nothing but an operator ends it.
	Stays Persistence = "stays"
	// Passes says that every fair run converges, and no converged state has a loop. It covers
	// races only if the loop needs one.
	Passes Persistence = "passes"
	// Unsettled says that no loop was found in a converged state, but some fair run never converges.
	Unsettled Persistence = "unsettled"
)

// persistenceEffort bounds the search, which for a network that counts to infinity may have no end in sight.
const persistenceEffort = 200_000

// addPersistence finds out, for the failures that loop, whether the loops pass. Most that stay show it when their
// counterexample is played on, so all get that before any gets a search.
func (r *Result) addPersistence(ctx context.Context, failures []FailureResult) {
	type loop struct {
		Failure
		*PropertyResult
	}
	var open []loop
	uncut := r.Job.Scenario.MaxDepth == 0 // Else playing on might pass the bound.
	for _, f := range failures {
		i := slices.IndexFunc(f.Properties, func(p PropertyResult) bool { return p.Counterexample != nil && p.Property.IsLoopFree() })
		switch {
		case i < 0:
		case uncut && search.OutlastsRun(ctx, f.Properties[i].Counterexample.Run, invariants.ConvergedLoopFree()):
			f.Properties[i].Persistence = Stays
		default:
			open = append(open, loop{f.Failure, &f.Properties[i]})
		}
	}
	// The error is the context's, and leaves the rest undecided.
	_ = pool.Each(ctx, r.Job.Workers, slices.Values(open), func(ctx context.Context, l loop) error {
		job := r.Job
		job.Properties = invariants.Catalogue{invariants.ConvergedLoopFree(), invariants.Converges()}
		job.Workers, job.Timeout, job.Progress, job.Engine, job.effort = 1, 0, nil, "auto", persistenceEffort
		job.NoRaces = job.NoRaces || !l.Counterexample.Trace.Scenario.AnyHellos
		if one, err := check(ctx, job, &l.Failure); err == nil {
			l.Persistence = persistenceOf(one.Properties[0].Verdict, one.Properties[1].Verdict)
		}
		return nil
	})
}

func persistenceOf(convergedLoopFree, converges Verdict) Persistence {
	switch {
	case convergedLoopFree == Violated:
		return Stays
	case converges == Violated:
		return Unsettled
	case convergedLoopFree == Holds && converges == Holds:
		return Passes
	}
	return ""
}
