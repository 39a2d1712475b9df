package symbolic

import (
	"errors"
	"slices"
	"sort"

	"github.com/loopfree/loopfree/checker/internal/symbolic/mdd"
	"github.com/loopfree/loopfree/internal/system"
)

// Saturation keeps no distances. A trace is found afterwards, by a best-first search backwards
// through the reached states: each of them has a path back, so there are few dead ends.

// heuristic indexes the learnt moves for going backwards, and estimates how far a state is from an origin.
type heuristic struct {
	into     []map[uint32][]move // by level and next label
	distance [][]uint32          // by level and label: the fewest steps of that bridge from the origin
	origin   []uint32
}

func (e *engine) newHeuristic(origin []uint32) *heuristic {
	e.Spend(4 * len(e.moves))
	g := &heuristic{into: make([]map[uint32][]move, len(e.levels)), distance: make([][]uint32, len(e.levels)), origin: origin}
	onward := make([][][]uint32, len(e.levels))
	for _, level := range e.bridgeLevels {
		l := &e.levels[level]
		g.into[level], onward[level] = map[uint32][]move{}, make([][]uint32, len(l.Values))
		for to, sources := range l.sources {
			for _, from := range sources {
				onward[level][from] = append(onward[level][from], to)
			}
		}
	}
	for _, m := range e.moves {
		level := e.inputs.Values[m.input].bridge
		g.into[level][m.next] = append(g.into[level][m.next], m)
		onward[level][m.from] = append(onward[level][m.from], m.next)
	}
	for _, level := range e.bridgeLevels {
		g.distance[level] = distances(onward[level], origin[level])
	}
	return g
}

// distances returns each node's distance from one. Nodes that it does not reach are far away.
func distances(onward [][]uint32, from uint32) []uint32 {
	far := uint32(len(onward))
	distance := slices.Repeat([]uint32{far}, len(onward))
	distance[from] = 0
	for queue := []uint32{from}; len(queue) > 0; queue = queue[1:] {
		for _, to := range onward[queue[0]] {
			if distance[to] == far {
				distance[to], queue = distance[queue[0]]+1, append(queue, to)
			}
		}
	}
	return distance
}

func (g *heuristic) weight(level int, label uint32) uint32 {
	const perStep = 4
	switch {
	case g.distance[level] != nil:
		return perStep * g.distance[level][label]
	case label != g.origin[level]:
		return 1
	}
	return 0
}

func (g *heuristic) estimate(p point) (sum int) {
	for level, label := range p.labels {
		sum += int(g.weight(level, label))
	}
	return sum
}

// nearest returns the state of a set that seems nearest to the first state.
func (e *engine) nearest(l *layer, set mdd.Node) point {
	labels, _ := e.MinWeight(set, e.newHeuristic(e.start.labels).weight)
	return point{l, labels}
}

// step is an action and the state that it is taken in.
type step struct {
	from   point
	action system.Action
}

func actionsOf(steps []step) []system.Action {
	actions := make([]system.Action, len(steps))
	for i, s := range steps {
		actions[i] = s.action
	}
	return actions
}

// pathTo returns a path from the first state to a reached one.
func (e *engine) pathTo(target point) []system.Action {
	return actionsOf(e.pathBetween(e.start, target, func(g *heuristic, p point) []step {
		steps := e.localStepsInto(g, p, p.reached, e.all)
		if round, ok := p.rounds[p.key().labels]; ok {
			steps = append(steps, round)
		}
		for i := range p.enteredBy {
			steps = e.appendDisturbed(steps, g, p, &p.enteredBy[i])
		}
		return steps
	}))
}

// pathBetween returns steps from one state to another. Into lists those that lead to a state.
func (e *engine) pathBetween(from, to point, into func(*heuristic, point) []step) []step {
	isFrom := func(p point) bool { return p.layer == from.layer && slices.Equal(p.labels, from.labels) }
	if isFrom(to) {
		return nil
	}
	return e.traceBack(e.newHeuristic(from.labels), to, func(s step) bool { return isFrom(s.from) }, into)
}

// backStep is a step that the backward search has found, and the path onward from it.
type backStep struct {
	step
	onward   *backStep
	estimate int
}

