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

	// cache is nil until the search is large enough for it to pay. Rows has the present state's, or nil.
	cache *cache
	rows  [2]row

	// unpacked counts the steps that the latest chunk's states had to be loaded for.
	unpacked int

	states            []halves
	steps             []byte
	outgoing, byOrder []successor
	present           []uint64
	// recent holds keys that this worker has distributed lately.
	recent *[1 << recentBits]uint64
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
	for i, state := range e.begin(w, c) {
		w.at, c.firstOrders = state, append(c.firstOrders, uint32(c.successors))
		var asleep sleepSet
		if e.independent != nil {
			asleep = e.asleep[c.first+i-e.firstAsleep]
		}
		goOn := true
		switch deliveries := w.usualDeliveries(); {
		case deliveries == 0:
			goOn = e.examine(w, c, c.first+i, asleep)
		case !e.expandFromCache(w, c, deliveries, asleep):
			goOn = e.tryActions(w, c, c.first+i, asleep, e.seeksCycles)
		}
		if !goOn {
			break
		}
		if len(w.outgoing) >= distributedTogether {
			e.distribute(w, c)
		}
	}
	e.distribute(w, c)
}

// examine loads, checks and expands a state that the cache does not know. It reports whether the chunk can go on.
func (e *engine) examine(w *worker, c *chunk, state int, asleep sleepSet) bool {
	w.load()
	w.actions = w.runner.Enabled(w.state, w.actions[:0])
	converged, mayCycle := e.classify(w, c)
	passed, err := e.checkState(w, c, state, converged)
	if err != nil {
		c.fault = &faultSite{err: err, state: state}
		return false
	}
	if w.cache != nil {
		w.describe(e.System)
		if passed {
			w.notePassed()
		}
	}
	return e.tryActions(w, c, state, asleep, mayCycle)
}

// tryActions finds the successors by the worker's actions, and reports whether the chunk can go on.
func (e *engine) tryActions(w *worker, c *chunk, state int, earlier sleepSet, mayCycle bool) bool {
	for n, a := range w.actions {
		if earlier&sleepBit(a) != 0 {
			continue
		}
		err := w.try(a, stepInfo{uint32((c.successors+n)<<1 + oneIf(mayCycle && !a.Kind.Disturbs())), e.inherited(a, earlier)})
		switch {
		case err == nil:
			earlier |= sleepBit(a)
		case errors.Is(err, system.ErrQueueCap):
			c.overflowed = true
		case errors.Is(err, system.ErrCut):
			c.cut, c.unfinished = true, c.unfinished || !a.Kind.Disturbs() && (a.Kind != system.Round || mayCycle)
		default:
			c.fault = &faultSite{err, state, []system.Action{a}}
			return false
		}
	}
	c.successors += len(w.actions) // Batches are sized as if nothing slept, so that searches stop at the same point.
	return e.Ctx.Err() == nil
}

// begin returns a chunk's states, and makes a worker ready for them.
func (e *engine) begin(w *worker, c *chunk) []halves {
	w.states = w.states[:0]
	for _, key := range c.keys {
		w.states = append(w.states, halvesOf(key))
	}
	if w.cache == nil && e.states.length > cacheFrom {
		w.cache = e.newCache()
	}
	if w.cache != nil {
		w.touched = w.cache.prepare(e.tree, w.states, max(leastCacheWords, e.states.length/4/e.Workers))
	}
	if w.unpacked > len(w.states)/4 {
		w.prefetch(w.states)
	}
	w.unpacked = 0
	return w.states
}

// take performs an action, stages its successor, and undoes it.
func (w *worker) take(a system.Action, how stepInfo) error {
	w.load()
	w.unpacked++
	err := w.runner.Do(w.state, a)
	if err == nil {
		w.stage(w.runner.Changes(), len(w.outgoing))
		w.outgoing = append(w.outgoing, successor{stepInfo: how})
	}
	w.runner.Undo(w.state)
	return err
}

// resolved completes the successors so far and returns them. They are valid until the next try.
func (w *worker) resolved() []successor {
	staged, successors := w.resolve(), w.outgoing
	for _, s := range staged {
		successors[s.successor].key = halves{s.halves[0], s.halves[1]}.key()
	}
	if w.cache != nil {
		w.cache.complete(staged)
	}
	w.outgoing = successors[:0]
	return successors
}

// successor returns the key that an action leads to, or zero if it fails. Nothing may be staged.
func (w *worker) successor(a system.Action) uint64 {
	if w.try(a, stepInfo{}) != nil {
		return 0
	}
	return w.resolved()[0].key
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

// checkState notes the loaded state's violations. It has passed if it is known to have none.
func (e *engine) checkState(w *worker, c *chunk, state int, converged bool) (passed bool, err error) {
	passed = true
	for _, property := range e.open {
		monitor := w.monitors[property]
		if monitor.Property.Scope == invariants.ConvergedStates && !converged {
			continue
		}
		if c.hasViolation(property, false) {
			passed = false
			continue
		}
		v, err := monitor.Check(w.state)
		if err != nil {
			return false, err
		}
		if v != nil && !c.hasViolation(property, v.Doubtful) {
			c.violations = append(c.violations, violationSite{property, state, v})
		}
		passed = passed && v == nil
	}
	return passed, nil
}

func (c *chunk) hasViolation(property int, doubtful bool) bool {
	return slices.ContainsFunc(c.violations, func(s violationSite) bool { return s.property == property && s.violation.Doubtful == doubtful })
}
