package checker

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/loopfree/loopfree/checker/internal/portfolio"
	"github.com/loopfree/loopfree/checker/internal/search"
	"github.com/loopfree/loopfree/internal/crash"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/network"
)

// Check explores every interleaving that the job's scenario allows. The error is for a job that
// makes no sense. Running out of time or memory, and a bug in the protocol or the checker, are in the result.
func Check(ctx context.Context, job Job) (*Result, error) {
	job, err := job.completed()
	if err != nil {
		return nil, err
	}
	began, meter := time.Now(), new(search.Meter)
	ctx, stop := job.watch(ctx, meter)
	defer stop()

	result := job.newResult()
	returned, err := await(ctx, func() error { return result.search(ctx, meter) })
	if cause := context.Cause(ctx); crash.Is(cause) {
		err = cause
	}
	if !returned || crash.Is(err) {
		// The search may still be writing to its result, or may have left it half written.
		unknown := job.newResult()
		unknown.States = meter.Found()
		unknown.giveUp(cmp.Or(err, context.Cause(ctx)))
		return unknown.after(began), nil
	}
	if err != nil {
		return nil, err
	}
	return result.after(began), nil
}

// after completes the result of a search that began at some time.
func (r *Result) after(began time.Time) *Result {
	r.conclude()
	r.Elapsed = time.Since(began)
	return r
}

func (r *Result) search(ctx context.Context, meter *search.Meter) error {
	sys, err := system.New(ctx, r.Job.setup())
	if err != nil {
		return r.explainFailedStart(ctx, err)
	}
	j := r.Job
	if j.EachFailure && countFailures(sys) > mostFailures {
		return fmt.Errorf("the budgets allow more than %d sets of failures, which is too many to list", mostFailures)
	}
	outcome, err := portfolio.Search(ctx, portfolio.Request{
		Question: search.Question{
			System: sys, Properties: j.Properties, Workers: j.Workers, Memory: j.Memory, Seed: j.Seed, NoReduction: j.NoReduction, Meter: meter,
		},
		Engine: j.Engine, Races: j.addsRaces(), EachFailure: j.EachFailure,
	})
	if err != nil {
		return r.explainFailedStart(ctx, err)
	}
	r.absorb(ctx, sys, outcome)
	r.countDecided(sys, outcome)
	r.Bounds = j.bounds(r.Searched())
	if outcome.Sliced {
		r.Bounds = append(r.Bounds, sliceBound(j.Machine.Traits))
	}
	return nil
}

func sliceBound(traits model.Traits) string {
	if traits.SliceCaveat != "" {
		return fmt.Sprintf("one destination at a time (%s)", traits.SliceCaveat)
	}
	return "one destination at a time"
}

// giveUp says why the properties without a verdict have none.
func (r *Result) giveUp(reason error) {
	if crash.Is(reason) {
		r.Fault, reason = &Fault{Err: reason}, errFault
	}
	r.Stopped = reason
	for i := range r.Properties {
		if p := &r.Properties[i]; p.Verdict == Unknown && p.Reason == "" {
			p.Reason = reason.Error()
		}
	}
}

var errFault = errors.New("a fault stopped the search")

// absorb turns the engines' answers into verdicts.
func (r *Result) absorb(ctx context.Context, whole *system.System, o portfolio.Outcome) {
	r.States = o.States
	stopped := publicReason(o.Stopped)
	if o.Fault != nil {
		r.Fault = &Fault{Err: o.Fault}
		if o.FaultSystem != nil {
			r.Fault.Run, _ = o.FaultSystem.Record(o.FaultPath) // Its error is the fault.
		}
	}
	recording, stop := withOvertime(ctx, checkOvertime)
	defer stop()
	var deciders []string
	for i, e := range o.Evidence {
		r.decide(recording, &r.Properties[i], whole, e, &o)
		if r.Properties[i].Verdict != Unknown {
			deciders = slices.Concat(deciders, e.Engines, o.Counters)
		}
	}
	r.addFailures(recording, whole, o)
	slices.Sort(deciders)
	r.Engine = cmp.Or(strings.Join(slices.Compact(deciders), "+"), r.Engine)
	if stopped == nil {
		stopped = context.Cause(ctx)
	}
	for _, p := range r.Properties {
		switch {
		case p.Verdict != Unknown || p.Reason != "":
		case r.Fault != nil:
			r.giveUp(errFault)
		case stopped != nil:
			r.giveUp(stopped)
		}
	}
}

func (r *Result) decide(ctx context.Context, p *PropertyResult, whole *system.System, e portfolio.Evidence, o *portfolio.Outcome) {
	switch {
	case e.Witness != nil:
		c, err := newCounterexample(ctx, e.System, *e.Witness, p.Property)
		if err != nil {
			r.explainNoCounterexample(p, e.Witness, err)
			return
		}
		r.Job.trim(c)
		p.Verdict, p.Counterexample, c.Shortest = Violated, c, e.Shortest
	case r.Fault != nil:
	case !e.Exhausted:
		if r.Job.Engine == "local" {
			p.Reason = e.Unproved
		}
	case e.Overflowed:
		p.Reason = network.ErrQueueCap.Error() + "; raise --queue-cap or lower the budgets"
	case e.Doubt != "":
		p.Reason = e.Doubt + ", which is the protocol's limit; no run that was examined shows it going round a cycle"
	case !e.Arose:
		p.Verdict, p.Vacuous, p.Reason = Holds, true, p.Property.Vacuous
	default:
		p.Verdict, p.Reason = Holds, whole.Idle()
		p.Vacuous = p.Reason != ""
	}
	if p.Verdict == Holds {
		p.Races = r.Job.racesOf(e, o.Hellos)
	}
	if p.Races == RacesSampled && o.RaceFault != nil && !p.Vacuous {
		p.Reason = "a race leads to a fault in the code: " + o.RaceFault.Error()
	}
}

// explainNoCounterexample takes in an error of [newCounterexample].
func (r *Result) explainNoCounterexample(p *PropertyResult, w *search.Witness, err error) {
	const unchecked = "a run of %d steps seems to violate it, but there was no %s left to check that; raise %s"
	switch {
	case errors.Is(err, ErrMemory):
		p.Reason = fmt.Sprintf(unchecked, len(w.Actions), "memory", "--memory")
	case errors.Is(err, context.Canceled):
		p.Reason = fmt.Sprintf(unchecked, len(w.Actions), "time", "--timeout")
	default:
		r.Fault = cmp.Or(r.Fault, &Fault{Err: err})
	}
}

// newCounterexample plays a witness again, with related steps together, and has it judged afresh.
func newCounterexample(ctx context.Context, sys *system.System, w search.Witness, property invariants.Property) (*Counterexample, error) {
	const longestRegrouped = 200
	judged := func(actions []system.Action) (*Counterexample, error) {
		run, err := sys.RecordWithin(ctx, actions)
		if err != nil {
			return nil, err
		}
		run.Trace.Property, run.Trace.RepeatFrom = property.Name, w.RepeatFrom
		v, err := search.Judge(ctx, run, property)
		if err == nil && v == nil {
			err = fmt.Errorf("the run that was found for %s does not violate it when played again", property.Name)
		}
		return &Counterexample{Run: run, Violation: v}, err
	}
	c, err := judged(w.Actions)
	if errors.Is(err, context.Canceled) {
		err = errors.Join(err, context.Cause(ctx))
	}
	if err != nil {
		return nil, err
	}
	if w.RepeatFrom == 0 && len(w.Actions) <= longestRegrouped {
		if regrouped, err := judged(c.Regroup()); err == nil {
			c = regrouped
		}
	}
	return c, nil
}
