package checker

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/loopfree/loopfree/checker/internal/random"
	"github.com/loopfree/loopfree/checker/internal/search"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/model/network"
)

// Fuzzed is the outcome of random runs. No verdict in it is [Holds], and States counts the steps
// taken. A counterexample may be on a smaller network than the job's. For random networks the
// job's topology has a name and no bridges.
type Fuzzed struct {
	*Result
	Coverage Coverage
	// FoundIn maps each violated property to the run that found it, from 1, or 0 for an earlier failure.
	FoundIn map[string]int
	// Failures holds the traces to give as [FuzzJob.Earlier] next time.
	Failures []*network.Trace
	// FailedLinks and FailedBridges index those of a given network that failed in some run.
	FailedLinks, FailedBridges []int
	// Jobs is set if the result was put together from recorded jobs.
	Jobs *Jobs
}

// Coverage says what random runs have tried.
type Coverage struct {
	Runs int `json:"runs"`
	// Converged counts the runs that ended converged. Overflowed counts those cut short because a
	// queue passed its cap, and Overlong those that neither converged nor came round.
	Converged  int `json:"converged"`
	Overflowed int `json:"overflowed"`
	Overlong   int `json:"overlong"`
	// Replayed counts the earlier failures that were played first.
	Replayed int `json:"replayed"`
	// Networks counts the networks drawn, or is 1.
	Networks int `json:"networks"`
	// Disturbances counts steps by the name of their [system.ActionKind].
	Disturbances map[string]int `json:"disturbances"`
	// LinksFailed and BridgesFailed count those of a given network that failed in some run.
	LinksFailed   int `json:"links_failed"`
	BridgesFailed int `json:"bridges_failed"`
}

// sumUp gives the overall verdict, in which an open question outweighs [NotFound].
func (r *Fuzzed) sumUp() {
	r.Verdict = NotFound
	races := RacesNone
	if r.Job.widest().HasExtraHellos() {
		races = RacesSampled
	}
	for i, p := range r.Properties {
		if p.Verdict == NotFound {
			r.Properties[i].Races = races
		} else if r.Verdict != Violated {
			r.Verdict = p.Verdict
		}
	}
}

func (j FuzzJob) newFuzzed() *Fuzzed {
	r := &Fuzzed{Result: j.newResult(), FoundIn: map[string]int{}, Coverage: Coverage{Disturbances: map[string]int{}}}
	r.Engine, r.Bounds = "random", j.bounds(j.widest())
	if len(j.Topology.Bridges) == 0 {
		r.Bounds = append(r.Bounds, j.generatedBounds()...)
	}
	return r
}

// afterwards returns the context for the work that follows the runs, which has one of so many
// parts of the time that they left.
func (f *fuzzer) afterwards(ctx context.Context, parts int) (_ context.Context, stop func()) {
	const leastTime = time.Second
	options := f.Options
	if options.Progress = nil; options.Timeout > 0 {
		options.Timeout = max(leastTime, (options.Timeout-time.Since(f.began))/time.Duration(parts))
	}
	return options.watch(ctx, new(search.Meter))
}

// explainNoSystem is for a network on which there was no first state. What the runs before it
// found is kept.
func (f *fuzzer) explainNoSystem(ctx context.Context, r *Fuzzed, o *random.Outcome) error {
	cause := o.Fault
	if errors.Is(cause, context.Canceled) {
		r.giveUp(f.stopped)
		return nil
	}
	retracing, stop := f.afterwards(ctx, 1)
	defer stop()
	r.Job.Topology = f.networkOf(f.skipped.batches + o.Batches)
	if err := r.explainFailedStart(retracing, cause); err != nil {
		return err
	}
	if o.Fault = nil; o.Violations() > 0 {
		f.conclude(ctx, r, o)
	}
	return nil
}

