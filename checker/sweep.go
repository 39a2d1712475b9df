package checker

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"math"
	"sync/atomic"
	"time"

	"github.com/loopfree/loopfree/checker/internal/pool"
	"github.com/loopfree/loopfree/checker/internal/search"
	"github.com/loopfree/loopfree/model/topology"
)

// SweepJob is a [Job] for every network of a family. The job's Topology is not used, its Timeout
// is for the whole sweep, and its Workers each check one network at a time.
type SweepJob struct {
	Job
	Family Family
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
	Family Family
	// Networks counts the distinct graphs that were tried. Each takes a check per root, order and cost.
	Networks int
	Counts   Counts
	// PropertyCounts is indexed like Properties.
	PropertyCounts []Counts
	// Undecided lists the first networks on which some property got no verdict.
	Undecided []*topology.Topology
	// Jobs is set if the result was put together from recorded jobs.
	Jobs *Jobs
}

// Sweep checks every network of a family, smallest first. Networks are checked in parallel and
// their results taken in order, so the outcome does not depend on the number of workers.
func Sweep(ctx context.Context, job SweepJob) (*SweepResult, error) {
	if err := job.complete(); err != nil {
		return nil, err
	}
	began := time.Now()
	var latest atomic.Pointer[SweepProgress]
	latest.Store(new(SweepProgress))
	watched := job.Options
	if watched.Progress = nil; job.Report != nil {
		watched.Progress = func(p Progress) {
			progress := *latest.Load()
			progress.Elapsed = p.Elapsed
			job.Report(progress)
		}
	}
	watched.Memory = math.MaxUint64 // Each check minds the memory, and frees its share when it stops.
	ctx, stop := watched.watch(ctx, new(search.Meter))
	defer stop()

	tally := job.newTally()
	var stopped error
	for checked := range job.checkAll(ctx) {
		if checked.err != nil {
			return nil, checked.err
		}
		done, t := tally.Add(checked.graph, checked.result), checked.network
		latest.Store(&SweepProgress{Bridges: len(t.Bridges), Links: len(t.Links), Networks: tally.sum.Networks, Counts: tally.sum.Counts})
		if checked.result.Stopped != nil {
			stopped = context.Cause(ctx)
		}
		if done || stopped != nil {
			break
		}
	}
	r := tally.Result(stopped)
	r.Elapsed = time.Since(began)
	return r, nil
}

func (job *SweepJob) complete() (err error) {
	if len(job.Scenario.FailLinks) > 0 {
		return errors.New("a sweep cannot fail a named link, because its networks differ; use a budget of link failures")
	}
	if job.NetworkTimeout < 0 {
		return fmt.Errorf("the timeout for a network cannot be negative (%v)", job.NetworkTimeout)
	}
	job.Topology = new(topology.Topology)
	job.Job, err = job.completed()
	job.Topology = nil
	return errors.Join(err, job.Family.Validate(), job.Scenario.Validate())
}

type checkedNetwork struct {
	graph   int
	network *topology.Topology
	result  *Result
	err     error
}

// checkAll yields each network's result in the family's order.
func (job *SweepJob) checkAll(ctx context.Context) iter.Seq[checkedNetwork] {
	return func(yield func(checkedNetwork) bool) {
		ctx, cancel := context.WithCancel(ctx)
		defer cancel()
		networks := func(yield func(checkedNetwork) bool) {
			for graph, t := range job.Family.Networks() {
				if !yield(checkedNetwork{graph: graph, network: t}) {
					return
				}
			}
		}
		check := func(c checkedNetwork) checkedNetwork {
			c.result, c.err = job.CheckOne(ctx, c.network)
			return c
		}
		pool.InOrder(job.Workers, networks, check, cancel)(yield)
	}
}

// CheckOne checks one of the family's networks on one core, as [Sweep] does. It is for a sweep that
// is spread over time or machines, whose results a [SweepTally] adds up.
func (job SweepJob) CheckOne(ctx context.Context, t *topology.Topology) (*Result, error) {
	// Once one property is violated the sweep will stop, so the others are not worth a long wait.
	const patienceAfterViolation = 3 * time.Second
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	one := job.Job
	one.Topology, one.Workers, one.Timeout, one.EachFailure = t, 1, job.NetworkTimeout, false
	one.Progress = func(p Progress) {
		if !job.KeepGoing && len(job.Properties) > 1 && p.Violations > 0 && p.Elapsed > patienceAfterViolation {
			cancel()
		}
	}
	result, err := Check(ctx, one)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", t.Name, err)
	}
	return result, nil
}
