package system

import "github.com/loopfree/loopfree/model"

// Runner steps through a system's states. Each goroutine needs its own.
type Runner struct {
	sys *System

	// These are copies of the store's lists, renewed when an id is beyond them.
	locals      []local
	queues      []queue
	controls    []control
	transitions []transition

	steps, edits, spends cache
	converged            map[string]bool

	changes []Change
	last    performed
	// choice is that of the action under way.
	choice uint8

	// unbounded has a look ahead pass the bound on rounds and the constraints. WithinRound has it skip no wait.
	unbounded, withinRound bool
	// These are for [Runner.probe].
	next       *Runner
	scratch    State
	unexpanded []Action
}

// Change is a slot that an action wrote to, and the value that it had.
type Change struct {
	Slot int32
	Was  uint32
}

// performed is the bridge's step that the latest action came down to.
type performed struct {
	bridge int32 // -1 if there was none
	event  model.EventKind
	choice uint8
	// from is the bridge's value before the transition.
	from, transition uint32
	// waited is set if the action only let time pass.
	waited millis
}

// NewRunner returns a runner for one goroutine.
func (sys *System) NewRunner() *Runner {
	return &Runner{
		sys: sys, converged: map[string]bool{},
		steps: newCache(smallestCacheBits), edits: newCache(smallestCacheBits), spends: newCache(smallestCacheBits),
	}
}

// Changes lists what the latest [Runner.Do] wrote. A slot may appear more than once.
// The list is valid until the runner's next call of Do or Converged.
func (r *Runner) Changes() []Change { return r.changes }

// Sends yields the ends that the latest action made a bridge send to, each with a number for the message.
// That includes those where it changed no queue.
func (r *Runner) Sends(yield func(end int, message uint32) bool) {
	for _, send := range r.lastSends() {
		if !yield(int(send.to), send.message) {
			return
		}
	}
}

// Undo takes back the latest [Runner.Do], even one that failed.
func (r *Runner) Undo(s State) { r.undoTo(s, 0) }

func (r *Runner) undoTo(s State, mark int) {
	for i := len(r.changes) - 1; i >= mark; i-- {
		s[r.changes[i].Slot] = r.changes[i].Was
	}
	r.changes = r.changes[:mark]
}

func (r *Runner) set(s State, slot int, value uint32) {
	if s[slot] != value {
		r.changes = append(r.changes, Change{int32(slot), s[slot]})
		s[slot] = value
	}
}

func (r *Runner) local(id uint32) *local {
	if int(id) >= len(r.locals) {
		r.renew()
	}
	return &r.locals[id]
}

func (r *Runner) queue(id uint32) *queue {
	if int(id) >= len(r.queues) {
		r.renew()
	}
	return &r.queues[id]
}

func (r *Runner) transition(id uint32) *transition {
	if int(id) >= len(r.transitions) {
		r.renew()
	}
	return &r.transitions[id]
}

func (r *Runner) control(s State) *control {
	id := s[len(s)-1]
	if int(id) >= len(r.controls) {
		r.renew()
	}
	return &r.controls[id]
}

func (r *Runner) renew() {
	st := &r.sys.store
	r.locals, r.queues = st.locals.all(), st.queues.all()
	r.controls, r.transitions = st.controls.all(), st.transitions.all()
}

// edit changes the queue that arrives at an end. It reports whether the queue stayed within its cap.
func (r *Runner) edit(s State, end int, e edit, argument uint32) bool {
	key := uint64(s[end])<<32 | uint64(e)<<messageBits | uint64(argument)
	id, ok := r.edits.get(key)
	if !ok {
		id = r.sys.editQueue(*r.queue(s[end]), e, argument)
		r.edits.put(key, id)
	}
	if id == overflow {
		return false
	}
	r.set(s, end, id)
	return true
}

func (r *Runner) spend(s State, kind budget, target int) {
	key := uint64(s[len(s)-1])<<32 | uint64(kind)<<28 | uint64(target)
	id, ok := r.spends.get(key)
	if !ok {
		id = r.sys.store.internControl(r.sys.spend(*r.control(s), kind, target))
		r.spends.put(key, id)
	}
	r.set(s, len(s)-1, id)
}

// In a memo key, the events other than Receive take the highest message numbers.
const firstEventCode = 1<<messageBits - 8

// step gives a live bridge an event at one of its ends, or -1, and queues what it sends. For a timeout, a mishap or one of the
// protocol's own events, message is the action's position.
func (r *Runner) step(s State, bridge int, event model.EventKind, end int, message uint32) error {
	slot := r.sys.BridgeSlot(bridge)
	key := uint64(s[slot])<<(64-localBits) | uint64(message)
	if event != model.Receive {
		key = uint64(s[slot])<<(64-localBits) | uint64(message)<<messageBits | (firstEventCode + uint64(event))
	}
	if end >= 0 {
		key |= uint64(end-r.sys.firstEnd[bridge]) << messageBits
	}
	r.last = performed{bridge: int32(bridge), event: event, choice: r.choice, from: s[slot], transition: noTransition}
	id, ok := r.steps.get(key)
	if !ok {
		var err error
		id, err = r.memoise(key, s[slot], event, end, message)
		if err != nil {
			return err
		}
		r.steps.put(key, id)
	}
	return r.follow(s, slot, id)
}

const noTransition = 1<<32 - 1

// memoise finds a step in the shared memo, or runs it and adds it.
func (r *Runner) memoise(key uint64, from uint32, event model.EventKind, end int, message uint32) (uint32, error) {
	st := &r.sys.store
	if id, ok := st.transitions.find(key); ok {
		return id, nil
	}
	in := input{kind: event}
	if end >= 0 {
		in.port = r.sys.Ends[end].Port
	}
	if event == model.Receive {
		in.tagged = st.messages.all()[message].tagged
	} else {
		in.position = uint16(message)
	}
	t, err := r.sys.internOutcomes(int(r.last.bridge), r.local(from).node, in)
	if err != nil {
		return 0, err
	}
	return st.transitions.add(key, t), nil
}

// powerOn starts a failed bridge afresh.
func (r *Runner) powerOn(s State, bridge int) error {
	slot := r.sys.BridgeSlot(bridge)
	id, err := r.restart(bridge, s[slot])
	if err != nil {
		return err
	}
	return r.follow(s, slot, id)
}

// restart returns the transition that starts a failed bridge.
func (r *Runner) restart(bridge int, from uint32) (uint32, error) {
	r.last = performed{bridge: int32(bridge), from: from, transition: noTransition}
	return r.memoise(uint64(from)<<(64-localBits)|uint64(bridge), from, model.LinkUp, -1, 0) // No live bridge has this value.
}

// lastOutcome returns what came of the latest step of a bridge.
func (r *Runner) lastOutcome() *transition {
	return r.transition(r.last.transition).outcome(r.last.choice)
}

func (r *Runner) follow(s State, slot int, id uint32) error {
	r.last.transition = id
	t := r.lastOutcome()
	if t.cut && !r.unbounded {
		return ErrCut
	}
	r.set(s, slot, t.next)
	for _, send := range t.sends {
		if !r.edit(s, int(send.to), pushMessage, send.message) {
			return ErrQueueCap
		}
	}
	return nil
}
