package explicit

import (
	"github.com/loopfree/loopfree/checker/internal/memory"
	"github.com/loopfree/loopfree/checker/internal/search"
)

// findLasso looks for a fair cycle of states that have not converged, once all states are known.
//
// It first trims away, in parallel, the states that no cycle leads to: those with no counted step
// into them, then those reached only from such states, and so on. For a protocol that converges,
// that is usually all of them. What is left is laid out as a graph and searched exactly.
func (e *engine) findLasso() *search.Witness {
	e.Meter.SeekingCycles.Store(true)
	defer e.Meter.SeekingCycles.Store(false)
	if e.trim() == e.states.length {
		return nil
	}
	g, numbers := e.remainingGraph()
	entry, cycle := g.fairCycle()
	if cycle == nil {
		return nil
	}
	stem := e.pathTo(numbers[entry])
	return &search.Witness{Actions: append(stem, cycle...), RepeatFrom: len(stem) + 1}
}

// trim marks states as acyclic, and returns how many.
func (e *engine) trim() (trimmed int) {
	const enoughToStart = 1 << 15
	var ready []uint64
	drain := func(leaving int) {
		for len(ready) > leaving {
			taken := e.startBatch(len(ready), func(i int) uint64 { return ready[len(ready)-1-i] })
			ready, trimmed = ready[:len(ready)-taken], trimmed+taken
			e.parallel(len(e.batch), func(w *worker, i int) { e.distributeFairSteps(w, e.batch[i]) })
			e.StopIfCancelled()
			e.filter(func(_ *shard, s successor) bool { return e.seen.dropEdge(s.key) })
			for _, c := range e.batch {
				for _, bucket := range c.buckets {
					for _, s := range bucket {
						ready = memory.Append(ready, s.key)
					}
				}
			}
		}
	}
	for i := range e.seen.shards {
		inDegrees := e.seen.shards[i].inDegrees
		for slot, key := range e.seen.keysOf(i) {
			if inDegrees[slot] == 0 {
				inDegrees[slot], ready = acyclic, memory.Append(ready, key)
				drain(enoughToStart)
			}
		}
	}
	drain(0)
	return trimmed
}

// distributeFairSteps distributes exactly the successors that expand distributed as on a fair step.
func (e *engine) distributeFairSteps(w *worker, c *chunk) {
	for _, state := range e.begin(w, c) {
		w.at = state
		deliveries := w.usualDeliveries()
		if deliveries != 0 && e.expandFromCache(w, c, deliveries, 0) || deliveries == 0 && !e.loadIfMayCycle(w, c) {
			continue
		}
		for _, a := range w.actions {
			_ = w.try(a, stepInfo{place: 1}) // A step that fails was not counted either.
		}
		c.successors += len(w.actions)
	}
	e.distribute(w, c)
}

// loadIfMayCycle loads the present state and its fair actions, and reports whether it could lie on a fair cycle.
func (e *engine) loadIfMayCycle(w *worker, c *chunk) bool {
	w.load()
	w.actions = w.runner.Progress(w.state, w.actions[:0])
	_, mayCycle := e.classify(w, c)
	if w.cache != nil {
		w.describe(e.System)
	}
	return mayCycle
}

// remainingGraph lays out the states that were not trimmed, in the order they were found, and
// returns their numbers too.
func (e *engine) remainingGraph() (*graph, []int) {
	var numbers []int
	nodeOf := map[uint64]int32{}
	for number := 0; number < e.states.length && e.Ctx.Err() == nil; number++ {
		key := *e.states.at(number)
		if *e.seen.inDegree(key) != acyclic {
			nodeOf[key], numbers = int32(len(numbers)), memory.Append(numbers, number)
		}
	}
	g, w := &graph{firstEdge: []int{0}}, e.worker(0)
	for _, number := range numbers {
		w.at = halvesOf(*e.states.at(number))
		if e.Ctx.Err() == nil && e.loadIfMayCycle(w, &chunk{}) {
			for _, a := range w.actions {
				to, ok := nodeOf[w.successor(a)]
				if !ok {
					to = nowhere
				}
				g.edges = memory.Append(g.edges, edge{action: a, obligation: w.runner.Obligation(w.state, a), to: to})
			}
		}
		g.firstEdge = memory.Append(g.firstEdge, len(g.edges))
	}
	e.StopIfCancelled() // The graph is then incomplete.
	return g, numbers
}
