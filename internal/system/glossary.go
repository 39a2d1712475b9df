package system

import (
	"context"
	"fmt"
	"math"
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
	// Steps holds a bridge, its state (0 for power-on), a [model.EventKind], a port and a message.
	Steps [][5]uint32 `json:"steps"`
	// Queues holds 1 if the link is down, 1 if it is cut, the unnoticed changes, and the messages.
	Queues [][]uint32 `json:"queues"`
	// Controls holds the round's turn, what is left of each budget, and 1 for each named failure to come.
	Controls [][]uint32 `json:"controls"`
}

// SliceName returns the name of the system's slice, or nil for the whole system.
func (sys *System) SliceName() *SliceName { return sys.nameSlice(sys.Slice) }

// Condition returns what disturbances elsewhere can see of a slot's value: whether a link is down
// or cut, whether a bridge has failed, and all of the control slot.
func (p *Pieces) Condition(slot int, value uint32) uint32 {
	switch sys := p.runner.sys; {
	case slot == sys.ControlSlot():
		return value
	case slot >= sys.BridgeSlot(0):
		return bit(value == failed)
	}
	q := p.runner.queue(value)
	return bit(q.down) | bit(q.cut)<<1
}

func bit(set bool) uint32 { return pick[uint32](set, 1, 0) }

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
		states: newDerived(), messages: newDerived(),
	}
	n.keys = make([]uint64, len(n.transitions))
	for key, id := range sys.store.transitions.ids {
		n.keys[id] = key
	}
	for id, t := range slices.Backward(n.transitions) {
		n.states.origin[t.next] = id
		for _, send := range t.sends {
			n.messages.origin[send.message] = id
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
}

// derived holds the names of one kind of value that steps produce.
type derived struct {
	// origin is the first transition that produced a value. Its inputs are older, so no name is circular.
	origin map[uint32]int
	names  map[uint32]uint32
	count  uint32
}

func newDerived() derived { return derived{origin: map[uint32]int{}, names: map[uint32]uint32{}} }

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
	for _, left := range c.left {
		entry = append(entry, uint32(left))
	}
	for _, named := range c.named {
		entry = append(entry, bit(string(named) == mayFail))
	}
	return entry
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
	key, t := n.keys[kind.origin[value]], n.transitions[kind.origin[value]]
	step := [5]uint32{uint32(key)} // The key of a power-on is its bridge.
	if from := uint32(key >> (64 - localBits)); from != failed {
		step = n.spellStep(from, int(key<<localBits>>(localBits+messageBits)), uint32(key&(1<<messageBits-1)))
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
	return [5]uint32{bridge, state, uint32(event), port, message}
}

// owner returns the bridge that a named state, other than 0, belongs to.
func (g *Glossary) owner(sys *System, state uint32) uint32 {
	if step := int(state) - 1 - len(sys.Bridges); step >= 0 {
		return g.Steps[step][0]
	}
	return state - 1
}

// Lookup runs a glossary's steps, and returns a function that finds the value with a name. It trusts
// nothing: whatever it finds is a value that the slot can hold, if not one that can be reached.
func (sys *System) Lookup(ctx context.Context, g *Glossary) (find func(slot int, name uint32) (uint32, bool), err error) {
	f := &finder{Glossary: g, sys: sys, pieces: sys.NewPieces()}
	f.states, f.messages = sys.firstValues()
	f.longest = max(sys.Scenario.queueCap(), len(f.messages))
	for _, section := range []struct {
		noun    string
		entries int
		read    func(int) bool
	}{{"step", len(g.Steps), f.readStep}, {"queue", len(g.Queues), f.readQueue}, {"control", len(g.Controls), f.readControl}} {
		for i := range section.entries {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			if !section.read(i) {
				return nil, fmt.Errorf("%s %d of the glossary is not possible with this protocol and network", section.noun, i)
			}
		}
	}
	return f.find, nil
}

type finder struct {
	*Glossary
	sys                                *System
	pieces                             *Pieces
	longest                            int
	states, messages, queues, controls []uint32
}

func at(values []uint32, name uint32) (uint32, bool) {
	if uint64(name) >= uint64(len(values)) {
		return 0, false
	}
	return values[name], true
}

func (f *finder) find(slot int, name uint32) (uint32, bool) {
	switch bridge := slot - f.sys.BridgeSlot(0); {
	case slot == f.sys.ControlSlot():
		return at(f.controls, name)
	case bridge >= 0:
		value, ok := at(f.states, name)
		return value, ok && (name == 0 || int(f.owner(f.sys, name)) == bridge)
	}
	return at(f.queues, name)
}

func (f *finder) readStep(i int) bool {
	bridge, state, event, port, message := f.Steps[i][0], f.Steps[i][1], f.Steps[i][2], f.Steps[i][3], f.Steps[i][4]
	if bridge >= uint32(len(f.sys.Bridges)) || event > uint32(model.Tick) || port > uint32(model.MaxPort) {
		return false
	}
	in := Input{Bridge: int(bridge), End: -1, Event: model.EventKind(event)}
	from, ok := f.find(f.sys.BridgeSlot(in.Bridge), state)
	if ok && from != failed && in.Event < model.Hello {
		if in.Event == model.Receive {
			in.Message, ok = at(f.messages, message)
		}
		in.End = f.sys.EndAt(in.Bridge, model.Port(port))
		ok = ok && in.End >= 0
	}
	if !ok {
		return false
	}
	r := f.pieces.runner
	var err error
	if from == failed {
		r.last.bridge = int32(bridge)
		r.last.transition, err = r.learn(uint64(bridge), failed, model.LinkUp, -1, 0)
	} else {
		_, _, err = f.pieces.React(from, in)
	}
	if err != nil {
		return false
	}
	t := r.transition(r.last.transition)
	f.states = append(f.states, t.next)
	for _, send := range t.sends {
		f.messages = append(f.messages, send.message)
	}
	return true
}

func (f *finder) readQueue(i int) bool {
	const head = 3
	entry := f.Queues[i]
	if len(entry) < head || len(entry) > head+f.longest || entry[0] > 1 || entry[1] > 1 || entry[2] > math.MaxUint16 {
		return false
	}
	q := queue{down: entry[0] == 1, cut: entry[1] == 1, unnoticed: uint16(entry[2])}
	// The rules take both for granted. A round would hand such a message even to a failed bridge.
	if q.down && len(entry) > head || q.cut && !q.down {
		return false
	}
	for _, name := range entry[head:] {
		message, ok := at(f.messages, name)
		if !ok {
			return false
		}
		q.messages = append(q.messages, message)
	}
	f.queues = append(f.queues, f.sys.store.internQueue(q))
	return true
}

func (f *finder) readControl(i int) bool {
	entry, first := f.Controls[i], f.sys.firstControl()
	if len(entry) != 1+len(first.left)+len(first.named) || entry[0] >= uint32(2*len(f.sys.Bridges)) {
		return false
	}
	c := control{turn: int(entry[0])}
	for b, most := range first.left {
		if entry[1+b] > uint32(most) {
			return false
		}
		c.left[b] = uint16(entry[1+b])
	}
	for _, named := range entry[1+len(c.left):] {
		c.named += pick(named == 1, mayFail, hasFailed)
	}
	f.controls = append(f.controls, f.sys.store.internControl(c))
	return true
}
