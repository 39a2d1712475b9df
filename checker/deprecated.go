package checker

import (
	"context"

	"github.com/loopfree/loopfree/checker/internal/fuzzing"
	"github.com/loopfree/loopfree/model/topology"
)

// Family is a set of networks.
//
// Deprecated: use [topology.Family].
type Family = topology.Family

// ParseBridges reads a number of bridges, or a range.
//
// Deprecated: use [topology.ParseBridges].
func ParseBridges(text string) (least, most int, err error) { return topology.ParseBridges(text) }

// CheckOne checks one of the family's networks on one core.
//
// Deprecated: use [SweepJob.Split].
func (j SweepJob) CheckOne(ctx context.Context, t *topology.Topology) (*Result, error) {
	job := j.Job
	job.Workers = 1
	one, err := (&networkParts{sweep: j}).do(ctx, job, Part{Name: t.Name, Network: t})
	return one.Result, err
}

// SweepTally adds up the results of a sweep's networks.
//
// Deprecated: use [SweepJob.Split].
type SweepTally struct{ split *Split }

// NewTally returns the tally of no networks.
//
// Deprecated: use [SweepJob.Split].
func (j SweepJob) NewTally() (*SweepTally, error) {
	split, err := j.Split()
	return &SweepTally{split}, err
}

// Add is [Split.Add] for a network with the number of its graph.
func (t *SweepTally) Add(graph int, one *Result) (done bool) {
	return t.split.Add(Part{Network: one.Job.Topology, graph: graph}, Outcome{Result: one})
}

// Result is [Split.Total].
func (t *SweepTally) Result(leftOut error) *SweepResult { return t.split.Total(leftOut).Sweep }

// RunsPerBlock is about how many runs a part of a fuzz run has.
//
// Deprecated: [Split.Parts] lists the parts.
const RunsPerBlock = fuzzing.RunsPerBlock

// FuzzBlock makes one block of runs. Blocks count from 1, and block 0 plays the earlier failures.
//
// Deprecated: use [FuzzJob.Split].
func (j FuzzJob) FuzzBlock(ctx context.Context, number int, violated ...string) (*Fuzzed, error) {
	return j.block(ctx, number, violated)
}

// FuzzTally adds up blocks of runs.
//
// Deprecated: use [FuzzJob.Split].
type FuzzTally struct{ split *Split }

// NewTally returns the tally of no runs.
//
// Deprecated: use [FuzzJob.Split].
func (j FuzzJob) NewTally() (*FuzzTally, error) {
	split, err := j.Split()
	return &FuzzTally{split}, err
}

// Add is [Split.Add].
func (t *FuzzTally) Add(one *Fuzzed) (done bool) {
	return t.split.Add(Part{}, Outcome{Result: one.Result, Fuzz: one})
}

// Result is [Split.Total].
func (t *FuzzTally) Result(leftOut error) *Fuzzed { return t.split.Total(leftOut).Fuzz }
