package certificate

import (
	"slices"

	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/model"
)

// closure checks that no step leaves a set. It relies on how [system.Pieces] takes steps apart.
type closure struct {
	*invariant
	// tasks holds what is left to do of a step, as lists. Number 0 is the empty list.
	tasks   []task
	taskIDs map[task]uint32
	// outcomes holds, by list and value, the next value and the next list.
	outcomes map[[2]uint32][2]uint32
	included map[inclusion]bool
}

// task is an input for the bridge at a level, or a message for the queue there.
type task struct {
	level int
	input system.Input
	rest  uint32
}

// inclusion is a question that [closure.mapsInto] answers.
type inclusion struct {
	from, to node
	tasks    uint32
}

func (v *invariant) checkClosure() {
	c := &closure{v, []task{{level: -1}}, map[task]uint32{}, map[[2]uint32][2]uint32{}, map[inclusion]bool{}}
	for end := range v.sys.Ends {
		if v.levelOf[v.sys.QueueSlot(end)] < v.levelOf[v.sys.BridgeSlot(v.sys.Across(end))] {
			reject("its diagram has a queue above the bridge that sends into it")
		}
	}
	for pattern := range v.states(v.project(v.root, v.pieces.Condition)) {
		c.checkDisturbances(v.rewrite(v.root, func(slot int, value uint32) (uint32, bool) {
			return value, v.pieces.Condition(slot, value) == v.pieces.Condition(slot, pattern[slot])
		}))
	}
	c.checkDeliveries()
	for s := range v.states(v.quiet()) {
		v.must(v.runner.Do(s, system.Action{Kind: system.Round}))
		if !v.contains(v.root, s) {
			v.reject("a round of timers leads out of the set")
		}
		v.runner.Undo(s)
	}
}

// checkDeliveries checks deliveries and notices. They leave the levels above their queue and bridge
// alone, so each node at the higher of the two must be closed by itself.
func (c *closure) checkDeliveries() {
	nodes, _ := c.contents(c.root)
	for end, at := range c.sys.Ends {
		offers, done := func(queue uint32) []system.Action { return c.pieces.Offers(end, queue) }, map[node][]taken{}
		for _, n := range nodes[min(c.levelOf[c.sys.QueueSlot(end)], c.levelOf[c.sys.BridgeSlot(at.Bridge)])] {
			for _, t := range c.take(n, end, offers, done) {
				if !c.mapsInto(t.rest, n, c.give(t.input)) {
					c.reject("what arrives on port %d of bridge %s leads out of the set", at.Port, c.sys.Name(at.Bridge))
				}
			}
		}
	}
}

// checkDisturbances checks a layer: states whose slots are all in the same condition. One sample
// then tells which disturbances are enabled, except those that depend on what a queue holds.
func (c *closure) checkDisturbances(layer node) {
	var sample system.State
	for sample = range c.states(layer) {
		break
	}
	checked := map[system.Action]bool{}
	checkEnabled := func(s system.State) {
		for _, a := range c.runner.Enabled(s, nil) {
			if !a.Kind.Disturbs() || checked[a] {
				continue
			}
			checked[a] = true
			if !c.staysInSet(layer, s, a) {
				c.reject("a step of kind %s leads out of the set", a.Kind)
			}
		}
	}
	checkEnabled(sample)
	_, values := c.contents(layer)
	for end, at := range c.sys.Ends {
		slot := c.sys.QueueSlot(end)
		if c.runner.Working(sample[slot]) && c.runner.View(sample[c.sys.BridgeSlot(at.Bridge)]) == nil {
			c.reject("a state in the set has a working link at a failed bridge") // The rules assume that none has.
		}
		for _, value := range values[slot] {
			checkEnabled(with(sample, slot, value))
		}
	}
}

func with(s system.State, slot int, value uint32) system.State {
	s = slices.Clone(s)
	s[slot] = value
	return s
}

