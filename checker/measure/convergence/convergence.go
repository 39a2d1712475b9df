package convergence

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"math/rand/v2"
	"runtime"
	"slices"
	"time"

	"github.com/loopfree/loopfree/checker/measure"
	"github.com/loopfree/loopfree/internal/crash"
	"github.com/loopfree/loopfree/internal/pool"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/edge"
	"github.com/loopfree/loopfree/model/topology"
)

// Timing holds the LinkDelay, the Processing time of an event, the time to Detection of a failure, the
// Hello time, the HoldCount, and the number of random Phases of the timers that each failure is run with.
type Timing = system.Timing

// DefaultTiming is a campus network with the default timers of IEEE 802.1D-2004.
func DefaultTiming() Timing { return system.DefaultTiming() }

// Job says what to time.
type Job struct {
	Topology *topology.Topology
	// Catalogue defines the protocols.
	Catalogue model.Catalogue
	Protocols []measure.Protocol
	// Timing is [DefaultTiming] if it is zero.
	Timing Timing
	Seed   uint64
	// Workers is the number of cores to use, or 0 for all. It has no effect on the figures.
	Workers int
	// Progress, if set, is told the share of the work that is done.
	Progress func(done float64)
}

// Run fails each link and each bridge in turn, from the converged state. If ctx ends it returns the
// error, and with it a report on the runs that were finished, if there are any. A panic is returned
// as a network.Fault.
func Run(ctx context.Context, job Job) (report *Report, err error) {
	job.Timing = cmp.Or(job.Timing, DefaultTiming())
	err = <-crash.Go(func() error {
		starts, err := job.converge(ctx)
		if err == nil {
			report, err = job.runTrials(ctx, starts)
		}
		return err
	})
	if err != nil && (!errors.Is(err, ctx.Err()) || report != nil && report.Runs == 0) {
		return nil, err
	}
	return report, err
}

// converge checks the job, and returns each protocol's converged state.
func (job Job) converge(ctx context.Context) (starts []*system.Stepper, err error) {
	switch {
	case job.Topology == nil:
		return nil, errors.New("there is no network to measure")
	case job.Workers < 0:
		return nil, errors.New("the number of workers cannot be negative")
	}
	if err := cmp.Or(job.Timing.Validate(), job.Topology.Validate()); err != nil {
		return nil, err
	}
	outsideCore := func(b topology.Bridge) bool { return b.Kind == edge.Legacy || b.Kind == edge.EndHost }
	machines := make([]*model.Machine, len(job.Protocols))
	for i, p := range job.Protocols {
		if machines[i], err = job.Catalogue.Configure(p.Name, p.Settings); err != nil {
			return nil, err
		}
		if machines[i].Traits.Encapsulates && slices.ContainsFunc(job.Topology.Bridges, outsideCore) {
			return nil, fmt.Errorf("%s cannot be timed through legacy bridges or hosts; measure its core alone", p.Name)
		}
	}
	setup := system.Setup{Topology: job.Topology, Scenario: system.Scenario{Queue: system.DefaultScenario().Queue}, Sampling: true}
	for i, machine := range machines {
		setup.Machine = machine
		start, err := system.NewStepper(ctx, setup)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", job.Protocols[i], err)
		}
		starts = append(starts, start)
	}
	return starts, nil
}

// trial is one failure under one draw of the phases. Every protocol meets the same ones.
type trial struct {
	failure system.Failure
	// phases holds, by bridge, the time from the failure to its next hello.
	phases []time.Duration

	// outcomes is by protocol.
	outcomes []Outcome
	err      error
}

// trials yields every failure once before any comes again, so a job that is stopped has as many as can be.
func (job Job) trials() iter.Seq[*trial] {
	var failures []system.Failure
	for link := range job.Topology.Links {
		failures = append(failures, system.Failure{Links: []int{link}})
	}
	for bridge := range job.Topology.Bridges {
		failures = append(failures, system.Failure{Bridges: []int{bridge}})
	}
	return func(yield func(*trial) bool) {
		const phaseStream = 3 // Package measure has those below.
		rng := rand.New(rand.NewPCG(job.Seed, phaseStream))
		for i := range job.Timing.Phases * len(failures) {
			t := &trial{failure: failures[i%len(failures)]}
			for range job.Topology.Bridges {
				t.phases = append(t.phases, time.Duration(rng.Int64N(int64(job.Timing.Hello))).Truncate(time.Microsecond))
			}
			if !yield(t) {
				return
			}
		}
	}
}

// runTrials adds up the trials in order, as far as the first that fails.
func (job Job) runTrials(ctx context.Context, starts []*system.Stepper) (*Report, error) {
	report := &Report{
		Topology: job.Topology, Timing: job.Timing, Seed: job.Seed,
		Planned: job.Timing.Phases * (len(job.Topology.Links) + len(job.Topology.Bridges)),
	}
	for _, p := range job.Protocols {
		report.Results = append(report.Results, Result{Protocol: p})
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	do := func(t *trial) *trial {
		t.err = job.runTrial(ctx, starts, t)
		return t
	}
	for t := range pool.InOrder(cmp.Or(job.Workers, runtime.GOMAXPROCS(0)), job.trials(), do, cancel) {
		if t.err != nil {
			return report, t.err
		}
		report.add(t)
		if job.Progress != nil {
			job.Progress(float64(report.Runs) / float64(report.Planned))
		}
	}
	return report, nil
}

func (job Job) runTrial(ctx context.Context, starts []*system.Stepper, t *trial) error {
	name := t.failure.Name(job.Topology)
	for i, start := range starts {
		outcome, err := newRun(start, job.Timing, t.phases).through(ctx, t.failure)
		if err != nil {
			return cmp.Or(ctx.Err(), fmt.Errorf("%s, when %s fails: %w", job.Protocols[i], name, err))
		}
		outcome.Failure = name
		t.outcomes = append(t.outcomes, outcome)
	}
	return nil
}
