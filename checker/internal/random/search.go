package random

import (
	"cmp"
	"context"
	"math/big"

	"github.com/loopfree/loopfree/checker/internal/memory"
	"github.com/loopfree/loopfree/checker/internal/search"
	"github.com/loopfree/loopfree/model/network"
)

// DefaultMemory is a good bound on interned values. More makes walks little faster.
const DefaultMemory = 400 << 20

// affordable lowers a bound on interned values to suit the limit of the process. The garbage
// collector needs as much again, and so do traces and the other engines.
func affordable(bytes uint64) uint64 { return min(bytes, memory.Limit()/5) }

// Only is a [Campaign.System] for one system.
func Only(sys *network.System) func(context.Context, int) (*network.System, error) {
	return func(context.Context, int) (*network.System, error) { return sys, nil }
}

// Search is the random [search.Engine]. It takes about MaxStates steps, or without that goes on
// until every property is violated, and then shrinks its witnesses. It counts no states, exhausts
// nothing, and interns nothing into the question's system.
func Search(ctx context.Context, q search.Question) search.Answer {
	const batchRuns, longestBatch, fewestBatches = 256, 1 << 16, 4
	o := Campaign{
		System: Only(q.System), Properties: q.Properties, Seed: q.Seed, Workers: q.Workers, Memory: affordable(DefaultMemory),
		BatchRuns: batchRuns, BatchSteps: min(longestBatch, cmp.Or(q.MaxStates/fewestBatches, longestBatch)),
		Enough: func(o *Outcome) bool { return q.MaxStates > 0 && o.Steps >= q.MaxStates },
	}.Run(ctx)
	if q.Meter != nil {
		q.Meter.Violations.Add(int64(o.Violations()))
	}
	o.Shrink(ctx, q.Properties, q.Seed, ShrinkBudget)
	answer := search.Answer{States: new(big.Int), Overflowed: o.Overflowed > 0, Fault: o.Fault, FaultPath: o.FaultPath}
	for _, f := range o.Findings {
		answer.Findings = append(answer.Findings, f.Finding)
	}
	if o.Fault == nil && o.Violations() < len(o.Findings) {
		answer.Stopped = cmp.Or(context.Cause(ctx), search.ErrStateBudget)
	}
	return answer
}
