package random

import (
	"cmp"
	"context"

	"github.com/loopfree/loopfree/internal/system"
)

// worker keeps its walkers, and with them their memos of the protocol's steps: one for the latest whole
// system, and one for each slice while there is room.
type worker struct {
	*collector
	walker, whole *walker
	slices        map[*system.System]*walker
	// kept estimates the bytes of the slices' walkers that are not in use.
	kept uint64
}

// switchTo finds or makes the walker of a system.
func (w *worker) switchTo(ctx context.Context, sys *system.System) error {
	if w.walker != nil && w.walker.origin == sys {
		return nil
	}
	memory := w.Memory / uint64(w.Workers)
	// Slices come round in turn, so the one just left is the last to be needed again.
	if w.walker != nil && w.walker != w.whole && w.kept+w.walker.Footprint() < memory/2 {
		w.slices[w.walker.origin], w.kept = w.walker, w.kept+w.walker.Footprint()
	}
	switch kept := w.slices[sys]; {
	case kept != nil:
		delete(w.slices, sys)
		w.walker, w.kept = kept, w.kept-kept.Footprint()
		return nil
	case w.whole != nil && w.whole.origin == sys:
		w.walker = w.whole
		return nil
	}
	p, err := newPlayer(ctx, sys, w.Properties, memory)
	if err != nil {
		return err
	}
	w.walker = newWalker(p)
	if sys.Slice == nil {
		w.whole = w.walker
	}
	return nil
}

func (w *worker) prepare(ctx context.Context, batch int) error {
	sys, err := w.System(ctx, batch)
	if err == nil {
		err = w.switchTo(ctx, sys)
	}
	if err != nil {
		return err
	}
	w.walker.reseed(w.Seed, uint64(batch))
	for i, c := range w.walker.checks {
		c.reset(!w.violated[i].Load())
		c.shortRunsOnly = batch&(batch-1) != 0 // A network that outgrows a limit has doubtful violations in most runs.
	}
	return nil
}

func (w *worker) batch(ctx context.Context, number int) *Outcome {
	err := w.prepare(ctx, number)
	if ctx.Err() != nil {
		return &Outcome{}
	}
	if err != nil {
		return &Outcome{Fault: err}
	}
	coverage, foundAt := Coverage{Failed: map[system.Action]bool{}}, make([]Coverage, len(w.Properties))
	work, learnt := w.walker.work, w.walker.NewSteps()
	w.walker.fault = nil
	mostSteps := w.BatchSteps
	if w.walker != w.whole {
		mostSteps = cmp.Or(w.SliceSteps, mostSteps)
	}
	for w.walker.fault == nil && ctx.Err() == nil {
		wanted := w.walker.wanted()
		w.walker.run(number + coverage.Runs)
		if w.walker.status != cancelled || w.walker.wanted() < wanted { // A run that is cut short counts if it found something.
			coverage.addRun(w.walker.player)
		}
		for i, c := range w.walker.checks {
			if c.Witness != nil && foundAt[i].Runs == 0 {
				foundAt[i] = coverage
				if w.Found != nil {
					w.Found(i)
				}
			}
		}
		if coverage.Runs == w.runsIn(number) || mostSteps > 0 && coverage.Steps >= mostSteps {
			break
		}
	}
	const learningWork = 30
	coverage.work = w.walker.work - work + learningWork*uint64(max(0, w.walker.NewSteps()-learnt))
	o := w.walker.Outcome()
	o.Coverage = coverage
	for i := range o.Findings {
		o.Findings[i].Run, o.Findings[i].Steps = foundAt[i].Runs, foundAt[i].Steps
	}
	return o
}
