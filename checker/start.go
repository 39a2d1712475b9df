package checker

import (
	"context"
	"errors"
	"slices"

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
	r.retraceStart(ctx)
	if r.Fault != nil {
		err = errFault
	}
	r.giveUp(err)
	return nil
}

// retraceStart runs from power-on step by step, to get a trace of the fault or of the endless run.
func (r *Result) retraceStart(ctx context.Context) {
	setup := r.Job.setup()
	setup.Scenario = network.Scenario{Cold: true, Queue: setup.Scenario.Queue, QueueCap: setup.Scenario.QueueCap}
	sys, err := system.New(ctx, setup)
	if err != nil {
		return
	}
	witness, err := fairRun(ctx, sys)
	if _, faulty := errors.AsType[*network.Fault](err); faulty {
		r.Fault = &Fault{Err: err}
		r.Fault.Run, _ = sys.Record(witness.Actions) // Its error is the fault.
	}
	ctx, stop := withOvertime(ctx, shortOvertime)
	defer stop()
	for i := range r.Properties {
		if p := &r.Properties[i]; p.Property.Scope == invariants.FairRuns && witness.RepeatFrom > 0 {
			if c, err := newCounterexample(ctx, sys, witness, p.Property); err == nil {
				p.Verdict, p.Counterexample = Violated, c
			}
		}
	}
}

// fairRun lets the queues take turns until a step fails or the run comes round.
func fairRun(ctx context.Context, sys *system.System) (w search.Witness, err error) {
	const mostSteps = 100_000
	runner, s, seen := sys.NewRunner(), sys.Start(), map[string]int{}
	for len(w.Actions) < mostSteps && ctx.Err() == nil {
		if first, ok := seen[s.Key()]; ok {
			w.RepeatFrom = first + 1
			break
		}
		seen[s.Key()] = len(w.Actions)
		for _, a := range runner.Progress(s, nil) {
			if !slices.Contains(runner.Progress(s, nil), a) {
				continue
			}
			w.Actions = append(w.Actions, a)
			if err := runner.Do(s, a); err != nil {
				return w, err
			}
		}
	}
	return w, nil
}
