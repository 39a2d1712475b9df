package certificate

import (
	"errors"
	"slices"

	"github.com/loopfree/loopfree/internal/system"
)

// closure checks that no step leaves a set. It relies on how [system.Pieces] takes steps apart.
type closure struct {
	*invariant
	// tasks holds what is left to do of a step, as lists. Number 0 is the empty list.
	tasks   []task
	taskIDs map[task]uint32
	// outcomes holds, by list and value, each next value with its next list.
	outcomes map[[2]uint32][][2]uint32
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
	c := &closure{v, []task{{level: -1}}, map[task]uint32{}, map[[2]uint32][][2]uint32{}, map[inclusion]bool{}}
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
	c.checkTimeouts()
	for s := range v.states(v.quiet()) {
		for _, round := range v.runner.Progress(s, nil) {
			if v.follows(v.runner.Do(s, round)) && !v.contains(v.root, s) {
				v.reject("a round of timers leads out of the set")
			}
			v.runner.Undo(s)
		}
	}
}

// follows reports whether a step is within the bounds. Any other error rejects the set.
func (v *invariant) follows(err error) bool {
	if errors.Is(err, system.ErrCut) {
		return false
	}
	v.must(err)
	return true
}

// checkTimeouts checks the named timers, which the bridges' values enable.
func (c *closure) checkTimeouts() {
	_, values := c.contents(c.root)
	for bridge := range c.sys.Bridges {
		enabled := func(value uint32) []system.Action {
			actions := c.pieces.Timeouts(system.Timeout, bridge, value)
			if c.sys.Scenario.EagerTimers {
				actions = append(actions, c.pieces.Timeouts(system.ExtraTimeout, bridge, value)...)
			}
			return actions
		}
		own, checked := c.sys.BridgeSlot(bridge), map[system.Action]bool{}
		for _, value := range values[own] {
			for _, a := range enabled(value) {
				if checked[a] {
					continue
				}
				checked[a] = true
				in, _ := system.InputOf(a)
				enabling := c.rewrite(c.root, func(slot int, value uint32) (uint32, bool) {
					return value, slot != own || slices.Contains(enabled(value), a)
				})
				if !c.mapsInto(enabling, c.root, c.give(in)) {
					c.reject("a timer of bridge %s leads out of the set", c.sys.Name(bridge))
				}
			}
		}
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
		for _, a := range c.pieces.Disturbances(s) {
			if a.Kind == system.ExtraTimeout || checked[a] {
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
		return slices.Contains(c.pieces.Disturbances(with(sample, slot, value)), a)
	}
	paid := func() node {
		return c.rewrite(layer, func(slot int, value uint32) (uint32, bool) {
			if slot == control && a.Kind != system.ExtraTick {
				value = c.pieces.Paid(sample, a)
			}
			return value, true
		})
	}
	switch in, isInput := system.InputOf(a); {
	case isInput:
		return c.mapsInto(paid(), c.root, c.give(in))
	case a.Kind == system.Overtake:
		offers := func(queue uint32) []system.Action {
			return slices.DeleteFunc([]system.Action{a}, func(system.Action) bool { return !enables(c.sys.QueueSlot(at), queue) })
		}
		return !slices.ContainsFunc(c.take(paid(), at, offers, map[node][]taken{}), func(t taken) bool {
			return !c.mapsInto(t.rest, c.root, c.give(t.input))
		})
	}
	// Any other changes each of its slots by itself.
	slots := append(c.pieces.Touches(a), control)
	return c.mapsInto(c.rewrite(layer, func(slot int, value uint32) (uint32, bool) {
		if touched := slices.Contains(slots, slot); !touched || !enables(slot, value) {
			return value, !touched
		}
		s := with(sample, slot, value)
		followed := c.follows(c.runner.Do(s, a))
		return s[slot], followed
	}), c.root, 0)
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
	if from == empty || from == to && tasks == 0 || c.included[inclusion{from, to, tasks}] {
		return true
	}
	// Only a step that has yet to be taken, and turns out to be cut, can map states into none.
	if to == empty && (tasks == 0 || c.isQueue(c.slots[c.tasks[tasks].level])) {
		return false
	}
	stopOn(c.ctx.Err())
	for _, e := range c.edges[from] {
		if !c.edgeMapsInto(c.levels[from], e, to, tasks) {
			return false
		}
	}
	if len(c.included) == mostRemembered {
		clear(c.included)
	}
	c.included[inclusion{from, to, tasks}] = true
	return true
}

// edgeMapsInto is mapsInto for the states along one edge of a level.
func (c *closure) edgeMapsInto(level int, e edge, to node, tasks uint32) bool {
	if c.tasks[tasks].level != level {
		return c.mapsInto(e.to, c.child(to, e.value), tasks)
	}
	for _, outcome := range c.perform(tasks, e.value) {
		if !c.edgeMapsInto(level, edge{outcome[0], e.to}, to, outcome[1]) {
			return false
		}
	}
	return true
}

// perform does the first task of a list to a value. A bridge's task is alone in its list, and gives
// way to what the bridge sends. It has an outcome for each way to choose that is not cut.
func (c *closure) perform(tasks, value uint32) (outcomes [][2]uint32) {
	if outcomes, known := c.outcomes[[2]uint32{tasks, value}]; known {
		return outcomes
	}
	switch t := c.tasks[tasks]; {
	case c.isQueue(c.slots[t.level]):
		next, fits := c.pieces.Push(value, t.input.Message)
		if !fits {
			c.must(system.ErrQueueCap)
		}
		outcomes = append(outcomes, [2]uint32{next, t.rest})
	case c.runner.View(value) == nil:
		c.reject("a state in the set has something waiting for a failed bridge")
	default:
		all, err := c.pieces.Outcomes(value, t.input)
		c.must(err)
		for _, o := range all {
			if !o.Cut {
				outcomes = append(outcomes, [2]uint32{o.Next, c.sending(o.Sent)})
			}
		}
	}
	c.outcomes[[2]uint32{tasks, value}] = outcomes
	return outcomes
}

// sending returns the list that puts messages into their queues.
func (c *closure) sending(sent []system.Input) (tasks uint32) {
	levelOf := func(message system.Input) int { return c.levelOf[c.sys.QueueSlot(message.End)] }
	slices.SortStableFunc(sent, func(a, b system.Input) int { return levelOf(a) - levelOf(b) })
	for _, message := range slices.Backward(sent) {
		tasks = c.list(task{levelOf(message), message, tasks})
	}
	return tasks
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