var errNoWayBack = errors.New("the symbolic engine found no way to a state that it had reached")

// traceBack returns steps that end in the target and begin with one that is accepted.
func (e *engine) traceBack(g *heuristic, target point, accept func(step) bool, into func(*heuristic, point) []step) []step {
	seen := map[pointKey]bool{target.key(): true}
	// The best step is last: that with the lowest estimate, and of those the newest.
	for open := []*backStep{{step: step{from: target}}}; len(open) > 0; {
		current := open[len(open)-1]
		open = open[:len(open)-1]
		for _, s := range into(g, current.from) {
			next := &backStep{step: s, onward: current}
			if accept(s) {
				var steps []step
				for ; next.onward != nil; next = next.onward {
					steps = append(steps, next.step)
				}
				return steps
			}
			if key := s.from.key(); !seen[key] {
				seen[key], next.estimate = true, g.estimate(s.from)
				open = slices.Insert(open, sort.Search(len(open), func(i int) bool { return open[i].estimate < next.estimate }), next)
			}
		}
	}
	e.Answer.Fault = errNoWayBack
	e.Stop(nil)
	return nil
}

// localStepsInto returns the steps of a stepper that lead from the states of a set to a state.
func (e *engine) localStepsInto(g *heuristic, p point, set mdd.Node, by *stepper) []step {
	var steps []step
	for _, level := range e.bridgeLevels {
		for _, m := range g.into[level][p.labels[level]] {
			timer, isTimer := e.timerFor(m.from, m.input)
			if e.isFair(m.from, m.input) || isTimer && by.timers {
				steps = e.appendPredecessors(steps, p, set, m, timer.action)
			}
		}
	}
	return steps
}

// appendPredecessors appends the steps from the states of a set in which a bridge makes a given move.
// The action is for a move that takes nothing from a queue.
func (e *engine) appendPredecessors(steps []step, p point, set mdd.Node, m move, action system.Action) []step {
	in, labels := e.inputs.Values[m.input], slices.Clone(p.labels)
	var descend func(level int, n mdd.Node, list uint32)
	descend = func(level int, n mdd.Node, list uint32) {
		for ; n > mdd.Unit && level != in.queue && level != e.sendLists.Values[list].level; level++ {
			if level == in.bridge {
				labels[level] = m.from
			}
			n = e.Child(n, labels[level])
		}
		if n == mdd.Unit {
			steps = append(steps, step{point{p.layer, slices.Clone(labels)}, m.by(action)})
		}
		e.Spend(4 + len(e.Edges(n)))
		for _, edge := range e.Edges(n) {
			fits := level != in.queue && e.pushAll(level, edge.Label, list) == p.labels[level]
			if level == in.queue {
				for _, o := range e.pops(level, edge.Label) {
					if o.input == m.input && e.pushAll(level, o.rest, list) == p.labels[level] {
						fits, action = true, o.action
					}
				}
			}
			if fits {
				labels[level] = edge.Label
				descend(level+1, edge.To, e.below(level, list))
			}
		}
	}
	descend(0, set, m.sends)
	return steps
}

// appendDisturbed appends steps by which a disturbance leads to a state. One is enough for each
// move, since no run comes back to a layer with more budget.
func (e *engine) appendDisturbed(steps []step, g *heuristic, p point, d *disturbance) []step {
	try := func(bridge int, m move) {
		labels, ok := e.MinWeight(d.from.reached, func(level int, label uint32) uint32 {
			if level == bridge {
				return labelIf(label == m.from, g.weight(level, label))
			}
			next := d.change(level, label)
			if next != mdd.Drop {
				next = e.pushAll(level, next, e.below(level-1, m.sends))
			}
			if next != p.labels[level] {
				return mdd.Drop
			}
			return g.weight(level, label)
		})
		if ok {
			steps = append(steps, step{point{d.from, labels}, m.by(d.action)})
		}
	}
	if d.input == noInput {
		try(-1, move{})
		return steps
	}
	bridge := e.inputs.Values[d.input].bridge
	for _, m := range g.into[bridge][p.labels[bridge]] {
		if m.input == d.input {
			try(bridge, m)
		}
	}
	return steps
}
