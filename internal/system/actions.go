package system

import (
	"strings"

	"github.com/loopfree/loopfree/internal/plain"
	"github.com/loopfree/loopfree/model"
)

// ActionKind is a kind of step of the network.
type ActionKind uint8

// The kinds of step, and what [Action.At] indexes for each. The first three and Timeout happen in every
// fair run. The others are disturbances, which may stop at any time.
const (
	Deliver      ActionKind = iota // end
	Notice                         // end
	Round                          // nothing: time passes
	FailLink                       // link
	FailBridge                     // bridge
	RepairLink                     // link
	RepairBridge                   // bridge
	Overtake                       // end: a delivery out of order, paid from a budget
	Lose                           // end
	Duplicate                      // end
	ExtraHello                     // bridge
	ExtraTick                      // bridge
	Timeout                        // bridge: a named timer that is due expires
	ExtraTimeout                   // bridge: one expires early
	Command                        // bridge: one of the protocol's own events
	Mishap                         // bridge: one of the scenario's mishaps strikes

	// Only a system of [Live] bridges has these, in place of Round. EarlySecond is a disturbance.

	Second      // nothing: a second passes, up to the turn of the second bridge that does something
	SameSecond  // nothing: it goes on
	EarlySecond // nothing: a second passes although the network is not quiet
)

var actionNames = []string{
	"deliver", "notice", "round", "fail-link", "fail-bridge", "repair-link", "repair-bridge",
	"overtake", "lose", "duplicate", "hello", "tick", "timeout", "early-timeout", "event", "mishap",
	"second", "same-second", "early-second",
}

func (k ActionKind) String() string { return actionNames[k] }

// Disturbs reports whether a fair run can do without this kind of step.
func (k ActionKind) Disturbs() bool {
	return k > Round && k != Timeout && k != Second && k != SameSecond
}

// place is what an action's At indexes.
type place uint8

const (
	nowhere place = iota
	atEnd
	atLink
	atBridge
)

func (k ActionKind) place() place {
	switch k {
	case Round, Second, SameSecond, EarlySecond:
		return nowhere
	case FailLink, RepairLink:
		return atLink
	case FailBridge, RepairBridge, ExtraHello, ExtraTick, Timeout, ExtraTimeout, Command, Mishap:
		return atBridge
	}
	return atEnd
}

// AtBridge reports whether the At of some kind of action indexes a bridge.
func AtBridge(k ActionKind) bool { return k.place() == atBridge }

// Breaks reports whether a kind of action breaks or mends a part of the network.
func Breaks(k ActionKind) bool { return k >= FailLink && k <= RepairBridge || k == Mishap }

// Action is one step of the network.
type Action struct {
	Kind ActionKind
	// Choice numbers the outcome, from 0, if the step calls [model.Choose].
	Choice uint8
	// Position is a message's place in its queue, a timer's among those that its bridge has running, an
	// event's in [model.Info.Events], or a mishap's among the scenario's. It counts from 0.
	Position uint16
	At       int32
}

// Enabled appends all the actions that can happen in s, in an order that depends only on the
// state's meaning. Disturbances come last.
func (r *Runner) Enabled(s State, actions []Action) []Action {
	if r.sys.live != nil {
		return r.liveActions(s, actions)
	}
	return r.withChoices(s, r.disturbances(s, r.progress(s, actions)), len(actions))
}

// Progress appends the enabled actions that are not disturbances. There is always at least one.
func (r *Runner) Progress(s State, actions []Action) []Action {
	return r.withChoices(s, r.progress(s, actions), len(actions))
}

// progress, like disturbances, does not run the protocol, and so lists only the first outcome of each step.
func (r *Runner) progress(s State, actions []Action) []Action {
	before := len(actions)
	for end, id := range s[:len(r.sys.Ends)] {
		if id == 0 {
			continue
		}
		q := r.queue(id)
		if q.unnoticed > 0 {
			actions = append(actions, Action{Kind: Notice, At: int32(end)})
		}
		// A port that has yet to see its link come back receives nothing.
		if len(q.messages) > 0 && q.believedUp() {
			actions = append(actions, Action{Kind: Deliver, At: int32(end)})
			if r.sys.Scenario.Unordered {
				actions = appendPositions(actions, Deliver, end, 1, q)
			}
		}
	}
	if r.sys.hasTimers() {
		for bridge := range r.sys.Bridges {
			actions = r.timeouts(Timeout, bridge, s[r.sys.BridgeSlot(bridge)], actions)
		}
	}
	if len(actions) == before {
		actions = append(actions, Action{Kind: Round})
	}
	return actions
}

