package checker

import (
	"context"
	"slices"

	"github.com/loopfree/loopfree/internal/pool"
	"github.com/loopfree/loopfree/invariants"
)

// Persistence says what becomes of the loops under one failure. It is empty if that was not decided.
type Persistence string

// The values of [PropertyResult.Persistence].
const (
	// Stays is for a loop in some converged state. Nothing but an operator ends it.
	Stays Persistence = "stays"
	// Passes says that every fair run converges, and no converged state has a loop.
	Passes Persistence = "passes"
	// Unsettled says that no loop was found in a converged state, but some fair run never converges.
	Unsettled Persistence = "unsettled"
)

// persistenceEffort bounds the search, which for a network that counts to infinity may have no end in sight.
const persistenceEffort = 200_000

// addPersistence finds out, for the failures that loop, whether the loops pass.
func (r *Result) addPersistence(ctx context.Context, failures []FailureResult) {
	job := r.Job
	job.Properties = invariants.Catalogue{invariants.ConvergedLoopFree(), invariants.Converges()}
	job.Workers, job.Timeout, job.Progress, job.effort = 1, 0, nil, persistenceEffort
	if job.Engine == "local" { // It finds no loop that stays.
		job.Engine = "auto"
	}
	classify := func(f FailureResult) bool {
		loops := func(p PropertyResult) bool { return p.Counterexample != nil && p.Property.IsLoopFree() }
		if i := slices.IndexFunc(f.Properties, loops); i >= 0 && ctx.Err() == nil {
			if one, err := check(ctx, job, &f.Failure); err == nil {
				f.Properties[i].Persistence = persistenceOf(one.Properties[0].Verdict, one.Properties[1].Verdict)
			}
		}
		return true
	}
	for range pool.InOrder(r.Job.Workers, slices.Values(failures), classify, func() {}) {
	}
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
