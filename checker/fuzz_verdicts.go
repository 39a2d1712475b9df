package checker

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/loopfree/loopfree/checker/internal/fuzzing"
	"github.com/loopfree/loopfree/checker/internal/limit"
	"github.com/loopfree/loopfree/checker/internal/random"
	"github.com/loopfree/loopfree/internal/system"
)

// fuzzer turns what random runs found into a result.
type fuzzer struct {
	*Fuzzed
	job   FuzzJob
	runs  *fuzzing.Runs
	skip  []string
	began time.Time
	// stopped is why the context of the runs ended, if it did.
	stopped error
}

// sumUp gives the overall verdict, and says of each pass whether races were among the runs.
func (r *Fuzzed) sumUp() {
	r.conclude()
	if r.Verdict == Holds { // Examples say nothing of other runs.
		r.Verdict = NotFound
	}
	races := RacesNone
	if r.Job.widest().HasExtraHellos() {
		races = RacesSampled
	}
	for i, p := range r.Properties {
		if p.Verdict == NotFound {
			r.Properties[i].Races = races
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
	options := f.job.Options
	if options.Timeout > 0 {
		options.Timeout = max(leastTime, (options.Timeout-time.Since(f.began))/time.Duration(parts))
	}
	return options.watch(ctx, nil)
}

// explainNoSystem is for a network on which there was no first state. What the runs before it
// found is kept.
func (f *fuzzer) explainNoSystem(ctx context.Context, o *random.Outcome) error {
	cause := o.Fault
	if errors.Is(cause, context.Canceled) {
		f.giveUp(f.stopped)
		return nil
	}
	retracing, stop := f.afterwards(ctx, 1)
	defer stop()
	f.Job.Topology = f.runs.Network(f.runs.SkippedBatches + o.Batches)
	if err := f.explainFailedStart(retracing, cause); err != nil {
		return err
	}
	o.Fault = nil
	if o.Violations() > 0 {
		f.judge(ctx, o)
	}
	return nil
}

// judge shrinks what the runs found, and gives each property its verdict.
func (f *fuzzer) judge(ctx context.Context, o *random.Outcome) {
	// Shrinking leaves half the time, since a violation that is not recorded is lost.
	ctx, stop := f.afterwards(ctx, 1)
	defer stop()
	shrinking, stopShrinking := f.afterwards(ctx, 2)
	defer stopShrinking()
	f.cover(o)
	for i, p := range f.Properties {
		if o.Findings[i].Witness != nil && slices.Contains(f.skip, p.Property.Name) {
			o.Findings[i].Witness = nil
			f.Properties[i].Reason = "a run seems to violate it, but only an earlier job's counterexample was kept"
		}
	}
	budget := uint64(random.ShrinkBudget)
	if f.runs.Follow { // The tool that brought the schedule does its own shrinking.
		budget = 0
	}
	o.Shrink(shrinking, f.runs.Properties, f.job.Seed, budget)
	recording, stopRecording := limit.WithOvertime(ctx, limit.ShortOvertime)
	defer stopRecording()
	if o.Fault != nil {
		f.Fault = recordFault(o.Fault, o.FaultSystem, o.FaultPath)
		if f.Fault.Run != nil {
			f.Failures = append(f.Failures, f.Fault.Run.Trace)
		}
	}
	// The timeout is the normal end only of runs that were not counted out.
	cutShort := !f.runs.Enough && (!errors.Is(f.stopped, ErrTimeout) || o.Runs == 0 || f.runs.Count > 0)
	for i, found := range o.Findings[:len(f.Properties)] {
		switch p := &f.Properties[i]; {
		case found.Witness != nil:
			f.report(shrinking, recording, p, found, o.Goal(f.runs.Properties, i))
		case f.Fault != nil || cutShort || p.Verdict != Unknown || p.Reason != "":
		case isSometimes(p.Property):
			p.Verdict, p.Reason = NotFound, "no run reached it"
		case !found.Arose:
			p.Verdict, p.Vacuous, p.Reason = NotFound, true, p.Property.Vacuous
		case found.Doubt != "":
			p.Verdict, p.Reason = NotFound, found.Doubt+atItsLimit
		case f.runs.Given != nil:
			p.Verdict, p.Reason = NotFound, f.runs.Given.Idle()
			p.Vacuous = p.Reason != ""
		default:
			p.Verdict = NotFound
		}
	}
	switch {
	case f.Fault != nil:
		f.giveUp(errFault)
	case !cutShort || f.stopped == nil:
	case f.runs.Count > 0:
		f.giveUp(fmt.Errorf("%w after %d of %d runs", f.stopped, o.Runs, f.runs.Count))
	default:
		f.giveUp(f.stopped)
	}
}

func (f *fuzzer) report(shrinking, recording context.Context, p *PropertyResult, found random.Finding, goal random.Goal) {
	if found.Run > 0 {
		found.Run += f.runs.SkippedRuns
	}
	// An example on a smaller network would say nothing of the job's.
	failure := !isSometimes(p.Property)
	if failure && f.runs.Random {
		found.ShrinkNetwork(shrinking, goal, f.job.Seed, true)
	}
	if steps := len(found.Witness.Actions); steps*found.System.ControlSlot() > 3*random.LargestRecord {
		p.Reason = fmt.Sprintf("run %d seems to %s it, but its %d steps are too many to record and check", found.Run, p.verb(), steps)
		return
	}
	c, err := f.job.confirm(recording, found.System, *found.Witness, p.Property)
	if err == nil && failure {
		f.Failures = append(f.Failures, c.Trace)
	}
	if err == nil && failure && f.job.ShrinkNetwork && !f.runs.Random {
		found.ShrinkNetwork(shrinking, goal, f.job.Seed, false)
		if smaller, cause := f.job.confirm(recording, found.System, *found.Witness, p.Property); !errors.Is(cause, context.Canceled) {
			c, err = smaller, cause
		}
	}
	if err != nil {
		f.explainNoCounterexample(p, found.Witness, err)
		return
	}
	p.witness(c)
	if failure {
		f.FoundIn[p.Property.Name] = found.Run
	}
}

func (f *fuzzer) cover(o *random.Outcome) {
	f.States.SetUint64(o.Steps)
	c := &f.Coverage
	c.Runs, c.Sliced, c.Converged, c.Overflowed, c.Overlong = o.Runs, o.Sliced, o.Converged, o.Overflowed, o.Overlong
	c.Cut = o.Cut
	for kind, n := range o.Disturbances {
		if n > 0 {
			c.Disturbances[system.ActionKind(kind).String()] = n
		}
	}
	c.Replayed, c.Networks = f.runs.Replayed, o.Batches
	if f.runs.Random {
		return
	}
	c.Networks = 1
	for failure := range o.Failed {
		if failure.Kind == system.FailLink {
			f.FailedLinks = append(f.FailedLinks, int(failure.At))
		} else {
			f.FailedBridges = append(f.FailedBridges, int(failure.At))
		}
	}
	f.countFailed()
}

func (r *Fuzzed) countFailed() {
	for _, failed := range []*[]int{&r.FailedLinks, &r.FailedBridges} {
		slices.Sort(*failed)
		*failed = slices.Compact(*failed)
	}
	r.Coverage.LinksFailed, r.Coverage.BridgesFailed = len(r.FailedLinks), len(r.FailedBridges)
}
