package checker

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/loopfree/loopfree/checker/internal/limit"
	"github.com/loopfree/loopfree/checker/internal/portfolio"
	"github.com/loopfree/loopfree/checker/internal/search"
	"github.com/loopfree/loopfree/internal/crash"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model/network"
)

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

// recordFault plays the path to a fault. There is no system if the fault is met at power-on.
func recordFault(err error, sys *system.System, path []system.Action) *Fault {
	fault := &Fault{Err: err}
	if sys != nil {
		fault.Run, _ = sys.Record(path) // Its error is the fault.
	}
	return fault
}

// absorb turns the engines' answers into verdicts.
func (r *Result) absorb(ctx context.Context, whole *system.System, o portfolio.Outcome) {
	r.States = o.States
	stopped := limit.OfEngine(o.Stopped)
	if o.Fault != nil {
		r.Fault = recordFault(o.Fault, o.FaultSystem, o.FaultPath)
	}
	recording, stop := limit.WithOvertime(ctx, limit.LongOvertime)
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
	for i, p := range r.Properties {
		switch {
		case p.Verdict != Unknown || p.Reason != "":
		case r.Fault != nil:
			r.giveUp(errFault)
		case stopped != nil:
			r.giveUp(stopped)
		case r.Job.UntilViolation:
			r.Properties[i].Reason = "the search ended at a violation"
		}
	}
}

func (r *Result) decide(ctx context.Context, p *PropertyResult, whole *system.System, e portfolio.Evidence, o *portfolio.Outcome) {
	switch {
	case e.Witness != nil:
		c, err := r.Job.confirm(ctx, e.System, *e.Witness, p.Property)
		if err != nil {
			r.explainNoCounterexample(p, e.Witness, err)
			return
		}
		c.Shortest = e.Shortest
		p.witness(c)
		return
	case r.Fault != nil:
	case !e.Exhausted:
		if r.Job.Engine != "auto" {
			p.Reason = e.Unproved
		}
	case e.Overflowed:
		p.Reason = network.ErrQueueCap.Error() + "; raise --queue-cap or lower the budgets"
	case e.Unfinished:
		p.Reason = "the bounds cut a run before it got there; raise them"
	case e.Doubt != "":
		p.Reason = e.Doubt + atItsLimit
	case !e.Arose:
		p.Verdict, p.Vacuous, p.Reason = Holds, true, p.Property.Vacuous
	default:
		p.Verdict, p.Reason = Holds, whole.Idle()
		p.Vacuous = p.Reason != ""
	}
	p.Cut = e.Cut
	if p.Verdict == Holds {
		p.Races = r.Job.racesOf(e, o.Hellos)
	}
	if p.Races == RacesSampled && o.RaceFault != nil && !p.Vacuous {
		p.Reason = "a race leads to a fault in the code: " + o.RaceFault.Error()
	}
	if p.Verdict == Holds && isSometimes(p.Property) {
		p.turnProof(o.RaceFault)
	}
}

// explainNoCounterexample takes in an error of [Job.confirm].
func (r *Result) explainNoCounterexample(p *PropertyResult, w *search.Witness, err error) {
	const unchecked = "a run of %d steps seems to %s it, but there was no %s left to check that; raise %s"
	switch {
	case errors.Is(err, ErrMemory):
		p.Reason = fmt.Sprintf(unchecked, len(w.Actions), p.verb(), "memory", "--memory")
	case errors.Is(err, context.Canceled):
		p.Reason = fmt.Sprintf(unchecked, len(w.Actions), p.verb(), "time", "--timeout")
	default:
		r.Fault = cmp.Or(r.Fault, &Fault{Err: err})
	}
}

// atItsLimit ends the reason for a counter that reached its limit in a way that may or may not be counting to infinity.
const atItsLimit = ", which is the protocol's limit; no run that was examined shows it going round a cycle"

// confirm turns a witness into a counterexample. One that needed no added hello is within the job's own bounds.
func (j Job) confirm(ctx context.Context, sys *system.System, w search.Witness, property invariants.Property) (*Counterexample, error) {
	run, v, err := search.Confirm(ctx, sys, w, dual(property))
	if err != nil {
		return nil, err
	}
	if j.addsRaces() && !slices.ContainsFunc(run.Actions, func(a system.Action) bool { return a.Kind == system.ExtraHello }) {
		run.Trace.Scenario.AnyHellos = false
	}
	return &Counterexample{Run: run, Violation: v}, nil
}
