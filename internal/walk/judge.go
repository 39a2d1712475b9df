package walk

import (
	"context"
	"errors"

	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/invariants"
)

// judgement is what is known of the walk's last state.
type judgement struct {
	converged  bool
	properties []checker.PropertyResult
}

// violation returns what was found for the job's nth property, or nil.
func (j judgement) violation(n int) *invariants.Violation {
	if j.properties == nil || j.properties[n].Counterexample == nil {
		return nil
	}
	return j.properties[n].Counterexample.Violation
}

// arrive judges the state that the walk has moved to, and completes the reply.
func (w *Walk) arrive(ctx context.Context, reply *Reply) {
	before := w.now
	reply.Run, w.found, w.faultFresh = w.markedRun(), nil, false
	var err error
	w.now, err = w.judge(ctx, reply.Run)
	if w.now.converged && w.steps() > 0 {
		reply.note("The network has converged.")
	}
	for i, p := range w.now.properties {
		switch was, is := before.violation(i), w.now.violation(i); {
		case p.Example != nil && (before.properties == nil || before.properties[i].Example == nil):
			reply.note("%s is reached.", p.Property.Name)
		case is != nil && was != nil && was.Summary == is.Summary:
			reply.note("%s is still violated.", p.Property.Name)
		case is != nil:
			reply.Violations = append(reply.Violations, p.Counterexample)
		case was != nil && p.Verdict == checker.NotFound && p.Property.Scope == invariants.EveryState:
			reply.note("%s is not violated here.", p.Property.Name)
		}
	}
	switch {
	case isBound(err), errors.Is(err, checker.ErrTimeout), errors.Is(err, checker.ErrMemory), errors.Is(err, checker.ErrInterrupted):
		reply.note("This state is not fully judged: %v.", err)
	case err != nil:
		w.meetFault(reply, err, w.recording.Run())
	}
	if w.Lists {
		w.offer(reply, nil, mostOffered)
	}
}

// markedRun returns the walk so far. At the end of a trace or a counterexample, it claims what that does.
func (w *Walk) markedRun() *system.Run {
	run := w.recording.Run()
	if len(run.Actions) == len(w.ahead.Actions) {
		run.Trace.Property, run.Trace.RepeatFrom = w.ahead.Trace.Property, w.ahead.Trace.RepeatFrom
	}
	return run
}

// judge leaves unknown what an error keeps it from judging. It has the job's limits, since finding out
// whether the network has converged is a search.
func (w *Walk) judge(ctx context.Context, run *system.Run) (judgement, error) {
	recording, properties := *w.recording, w.job.Properties
	type outcome struct {
		judgement
		err error
	}
	o, err := checker.Within(ctx, w.job.Options, func(ctx context.Context, _ checker.Options) (o outcome, _ error) {
		o.converged, o.err = recording.Converged(ctx)
		for _, property := range properties {
			p, err := judgeOne(ctx, run, property, o.converged, o.err)
			o.properties = append(o.properties, p)
			if err != nil && (o.err == nil || isBound(o.err)) {
				o.err = err
			}
		}
		if o.err != nil {
			return o, ctx.Err()
		}
		return o, nil
	})
	if err == nil {
		return o.judgement, o.err
	}
	var unknown judgement
	for _, property := range properties {
		unknown.properties = append(unknown.properties, checker.PropertyResult{Property: property, Verdict: checker.Unknown, Reason: err.Error()})
	}
	return unknown, err
}

// judgeOne is told whether the network has converged, or why that is not known.
func judgeOne(ctx context.Context, run *system.Run, property invariants.Property, converged bool, doubt error) (checker.PropertyResult, error) {
	p := checker.PropertyResult{Property: property, Verdict: checker.NotFound}
	own := *run
	own.Trace = new(*run.Trace)
	own.Trace.Property = property.Name
	if property.Name != run.Trace.Property {
		own.Trace.RepeatFrom = 0
	}
	var v *invariants.Violation
	var err error
	switch scope := property.Scope; {
	case scope == invariants.EveryState, scope == invariants.SomeState, scope == invariants.ConvergedStates && converged, own.Trace.RepeatFrom > 0:
		v, err = checker.Judge(ctx, &own, property)
	case scope == invariants.ConvergedStates:
		err = doubt
	}
	switch {
	case v != nil && property.Scope == invariants.SomeState:
		p.Verdict, p.Example = checker.Holds, &own
	case v != nil:
		p.Verdict, p.Counterexample = checker.Violated, &checker.Counterexample{Run: &own, Violation: v}
	case err != nil:
		p.Verdict, p.Reason = checker.Unknown, err.Error()
	}
	return p, err
}

// meetFault takes note of a fault, and of the run that reaches it.
func (w *Walk) meetFault(reply *Reply, err error, run *system.Run) {
	w.fault, w.faultFresh, reply.Fault = &checker.Fault{Err: err, Run: run}, true, err
	if len(run.Actions) > w.steps() {
		reply.note(`Step %d is not taken. "save FILE" now saves the run with it.`, len(run.Actions))
	}
}
