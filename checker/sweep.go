package checker

import (
	"context"
	"math"
	"time"

	"github.com/loopfree/loopfree/checker/internal/limit"
	"github.com/loopfree/loopfree/internal/pool"
	"github.com/loopfree/loopfree/model/topology"
)

// SweepJob is a [Job] for every network of a family. The job's Topology is not used, its Timeout
// is for the whole sweep, and its Workers each check one network at a time.
type SweepJob struct {
	Job
	Family topology.Family
	// KeepGoing checks every network, instead of stopping at the first counterexample.
	KeepGoing bool
	// NetworkTimeout limits each network's check. It is unlimited if zero.
	NetworkTimeout time.Duration
	// Report, if set, is called a few times a second from another goroutine.
	Report func(SweepProgress)
}

// SweepProgress is how far a running sweep has come.
type SweepProgress struct {
	Elapsed time.Duration
	// Bridges and Links give the size that the sweep has reached.
	Bridges, Links int
	Networks       int
	Counts         Counts
}

// SweepResult is the outcome of a sweep. Its Result has a verdict for each property over the whole
// family, with the smallest counterexample. The topology of its job is that of the first
// counterexample or fault, and otherwise nil.
type SweepResult struct {
	*Result
	Family topology.Family
	// Networks counts the distinct graphs that were tried. Each takes a check per root, order and cost.
	Networks int
	Counts   Counts
	// PropertyCounts is indexed like Properties. It leaves out the checks that do not reach a property of some state.
	PropertyCounts []Counts
	// Undecided lists the first networks on which some property got no verdict.
	Undecided []*topology.Topology
	// Jobs is set if the result was put together from recorded jobs.
	Jobs *Jobs
}

// Counts holds the number of checks with each verdict.
type Counts struct{ Holds, Violated, Unknown int }

// Total returns the number of checks.
func (c Counts) Total() int { return c.Holds + c.Violated + c.Unknown }

func (c *Counts) add(v Verdict) {
	switch v {
	case Holds:
		c.Holds++
	case Violated:
		c.Violated++
	default:
		c.Unknown++
	}
}

// Sweep checks every network of a family, smallest first. Networks are checked in parallel and
// their results taken in order, so the outcome does not depend on the number of workers.
func Sweep(ctx context.Context, job SweepJob) (*SweepResult, error) {
	split, networks, err := job.split()
	if err != nil {
		return nil, err
	}
	began := time.Now()
	var report func(time.Duration)
	if job.Report != nil {
		report = func(elapsed time.Duration) {
			progress := *networks.progress.Load()
			progress.Elapsed = elapsed
			job.Report(progress)
		}
	}
	// Each check minds the memory, and frees its share when it stops.
	ctx, stop := limit.Watch(ctx, job.Timeout, math.MaxUint64, report)
	defer stop()
	checking, cancel := context.WithCancel(ctx)
	defer cancel()

	type checked struct {
		part Part
		one  Outcome
		err  error
	}
	do := func(part Part) checked {
		one, err := split.Do(checking, part)
		return checked{part, one, err}
	}
	var stopped error
	for c := range pool.InOrder(split.Job().Workers, networks.all, do, cancel) {
		if c.err != nil {
			return nil, c.err
		}
		if c.one.Stopped != nil {
			stopped = context.Cause(ctx)
		}
		if split.Add(c.part, c.one) || stopped != nil {
			break
		}
	}
	r := split.Total(stopped).Sweep
	r.Elapsed = time.Since(began)
	return r, nil
}
