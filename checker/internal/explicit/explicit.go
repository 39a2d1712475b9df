// Package explicit searches a system breadth first, one state at a time, and stores every state exactly.
//
// A state is known by a key of up to 64 bits (see tree). States are taken in batches, each in three parallel
// phases: workers expand chunks of states, each shard of the key set keeps the successors that are
// new, and those are numbered in the order in which one goroutine would have found them. So the
// order of states, and with it every trace and count, is the same for any number of workers, and
// the key set needs no locks.
//
// A state costs 5 to 10 bytes in the key set, and two more to say which step first reached it (see origin).
// Keys are kept in order only until they are expanded, unless fair cycles are sought.
//
// # Sleep sets
//
// Each state is first reached by the shortest path that comes first in the order of actions, and
// every prefix of such a path is one too. Say that path to s takes action a where b was possible,
// comes before a, and commutes with a and with all that follows. Then the path on through b is not
// the first, since moving b forward gives an earlier one of the same length. So b sleeps at s: it
// is not tried. That drops steps, but finds the same states in the same order with the same
// traces. The search for fair cycles needs every step, so it goes without.
package explicit

import (
	"context"
	"math/big"
	"slices"

	"github.com/loopfree/loopfree/checker/internal/search"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/invariants"
)

type engine struct {
	search.Task

	// open lists the properties of states that are not yet violated.
	open                        []int
	seeksCycles, needsConverged bool

	tree    *tree
	seen    *keySet
	states  keyList
	origins []origin
	// beyond counts the states that were found past the bound on depth, and not checked.
	beyond int

	// independent is nil unless sleep sets are used. Then asleep has one for each state yet to be
	// expanded, the first of which is number firstAsleep.
	independent, asleep []sleepSet
	firstAsleep         int

	workers       []*worker
	batch, chunks []*chunk
}

// Search is the explicit [search.Engine].
func Search(ctx context.Context, q search.Question) search.Answer {
	e := newEngine(ctx, q)
	defer e.release()

	e.Try(e.decide)
	e.updateAnswer()
	return e.Answer
}

func (e *engine) release() {
	e.seen.release()
	e.states.release()
	e.releaseCaches()
}

func (e *engine) releaseCaches() {
	for _, w := range e.workers {
		if w != nil && w.cache != nil {
			w.cache.release()
			w.cache, w.rows = nil, [2]row{}
		}
	}
}

func (e *engine) updateAnswer() {
	for i := range e.Properties {
		e.Answer.Findings[i].Arose = slices.ContainsFunc(e.workers, func(w *worker) bool { return w != nil && w.monitors[i].Arose })
	}
	e.Answer.States, e.Answer.Work = big.NewInt(int64(e.states.length-e.beyond)), uint64(e.states.length)
}

func (e *engine) decide() {
	whole := e.explore()
	for i, property := range e.Properties {
		e.Answer.Findings[i].Exhausted = property.Scope != invariants.FairRuns
	}
	for i, property := range e.Properties {
		switch f := &e.Answer.Findings[i]; {
		case property.Scope != invariants.FairRuns:
		case !whole: // The search for cycles needs every step of every state.
			f.Unfinished = true
		case search.IsLeadsTo(property):
			f.Witness = e.findEndlessWait(i)
		default:
			f.Witness = e.findLasso()
		}
		e.Answer.Findings[i].Exhausted = true
	}
}

func newEngine(ctx context.Context, q search.Question) *engine {
	e := &engine{Task: search.NewTask(ctx, q), tree: newTree(q.System)}
	for i, property := range q.Properties {
		e.needsConverged = e.needsConverged || property.Scope != invariants.EveryState
		if property.Scope == invariants.FairRuns {
			e.seeksCycles = true
		} else {
			e.open = append(e.open, i)
		}
	}
	if !q.NoReduction && !e.seeksCycles {
		e.independent, e.asleep = independentEnds(q.System), []sleepSet{0}
	}
	e.workers, e.seen = make([]*worker, e.Workers), newKeySet(e.Workers, e.seeksCycles)
	return e
}

// explore returns once it has expanded every reachable state, or with false at the bound on depth.
func (e *engine) explore() (whole bool) {
	start := e.worker(0).at.key()
	e.seen.shards[e.seen.shardOf(start)].add(e.seen.quotient(start), false)
	e.states.extend(1)
	*e.states.at(0) = start

	for next, levelEnd := 0, 1; next < e.states.length; {
		e.updateAnswer()
		if e.OneOfMany && e.BudgetSpent(e.Answer.Work) {
			e.releaseCaches() // Poll is about to wait.
		}
		e.Poll()
		taken := e.startBatch(levelEnd-next, func(i int) uint64 { return *e.states.at(next + i) })
		e.parallel(len(e.batch), func(w *worker, i int) {
			e.batch[i].first += next
			e.expand(w, e.batch[i])
		})
		e.collect()
		before := e.states.length
		e.filter(func(keys *shard, s successor) bool { return keys.add(e.seen.quotient(s.key), s.onFairStep()) })
		if e.independent != nil {
			e.asleep, e.firstAsleep = e.asleep[taken:], next+taken
		}
		next += taken
		if !e.seeksCycles {
			e.states.forget(next)
		}
		e.number()
		if next == levelEnd {
			levelEnd = e.states.length
			e.Answer.Depth++
		}
		e.Meter.States.Add(int64(e.states.length - before))
		e.Meter.Depth.Store(int64(e.Answer.Depth))
		if most := e.System.Scenario.MaxDepth; most > 0 && e.Answer.Depth > most && next < e.states.length {
			e.beyond = e.states.length - next
			e.NoteCut(false)
			return false
		}
	}
	return true
}

// collect records what the batch's chunks saw, in order. It returns only if they were expanded in full.
func (e *engine) collect() {
	for _, c := range e.batch {
		e.Answer.Overflowed = e.Answer.Overflowed || c.overflowed
		if c.cut {
			e.NoteCut(!c.unfinished)
		}
		for _, s := range c.violations {
			if e.AddViolation(s.property, s.violation, func() []system.Action { return e.pathTo(s.state) }) {
				e.open = slices.DeleteFunc(e.open, func(property int) bool { return property == s.property })
			}
		}
		if c.fault != nil {
			e.Fail(c.fault.err, func() []system.Action { return append(e.pathTo(c.fault.state), c.fault.action...) })
		}
	}
	if len(e.open) == 0 && !e.seeksCycles && len(e.Properties) > 0 {
		e.Stop(nil)
	}
	e.StopIfCancelled()
}