// staysInSet reports whether a disturbance, which a layer's sample enables, keeps the layer within the set.
func (c *closure) staysInSet(layer node, sample system.State, a system.Action) bool {
	at, control := int(a.At), c.sys.ControlSlot()
	enables := func(slot int, value uint32) bool {
		return slices.Contains(c.runner.Enabled(with(sample, slot, value), nil), a)
	}
	// done returns the layer after the action's changes to some slots, each of which changes by itself.
	done := func(slots ...int) node {
		return c.rewrite(layer, func(slot int, value uint32) (uint32, bool) {
			if touched := slices.Contains(slots, slot); !touched || !enables(slot, value) {
				return value, !touched
			}
			s := with(sample, slot, value)
			c.must(c.runner.Do(s, a))
			return s[slot], true
		})
	}
	switch a.Kind {
	case system.ExtraTick:
		return c.mapsInto(layer, c.root, c.give(system.Input{Bridge: at, End: -1, Event: model.Tick}))
	case system.ExtraHello:
		return c.mapsInto(done(control), c.root, c.give(system.Input{Bridge: at, End: -1, Event: model.Hello}))
	case system.Overtake:
		offers := func(queue uint32) []system.Action {
			return slices.DeleteFunc([]system.Action{a}, func(system.Action) bool { return !enables(c.sys.QueueSlot(at), queue) })
		}
		return !slices.ContainsFunc(c.take(done(control), at, offers, map[node][]taken{}), func(t taken) bool {
			return !c.mapsInto(t.rest, c.root, c.give(t.input))
		})
	}
	return c.mapsInto(done(append(c.pieces.Touches(a), control)...), c.root, 0)
}

// taken is the states that are left once one input has been taken from a queue.
type taken struct {
	input system.Input
	rest  node
}

// take sorts a set by the inputs that the queue at an end offers.
func (c *closure) take(set node, end int, offers func(queue uint32) []system.Action, done map[node][]taken) []taken {
	if parts, known := done[set]; known {
		return parts
	}
	var parts []taken
	edges := map[system.Input][]edge{}
	add := func(in system.Input, e edge) {
		if edges[in] == nil {
			parts = append(parts, taken{input: in})
		}
		edges[in] = append(edges[in], e)
	}
	for _, e := range c.edges[set] {
		if c.slot(set) != c.sys.QueueSlot(end) {
			for _, t := range c.take(e.to, end, offers, done) {
				add(t.input, edge{e.value, t.rest})
			}
			continue
		}
		for _, a := range offers(e.value) {
			in, rest := c.pieces.Take(e.value, a)
			add(in, edge{rest, e.to})
		}
	}
	for i := range parts {
		parts[i].rest = c.join(edges[parts[i].input])
	}
	done[set] = parts
	return parts
}

// mapsInto reports whether each state of one set is in another once a list of tasks is done.
func (c *closure) mapsInto(from, to node, tasks uint32) bool {
	const mostRemembered = 1 << 24
	if to == empty {
		return from == empty
	}
	if from == to && tasks == 0 || c.included[inclusion{from, to, tasks}] {
		return true
	}
	stopOn(c.ctx.Err())
	for _, e := range c.edges[from] {
		value, rest := e.value, tasks
		for c.tasks[rest].level == c.levels[from] {
			value, rest = c.perform(rest, value)
		}
		if !c.mapsInto(e.to, c.child(to, value), rest) {
			return false
		}
	}
	if len(c.included) == mostRemembered {
		clear(c.included)
	}
	c.included[inclusion{from, to, tasks}] = true
	return true
}

// perform does the first task of a list to a value. A bridge's task is alone in its list, and gives
// way to what the bridge sends.
func (c *closure) perform(tasks, value uint32) (next, rest uint32) {
	if outcome, known := c.outcomes[[2]uint32{tasks, value}]; known {
		return outcome[0], outcome[1]
	}
	switch t := c.tasks[tasks]; {
	case c.isQueue(c.slots[t.level]):
		var fits bool
		next, fits = c.pieces.Push(value, t.input.Message)
		if !fits {
			c.must(system.ErrQueueCap)
		}
		rest = t.rest
	case c.runner.View(value) == nil:
		c.reject("a state in the set has something waiting for a failed bridge")
	default:
		state, sent, err := c.pieces.React(value, t.input)
		c.must(err)
		levelOf := func(message system.Input) int { return c.levelOf[c.sys.QueueSlot(message.End)] }
		slices.SortStableFunc(sent, func(a, b system.Input) int { return levelOf(a) - levelOf(b) })
		for _, message := range slices.Backward(sent) {
			rest = c.list(task{levelOf(message), message, rest})
		}
		next = state
	}
	c.outcomes[[2]uint32{tasks, value}] = [2]uint32{next, rest}
	return next, rest
}

// give returns the list that hands an input to its bridge.
func (c *closure) give(in system.Input) uint32 {
	return c.list(task{level: c.levelOf[c.sys.BridgeSlot(in.Bridge)], input: in})
}

func (c *closure) list(first task) uint32 {
	if c.taskIDs[first] == 0 {
		c.taskIDs[first], c.tasks = uint32(len(c.tasks)), append(c.tasks, first)
	}
	return c.taskIDs[first]
}