func appendPositions(actions []Action, kind ActionKind, end, first int, q *queue) []Action {
	for i := first; i < len(q.messages); i++ {
		actions = append(actions, Action{Kind: kind, At: int32(end), Position: uint16(i)})
	}
	return actions
}

// MayBeDisturbed reports whether the budgets that are left allow any disturbance. It reads only the control slot.
func (r *Runner) MayBeDisturbed(s State) bool {
	c := r.control(s)
	return c.left != [budgets]uint16{} || r.sys.Scenario.EagerTimers || r.sys.Scenario.AnyHellos || strings.Contains(c.named, mayFail)
}

func (r *Runner) disturbances(s State, actions []Action) []Action {
	if !r.MayBeDisturbed(s) {
		return actions
	}
	sys, c := r.sys, r.control(s)
	for link, end := range sys.linkEnd {
		q := r.queue(s[end])
		if !q.down && (c.left[linkFailures] > 0 && sys.linkMayFail[link] || sys.unspent(c, linkFailures, link) >= 0) {
			actions = append(actions, Action{Kind: FailLink, At: int32(link)})
		}
		if q.cut && (c.left[repairs] > 0 || sys.unspent(c, repairs, link) >= 0) {
			actions = append(actions, Action{Kind: RepairLink, At: int32(link)})
		}
	}
	for bridge := range sys.Bridges {
		actions = r.bridgeDisturbances(s, c, bridge, actions)
	}
	if c.left[reorders]+c.left[losses]+c.left[duplicates] == 0 {
		return actions
	}
	for end := range sys.Ends {
		q := r.queue(s[end])
		if c.left[reorders] > 0 && q.believedUp() {
			actions = appendPositions(actions, Overtake, end, 1, q)
		}
		if c.left[losses] > 0 {
			actions = appendPositions(actions, Lose, end, 0, q)
		}
		if c.left[duplicates] > 0 {
			actions = appendPositions(actions, Duplicate, end, 0, q)
		}
	}
	return actions
}

func (r *Runner) bridgeDisturbances(s State, c *control, bridge int, actions []Action) []Action {
	add := func(kind ActionKind, enabled bool) {
		if enabled {
			actions = append(actions, Action{Kind: kind, At: int32(bridge)})
		}
	}
	alive := r.alive(s, bridge)
	add(FailBridge, alive && (c.left[bridgeFailures] > 0 && r.sys.bridgeMayFail[bridge] || r.sys.unspent(c, bridgeFailures, bridge) >= 0))
	add(RepairBridge, !alive && c.left[repairs] > 0)
	add(ExtraHello, alive && !r.sys.isIdleHost(bridge) && (c.left[hellos] > 0 || r.sys.Scenario.AnyHellos))
	add(ExtraTick, alive && r.sys.Scenario.EagerTimers)
	if r.sys.Scenario.EagerTimers {
		actions = r.timeouts(ExtraTimeout, bridge, s[r.sys.BridgeSlot(bridge)], actions)
	}
	for event := range r.sys.Machine.Info.Events {
		if alive && (c.left[events] > 0 || r.sys.unspent(c, events, event) >= 0) {
			actions = append(actions, Action{Kind: Command, At: int32(bridge), Position: uint16(event)})
		}
	}
	for i, m := range r.sys.mishaps {
		if alive && m.bridge == bridge && r.sys.unspent(c, mishaps, m.first) >= 0 {
			actions = append(actions, Action{Kind: Mishap, At: int32(bridge), Position: uint16(i)})
		}
	}
	return actions
}

func (r *Runner) alive(s State, bridge int) bool { return !r.isDown(s[r.sys.BridgeSlot(bridge)]) }

// isDown reports whether the value in a bridge's slot is that of a failed bridge.
func (r *Runner) isDown(value uint32) bool { return value == failed || r.local(value).down }

