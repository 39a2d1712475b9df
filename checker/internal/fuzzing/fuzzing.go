// Package fuzzing decides which random runs a fuzz job makes, on which networks, and when they end.
package fuzzing

import (
	"context"
	"slices"
	"time"

	"github.com/loopfree/loopfree/checker/internal/limit"
	"github.com/loopfree/loopfree/checker/internal/random"
	"github.com/loopfree/loopfree/checker/internal/search"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model/topology"
)

// RunsPerBlock is how many runs a block has, give or take a batch.
const RunsPerBlock = 1024

// Runs are the random runs of one job.
type Runs struct {
	// Setup has no network of its own if the runs are on Random ones, of MinBridges to MaxBridges.
	Setup                  system.Setup
	Random                 bool
	MinBridges, MaxBridges int
	// WithoutRaces is the scenario as it was asked for.
	WithoutRaces system.Scenario
	Properties   invariants.Catalogue
	// Accepted says, by property, that a witness is no reason to end early.
	Accepted []bool
	// Count is the number of runs, or 0 for no fixed number.
	Count int
	// Whole rules out runs of one slice.
	Whole   bool
	Earlier []*system.Trace
	Seed    uint64
	Workers int
	Memory  uint64
	Timeout time.Duration

	// If Sharers is set, only one Block of the runs is made, and so many blocks share the memory.
	// Blocks count from 1, and block 0 has no runs.
	Block, Sharers int
	// Follow makes the one run that Schedule spells.
	Follow   bool
	Schedule []byte

	Made
}

// Made is what [Runs.Make] has done.
type Made struct {
	// Given is the system, unless the networks are random.
	Given    *system.System
	Replayed int
	// SkippedRuns and SkippedBatches count those before the block.
	SkippedRuns, SkippedBatches int
	// Enough is set if the runs ended by plan and not by the context.
	Enough bool
}

// Make makes the runs. It calls end to keep the last third of the time for shrinking a violation.
func (r *Runs) Make(ctx context.Context, meter *search.Meter, end context.CancelCauseFunc) *random.Outcome {
	// memoShare is the part of the memory for what runs remember. The garbage collector needs as much
	// again, and recording a trace needs some.
	const runsPerNetwork, runsPerBatch, smallState, fullyCheckedNetworks, memoShare = 128, 256, 64, 2, 5
	began := time.Now()
	c := random.Campaign{
		Properties: r.Properties, Seed: r.Seed, Workers: r.Workers, Runs: r.Count, BatchRuns: runsPerNetwork,
		Memory: min(random.DefaultMemory, r.Memory/memoShare/uint64(max(1, r.Sharers))),
		System: func(ctx context.Context, batch int) (*system.System, error) {
			return r.systemOn(ctx, r.Network(batch), batch >= fullyCheckedNetworks)
		},
		Found: func(property int) {
			if r.Timeout > 0 && !r.Accepted[property] {
				time.AfterFunc(r.Timeout/3*2-time.Since(began), func() { end(limit.ErrTimeout) })
			}
		},
		Enough: func(o *random.Outcome) bool {
			meter.States.Store(int64(o.Steps))
			meter.Depth.Store(int64(o.Runs))
			meter.Violations.Store(meter.ViolationsAmong(r.witnessed(o)...))
			r.Enough = r.hasEnough(o)
			return r.Enough
		},
	}
	if !r.Random {
		var err error
		// A tool that brings schedules calls this thousands of times, so the protocol's purity is only sampled.
		if r.Given, err = r.systemOn(ctx, r.Setup.Topology, r.Follow); err != nil {
			return &random.Outcome{Fault: err}
		}
		// Small batches keep all workers busy, and progress moving, where runs are long.
		c.BatchRuns = min(runsPerBatch, max(8, runsPerBatch*smallState/r.Given.ControlSlot()))
	}
	if r.Follow {
		outcome := random.Follow(ctx, r.Given, r.Properties, r.Schedule)
		r.Enough = outcome.Runs == 1
		return outcome
	}
	c.Earlier = r.playEarlier(ctx)
	for i, property := range r.Properties {
		// A saved failure may have been shrunk to a network that is none of the job's.
		if r.Random && slices.Contains(meter.Sought, property.Name) {
			c.Earlier.Findings[i] = random.Finding{}
		}
	}
	if r.Sharers > 0 && !r.keepBlock(&c) {
		r.Enough = ctx.Err() == nil
		return c.Earlier
	}
	if r.maySlice() {
		r.addSlices(ctx, &c)
	}
	return c.Run(ctx)
}

