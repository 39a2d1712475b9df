package symbolic

import (
	"slices"

	"github.com/loopfree/loopfree/checker/internal/memory"
	"github.com/loopfree/loopfree/checker/internal/search"
	"github.com/loopfree/loopfree/checker/internal/symbolic/mdd"
	"github.com/loopfree/loopfree/model"
)

// livelock returns a fair cycle without a round, or nil. It covers only those of deliveries alone.
func (e *engine) livelock() (_ []step, covered bool) {
	recurrent := e.recurrentMoves()
	if len(recurrent) == 0 {
		return nil, true
	}
	if slices.ContainsFunc(recurrent, e.touchesDueTimers) {
		return nil, false
	}
	c := &cycleSearch{engine: e, many: e.newStepper(closedUnderRecurrent), one: e.newStepper(0), sent: e.sentBy(recurrent)}
	c.many.allowed = make([]bool, len(e.moves))
	for _, id := range recurrent {
		c.many.allowed[id] = true
	}
	c.one.allowed = c.many.allowed
	for _, l := range e.layers {
		if cycle := c.inLayer(l); cycle != nil {
			return cycle, true
		}
	}
	return nil, true
}

// touchesDueTimers reports whether a move is a timeout, or changes which timers are due. If no move of a cycle
// does, a timer that is due there never expires, and the cycle is not fair.
func (e *engine) touchesDueTimers(id uint32) bool {
	m := e.moves[id]
	in := e.inputs.Values[m.input]
	due := func(label uint32) (timers []obligation) {
		for _, timer := range e.pops(in.bridge, label) {
			if timer.isFair() {
				timers = append(timers, e.obligationOf(in.bridge, label, timer.action))
			}
		}
		return timers
	}
	return in.Event == model.Timeout || !slices.Equal(due(m.from), due(m.next))
}

// recurrentMoves returns the moves that could be on a cycle without a round. Such a move lies on a
// cycle of its own bridge's moves, and is a timeout or takes a message that such a move sends. For a protocol that
// converges there is often none, which settles the matter without a look at any state.
func (e *engine) recurrentMoves() []uint32 {
	var moves []uint32
	for id, m := range e.moves {
		if event := e.inputs.Values[m.input].Event; event == model.Receive || event == model.Timeout && e.isFair(m.from, m.input) {
			moves = append(moves, uint32(id))
		}
	}
	for before := -1; before != len(moves); {
		before = -1
		for before != len(moves) {
			sent := e.sentBy(moves)
			before, moves = len(moves), slices.DeleteFunc(moves, func(id uint32) bool {
				in := e.moves[id].input
				return !sent[in] && e.inputs.Values[in].queue != noQueue
			})
		}
		moves = e.onLocalCycles(moves)
	}
	return moves
}

// sentBy says, by input, whether one of the moves sends it.
func (e *engine) sentBy(moves []uint32) []bool {
	e.Spend(len(moves))
	sent := make([]bool, len(e.inputs.Values))
	for _, id := range moves {
		for list := e.moves[id].sends; list != 0; list = e.sendLists.Values[list].rest {
			sent[e.sendLists.Values[list].input] = true
		}
	}
	return sent
}

// onLocalCycles keeps the moves that lie on a cycle of their own bridge's moves.
func (e *engine) onLocalCycles(moves []uint32) []uint32 {
	const graphWork = 30
	var nodes search.Numbering[[2]uint32]
	node := func(id, label uint32) int {
		return nodes.Number([2]uint32{uint32(e.inputs.Values[e.moves[id].input].bridge), label})
	}
	var successors [][]int32
	for _, id := range moves {
		e.Spend(graphWork)
		from, to := node(id, e.moves[id].from), node(id, e.moves[id].next)
		memory.Pad(&successors, len(nodes.Values))
		successors[from] = append(successors[from], int32(to))
	}
	component := make([]int32, len(successors))
	search.Components(component, func(from int32, to []int32) []int32 { return append(to, successors[from]...) }, func([]int32) {})
	return slices.DeleteFunc(moves, func(id uint32) bool {
		return component[node(id, e.moves[id].from)] != component[node(id, e.moves[id].next)]
	})
}

// cycleSearch looks for a fair cycle of recurrent moves. It is Emerson and Lei's fixpoint, run
// forwards: keep the states that follow, for each obligation, a step that meets it or does not enable it.
type cycleSearch struct {
	*engine
	many, one *stepper
	sent      []bool // by input
}

