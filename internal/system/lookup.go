package system

import (
	"context"
	"fmt"
	"math"

	"github.com/loopfree/loopfree/model"
)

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
	bridge, state, kind, port, message := f.Steps[i][0], f.Steps[i][1], f.Steps[i][2], f.Steps[i][3], f.Steps[i][4]
	if bridge >= uint32(len(f.sys.Bridges)) {
		return false
	}
	r := f.pieces.runner
	from, ok := f.find(f.sys.BridgeSlot(int(bridge)), state)
	if !ok {
		return false
	}
	if kind == ageing || kind == failing {
		return f.readAlteration(alteration{from: from, fails: kind == failing, by: millis(message), exempt: port})
	}
	var err error
	if r.isDown(from) {
		r.last.transition, err = r.restart(int(bridge), from)
	} else if in, ok := f.input(int(bridge), from, model.EventKind(kind), port, message); ok {
		_, err = f.pieces.Outcomes(from, in)
	} else {
		return false
	}
	if err != nil || kind>>choiceShift >= uint32(r.transition(r.last.transition).outcomes()) {
		return false
	}
	t := r.transition(r.last.transition).outcome(uint8(kind >> choiceShift))
	f.states = append(f.states, t.next)
	for _, send := range t.sends {
		f.messages = append(f.messages, send.message)
	}
	return true
}

// input returns the input that a step names, if a live bridge can be given it.
func (f *finder) input(bridge int, from uint32, event model.EventKind, port, message uint32) (in Input, ok bool) {
	in, ok = Input{Bridge: bridge, End: -1, Event: event}, port <= uint32(model.MaxPort)
	switch event {
	case model.Receive, model.LinkDown, model.LinkUp:
		in.End = f.sys.EndAt(bridge, model.Port(port))
		ok = ok && in.End >= 0
		if ok && event == model.Receive {
			in.Message, ok = at(f.messages, message)
		}
	case model.Hello, model.Tick:
	case model.Timeout:
		in.Message, ok = message, message < uint32(len(f.pieces.runner.timers(from)))
	case model.Command:
		in.Message, ok = message, message < uint32(len(f.sys.Machine.Info.Events))
	case strike:
		in.Message, ok = message, message < uint32(len(f.sys.mishaps)) && f.sys.mishaps[message].bridge == bridge
	default:
		ok = false
	}
	return in, ok
}

func (f *finder) readAlteration(a alteration) bool {
	r := f.pieces.runner
	if r.isDown(a.from) {
		return false
	}
	value, err := r.alter(a)
	f.states = append(f.states, value)
	return err == nil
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
	later := f.sys.laterControls(first)
	if len(entry) != 1+int(events)+len(first.named)+len(later) || entry[0] >= uint32(2*len(f.sys.Bridges)) {
		return false
	}
	c := control{turn: int(entry[0])}
	for b, most := range first.left[:events] {
		if entry[1+b] > uint32(most) {
			return false
		}
		c.left[b] = uint16(entry[1+b])
	}
	for _, named := range entry[1+events : len(entry)-len(later)] {
		c.named += pick(named == 1, mayFail, hasFailed)
	}
	if later != nil {
		later = entry[len(entry)-len(later):]
		if later[0] > uint32(first.left[events]) || later[1] > uint32(f.sys.helloTime()) || later[2] > uint32(f.sys.Scenario.MaxRounds) {
			return false
		}
		c.left[events], c.sinceRound, c.rounds = uint16(later[0]), millis(later[1]), int(later[2])
	}
	f.controls = append(f.controls, f.sys.store.internControl(c))
	return true
}
