package system

import (
	"slices"

	"github.com/loopfree/loopfree/model"
)

// Glossary names a system's interned values so that another process can find them again. A bridge's
// state and a message are named by the steps that produce them, so nothing in it depends on a
// protocol's types. It is part of the certificate format.
//
// Names are numbers. Bridge state 0 is a failed bridge, and then come the states that the bridges
// start in. The first messages are those in the queues at the start. Each step then names one more
// state, and each message that it sends.
type Glossary struct {
	// Steps holds a bridge, its state (0 for power-on), a [model.EventKind], a port and a message. The kind
	// has the outcome's number from its ninth bit on. A timer, an event or a mishap has its position for a message. Two more
	// kinds are for the changes that the protocol has no part in.
	Steps [][5]uint32 `json:"steps"`
	// Queues holds 1 if the link is down, 1 if it is cut, the unnoticed changes, and the messages.
	Queues [][]uint32 `json:"queues"`
	// Controls holds the round's turn, what is left of each budget, and 1 for each named failure, event or mishap to come.
	// With events, timers or a bound on rounds, the budget of events, the time since the round and the rounds follow.
	Controls [][]uint32 `json:"controls"`
}

// The kinds of step in a glossary that are no event. Ageing has the exempt timers for a port, and the time for a message.
const (
	ageing = 254 + iota
	failing
	choiceShift = 8
)

// laterControls returns the parts of a control that only some systems have, and so only some glossaries.
func (sys *System) laterControls(c control) []uint32 {
	if len(sys.Machine.Info.Events) == 0 && !sys.hasTimers() && sys.Scenario.MaxRounds == 0 {
		return nil
	}
	return []uint32{uint32(c.left[events]), uint32(c.sinceRound), uint32(c.rounds)}
}

// firstValues returns the bridge states and messages that have a name without any step.
func (sys *System) firstValues() (states, messages []uint32) {
	for _, id := range sys.start[:len(sys.Ends)] {
		messages = append(messages, sys.store.queues.all()[id].messages...)
	}
	return append([]uint32{failed}, sys.start[sys.BridgeSlot(0):sys.ControlSlot()]...), messages
}

// NewGlossary returns an empty glossary, and a function that names a slot's value in it. That must
// be a value that a step has already led to. No search may be running.
func (sys *System) NewGlossary() (g *Glossary, name func(slot int, value uint32) uint32) {
	n := &namer{
		Glossary: new(Glossary), sys: sys, transitions: sys.store.transitions.all(),
		queues: map[uint32]uint32{}, controls: map[uint32]uint32{},
		states: newDerived(), messages: newDerived(), altered: map[uint32]alteration{},
	}
	n.keys = make([]uint64, len(n.transitions))
	for key, id := range sys.store.transitions.ids {
		n.keys[id] = key
	}
	for id, step := range slices.Backward(n.transitions) {
		for choice := range step.outcomes() {
			t, from := step.outcome(uint8(choice)), origin{id, uint8(choice)}
			n.states.origin[t.next] = from
			for _, send := range t.sends {
				n.messages.origin[send.message] = from
			}
		}
	}
	earliest := map[uint32]uint32{}
	for a, id := range sys.store.alterations.ids {
		value := sys.store.alterations.values[id]
		if first, known := earliest[value]; a.from < value && (!known || id < first) {
			earliest[value], n.altered[value] = id, a
		}
	}
	states, messages := sys.firstValues()
	n.states.add(states...)
	n.messages.add(messages...)
	return n.Glossary, n.name
}

type namer struct {
	*Glossary
	sys              *System
	transitions      []transition
	keys             []uint64 // by transition
	states, messages derived
	queues, controls map[uint32]uint32
	// altered holds, by state, an alteration that makes it of an older one.
	altered map[uint32]alteration
}

// origin is one outcome of a transition.
type origin struct {
	transition int
	choice     uint8
}