func (c *cycleSearch) inLayer(l *layer) []step {
	set, before := c.candidates(l), mdd.Empty
	defer c.hold(&set, &before)()
	for set != mdd.Empty && set != before {
		before = set
		c.trim(&set)
		for _, d := range c.obligations(set) {
			following := c.many.closure(c.afterMeeting(set, d))
			set = c.Intersection(set, following)
		}
	}
	if set == mdd.Empty {
		return nil
	}
	return c.buildCycle(l, &set)
}

// candidates returns the states that are not quiet and hold only messages that are sent again and
// again. A fair cycle leaves no message waiting for ever, so it has to replace each.
func (c *cycleSearch) candidates(l *layer) mdd.Node {
	var replaceable func(level int, label uint32) bool
	replaceable = func(level int, label uint32) bool {
		pops := c.pops(level, label)
		return len(pops) == 0 || c.isSent(pops[0].input) && replaceable(level, pops[0].rest)
	}
	return c.Difference(c.Rewrite(l.reached, len(c.levels), func(level int, label uint32) uint32 {
		if c.levels[level].isBridge {
			return labelIf(!slices.ContainsFunc(c.pops(level, label), pop.isFair), label)
		}
		return labelIf(replaceable(level, label), label)
	}), l.quiet)
}

func (c *cycleSearch) isSent(in uint32) bool { return int(in) < len(c.sent) && c.sent[in] }

// trim takes from a held set the states without a predecessor in it, until there are none.
func (c *cycleSearch) trim(set *mdd.Node) {
	for {
		c.resume()
		kept := c.Intersection(*set, c.successors(*set))
		if kept == *set {
			return
		}
		*set = kept
	}
}

func (c *cycleSearch) successors(set mdd.Node) mdd.Node {
	result := mdd.Empty
	for level := range c.levels {
		if !c.levels[level].isBridge {
			result = c.Union(result, c.one.deliver(set, level, c.isSent))
		}
	}
	return result
}

// obligations lists those that some state of a set enables.
func (c *cycleSearch) obligations(set mdd.Node) []obligation {
	var obligations []obligation
	for level, labels := range c.Labels(set) {
		if c.levels[level].isBridge {
			continue
		}
		for _, label := range labels {
			for _, o := range c.pops(level, label) {
				if d := c.obligationOf(level, label, o.action); !slices.Contains(obligations, d) {
					obligations = append(obligations, d)
				}
			}
		}
	}
	return obligations
}

// serving returns the pops by which a queue meets an obligation.
func (c *cycleSearch) serving(d obligation, label uint32) []pop {
	return slices.DeleteFunc(slices.Clone(c.pops(d.queue, label)), func(o pop) bool { return c.obligationOf(d.queue, label, o.action) != d })
}

// afterMeeting returns the successors of a set by the steps that meet an obligation or are taken without it enabled.
func (c *cycleSearch) afterMeeting(set mdd.Node, d obligation) mdd.Node {
	inputs := map[uint32]bool{}
	disabled := c.Select(set, d.queue, func(label uint32) bool {
		pops := c.serving(d, label)
		for _, o := range pops {
			inputs[o.input] = true
		}
		return len(pops) == 0
	})
	return c.Union(c.successors(disabled), c.one.deliver(set, d.queue, func(in uint32) bool { return inputs[in] }))
}

// buildCycle finds a fair cycle, given the held fixpoint. It goes back from a state past a step that
// meets each obligation. If it cannot get there again from the state, it starts afresh from where it
// is, which is further upstream, so that cannot go on for ever.
func (c *cycleSearch) buildCycle(l *layer, set *mdd.Node) []step {
	downstream := c.many.closure(*set)
	defer c.hold(&downstream)()
	for last := c.nearest(l, *set); ; {
		var steps []step
		first, g := last, c.newHeuristic(last.labels)
		// A cycle through a state can neglect only the obligations that the state enables.
		for _, d := range c.obligations(c.Of(last.labels)) {
			meets := func(s step) bool { return c.meets(s, d) }
			if slices.ContainsFunc(steps, meets) {
				continue
			}
			steps = append(c.traceBack(g, first,
				func(s step) bool { return meets(s) && c.Contains(*set, s.from.labels) },
				func(g *heuristic, p point) []step { return c.localStepsInto(g, p, downstream, c.many) }), steps...)
			first = steps[0].from
		}
		if following := c.many.closure(c.Of(last.labels)); c.Contains(following, first.labels) {
			return append(c.pathWithin(c.many, following, last, first), steps...)
		}
		last = first
	}
}

func (c *cycleSearch) meets(s step, d obligation) bool {
	pops := c.serving(d, s.from.labels[d.queue])
	return len(pops) == 0 || slices.ContainsFunc(pops, func(o pop) bool {
		return o.action.Kind == s.action.Kind && o.action.At == s.action.At && o.action.Position == s.action.Position
	})
}