func (r *Runs) witnessed(o *random.Outcome) (properties invariants.Catalogue) {
	for i, found := range o.Findings {
		if found.Witness != nil {
			properties = append(properties, r.Properties[i])
		}
	}
	return properties
}

// keepBlock keeps the batches that begin in the block, and reports whether there are any.
func (r *Runs) keepBlock(c *random.Campaign) bool {
	batchesBefore := func(block int) int { return (max(0, block-1)*RunsPerBlock + c.BatchRuns - 1) / c.BatchRuns }
	c.FirstBatch, c.Runs = batchesBefore(r.Block), batchesBefore(r.Block+1)*c.BatchRuns
	if r.Count > 0 {
		c.Runs = min(c.Runs, r.Count)
	}
	r.SkippedBatches, r.SkippedRuns = c.FirstBatch, c.FirstBatch*c.BatchRuns
	r.Count = max(0, c.Runs-r.SkippedRuns)
	return r.Count > 0
}

// Network returns the network of a batch of runs.
func (r *Runs) Network(batch int) *topology.Topology {
	if !r.Random {
		return r.Setup.Topology
	}
	return random.Network(r.Seed, batch, r.MinBridges, r.MaxBridges)
}

func (r *Runs) systemOn(ctx context.Context, t *topology.Topology, sampling bool) (*system.System, error) {
	if r.Given != nil {
		return r.Given, nil
	}
	setup := r.Setup
	setup.Topology, setup.Sampling = t, sampling
	return system.New(ctx, setup)
}

// hasEnough leaves a while after the first violation, since one flaw often breaks several properties.
func (r *Runs) hasEnough(o *random.Outcome) bool {
	const moreRuns, moreSteps = 4000, 150_000
	if r.Count > 0 || o.Violations() == len(o.Findings) {
		return o.Runs >= r.Count || o.Violations() == len(o.Findings)
	}
	for i, found := range o.Findings {
		if found.Witness != nil && (o.Runs >= found.Run+moreRuns || o.Steps >= found.Steps+moreSteps) && !r.Accepted[i] {
			return true
		}
	}
	return false
}

// playEarlier plays saved failures as far as they still go, and on to convergence. So a failure
// comes back even if a change to the protocol has altered some of its steps.
func (r *Runs) playEarlier(ctx context.Context) *random.Outcome {
	outcome := random.NewOutcome(len(r.Properties))
	for _, trace := range r.Earlier {
		actions, err := trace.Actions()
		if err != nil || !r.couldMake(trace) {
			continue
		}
		// If the protocol no longer starts on that network, there is nothing to play.
		sys, err := r.systemOn(ctx, trace.Topology, true)
		if err == nil {
			sys, err = system.SliceOf(ctx, sys, trace)
		}
		if err == nil {
			played := random.Play(ctx, sys, r.Properties, actions)
			played.Coverage = random.Coverage{} // It is not one of the seed's runs.
			outcome.Add(played)
			r.Replayed++
		}
	}
	return outcome
}

// couldMake reports whether a trace is a run that this job could have made.
func (r *Runs) couldMake(trace *system.Trace) bool {
	for name, value := range trace.Options {
		_, bridge, _ := r.Setup.Machine.Info.OptionOf(name)
		if now, exists := r.Setup.Machine.Settings[name]; (exists || bridge != "") && now != value {
			return false
		}
	}
	scenario := trace.Scenario
	scenario.EachTurn = r.Setup.Scenario.EachTurn // That follows from which other properties are checked.
	bounds := scenario.Bounds()
	if trace.On != "" || trace.Protocol != r.Setup.Machine.Info.Name || !slices.Equal(bounds, r.WithoutRaces.Bounds()) && !slices.Equal(bounds, r.Setup.Scenario.Bounds()) {
		return false
	}
	if r.Random {
		return len(trace.Topology.Bridges) <= r.MaxBridges && len(trace.Topology.Settings) == 0
	}
	return trace.Topology.SameWiring(r.Setup.Topology)
}
