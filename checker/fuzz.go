package checker

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/loopfree/loopfree/checker/internal/random"
	"github.com/loopfree/loopfree/checker/internal/search"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/model/network"
	"github.com/loopfree/loopfree/model/topology"
)

// NotFound is what [Fuzz] says in place of [Holds]: its runs showed no violation, and others may.
const NotFound Verdict = "not-found"

// FuzzJob is a job for random runs. Without a Topology they are made on random networks.
// Engine, NoReduction and EachFailure play no part. Unless the job has NoRaces or a number of
// hellos, those may fire at any moment.
type FuzzJob struct {
	Job
	// Runs is how many runs to make, and the verdict is Unknown if the timeout comes first. If it is 0,
	// they go on until the timeout, or for a short while after the first violation. Either way they
	// end once every property is violated.
	Runs int
	// MinBridges and MaxBridges bound random networks. They default to 3 and 7.
	MinBridges, MaxBridges int
	// ShrinkNetwork takes bridges and links out of a given network too, as from a random one.
	ShrinkNetwork bool
	// Earlier failures are played first, if they are of this protocol and network within these bounds.
	Earlier []*network.Trace
	// Accepted, if set, reports whether a property's violation is known, and so no reason to end early.
	Accepted func(job Job, property string) bool
}

// Fuzz makes seeded random runs, and shrinks those that fail. One seed and number of runs give
// one result for any number of workers. The timeout is for the runs and the shrinking together;
// a failure that is found at the last moment gets up to three seconds more.
// In [Progress], States counts steps and Depth runs.
// The error is for a job that makes no sense.
func Fuzz(ctx context.Context, job FuzzJob) (*Fuzzed, error) {
	f := &fuzzer{random: job.Topology == nil, shrinkBudget: random.ShrinkBudget}
	return f.run(ctx, job, f.walk)
}

// Play makes the one run that a schedule spells, for a tool that brings its own randomness and
// shrinking. Any bytes are a schedule: each two choose a step, and the run then goes on to
// convergence. The verdicts are those of [Fuzz].
func Play(ctx context.Context, job Job, schedule []byte) (*Fuzzed, error) {
	if _, err := job.completed(); err != nil {
		return nil, err
	}
	f := new(fuzzer)
	return f.run(ctx, FuzzJob{Job: job, Runs: 1}, func(ctx context.Context, _ *search.Meter) *random.Outcome {
		setup := f.setup()
		setup.Sampling = true // The tool calls this thousands of times.
		var err error
		if f.given, err = system.New(ctx, setup); err != nil {
			return &random.Outcome{Fault: err}
		}
		outcome := random.Follow(ctx, f.given, f.Properties, schedule)
		f.enough = outcome.Runs == 1
		return outcome
	})
}

func (f *fuzzer) run(ctx context.Context, job FuzzJob, walk func(context.Context, *search.Meter) *random.Outcome) (*Fuzzed, error) {
	var err error
	if f.FuzzJob, err = job.completed(); err != nil {
		return nil, err
	}
	for _, property := range f.Properties {
		f.accepted = append(f.accepted, f.Accepted != nil && f.Accepted(f.Job, property.Name))
	}
	f.began = time.Now()
	meter := new(search.Meter)
	walking, stop := f.watch(ctx, meter)
	walking, f.endRuns = context.WithCancelCause(walking)
	var outcome *random.Outcome
	returned, crash := await(walking, func() error { outcome = walk(walking, meter); return nil })
	f.stopped = context.Cause(walking)
	stop()

	result := f.newFuzzed()
	switch {
	case !returned || crash != nil:
		result.giveUp(cmp.Or(crash, f.stopped))
	case outcome.Fault != nil && outcome.FaultSystem == nil:
		err = f.explainNoSystem(ctx, result, outcome)
	default:
		f.conclude(ctx, result, outcome)
	}
	if err != nil {
		return nil, err
	}
	result.sumUp()
	result.Elapsed = time.Since(f.began)
	return result, nil
}

// completed checks the job and fills in its defaults. Random networks get a topology that is only a name.
func (j FuzzJob) completed() (_ FuzzJob, err error) {
	const fewest, most, largest = 3, 7, 1000
	if j.Topology != nil && j.MinBridges+j.MaxBridges != 0 {
		return j, errors.New("a number of bridges is for random networks, and a topology was given")
	}
	j.MaxBridges = cmp.Or(j.MaxBridges, max(most, j.MinBridges))
	j.MinBridges = cmp.Or(j.MinBridges, min(fewest, j.MaxBridges))
	switch {
	case j.Runs < 0:
		return j, fmt.Errorf("the number of runs cannot be negative (%d)", j.Runs)
	case j.MinBridges < 2 || j.MinBridges > j.MaxBridges || j.MaxBridges > largest:
		return j, fmt.Errorf("random networks have from 2 to %d bridges, not from %d to %d", largest, j.MinBridges, j.MaxBridges)
	case j.Topology == nil && len(j.Scenario.FailLinks)+len(j.Scenario.FailBridges) > 0:
		return j, errors.New("a named link or bridge can fail only in a given topology")
	case j.Topology == nil:
		j.Topology = &topology.Topology{Name: fmt.Sprintf("random networks of %d to %d bridges", j.MinBridges, j.MaxBridges)}
		if j.MinBridges == j.MaxBridges {
			j.Topology.Name = fmt.Sprintf("random networks of %d bridges", j.MinBridges)
		}
	}
	j.Job, err = j.Job.completed()
	return j, errors.Join(err, j.Scenario.Validate())
}

