package checker

import (
	"context"
	"iter"

	"github.com/loopfree/loopfree/model/topology"
)

// Split is a check, a sweep or a fuzz run that is cut into parts. Any process with the same job can do
// any part. Adding up all their outcomes, in order, gives the verdicts of the whole.
type Split struct {
	tally tally
	parts parts
}

// parts is what checks, sweeps and fuzz runs do differently. Each adds to the split's tally.
type parts interface {
	list(context.Context, Job) (iter.Seq[Part], error)
	do(context.Context, Job, Part) (Outcome, error)
	add(Part, Outcome) (done bool)
	total(leftOut error) Outcome
}

// Part is one failure of a check, one network of a sweep, or about a thousand random runs.
type Part struct {
	// Number counts from 1.
	Number  int                `json:"job"`
	Name    string             `json:"name"`
	Failure *Failure           `json:"failure,omitempty"`
	Network *topology.Topology `json:"network,omitempty"`
	// Group counts from 1. Parts of one group are best kept together when they are shared out.
	Group int `json:"-"`
	// Violated may name properties that an earlier part has violated. Random runs then leave them
	// unknown, which saves shrinking a counterexample that would never be shown.
	Violated []string `json:"-"`
	// graph numbers a network's graph within its family.
	graph int
}

// Outcome is the result of any search. If Sweep or Fuzz is set, Result is the one within it.
type Outcome struct {
	*Result
	Sweep *SweepResult
	Fuzz  *Fuzzed
}

// Job returns what all parts have in common, with its defaults filled in.
func (s *Split) Job() Job { return s.tally.job }

// Parts lists the parts in order. Call it once, before [Split.Add]: it also does the work that
// belongs to no part, such as playing a fuzz run's earlier failures.
func (s *Split) Parts(ctx context.Context) (iter.Seq[Part], error) { return s.parts.list(ctx, s.Job()) }

// Do does one part, on one core. As many as the job has Workers may be done at once.
func (s *Split) Do(ctx context.Context, part Part) (Outcome, error) {
	job := s.Job()
	job.Workers, job.Progress = 1, nil
	return s.parts.do(ctx, job, part)
}

// Add takes in the next part's outcome. It reports whether later parts are not needed.
func (s *Split) Add(part Part, one Outcome) (done bool) {
	return s.parts.add(part, one) || one.Fault != nil
}

// Total returns the sum, and ends the split. If parts were left out, leftOut must say why, and nothing holds.
func (s *Split) Total(leftOut error) Outcome { return s.parts.total(leftOut) }
