package system

import (
	"context"
	"errors"
	"slices"

	"github.com/loopfree/loopfree/model"
)

// Recording is a run that grows a step at a time. It never changes a [Run] that it has given out.
type Recording struct {
	run *Run
	rec *recorder
}

// Resume returns a recording of so many first steps of a run, none of which may have failed.
func Resume(run *Run, steps int) *Recording {
	kept := unjudged(run)
	// They are clipped so that later steps do not overwrite those of the run.
	kept.Actions, kept.Moments = slices.Clip(run.Actions[:steps]), slices.Clip(run.Moments[:steps+1])
	kept.Trace.Steps = slices.Clip(run.Trace.Steps[:steps])
	kept.sent = kept.Transmissions()
	rec := &recorder{provenance: run.System.newProvenance(), sys: run.System, texts: map[uint32]string{}, sent: kept.sent}
	for i, a := range kept.Actions {
		_, _ = rec.do(a, i+1) // It has succeeded before, and is in the memo.
	}
	return &Recording{kept, rec}
}

// unjudged returns a shallow copy of a run, whose trace says nothing of how it ends.
func unjudged(run *Run) *Run {
	copied := *run
	copied.Trace = new(*run.Trace)
	copied.Trace.Property, copied.Trace.RepeatFrom, copied.Trace.Walk = "", 0, false
	return &copied
}

// Run returns the run so far. The caller may say in its trace how it ends.
func (r *Recording) Run() *Run { return unjudged(r.run) }

// Enabled lists the actions that can happen next.
func (r *Recording) Enabled() []Action { return r.rec.runner.Enabled(r.rec.state, nil) }

// Converged is [Runner.Converged] for the present state.
func (r *Recording) Converged(ctx context.Context) (bool, error) {
	return r.run.System.NewRunner().Converged(ctx, r.run.Last().State)
}

// Take adds a step. After an error, which is as for [System.Record], the recording is as it was, and the run
// that Record would give is returned.
func (r *Recording) Take(a Action) (failed *Run, err error) {
	longer := r.Run()
	err = r.rec.extend(longer, a)
	if err == nil {
		r.run = longer
		return nil, nil
	}
	if _, disabled := errors.AsType[*Departure](err); !disabled {
		*r = *Resume(longer, len(r.run.Actions))
	}
	return longer, err
}

// Preview returns the step that an enabled action would be, and the error that it would end in.
func (r *Recording) Preview(a Action) (Step, error) {
	trial := *r.rec
	trial.state, trial.sent = slices.Clone(trial.state), nil
	trial.queues, trial.unnoticed = cloneEach(trial.queues), cloneEach(trial.unnoticed)
	return trial.play(a, len(r.run.Actions)+1)
}

func cloneEach[T any](lists [][]T) [][]T {
	cloned := make([][]T, len(lists))
	for i, list := range lists {
		cloned[i] = slices.Clone(list)
	}
	return cloned
}

// Inside is all that there is to know of one bridge, in words.
type Inside struct {
	Down bool
	// View and Timers hold each thing's value in To.
	View, Timers []Difference
	State        string
	// Kept is empty if there is nothing in stable storage.
	Kept string
}

// Inside describes a bridge as it is now.
func (r *Recording) Inside(bridge int) Inside {
	now := r.run.Last().Snapshot
	inside := PrivateOf(now, bridge)
	inside.View = Facts(now.Wiring, now.Views[bridge])
	return inside
}

// Facts spells out a view, or the part of one that is filled in, with each thing's value in To.
func Facts(w *Wiring, view *model.View) []Difference { return w.facts(view) }

// PrivateOf describes all of a bridge but its view. The snapshot is that of a [Moment], or from [Converge].
func PrivateOf(s *Snapshot, bridge int) Inside {
	inside := Inside{Down: s.Views[bridge] == nil}
	var n *node
	switch {
	case s.source != nil:
		n = s.source.store.locals.all()[s.values[s.source.BridgeSlot(bridge)]].node
	case s.nodes != nil:
		n = s.nodes[bridge]
	}
	if n != nil && n.kept != nil {
		inside.Kept = s.Spell(n.kept)
	}
	if n != nil && !inside.Down {
		inside.State, inside.Timers = s.Spell(n.state), s.timerChanges(nil, n.timers)
	}
	return inside
}