type fuzzer struct {
	FuzzJob
	random       bool
	accepted     []bool // by property
	shrinkBudget uint64
	began        time.Time
	endRuns      context.CancelCauseFunc
	// block, if set, is the one block of runs to make.
	block *block
	// These are set by the runs.
	given    *system.System
	replayed int
	// skipped counts the runs and the batches before the block.
	skipped struct{ runs, batches int }
	// enough is set if the runs ended by plan and not by the context.
	enough bool
	// stopped is why the context of the runs ended, if it did.
	stopped error
}

// setup gives every run the chance of races, unless the job has a word on them.
func (f *fuzzer) setup() network.Setup {
	setup := f.Job.setup()
	setup.Scenario = f.widest()
	return setup
}

// networkOf returns the network of a batch of runs.
func (f *fuzzer) networkOf(batch int) *topology.Topology {
	if !f.random {
		return f.Topology
	}
	return random.Network(f.Seed, batch, f.MinBridges, f.MaxBridges)
}

func (f *fuzzer) systemOn(ctx context.Context, t *topology.Topology, sampling bool) (*system.System, error) {
	if f.given != nil {
		return f.given, nil
	}
	setup := f.setup()
	setup.Topology, setup.Sampling = t, sampling
	return system.New(ctx, setup)
}

// memoShare is the part of the memory for what runs remember. The garbage collector needs as much
// again, and recording a trace needs some.
const memoShare = 5

func (f *fuzzer) walk(ctx context.Context, meter *search.Meter) *random.Outcome {
	const runsPerNetwork, runsPerBatch, smallState, vettedNetworks = 128, 256, 64, 2
	c := random.Campaign{
		Properties: f.Properties, Seed: f.Seed, Workers: f.Workers, Runs: f.Runs, Sighted: f.leaveTime,
		Memory: min(random.DefaultMemory, f.Memory/memoShare), BatchRuns: runsPerNetwork,
		System: func(ctx context.Context, batch int) (*system.System, error) {
			return f.systemOn(ctx, f.networkOf(batch), batch >= vettedNetworks)
		},
		Enough: func(o *random.Outcome) bool {
			meter.States.Store(int64(o.Steps))
			meter.Depth.Store(int64(o.Runs))
			meter.Violations.Store(int64(o.Violations()))
			f.enough = f.hasEnough(o)
			return f.enough
		},
	}
	if !f.random {
		var err error
		if f.given, err = system.New(ctx, f.setup()); err != nil {
			return &random.Outcome{Fault: err}
		}
		// Small batches keep all workers busy, and progress moving, where runs are long.
		c.BatchRuns = min(runsPerBatch, max(8, runsPerBatch*smallState/f.given.ControlSlot()))
	}
	c.Earlier = f.playEarlier(ctx)
	if f.block != nil && !f.narrow(&c) {
		f.enough = ctx.Err() == nil
		return c.Earlier
	}
	return c.Run(ctx)
}

// leaveTime keeps the last third of the time for shrinking and recording a violation.
func (f *fuzzer) leaveTime(property int) {
	if f.Timeout > 0 && !f.accepted[property] {
		endRuns := f.endRuns // The timer may outlive the fuzzer, and should not hold its memory.
		time.AfterFunc(f.Timeout/3*2-time.Since(f.began), func() { endRuns(ErrTimeout) })
	}
}

// hasEnough leaves a while after the first violation, since one flaw often breaks several properties.
func (f *fuzzer) hasEnough(o *random.Outcome) bool {
	const moreRuns, moreSteps = 4000, 150_000
	if f.Runs > 0 || o.Violations() == len(o.Findings) {
		return o.Runs >= f.Runs || o.Violations() == len(o.Findings)
	}
	for i, found := range o.Findings {
		if found.Witness != nil && (o.Runs >= found.Run+moreRuns || o.Steps >= found.Steps+moreSteps) && !f.accepted[i] {
			return true
		}
	}
	return false
}

// playEarlier plays saved failures as far as they still go, and on to convergence. So a failure
// comes back even if a change to the protocol has altered some of its steps.
func (f *fuzzer) playEarlier(ctx context.Context) *random.Outcome {
	outcome := random.NewOutcome(len(f.Properties))
	for _, trace := range f.Earlier {
		actions, err := trace.Actions()
		if err != nil || !f.asks(trace) {
			continue
		}
		// If the protocol no longer starts on that network, there is nothing to play.
		if sys, err := f.systemOn(ctx, trace.Topology, true); err == nil {
			played := random.Play(ctx, sys, f.Properties, actions)
			played.Coverage = random.Coverage{} // It is not one of the seed's runs.
			outcome.Add(played)
			f.replayed++
		}
	}
	return outcome
}

// asks reports whether a trace is a run that this job could have made.
func (f *fuzzer) asks(trace *network.Trace) bool {
	for name, value := range trace.Options {
		if now, exists := f.Machine.Settings[name]; exists && now != value {
			return false
		}
	}
	bounds := trace.Scenario.Bounds()
	if trace.Protocol != f.Machine.Info.Name || !slices.Equal(bounds, f.Scenario.Bounds()) && !slices.Equal(bounds, f.widest().Bounds()) {
		return false
	}
	if f.random {
		return len(trace.Topology.Bridges) <= f.MaxBridges
	}
	return slices.Equal(trace.Topology.Bridges, f.Topology.Bridges) && slices.Equal(trace.Topology.Links, f.Topology.Links)
}
