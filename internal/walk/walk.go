// Package walk is a run that a user takes by hand, and the commands of "verify step" that move along it.
// Each command returns a [Reply], which package reports puts into words.
package walk

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model"
)

// Walk is a run so far, and what is known of its last state.
type Walk struct {
	// Save writes a trace to a file. It must be set.
	Save func(file string, trace *system.Trace) error
	// Lists has every move end with the steps that are then enabled.
	Lists bool

	// Departure is set if the trace that the walk began with could not be followed to its end.
	Departure *system.Departure
	Searches  []Search

	job       checker.Job
	recording *system.Recording
	// ahead is the run that "forward" goes along. The walk so far is a start of it.
	ahead *system.Run
	now   judgement
	// fault is the latest that was met. It is fresh until the walk moves, and "save" then saves its run.
	fault      *checker.Fault
	faultFresh bool
	// found is what "follow" follows: the result of a search from the present state.
	found *checker.Result
}

// Search is the result of a search after so many steps.
type Search struct {
	After int
	*checker.Result
}

// Reply is what a command has to say, in the order in which it is said. Any part may be missing.
type Reply struct {
	// Echo is the line of a script that is about to be done.
	Echo string
	// Run is the walk. Told counts those of its last steps that are to be told.
	Run  *system.Run
	Told int
	// Bounds is set at the beginning, and has the run's start told too.
	Bounds []string
	// Moved says where the walk now is, if no step does.
	Moved      string
	Violations []*checker.Counterexample
	Search     *Search
	Fault      error
	Lists      []List
	Notes      []string
	// Offers are steps that can follow Run. Unlisted counts those that are left out to keep the list short.
	Offers   []Offer
	Unlisted int
	// Quit ends the walk.
	Quit bool
}

// List is some lines under a heading.
type List struct {
	Heading string
	Items   []string
}

func (r *Reply) note(format string, args ...any) {
	r.Notes = append(r.Notes, fmt.Sprintf(format, args...))
}

// Begin takes the walk to a job's first state. Given a trace, it goes on to the end of that, under the job's
// scenario.
func (w *Walk) Begin(ctx context.Context, job checker.Job, trace *system.Trace, protocols model.Catalogue) (*Reply, error) {
	job, setup, err := job.Prepare()
	if err != nil {
		return nil, err
	}
	w.job = job
	var stumble error // The trace's last step, or its departure.
	run, err := checker.Within(ctx, job.Options, func(ctx context.Context, _ checker.Options) (*system.Run, error) {
		run, err := play(ctx, setup, trace, protocols)
		if run == nil || ctx.Err() != nil {
			return nil, err
		}
		stumble = err
		return run, nil
	})
	if err != nil {
		return nil, err
	}
	reply := &Reply{Bounds: w.bounds(run)}
	w.ahead, w.recording = run, system.Resume(run, len(run.Actions)-failedSteps(stumble))
	reply.Told = w.steps()
	w.arrive(ctx, reply)
	switch {
	case errors.As(stumble, &w.Departure):
		reply.note("The walk ends here, since %v.", stumble)
	case isBound(stumble):
		reply.note("The trace's step %d is not taken: %v.", len(run.Actions), stumble)
	case stumble != nil:
		w.meetFault(reply, stumble, run)
	case slices.ContainsFunc(w.now.properties, func(p checker.PropertyResult) bool {
		return p.Property.Name == run.Trace.Property && p.Verdict == checker.NotFound
	}):
		verb := "violates"
		if traced, _ := job.Properties.Select(run.Trace.Property); traced[0].Scope == invariants.SomeState {
			verb = "reaches"
		}
		reply.note("Every step replays, but the run no longer %s %s.", verb, run.Trace.Property)
	}
	return reply, nil
}

func play(ctx context.Context, setup system.Setup, trace *system.Trace, protocols model.Catalogue) (*system.Run, error) {
	if trace != nil {
		under := *trace
		under.Scenario = setup.Scenario
		return under.Replay(ctx, protocols, setup.Observers)
	}
	sys, err := system.New(ctx, setup)
	if err != nil {
		return nil, err
	}
	return sys.Record(nil)
}

// failedSteps counts the steps at the end of a recorded run that could not be taken.
func failedSteps(err error) int {
	if _, departed := errors.AsType[*system.Departure](err); departed || err == nil {
		return 0
	}
	return 1
}

// isBound reports whether a step failed only for the scenario's sake.
func isBound(err error) bool {
	return errors.Is(err, system.ErrQueueCap) || errors.Is(err, system.ErrCut)
}

func (w *Walk) bounds(run *system.Run) []string {
	sys := run.System
	return withSliceBound(system.WithReachBound(system.RunBounds(sys.Scenario, sys.Machine), sys.Machine.Traits), sys)
}

func withSliceBound(bounds []string, sys *system.System) []string {
	switch slice := sys.Slice; {
	case slice == nil:
		return bounds
	case slice.ByBridge:
		return append(bounds, "only the slice of the destination "+sys.NameOf(slice.Bridge))
	case slice.Address.Valid():
		return append(bounds, "only the slice of the destination "+slice.Address.String())
	}
	return append(bounds, "only the slice without destinations")
}

func (w *Walk) steps() int { return len(w.recording.Run().Actions) }

// Result sums up the last state, and its Verdict the searches too. Its Fault is the latest that was met anywhere.
func (w *Walk) Result() (result *checker.Result, run *system.Run, converged bool) {
	run = w.recording.Run()
	result = &checker.Result{Job: w.job, Verdict: checker.NotFound, Properties: w.now.properties, Bounds: w.bounds(run), Fault: w.fault}
	result.Job.Scenario = run.Trace.Scenario
	for _, verdict := range []checker.Verdict{checker.Unknown, checker.Violated} {
		if slices.ContainsFunc(w.now.properties, func(p checker.PropertyResult) bool { return p.Verdict == verdict }) ||
			slices.ContainsFunc(w.Searches, func(s Search) bool { return s.Verdict == verdict }) {
			result.Verdict = verdict
		}
	}
	return result, run, w.now.converged
}

// Fitting returns those of some properties that can be judged on a trace, and on what follows it.
func Fitting(properties invariants.Catalogue, trace *system.Trace) invariants.Catalogue {
	return slices.DeleteFunc(slices.Clone(properties), func(p invariants.Property) bool {
		// One that reads private states needs rounds in smaller steps than the trace may have.
		return p.Name != trace.Property && (trace.Slice != nil && !p.Sliceable || system.IsPrivate(p.Lens) && !trace.Scenario.EachTurn)
	})
}
