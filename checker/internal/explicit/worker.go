package explicit

import (
	"errors"
	"slices"

	"github.com/loopfree/loopfree/checker/internal/search"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/invariants"
)

// worker expands states on one goroutine. Once its buffers have grown, it allocates nothing for a state.
type worker struct {
	*cursor
	runner   *system.Runner
	monitors []*search.Monitor
	actions  []system.Action

	// columns is nil until the search is large enough for the delivery cache to pay.
	columns        []cacheColumn
	caches         [2]deliveryCache
	pendingEntries []pendingEntry
	recipients     []int

	outgoing, byOrder []successor
	present           []uint64
	// recent holds keys that this worker has distributed lately.
	recent []uint64
	_      [64]byte
}

// violationSite is the first state of a chunk that violates a property, certainly or doubtfully.
type violationSite struct {
	property, state int
	violation       *invariants.Violation
}

// faultSite is a state that could not be checked, or from which an action failed.
type faultSite struct {
	err    error
	state  int
	action []system.Action
}

func (e *engine) worker(id int) *worker {
	if e.workers[id] == nil {
		w := &worker{cursor: e.tree.newCursor(e.System.Start()), runner: e.System.NewRunner()}
		for _, property := range e.Properties {
			w.monitors = append(w.monitors, search.NewMonitor(e.Ctx, e.System, w.runner, property))
		}
		e.workers[id] = w
	}
	return e.workers[id]
}

// expand checks a chunk's states and distributes their successors.
func (e *engine) expand(w *worker, c *chunk) {
	defer e.distribute(w, c, 0)
	if w.columns == nil && e.states.length > cacheFrom {
		w.startCache(e.System)
	}
	w.prefetch(c.keys)
	if w.columns != nil {
		w.prefetchCache(c.keys)
	}
	for i, key := range c.keys {
		if e.Ctx.Err() != nil {
			return
		}
		w.load(key)
		w.actions = w.runner.Enabled(w.state, w.actions[:0])
		converged, mayCycle := e.classify(w, c)
		if err := e.checkState(w, c, c.first+i, converged); err != nil {
			c.fault = &faultSite{err: err, state: c.first + i}
			return
		}
		var earlier sleepSet
		if e.independent != nil {
			earlier = e.asleep[c.first+i-e.firstAsleep]
		}
		for _, a := range w.actions {
			if earlier&sleepBit(a) != 0 {
				c.successors++ // Batches are sized as if nothing slept, so that searches stop at the same point.
				continue
			}
			err := w.try(a, stepInfo{e.inherited(a, earlier), mayCycle && !a.Kind.Disturbs()})
			switch {
			case err == nil:
				earlier |= sleepBit(a)
			case errors.Is(err, system.ErrQueueCap):
				c.overflowed = true
			default:
				c.fault = &faultSite{err, c.first + i, []system.Action{a}}
				return
			}
		}
		e.distribute(w, c, stagedTogether)
	}
}

// take performs an action, stages its successor, and undoes it.
func (w *worker) take(a system.Action, how stepInfo) error {
	err := w.runner.Do(w.state, a)
	if err == nil {
		w.stage(w.runner.Changes(), how)
	}
	w.runner.Undo(w.state)
	return err
}

// successor returns the key that an action leads to, or zero if it fails. Nothing may be staged.
func (w *worker) successor(a system.Action) uint64 {
	if w.try(a, stepInfo{}) != nil {
		return 0
	}
	return keyOf(w.resolved()[0].halves)
}

// classify says whether the loaded state, whose actions the worker holds, is converged, and
// whether it could lie on a cycle that violates convergence. Neither is worked out unless needed.
func (e *engine) classify(w *worker, c *chunk) (converged, mayCycle bool) {
	if w.actions[0].Kind == system.Round && e.needsConverged {
		converged, err := w.runner.Converged(e.Ctx, w.state)
		c.overflowed = c.overflowed || errors.Is(err, system.ErrQueueCap)
		return converged, e.seeksCycles && !converged && err == nil
	}
	// Only a disturbance brings a notice back, so no fair cycle has one pending.
	return false, e.seeksCycles && !slices.ContainsFunc(w.actions, func(a system.Action) bool { return a.Kind == system.Notice })
}

func (e *engine) checkState(w *worker, c *chunk, state int, converged bool) error {
	for _, property := range e.open {
		monitor := w.monitors[property]
		if monitor.Property.Scope == invariants.ConvergedStates && !converged || c.hasViolation(property, false) {
			continue
		}
		v, err := monitor.Check(w.state)
		if err != nil {
			return err
		}
		if v != nil && !c.hasViolation(property, v.Doubtful) {
			c.violations = append(c.violations, violationSite{property, state, v})
		}
	}
	return nil
}

func (c *chunk) hasViolation(property int, doubtful bool) bool {
	return slices.ContainsFunc(c.violations, func(s violationSite) bool { return s.property == property && s.violation.Doubtful == doubtful })
}