// Do performs an enabled action on s, in place. The error is a [*Fault], [ErrQueueCap], [ErrCut] or
// [ErrTooManyValues], and then s is of no use until [Runner.Undo].
func (r *Runner) Do(s State, a Action) error {
	r.changes, r.last.bridge, r.last.waited, r.choice = r.changes[:0], -1, 0, a.Choice
	at := int(a.At)
	switch a.Kind {
	case Deliver:
		return r.deliver(s, at, a.Position)
	case Notice:
		event := pick(r.queue(s[at]).believedUp(), model.LinkDown, model.LinkUp)
		r.edit(s, at, notice, 0)
		return r.step(s, r.sys.Ends[at].Bridge, event, at, 0)
	case Round:
		return r.passTime(s)
	case FailLink:
		r.spend(s, linkFailures, at)
		r.setCut(s, at, 1)
	case RepairLink:
		r.spend(s, repairs, at)
		r.setCut(s, at, 0)
	case FailBridge:
		r.spend(s, bridgeFailures, at)
		left, err := r.alter(alteration{from: s[r.sys.BridgeSlot(at)], fails: true})
		r.set(s, r.sys.BridgeSlot(at), left)
		r.setPower(s, at, false)
		return err
	case RepairBridge:
		r.spend(s, repairs, len(r.sys.linkEnd)) // No cable that is to be plugged in pays for it.
		r.setPower(s, at, true)
		return r.powerOn(s, at)
	case Overtake:
		r.spend(s, reorders, 0)
		return r.deliver(s, at, a.Position)
	case Lose:
		r.spend(s, losses, 0)
		r.edit(s, at, removeMessage, uint32(a.Position))
	case Duplicate:
		r.spend(s, duplicates, 0)
		return pick(r.edit(s, at, duplicateMessage, uint32(a.Position)), nil, ErrQueueCap)
	case ExtraHello:
		r.spend(s, hellos, 0)
		return r.step(s, at, model.Hello, -1, 0)
	case ExtraTick:
		return r.step(s, at, model.Tick, -1, 0)
	case Timeout, ExtraTimeout:
		return r.step(s, at, model.Timeout, -1, uint32(a.Position))
	case Command:
		r.spend(s, events, int(a.Position))
		return r.step(s, at, model.Command, -1, uint32(a.Position))
	case Mishap:
		r.spend(s, mishaps, r.sys.mishaps[a.Position].first)
		return r.step(s, at, strike, -1, uint32(a.Position))
	case EarlySecond:
		if !r.sys.Scenario.EagerTimers {
			r.spend(s, hellos, 0)
		}
		return r.passSecond(s)
	case Second, SameSecond:
		return r.passSecond(s)
	}
	return nil
}

func (r *Runner) deliver(s State, end int, position uint16) error {
	q := r.queue(s[end])
	message := q.head
	if position == 0 {
		r.set(s, end, q.rest)
	} else {
		message = q.messages[position]
		r.edit(s, end, removeMessage, uint32(position))
	}
	return r.step(s, r.sys.Ends[end].Bridge, model.Receive, end, message)
}

func (r *Runner) setCut(s State, link int, cut uint32) {
	ends := r.sys.LinkEnds(link)
	for _, end := range ends {
		r.edit(s, end, setCut, cut)
	}
	r.setWorking(s, link, cut == 0 && r.alive(s, r.sys.Ends[ends[0]].Bridge) && r.alive(s, r.sys.Ends[ends[1]].Bridge))
}

// setPower takes a failed bridge's links down, or brings them up just before it starts.
func (r *Runner) setPower(s State, bridge int, on bool) {
	first, limit := r.sys.EndsOf(bridge)
	for end := first; end < limit; end++ {
		peer := r.sys.Across(end)
		r.setWorking(s, r.sys.Ends[end].Link, on && !r.queue(s[end]).cut && (peer == bridge || r.alive(s, peer)))
		r.edit(s, end, resetBelief, bit(on))
	}
}

func (r *Runner) setWorking(s State, link int, working bool) {
	for _, end := range r.sys.LinkEnds(link) {
		if r.queue(s[end]).down == working {
			r.edit(s, end, toggle, bit(r.alive(s, r.sys.Ends[end].Bridge)))
		}
	}
}

// Obligation numbers the weak-fairness constraint of an action that is not a disturbance: a fair run cannot
// leave one enabled for ever. Each queue has one, or each message if delivery is unordered, and so has each timer.
func (r *Runner) Obligation(s State, a Action) uint64 {
	obligation := uint64(a.At)<<32 | uint64(a.Kind)<<messageBits
	if a.Kind == Deliver && r.sys.Scenario.Unordered {
		obligation |= uint64(r.queue(s[a.At]).messages[a.Position])
	}
	if a.Kind == Timeout {
		t := r.timers(s[r.sys.BridgeSlot(int(a.At))])[a.Position]
		obligation |= uint64(r.sys.store.timers.add(plain.Key(timer{name: t.name, about: t.about}), struct{}{}))
	}
	return obligation
}
