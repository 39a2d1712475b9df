package checker

import (
	"context"
	"errors"

	"github.com/loopfree/loopfree/checker/internal/limit"
	"github.com/loopfree/loopfree/checker/internal/search"
	"github.com/loopfree/loopfree/internal/crash"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model/network"
)

// explainFailedStart fills in the result when there is no first state to search from. It returns
// the error if the job itself is to blame.
func (r *Result) explainFailedStart(ctx context.Context, err error) error {
	_, faulty := errors.AsType[*network.Fault](err)
	switch {
	case crash.Is(err):
		r.giveUp(err)
		return nil
	case faulty:
		r.Fault = &Fault{Err: err}
	case ctx.Err() != nil:
		r.giveUp(context.Cause(ctx))
		return nil //nolint:nilerr // Running out of time is a result.
	case !errors.Is(err, network.ErrNoConvergence):
		return err
	}
	// Where only private fields go on changing, a run would take long and show no violation.
	if why, ok := errors.AsType[*system.Restless](err); !ok || why.Remedy == "" {
		r.retraceStart(ctx)
	}
	if r.Fault != nil {
		err = errFault
	}
	r.giveUp(err)
	return nil
}

// retraceStart runs from power-on step by step, to get a trace of the fault or of the endless run.
func (r *Result) retraceStart(ctx context.Context) {
	setup := r.Job.setup()
	setup.Scenario = network.Scenario{Cold: true, Queue: setup.Scenario.Queue, QueueCap: setup.Scenario.QueueCap, EachTurn: setup.Scenario.EachTurn}
	sys, err := system.New(ctx, setup)
	if err != nil {
		return
	}
	witness, err := search.FairRun(ctx, sys)
	if _, faulty := errors.AsType[*network.Fault](err); faulty {
		r.Fault = recordFault(err, sys, witness.Actions)
	}
	ctx, stop := limit.WithOvertime(ctx, limit.ShortOvertime)
	defer stop()
	for i := range r.Properties {
		if p := &r.Properties[i]; p.Property.Scope == invariants.FairRuns && witness.RepeatFrom > 0 {
			if c, err := r.Job.confirm(ctx, sys, witness, p.Property); err == nil {
				p.Verdict, p.Counterexample = Violated, c
			}
		}
	}
}
