package checker

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/loopfree/loopfree/checker/internal/random"
)

// RunsPerBlock is how many runs a block of [FuzzJob.FuzzBlock] has, give or take a batch.
const RunsPerBlock = 1024

type block struct {
	// number counts from 1.
	number int
	// sharers is how many blocks may be running in the process.
	sharers int
	settled []string
}

// FuzzBlock makes one block of the runs that [Fuzz] would make, on one core and with no timeout.
// Blocks count from 1, and block 0 only plays the earlier failures. It is for runs that are spread
// over time or machines, whose results a [FuzzTally] adds up. Up to Workers blocks may run at once.
//
// Settled names properties that an earlier block has violated. If this one does too, they are left
// unknown, which saves shrinking a counterexample that would never be shown.
func (j FuzzJob) FuzzBlock(ctx context.Context, number int, settled ...string) (*Fuzzed, error) {
	options, err := j.Options.completed()
	if err != nil {
		return nil, err
	}
	if number < 0 || number > math.MaxInt/RunsPerBlock-1 {
		return nil, fmt.Errorf("there is no block %d", number)
	}
	if j.Workers, j.Timeout = 1, 0; number > 0 {
		j.Earlier = nil
	}
	f := &fuzzer{random: j.Topology == nil, shrinkBudget: random.ShrinkBudget, block: &block{number, options.Workers, settled}}
	return f.run(ctx, j, f.walk)
}

// narrow keeps the batches that begin in the block, and reports whether there are any.
func (f *fuzzer) narrow(c *random.Campaign) bool {
	batchesBefore := func(number int) int { return (max(0, number-1)*RunsPerBlock + c.BatchRuns - 1) / c.BatchRuns }
	c.FirstBatch, c.Runs = batchesBefore(f.block.number), batchesBefore(f.block.number+1)*c.BatchRuns
	if f.Runs > 0 {
		c.Runs = min(c.Runs, f.Runs)
	}
	c.Memory = min(c.Memory, f.Memory/memoShare/uint64(f.block.sharers))
	f.skipped.batches, f.skipped.runs = c.FirstBatch, c.FirstBatch*c.BatchRuns
	f.Runs = max(0, c.Runs-f.skipped.runs)
	return f.Runs > 0
}

// dropRepeats forgets the witnesses against settled properties.
func (b *block) dropRepeats(r *Fuzzed, o *random.Outcome) {
	for i := range o.Findings {
		if p := &r.Properties[i]; o.Findings[i].Witness != nil && slices.Contains(b.settled, p.Property.Name) {
			o.Findings[i].Witness, p.Reason = nil, "a run seems to violate it, but only an earlier job's counterexample was kept"
		}
	}
}
