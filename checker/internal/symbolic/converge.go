package symbolic

import (
	"slices"

	"github.com/loopfree/loopfree/checker/internal/search"
	"github.com/loopfree/loopfree/checker/internal/symbolic/mdd"
	"github.com/loopfree/loopfree/internal/system"
)

// decideConvergence looks for a fair cycle of states that have not converged, once all are known.
// Such a cycle either has a round in it or consists of deliveries alone.
func (e *engine) decideConvergence() {
	e.count()
	e.Meter.SeekingCycles.Store(true)
	defer e.Meter.SeekingCycles.Store(false)
	cycle := e.cycleOfRounds()
	covered := true
	if cycle == nil {
		cycle, covered = e.livelock()
	}
	var lasso *search.Witness
	if cycle != nil {
		stem := e.pathTo(cycle[0].from)
		lasso = &search.Witness{Actions: append(stem, actionsOf(cycle)...), RepeatFrom: len(stem) + 1}
	}
	for i, property := range e.Properties {
		switch f := &e.Answer.Findings[i]; {
		case !search.IsConverges(property):
		case covered:
			f.Witness, f.Exhausted, f.Arose = e.shrink(property, lasso), true, true
		default:
			f.Unproved = search.Refusal("symbolic", "convergence where timers of length 0 may be set for ever")
		}
	}
}

// cycleOfRounds searches the graph of unconverged states, depth first. Any cycle in it is fair, since a
// quiet state enables nothing but the round.
func (e *engine) cycleOfRounds() []step {
	const unseen, onPath, done = 0, 1, 2
	fair := e.all
	if fair.timers {
		fair = e.newStepper(closedUnderFair)
	}
	numbers := make(map[pointKey]int, len(e.unconverged))
	// The stack holds a state to enter, or its complement to leave it.
	var stack, path []int
	for i, p := range slices.Backward(e.unconverged) {
		numbers[p.key()], stack = i, append(stack, i)
	}
	colour := make([]uint8, len(e.unconverged))
	for len(stack) > 0 {
		top := len(stack) - 1
		switch i := stack[top]; {
		case i < 0:
			colour[^i], stack, path = done, stack[:top], path[:len(path)-1]
		case colour[i] == onPath:
			return e.expandRounds(fair, append(path[slices.Index(path, i):], i))
		case colour[i] == done:
			stack = stack[:top]
		case colour[i] == unseen:
			colour[i], stack[top], path = onPath, ^i, append(path, i)
			e.afterRounds(fair, e.unconverged[i], func(_ step, next point, following mdd.Node) {
				for labels := range e.All(e.quiet(following)) {
					if j, unconverged := numbers[point{next.layer, labels}.key()]; unconverged {
						stack = append(stack, j)
					}
				}
			})
		}
	}
	return nil
}

// afterRounds visits each round from an unconverged state, with where it leads and all that can follow before the next.
func (e *engine) afterRounds(fair *stepper, quiet point, visit func(round step, next point, following mdd.Node)) {
	if e.eachRound(quiet, func(round step, next point) { visit(round, next, fair.closure(e.Of(next.labels))) }) {
		e.NoteCut(false)
	}
}

// expandRounds fills in the steps between unconverged states that follow each other.
func (e *engine) expandRounds(fair *stepper, states []int) (steps []step) {
	for i, number := range states[1:] {
		to, before := e.unconverged[number], len(steps)
		e.afterRounds(fair, e.unconverged[states[i]], func(round step, next point, following mdd.Node) {
			if len(steps) == before && next.layer == to.layer && e.Contains(following, to.labels) {
				steps = append(append(steps, round), e.pathWithin(fair, following, next, to)...)
			}
		})
	}
	return steps
}

// pathWithin returns a stepper's path between two states, given all that it reaches from the first.
func (e *engine) pathWithin(by *stepper, set mdd.Node, from, to point) []step {
	return e.pathBetween(from, to, func(g *heuristic, p point) []step { return e.localStepsInto(g, p, set, by) })
}

// obligation is what fairness owes to a queue: any delivery, or with unordered delivery that of one message.
type obligation struct {
	queue int
	id    uint64
}

func (e *engine) obligationOf(queue int, label uint32, a system.Action) obligation {
	s := make(system.State, len(e.levels)+1)
	s[e.levels[queue].slot] = e.levels[queue].Values[label]
	return obligation{queue, e.runner.Obligation(s, a)}
}