// conclude shrinks what the runs found, and gives each property its verdict.
func (f *fuzzer) conclude(ctx context.Context, r *Fuzzed, o *random.Outcome) {
	// Shrinking leaves half the time, since a violation that is not recorded is lost.
	ctx, stop := f.afterwards(ctx, 1)
	defer stop()
	shrinking, stopShrinking := f.afterwards(ctx, 2)
	defer stopShrinking()
	if f.cover(r, o); f.block != nil {
		f.block.dropRepeats(r, o)
	}
	o.Shrink(shrinking, f.Properties, f.Seed, f.shrinkBudget)
	recording, stopRecording := withOvertime(ctx, shortOvertime)
	defer stopRecording()
	if o.Fault != nil {
		r.Fault = &Fault{Err: o.Fault}
		if r.Fault.Run, _ = o.FaultSystem.Record(o.FaultPath); r.Fault.Run != nil { // Its error is the fault.
			r.Failures = append(r.Failures, r.Fault.Run.Trace)
		}
	}
	// The timeout is the normal end only of runs that were not counted out.
	cutShort := !f.enough && (!errors.Is(f.stopped, ErrTimeout) || o.Runs == 0 || f.Runs > 0)
	for i, found := range o.Findings {
		switch p := &r.Properties[i]; {
		case found.Witness != nil:
			f.report(shrinking, recording, r, p, found, o.Goal(f.Properties, i))
		case r.Fault != nil || cutShort || p.Verdict != Unknown || p.Reason != "":
		case !found.Arose:
			p.Verdict, p.Vacuous, p.Reason = NotFound, true, p.Property.Vacuous
		case found.Doubt != "":
			p.Verdict, p.Reason = NotFound, found.Doubt+", which is the protocol's limit; no run that was examined shows it going round a cycle"
		case f.given != nil:
			p.Verdict, p.Reason = NotFound, f.given.Idle()
			p.Vacuous = p.Reason != ""
		default:
			p.Verdict = NotFound
		}
	}
	switch {
	case r.Fault != nil:
		r.giveUp(errFault)
	case !cutShort || f.stopped == nil:
	case f.Runs > 0:
		r.giveUp(fmt.Errorf("%w after %d of %d runs", f.stopped, o.Runs, f.Runs))
	default:
		r.giveUp(f.stopped)
	}
}

func (f *fuzzer) report(shrinking, recording context.Context, r *Fuzzed, p *PropertyResult, found random.Finding, goal random.Goal) {
	if found.Run > 0 {
		found.Run += f.skipped.runs
	}
	if f.random {
		found.ShrinkNetwork(shrinking, goal, f.Seed, true)
	}
	if steps := len(found.Witness.Actions); steps*found.System.ControlSlot() > 3*random.LargestRecord {
		p.Reason = fmt.Sprintf("run %d seems to violate it, but its %d steps are too many to record and check", found.Run, steps)
		return
	}
	c, err := newCounterexample(recording, found.System, *found.Witness, p.Property)
	if err == nil {
		f.trim(c)
		r.Failures = append(r.Failures, c.Trace)
	}
	if err == nil && f.ShrinkNetwork && !f.random {
		found.ShrinkNetwork(shrinking, goal, f.Seed, false)
		if smaller, cause := newCounterexample(recording, found.System, *found.Witness, p.Property); !errors.Is(cause, context.Canceled) {
			c, err = smaller, cause
		}
	}
	if err != nil {
		r.explainNoCounterexample(p, found.Witness, err)
		return
	}
	f.trim(c)
	p.Verdict, p.Reason, p.Counterexample, r.FoundIn[p.Property.Name] = Violated, "", c, found.Run
}

func (f *fuzzer) cover(r *Fuzzed, o *random.Outcome) {
	r.States.SetUint64(o.Steps)
	c := &r.Coverage
	c.Runs, c.Converged, c.Overflowed, c.Overlong = o.Runs, o.Converged, o.Overflowed, o.Overlong
	for kind, n := range o.Disturbances {
		if n > 0 {
			c.Disturbances[system.ActionKind(kind).String()] = n
		}
	}
	if c.Replayed, c.Networks = f.replayed, o.Batches; f.random {
		return
	}
	c.Networks = 1
	for failure := range o.Struck {
		if failure.Kind == system.FailLink {
			r.FailedLinks = append(r.FailedLinks, int(failure.At))
		} else {
			r.FailedBridges = append(r.FailedBridges, int(failure.At))
		}
	}
	r.countFailed()
}

func (r *Fuzzed) countFailed() {
	for _, failed := range []*[]int{&r.FailedLinks, &r.FailedBridges} {
		slices.Sort(*failed)
		*failed = slices.Compact(*failed)
	}
	r.Coverage.LinksFailed, r.Coverage.BridgesFailed = len(r.FailedLinks), len(r.FailedBridges)
}
