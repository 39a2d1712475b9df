package random

import (
	"cmp"
	"context"
	"math/big"

	"github.com/loopfree/loopfree/checker/internal/memory"
	"github.com/loopfree/loopfree/checker/internal/search"
	"github.com/loopfree/loopfree/internal/system"
)

// DefaultMemory is a good bound on interned values. More makes walks little faster.
const DefaultMemory = 400 << 20

// affordable lowers a bound on interned values to suit the limit of the process. The garbage
// collector needs as much again, and so do traces and the other engines.
func affordable(bytes uint64) uint64 { return min(bytes, memory.Limit()/5) }

// Only is a [Campaign.System] for one system.
func Only(sys *system.System) func(context.Context, int) (*system.System, error) {
	return func(context.Context, int) (*system.System, error) { return sys, nil }
}

// Search is the random [search.Engine]. It does about MaxStates of work, or without that goes on
// until every property is violated, and then shrinks its witnesses. It counts no states, exhausts
// nothing, and interns nothing into the question's system. It uses one core, since what a step
// costs depends on the steps that the same worker has taken.
func Search(ctx context.Context, q search.Question) search.Answer {
	const batchRuns, longestBatch, fewestBatches = 256, 1 << 14, 32
	o := Campaign{
		System: Only(q.System), Properties: q.Properties, Seed: q.Seed, Memory: affordable(DefaultMemory) / 4,
		BatchRuns: batchRuns, BatchSteps: min(longestBatch, cmp.Or(q.MaxStates/fewestBatches, longestBatch)),
		Enough: func(o *Outcome) bool {
			for q.BudgetSpent(o.work) {
				// A witness is of use only once it is shrunk.
				if o.Violations() > 0 || o.Fault != nil || !q.Extend(o.answer()) {
					return true
				}
			}
			return false
		},
	}.Run(ctx)
	o.Shrink(ctx, q.Properties, q.Seed, ShrinkBudget)
	answer := o.answer()
	if o.Fault == nil && o.Violations() < len(o.Findings) {
		answer.Stopped = cmp.Or(context.Cause(ctx), search.ErrStateBudget)
	}
	return answer
}

func (o *Outcome) answer() search.Answer {
	answer := search.Answer{States: new(big.Int), Work: o.work, Overflowed: o.Overflowed > 0, Fault: o.Fault, FaultPath: o.FaultPath}
	for _, f := range o.Findings {
		answer.Findings = append(answer.Findings, f.Finding)
	}
	return answer
}
