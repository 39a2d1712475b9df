package checker

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/loopfree/loopfree/checker/internal/limit"
	"github.com/loopfree/loopfree/checker/internal/search"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model/network"
)

// Prepare returns the job with its defaults filled in, and the setup of all the runs that it may make.
func (j Job) Prepare() (Job, network.Setup, error) {
	j, err := j.completed()
	setup := j.setup()
	setup.Scenario = j.widest()
	return j, setup, err
}

// Judge returns the violation of a property that a run ends in, or nil if there is no certain one. For a
// property of some state, a violation stands for a run that ends in such a state.
// The error is the context's, [network.ErrQueueCap], or a fault in the property or a data plane.
func Judge(ctx context.Context, run *network.Run, property invariants.Property) (*invariants.Violation, error) {
	return search.Judge(ctx, run, dual(property))
}

// CheckAfter is [Check] for only what can follow a run, which must be of the setup that [Job.Prepare] gives.
// Each run in the result begins with that one. A property of some state that cannot follow it is [NotFound].
func CheckAfter(ctx context.Context, job Job, before *network.Run) (*Result, error) {
	job.EachFailure, job.Mishaps = false, nil
	result, err := checkBy(ctx, job, func(ctx context.Context, r *Result, meter *search.Meter) error {
		return r.searchAfter(ctx, meter, before)
	})
	if err != nil {
		return nil, err
	}
	result.Bounds = slices.Insert(result.Bounds, 0, fmt.Sprintf("only what can follow step %d of this run", len(before.Actions)))
	return result, nil
}

func (r *Result) searchAfter(ctx context.Context, meter *search.Meter, before *network.Run) error {
	sys, err := system.After(before, r.Job.Scenario.AnyHellos)
	if err != nil {
		return err
	}
	asked := r.Job.Properties
	r.Job.Properties = slices.Clone(asked)
	for i, property := range asked {
		r.Job.Properties[i] = confirmedAfter(before, property)
		r.Properties[i].Property = r.Job.Properties[i]
	}
	if err := r.searchSystem(ctx, meter, sys, sys); err != nil {
		return err
	}
	r.Job.Properties = asked
	ctx, stop := limit.WithOvertime(ctx, limit.ShortOvertime)
	defer stop()
	if r.Fault != nil && r.Fault.Run != nil {
		r.Fault.Run, _ = joined(before, r.Fault.Run) // Its error is the fault.
	}
	for i, property := range asked {
		r.Properties[i].Property = property
		r.lengthen(ctx, &r.Properties[i], before)
	}
	return nil
}

// confirmedAfter returns a property that settles its doubts from the whole run, not only from the part that is searched.
func confirmedAfter(before *network.Run, property invariants.Property) invariants.Property {
	if confirm := property.Confirm; confirm != nil {
		property.Confirm = func(rest *network.Run, v *invariants.Violation) bool {
			whole, err := joined(before, rest)
			return err == nil && confirm(whole, v)
		}
	}
	return property
}

// joined returns one run followed by the steps of another, on the first one's system.
func joined(before, rest *network.Run) (*network.Run, error) {
	recording := system.Resume(before, len(before.Actions))
	for _, a := range rest.Actions {
		if failed, err := recording.Take(a); err != nil {
			return failed, err
		}
	}
	return recording.Run(), nil
}

// lengthen makes a counterexample or an example begin at the real start, and has it judged afresh.
func (r *Result) lengthen(ctx context.Context, p *PropertyResult, before *network.Run) {
	rest := p.Example
	if p.Counterexample != nil {
		rest = p.Counterexample.Run
	}
	if rest == nil {
		return
	}
	run, err := joined(before, rest)
	run.Trace.Property = p.Property.Name
	if rest.Trace.RepeatFrom > 0 {
		run.Trace.RepeatFrom = len(before.Actions) + rest.Trace.RepeatFrom
	}
	var v *invariants.Violation
	if err == nil {
		v, err = Judge(ctx, run, p.Property)
	}
	if v != nil {
		p.witness(&Counterexample{Run: run, Violation: v})
		return
	}
	err = cmp.Or(err, fmt.Errorf("the run that was found for %s does not %s it when played from the start", p.Property.Name, p.verb()))
	*p = PropertyResult{Property: p.Property, Verdict: Unknown}
	r.explainNoCounterexample(p, &search.Witness{Actions: run.Actions}, err)
}
