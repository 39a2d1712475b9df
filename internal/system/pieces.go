package system

import (
	"errors"

	"github.com/loopfree/loopfree/model"
)

// Pieces takes [Runner.Do] apart, for an engine that handles sets of states one slot at a time.
// Each goroutine needs its own.
//
// A Deliver, Notice or Overtake is a Take from one queue, then a React of the bridge there, then a
// Push for each thing sent. A timer, a mishap or one of the protocol's own events is the same without the
// Take. Among states whose slots are all in the same [Pieces.Condition], any other disturbance changes each slot that it
// [Pieces.Touches] in a way that depends on that slot alone.
type Pieces struct {
	runner *Runner
	blank  State
}

// Input is what a bridge reacts to. Message is an interned value, or the Position of a timeout, a mishap or one of
// the protocol's own events, and else zero.
type Input struct {
	Bridge int
	// End is -1 for a timer.
	End     int
	Event   model.EventKind
	Message uint32
}

// NewPieces returns the pieces of a system's steps.
func (sys *System) NewPieces() *Pieces {
	return &Pieces{runner: sys.NewRunner(), blank: make(State, sys.ControlSlot()+1)}
}

// Offers lists the deliveries and notices that a queue enables at an end. There is none exactly
// if the queue lets the network be quiet.
func (p *Pieces) Offers(end int, queue uint32) []Action {
	p.blank[end] = queue
	actions := p.runner.progress(p.blank, nil)
	p.blank[end] = 0
	return pick(actions[0].Kind == Round, nil, actions)
}

// Take returns what a Deliver, Notice or Overtake hands to the bridge, and the queue that it leaves.
func (p *Pieces) Take(queue uint32, a Action) (in Input, rest uint32) {
	r, s := p.runner, State{queue}
	in = Input{Bridge: r.sys.Ends[a.At].Bridge, End: int(a.At)}
	q := r.queue(queue)
	if a.Kind == Notice {
		in.Event = pick(q.believedUp(), model.LinkDown, model.LinkUp)
		r.edit(s, 0, notice, 0)
	} else {
		in.Message = q.messages[a.Position]
		r.edit(s, 0, removeMessage, uint32(a.Position))
	}
	r.changes = r.changes[:0]
	return in, s[0]
}

// Timeouts lists the actions of one kind, Timeout or ExtraTimeout, that a bridge's value enables. There is no
// Timeout exactly if the bridge lets the network be quiet.
func (p *Pieces) Timeouts(kind ActionKind, bridge int, value uint32) []Action {
	return p.runner.timeouts(kind, bridge, value, nil)
}

// Disturbances lists those that are enabled in a state, without running the protocol. So each has only its first Choice.
func (p *Pieces) Disturbances(s State) []Action { return p.runner.disturbances(s, nil) }

// InputOf returns what a timer, a mishap or one of the protocol's own events hands to its bridge.
func InputOf(a Action) (_ Input, ok bool) {
	event, ok := map[ActionKind]model.EventKind{
		ExtraHello: model.Hello, ExtraTick: model.Tick, Timeout: model.Timeout, ExtraTimeout: model.Timeout, Command: model.Command,
		Mishap: strike,
	}[a.Kind]
	return Input{Bridge: int(a.At), End: -1, Event: event, Message: uint32(a.Position)}, ok
}

// Outcome is one way in which a bridge reacts.
type Outcome struct {
	// Next is the value of its slot, and Sent holds what it sends as the inputs of the receivers.
	Next uint32
	Sent []Input
	// Cut is set if the step is not to be followed, as for [ErrCut].
	Cut bool
}

// Outcomes returns what a live bridge does, by [Action.Choice]. The error is a [*Fault] or [ErrTooManyValues].
func (p *Pieces) Outcomes(value uint32, in Input) ([]Outcome, error) {
	r, slot := p.runner, p.runner.sys.BridgeSlot(in.Bridge)
	p.blank[slot] = value
	err := r.step(p.blank, in.Bridge, in.Event, in.End, in.Message)
	r.Undo(p.blank)
	p.blank[slot] = failed
	if err != nil && !errors.Is(err, ErrQueueCap) && !errors.Is(err, ErrCut) { // The cap is for Push to find.
		return nil, err
	}
	step := r.transition(r.last.transition)
	outcomes := make([]Outcome, step.outcomes())
	for n := range outcomes {
		t, o := step.outcome(uint8(n)), &outcomes[n]
		o.Next, o.Cut = t.next, t.cut
		for _, send := range t.sends {
			o.Sent = append(o.Sent, Input{Bridge: r.sys.Ends[send.to].Bridge, End: int(send.to), Message: send.message})
		}
	}
	return outcomes, nil
}

