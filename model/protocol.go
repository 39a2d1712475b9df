package model

import "github.com/loopfree/loopfree/internal/plain"

// Protocol is one bridge's behaviour, with state S and messages M.
//
// S and M are plain data: numbers, strings, and structs, slices, maps, pointers and interfaces of
// those. All three methods must be pure. One that panics, changes its arguments or answers
// differently the second time is reported as a fault. To change a slice in the state, work on a
// [Clone]. A nil slice and an empty one are different states.
//
// Start and Step act only through their arguments: they send on the [Outbox], and call [Choose],
// [Bridge.SetTimer], [Bridge.CancelTimer] and [Bridge.Keep].
//
// A protocol may also have a method Traits() [Traits]. Without one it has the traits of the protocol
// that it wraps, if any. M may implement [Snapshotter], [Describer], [Signaller] and [Framer], with
// value or pointer receivers. A message that lacks them has those of the message that it wraps: the
// value in its one field of an interface type, which is how a message of a [Machine] is held.
type Protocol[S, M any] interface {
	// Start powers the bridge on. It takes all its links to be up.
	Start(b Bridge, out *Outbox[M]) S
	// Step handles one event and returns the next state.
	Step(b Bridge, s S, e Event[M], out *Outbox[M]) S
	// View returns what the data plane and the properties see.
	View(b Bridge, s S) View
}

// EventKind says what happened to a bridge.
type EventKind uint8

// The events. Each bridge gets one Hello and then one Tick in every round.
const (
	Receive  EventKind = iota // a message arrived on a port
	LinkDown                  // the bridge noticed that a port's link failed
	LinkUp                    // the bridge noticed that a port's link is back
	Hello                     // time to send periodic messages
	Tick                      // the slow timers advance by one round
	Timeout                   // a timer that the bridge set has expired
	Command                   // one of the protocol's own [Info.Events] happens
	// Reconfigure says that [Bridge.Priority] has changed, or the cost of the event's port.
	// Only a protocol that declares [Traits.Reconfigures] gets it.
	Reconfigure
)

// Event is one input to a bridge.
type Event[M any] struct {
	Kind EventKind
	// Port is [NoPort] for timers.
	Port Port
	// Message is set for [Receive].
	Message M
	// Name is set for [Timeout] and [Command], and for a [Tick] that is shorter than a round.
	Name string
	// About is what a timer was set for, if anything.
	About any
}

// Envelope is a message and the port that it leaves by.
type Envelope[M any] struct {
	Port    Port
	Message M
}

// Outbox collects what a bridge sends in one step.
type Outbox[M any] struct {
	Sent []Envelope[M]
}

// Send queues a message on a port. It is lost if the port's link is down.
func (o *Outbox[M]) Send(port Port, message M) {
	const usualPorts = 4
	if o.Sent == nil {
		o.Sent = make([]Envelope[M], 0, usualPorts)
	}
	o.Sent = append(o.Sent, Envelope[M]{port, message})
}

// Clone returns a deep copy of plain data, unexported fields included.
// A step that starts with s = Clone(s) may then change s freely.
func Clone[T any](value T) T { return plain.Clone(value) }
