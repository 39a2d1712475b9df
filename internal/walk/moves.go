package walk

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/dustin/go-humanize/english"

	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/model"
)

// take takes one step. One that leaves the run ahead makes the walk forget that.
func (w *Walk) take(ctx context.Context, reply *Reply, a system.Action) error {
	before := w.steps()
	if before < len(w.ahead.Actions) && w.ahead.Actions[before] == a {
		return w.advance(ctx, reply, before+1)
	}
	if most := w.job.Scenario.MaxDepth; most > 0 && before >= most {
		return fmt.Errorf("the step is not taken: it leads beyond --max-depth %d", most)
	}
	failed, err := w.recording.Take(a)
	if err != nil {
		return w.refuse(reply, err, failed)
	}
	w.ahead, reply.Told = w.recording.Run(), 1
	w.arrive(ctx, reply)
	return nil
}

// refuse reports a step that failed. Only a fault is no mistake of the user's.
func (w *Walk) refuse(reply *Reply, err error, failed *system.Run) error {
	if isBound(err) {
		return fmt.Errorf("the step is not taken: %w", err)
	}
	w.meetFault(reply, err, failed)
	return nil
}

// advance goes along the run ahead until the walk has so many steps. Only its last step can fail.
func (w *Walk) advance(ctx context.Context, reply *Reply, steps int) error {
	var failed *system.Run
	var err error
	for _, a := range w.ahead.Actions[w.steps():steps] {
		if failed, err = w.recording.Take(a); err != nil {
			break
		}
		reply.Told++
	}
	if reply.Told > 0 || err == nil {
		w.arrive(ctx, reply)
	}
	if err != nil {
		return w.refuse(reply, err, failed)
	}
	return nil
}

func (w *Walk) takeNumber(ctx context.Context, reply *Reply, number int) error {
	enabled := w.recording.Enabled()
	if number < 1 || number > len(enabled) {
		return fmt.Errorf("there is no step %d; the enabled ones are 1 to %d", number, len(enabled))
	}
	return w.take(ctx, reply, enabled[number-1])
}

func (w *Walk) back(ctx context.Context, reply *Reply, args []string) error {
	n, err := distance(args, w.steps(), "behind")
	if err != nil {
		return err
	}
	w.recording = system.Resume(w.recording.Run(), w.steps()-n)
	reply.Moved = "Back at the start."
	if w.steps() > 0 {
		reply.Moved = fmt.Sprintf("Back at the state after step %d.", w.steps())
	}
	w.arrive(ctx, reply)
	return nil
}

func (w *Walk) forward(ctx context.Context, reply *Reply, args []string) error {
	n, err := distance(args, len(w.ahead.Actions)-w.steps(), "ahead")
	if err != nil {
		return err
	}
	return w.advance(ctx, reply, w.steps()+n)
}

// distance reads how far to go, where there is room for so many steps.
func distance(args []string, room int, where string) (n int, err error) {
	switch {
	case len(args) == 0:
		n = 1
	case args[0] == "all":
		return room, nil
	default:
		n, err = strconv.Atoi(args[0])
	}
	switch {
	case err != nil || n < 1:
		return 0, fmt.Errorf(`give a number of steps or "all", not %q`, args[0])
	case n > room:
		return 0, fmt.Errorf("the walk has %s %s", english.Plural(room, "step", ""), where)
	}
	return n, nil
}

func (w *Walk) search(ctx context.Context, reply *Reply, _ []string) error {
	run := w.recording.Run()
	result, err := checker.CheckAfter(ctx, w.job, run)
	if err != nil {
		return err
	}
	result.Bounds = withSliceBound(result.Bounds, run.System)
	w.found, reply.Search = result, &Search{w.steps(), result}
	w.Searches = append(w.Searches, *reply.Search)
	if result.Fault != nil {
		w.fault, w.faultFresh, reply.Fault = result.Fault, false, result.Fault.Err
	}
	if runs, names := w.followable(); len(runs) > 0 {
		reply.note(`"follow" goes on to the %s, %s from here.`, names[0], english.Plural(len(runs[0].Actions)-w.steps(), "step", ""))
	}
	return nil
}

// followable lists the runs that the search has found, a fault's first, and what each ends in.
func (w *Walk) followable() (runs []*system.Run, endings []string) {
	if w.found == nil {
		return nil, nil
	}
	if fault := w.found.Fault; fault != nil && fault.Run != nil {
		runs, endings = append(runs, fault.Run), append(endings, "fault")
	}
	for _, p := range w.found.Properties {
		if p.Counterexample != nil {
			runs, endings = append(runs, p.Counterexample.Run), append(endings, "violation of "+p.Property.Name)
		}
	}
	for _, p := range w.found.Properties {
		if p.Example != nil {
			runs, endings = append(runs, p.Example), append(endings, "example of "+p.Property.Name)
		}
	}
	return runs, endings
}

func (w *Walk) follow(ctx context.Context, reply *Reply, args []string) error {
	runs, _ := w.followable()
	if len(runs) == 0 {
		return errors.New("no search from this state has found a run to follow")
	}
	chosen := 0
	if len(args) > 0 {
		var violated []string
		for _, run := range runs {
			violated = append(violated, run.Trace.Property)
		}
		chosen = slices.Index(violated, args[0])
		if chosen < 0 {
			return model.UnknownName("violated property", args[0], slices.DeleteFunc(violated, func(name string) bool { return name == "" }))
		}
	}
	w.ahead = runs[chosen]
	return w.advance(ctx, reply, len(w.ahead.Actions))
}