// derived holds the names of one kind of value that steps produce.
type derived struct {
	// origin is the first transition that produced a value. Its inputs are older, so no name is circular.
	origin map[uint32]origin
	names  map[uint32]uint32
	count  uint32
}

func newDerived() derived { return derived{origin: map[uint32]origin{}, names: map[uint32]uint32{}} }

func (d *derived) add(values ...uint32) {
	for _, value := range values {
		if _, named := d.names[value]; !named {
			d.names[value] = d.count
		}
		d.count++
	}
}

func (n *namer) name(slot int, value uint32) uint32 {
	switch {
	case slot == n.sys.ControlSlot():
		return entryFor(value, n.controls, &n.Controls, n.spellControl)
	case slot >= n.sys.BridgeSlot(0):
		return n.derive(&n.states, value)
	}
	return entryFor(value, n.queues, &n.Queues, n.spellQueue)
}

func entryFor(value uint32, names map[uint32]uint32, entries *[][]uint32, spell func(uint32) []uint32) uint32 {
	if _, named := names[value]; !named {
		names[value], *entries = uint32(len(*entries)), append(*entries, spell(value))
	}
	return names[value]
}

func (n *namer) spellControl(value uint32) []uint32 {
	c := n.sys.store.controls.all()[value]
	entry := []uint32{uint32(c.turn)}
	for _, left := range c.left[:events] {
		entry = append(entry, uint32(left))
	}
	for _, named := range c.named {
		entry = append(entry, bit(string(named) == mayFail))
	}
	return append(entry, n.sys.laterControls(c)...)
}

func (n *namer) spellQueue(value uint32) []uint32 {
	q := n.sys.store.queues.all()[value]
	entry := []uint32{bit(q.down), bit(q.cut), uint32(q.unnoticed)}
	for _, message := range q.messages {
		entry = append(entry, n.derive(&n.messages, message))
	}
	return entry
}

// derive names a state or message, after all that it comes from.
func (n *namer) derive(kind *derived, value uint32) uint32 {
	if name, named := kind.names[value]; named {
		return name
	}
	if a, ok := n.altered[value]; ok && kind == &n.states {
		from := n.derive(kind, a.from)
		n.Steps = append(n.Steps, [5]uint32{n.owner(n.sys, from), from, pick[uint32](a.fails, failing, ageing), a.exempt, uint32(a.by)})
		kind.add(value)
		return kind.names[value]
	}
	o := kind.origin[value]
	key, t := n.keys[o.transition], n.transitions[o.transition].outcome(o.choice)
	step := [5]uint32{uint32(key)} // The key of a power-on ends in its bridge.
	switch from := uint32(key >> (64 - localBits)); {
	case from == failed:
	case n.sys.store.locals.all()[from].down:
		step[1] = n.derive(&n.states, from)
	default:
		step = n.spellStep(from, int(key<<localBits>>(localBits+messageBits)), uint32(key&(1<<messageBits-1)))
		step[2] |= uint32(o.choice) << choiceShift
	}
	n.Steps = append(n.Steps, step)
	n.states.add(t.next)
	for _, send := range t.sends {
		n.messages.add(send.message)
	}
	return kind.names[value]
}

func (n *namer) spellStep(from uint32, portIndex int, code uint32) [5]uint32 {
	state, event := n.derive(&n.states, from), model.Receive
	bridge := n.owner(n.sys, state)
	var port, message uint32
	if code >= firstEventCode {
		event = model.EventKind(code - firstEventCode)
	} else {
		message = n.derive(&n.messages, code)
	}
	if event < model.Hello {
		port = uint32(n.sys.Bridges[bridge].Ports[portIndex].Port)
	}
	if event >= model.Timeout {
		message = uint32(portIndex)
	}
	return [5]uint32{bridge, state, uint32(event), port, message}
}

// owner returns the bridge that a named state, other than 0, belongs to.
func (g *Glossary) owner(sys *System, state uint32) uint32 {
	if step := int(state) - 1 - len(sys.Bridges); step >= 0 {
		return g.Steps[step][0]
	}
	return state - 1
}
