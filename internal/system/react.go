package system

import (
	"cmp"
	"fmt"
	"runtime"
	"strings"

	"github.com/loopfree/loopfree/internal/effect"
	"github.com/loopfree/loopfree/internal/plain"
	"github.com/loopfree/loopfree/model"
)

// Fault is a bug in a protocol's code, as opposed to a flaw in its design.
type Fault struct {
	// Bridge names where it happened.
	Bridge string
	Cause  string
}

func (f *Fault) Error() string { return fmt.Sprintf("at bridge %q the protocol %s", f.Bridge, f.Cause) }

// node is all that is kept for one bridge.
type node struct {
	state  any
	memory []any // by observer
	timers []timer
	// kept is the stable storage, which is all that is left while the bridge is down. It is nil if no bridge can restart.
	kept any
	down bool
	// damage is nil until a mishap strikes. It too is left while the bridge is down, if it can restart.
	damage *damage
}

// tagged is a message and the observers' tags on it.
type tagged struct {
	body any
	tags []uint32
	// via lists the ends at which unmanaged bridges have got it to pass it on.
	via []int
}

// input is an event with tags. Power-on is an input to no node.
type input struct {
	kind model.EventKind
	port model.Port
	// position is that of a timer, an event or a mishap, as in an [Action].
	position uint16
	// name is set only by a [Stepper]'s caller.
	name string
	tagged
	// picks is as in [effect.Log].
	picks []int
}

// reaction is all that one step of one bridge yields.
type reaction struct {
	next    node
	sent    []model.Envelope[tagged]
	choices []effect.Choice
}

// guard turns a panic in a protocol's code into a fault. It must be deferred directly.
func (sys *System) guard(bridge int, err *error) {
	if cause := recover(); cause != nil {
		*err = &Fault{Bridge: sys.Name(bridge), Cause: fmt.Sprintf("panicked: %v%s", cause, panicSite())}
	}
}

// panicSite names the innermost function outside the runtime that is panicking.
func panicSite() string {
	callers := make([]uintptr, 32)
	frames := runtime.CallersFrames(callers[:runtime.Callers(3, callers)])
	for {
		frame, more := frames.Next()
		if strings.Contains(frame.Function, "/internal/plain.") || !more {
			return ""
		}
		if !strings.HasPrefix(frame.Function, "runtime.") && !strings.HasSuffix(frame.File, "/model/effects.go") && !strings.HasPrefix(frame.Function, "internal/") {
			return fmt.Sprintf(" (%s:%d)", frame.File[strings.LastIndexByte(frame.File, '/')+1:], frame.Line)
		}
	}
}

// runProtocol runs one step of a bridge's protocol and its observers.
func (sys *System) runProtocol(bridge int, self model.Bridge, from *node, in input) (r reaction, err error) {
	defer sys.guard(bridge, &err)
	call := new(struct {
		out model.Outbox[any]
		log effect.Log
	})
	out, log := &call.out, &call.log
	self.Effects, log.Picks = log, in.picks
	if from != nil {
		log.Kept, r.next.timers = from.kept, from.timers
	}
	if from == nil || from.down {
		from, self.Kept = nil, log.Kept
		r.next.state = MachineAt(sys, bridge).Start(self, out)
	} else {
		event := model.Event[any]{Kind: in.kind, Port: in.port, Message: in.body, Name: in.name}
		switch at := int(in.position); in.kind {
		case model.Timeout:
			event.Name, event.About, r.next.timers = from.timers[at].name, from.timers[at].about, withoutTimer(from.timers, at)
		case model.Command:
			event.Name = sys.Machine.Info.Events[at]
		}
		r.next.state = MachineAt(sys, bridge).Step(self, from.state, event, out)
	}
	if sys.Scenario.restartsBridges() {
		r.next.kept = log.Kept
	}
	r.choices = log.Choices
	r.next.timers, err = sys.setTimers(bridge, r.next.timers, log.Timers)
	if err := cmp.Or(err, sys.checkChoices(bridge, from == nil, r.choices)); err != nil {
		return r, err
	}
	r.sent = make([]model.Envelope[tagged], len(out.Sent))
	for i, envelope := range out.Sent {
		if self.Index(envelope.Port) < 0 {
			return r, &Fault{sys.Name(bridge), fmt.Sprintf("sent on port %d, which the bridge does not have", envelope.Port)}
		}
		streamOf(tagged{body: envelope.Message}) // If that panics, let it do so here.
		r.sent[i] = model.Envelope[tagged]{Port: envelope.Port, Message: tagged{body: envelope.Message}}
	}
	if len(sys.Observers) > 0 {
		self.Effects, self.Kept = nil, nil
		sys.observe(MachineAt(sys, bridge), self, from, in, &r)
	}
	return r, nil
}

func (sys *System) observe(machine *model.Machine, self model.Bridge, from *node, in input, r *reaction) {
	r.next.memory = make([]any, len(sys.Observers))
	for i := range r.sent {
		r.sent[i].Message.tags = make([]uint32, len(sys.Observers))
	}
	if from == nil {
		return
	}
	before, after := machine.View(self, from.state), machine.View(self, r.next.state)
	seen := model.Observation{Event: in.kind, Port: in.port, Signal: signalOf(in.body), Before: &before, After: &after}
	for _, envelope := range r.sent {
		seen.Sent = append(seen.Sent, model.Envelope[model.Signal]{Port: envelope.Port, Message: signalOf(envelope.Message.body)})
	}
	for o, observer := range sys.Observers {
		if in.tags != nil {
			seen.Tag = in.tags[o]
		}
		var tags []uint32
		r.next.memory[o], tags = observer.Observe(from.memory[o], seen)
		for i, tag := range tags {
			r.sent[i].Message.tags[o] = tag
		}
	}
}

func signalOf(body any) model.Signal {
	if message, _, ok := plain.MessageAs[model.Signaller](body); ok {
		return message.Signal()
	}
	return model.Signal{}
}

// viewChecked returns a node's view, with a check that View is pure and names only real ports.
func (sys *System) viewChecked(bridge, runs int, n *node) (_ *model.View, err error) {
	defer sys.guard(bridge, &err)
	call := func(self model.Bridge, shown node) (model.View, error) { return sys.viewOf(bridge, self, &shown), nil }
	view, err := repeat(sys, bridge, runs, node{state: n.state, damage: n.damage}, call, "changed its state in View", "gave two different views of one state")
	if err != nil {
		return nil, err
	}
	for i := range 1 + len(view.Instances) {
		tree := &view.Tree
		if i > 0 {
			tree = &view.Instances[i-1]
		}
		for _, status := range tree.Ports {
			if sys.Bridges[bridge].Index(status.Port) < 0 {
				return nil, &Fault{sys.Name(bridge), fmt.Sprintf("shows port %d, which the bridge does not have", status.Port)}
			}
		}
	}
	return &view, nil
}