// React is [Pieces.Outcomes] with only the first outcome, cut or not.
func (p *Pieces) React(value uint32, in Input) (next uint32, sent []Input, err error) {
	outcomes, err := p.Outcomes(value, in)
	if err != nil {
		return 0, nil, err
	}
	return outcomes[0].Next, outcomes[0].Sent, nil
}

// Push returns a queue after a message was sent into it, or false if that passes the cap.
func (p *Pieces) Push(queue, message uint32) (uint32, bool) {
	s := State{queue}
	ok := p.runner.edit(s, 0, pushMessage, message)
	p.runner.changes = p.runner.changes[:0]
	return s[0], ok
}

// Paid returns the control slot after an Overtake, ExtraHello, Command or Mishap in s.
func (p *Pieces) Paid(s State, a Action) uint32 {
	control := State{s[len(s)-1]}
	target := int(a.Position)
	if a.Kind == Mishap {
		target = p.runner.sys.mishaps[target].first
	}
	p.runner.spend(control, map[ActionKind]budget{Overtake: reorders, ExtraHello: hellos, Command: events, Mishap: mishaps}[a.Kind], target)
	p.runner.changes = p.runner.changes[:0]
	return control[0]
}

// Failed returns a string that is equal for states in which the same bridges have failed and the
// same cables are cut.
func (p *Pieces) Failed(s State) string {
	r := p.runner
	var broken State
	for link, end := range r.sys.linkEnd {
		if r.queue(s[end]).cut {
			broken = append(broken, uint32(2*link))
		}
	}
	for bridge := range r.sys.Bridges {
		if !r.alive(s, bridge) {
			broken = append(broken, uint32(2*bridge+1))
		}
	}
	return broken.Key()
}

// Condition returns what disturbances elsewhere can see of a slot's value: whether a link is down
// or cut, whether a bridge has failed and what it has kept, and all of the control slot.
func (p *Pieces) Condition(slot int, value uint32) uint32 {
	switch {
	case slot == p.runner.sys.ControlSlot():
		return value
	case slot >= p.runner.sys.BridgeSlot(0):
		return pick(p.runner.isDown(value), 1+value, 0)
	}
	q := p.runner.queue(value)
	return bit(q.down) | bit(q.cut)<<1
}

// Touches lists the slots, other than the control slot, that a failure, repair, loss or
// duplication may change.
func (p *Pieces) Touches(a Action) []int {
	sys, at := p.runner.sys, int(a.At)
	switch a.Kind {
	case FailLink, RepairLink:
		ends := sys.LinkEnds(at)
		return ends[:]
	case FailBridge, RepairBridge:
		slots := []int{sys.BridgeSlot(at)}
		for end, limit := sys.EndsOf(at); end < limit; end++ {
			slots = append(slots, end, sys.Ends[end].Peer)
		}
		return slots
	}
	return []int{at}
}

// Plane returns the value in a bridge's slot as seen through [PlanesOnly], or nil for a failed bridge.
func (p *Pieces) Plane(value uint32) *model.View {
	return p.runner.sys.store.views.all()[p.runner.Appearance(value, PlanesOnly)].View
}

// Settled numbers the part of a bridge's view that must stop changing for the network to converge.
func (p *Pieces) Settled(value uint32) uint32 { return p.runner.appearance(value).settledID }

// Stream returns the series that a message belongs to, and whether a queue may drop the message
// for a later one of that series.
func (p *Pieces) Stream(message uint32) (_ model.Stream, merges bool) {
	s := p.runner.sys.store.messages.all()[message].stream
	return s.Stream, s.merges && p.runner.sys.Scenario.Queue > 0
}

// Length returns the number of messages in a queue.
func (p *Pieces) Length(queue uint32) int { return len(p.runner.queue(queue).messages) }
