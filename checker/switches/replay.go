package switches

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/dustin/go-humanize/english"

	"github.com/loopfree/loopfree/algorithms/rstp"
	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/network"
)

// ReplayJob is a trace of rstp, from a model or from real bridges.
type ReplayJob struct {
	Trace *network.Trace
	// Properties must have the trace's.
	Properties invariants.Catalogue
	// Runs is how many random runs are made near the trace, if its own steps do not violate its property.
	Runs int
	Seed uint64
	// Timeout is unlimited if zero.
	Timeout time.Duration
}

// Replay is [checker.Replay] on real bridges. Departure is set if they part from the trace. The verdict is then
// still Violated if the rest of its steps, or a run near them, violate its property. Errors are as for [Fuzz].
func Replay(ctx context.Context, job ReplayJob, o Options) (*checker.Replayed, error) {
	j, err := job.job()
	if err != nil {
		return nil, err
	}
	b, err := open(ctx, j, o)
	if err != nil {
		return nil, err
	}
	defer b.device.Close()
	r := &checker.Replayed{Result: b.newResult("replay")}
	found, runs, err := b.replay(ctx, job, r)
	switch {
	case err != nil && !isLimit(err):
		return nil, err
	case found != nil:
		c, err := found.counterexample()
		if err != nil {
			return nil, err
		}
		r.Verdict, r.Properties[0].Verdict, r.Properties[0].Counterexample = checker.Violated, checker.Violated, c
	case err != nil:
		r.Stopped = err
	case len(j.Properties) == 0:
		r.Stopped = errors.New("the trace ends in no violation")
	case runs == 0:
		r.Stopped = fmt.Errorf("on %s, the trace's steps do not violate %s", b.device.Name, job.Trace.Property)
	default:
		r.Stopped = fmt.Errorf("on %s, %s is violated neither by the trace's steps nor in %s near them",
			b.device.Name, job.Trace.Property, english.Plural(runs, "run", ""))
	}
	if r.Stopped != nil && len(r.Properties) > 0 {
		r.Properties[0].Reason = r.Stopped.Error()
	}
	r.Elapsed = time.Since(b.began)
	return r, nil
}

// job returns the job in which the trace's own failures, and no others, may happen.
func (job ReplayJob) job() (j checker.Job, err error) {
	trace := job.Trace
	actions, err := trace.Actions()
	switch {
	case err != nil:
		return j, err
	case trace.Protocol != "rstp":
		return j, fmt.Errorf("real bridges run rstp, and the trace is of %.40q", trace.Protocol)
	case job.Runs < 0:
		return j, fmt.Errorf("the number of runs cannot be negative (%d)", job.Runs)
	}
	j = checker.Job{Topology: trace.Topology, Scenario: trace.Scenario}
	j.Seed, j.Timeout = job.Seed, job.Timeout
	j.Machine, err = rstp.Definition().Configure(trace.Options)
	if err == nil && trace.Property != "" {
		j.Properties, err = job.Properties.Select(trace.Property)
	}
	if err != nil || trace.On != "" {
		return j, err
	}
	j.Scenario = confine(trace, actions)
	if slices.ContainsFunc(actions, func(a system.Action) bool { return a.Kind == system.ExtraHello }) {
		j.Scenario.Hellos = helloTime // That is how long a real bridge may take to send one.
	}
	return j, nil
}

// confine returns the scenario of a trace with only its own failures and repairs, no racing hellos, and no merging.
func confine(trace *network.Trace, actions []system.Action) network.Scenario {
	was := trace.Scenario
	s := network.Scenario{
		Cold: was.Cold, QueueCap: was.QueueCap, Unordered: was.Unordered, Reorders: was.Reorders, Losses: was.Losses,
		Duplicates: was.Duplicates, EagerTimers: was.EagerTimers,
	}
	for i, a := range actions {
		switch a.Kind {
		case system.FailLink:
			s.FailLinks = append(s.FailLinks, trace.Steps[i].Link)
		case system.FailBridge:
			s.FailBridges = append(s.FailBridges, trace.Steps[i].Bridge)
		case system.RepairLink, system.RepairBridge:
			s.Repairs++
		}
	}
	return s
}

// replay follows the trace, and then makes runs that follow it part of the way. It returns how many of those.
func (b *bench) replay(ctx context.Context, job ReplayJob, r *checker.Replayed) (_ *finding, runs int, _ error) {
	trace := job.Trace
	s, err := b.begin(ctx, trace.Topology, b.job.Properties)
	if err != nil {
		return nil, 0, err
	}
	f := newFollower(s, trace)
	f.compareStart(ctx)
	err = f.follow(len(trace.Steps))
	if err == nil {
		err = s.finish()
	}
	s.end()
	r.Run, r.Departure = s.Run(), f.departure
	r.States.SetInt64(int64(len(r.Run.Moments)))
	if isFinished(err) {
		if err != nil {
			r.Departure = cmp.Or(r.Departure, &network.Departure{Step: f.number, Reason: err.Error()})
		}
		err = s.record("replay")
	}
	if len(s.found) == 0 {
		return nil, 0, err
	}
	if s.found[0] != nil || err != nil {
		return s.found[0], 0, err
	}
	for ; runs < job.Runs; runs++ {
		found, err := b.runNear(ctx, job, runs)
		if found != nil {
			r.Departure = cmp.Or(r.Departure, &network.Departure{Step: len(trace.Steps), Reason: "the trace's steps do not violate " + trace.Property})
			found, err = b.shrink(ctx, found, b.job.Properties[0])
		}
		if found != nil || err != nil {
			return found, runs, err
		}
	}
	return nil, runs, nil
}

// runNear follows the trace for some steps, and goes on at random. Later runs leave it earlier.
func (b *bench) runNear(ctx context.Context, job ReplayJob, run int) (*finding, error) {
	s, err := b.begin(ctx, job.Trace.Topology, b.job.Properties)
	if err != nil {
		return nil, err
	}
	defer s.end()
	steps := len(job.Trace.Steps)
	err = newFollower(s, job.Trace).follow(steps - steps*run/job.Runs)
	if err == nil {
		err = s.wander(job.Seed, run)
	}
	if isFinished(err) {
		err = s.record(fmt.Sprint("near-", run+1))
	}
	return s.found[0], err
}

// sendsBursts reports whether a machine's steps, with these settings, send what a real bridge's do.
func sendsBursts(settings model.Settings) bool { return cmp.Or(settings["like"], "none") != "none" }
