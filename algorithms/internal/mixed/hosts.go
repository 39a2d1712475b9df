package mixed

import (
	"slices"

	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/edge"
)

// Registry is a capable bridge's part in a system of ARP registrars. Its state is plain data, and
// nil at power-on. All methods are pure.
type Registry interface {
	// Timer handles a hello or a tick.
	Timer(b model.Bridge, state any, kind model.EventKind) (next any, send []Wrapped)
	// Receive handles the payload of a frame.
	Receive(state any, payload Payload) (next any)
	// Register returns the registration of a host, or false if the bridge knows of no registrar.
	Register(state any, seen edge.Location) (Wrapped, bool)
	// Publish fills in the registrations and the charges.
	Publish(state any, d *edge.Directory)
}

// stepHost moves a host to the lowest port that works, and has it broadcast once in every round.
func (st *step) stepHost(e model.Event[any]) {
	plug := st.next.plug(st.bridge)
	switch i := st.bridge.Index(e.Port); e.Kind {
	case model.LinkDown, model.LinkUp:
		st.next.sides = slices.Clone(st.next.sides)
		st.next.sides[i] = down
		if e.Kind == model.LinkUp {
			st.next.sides[i] = st.firstGuess(i)
		}
		st.next.moved = st.next.moved || st.next.plug(st.bridge) != plug
	case model.Hello:
		if plug != model.NoPort && (!st.next.moved || !st.silentMoves) {
			st.out.Send(plug, bare{st.bridge.ID})
		}
	}
}

// plug returns the port that a host uses, or [model.NoPort].
func (s *State) plug(b model.Bridge) model.Port {
	if i := slices.IndexFunc(s.sides, func(s side) bool { return s != down }); i >= 0 {
		return b.Ports[i].Port
	}
	return model.NoPort
}

func (st *step) plane() plane {
	_, forwarding := st.view(st.bridge, st.next)
	return forwarding
}

// relayBare floods a host's broadcast. An ingress also registers the host (draft, 5) or, failing
// that, wraps the frame (section 5.2).
func (st *step) relayBare(in model.Port, m bare) {
	forwarding := st.plane()
	if !st.floodBare(forwarding, in, m) || !st.next.inCore {
		return
	}
	seen := edge.Location{Host: m.source, At: forwarding.directory.Self}
	if st.registry != nil {
		if registration, ok := st.registry.Register(st.next.registry, seen); ok {
			st.relayWrapped(model.NoPort, registration)
			return
		}
	}
	st.next.learnt = st.next.learnt.With(seen, st.lifetime)
	st.relayWrapped(model.NoPort, Wrapped{model.Frame{Broadcast: true, Bridge: st.bridge.ID}, entered{m, seen.At}})
}

// floodBare reports whether the frame was taken in. Hosts learn nothing, so they get no copy.
func (st *step) floodBare(forwarding plane, in model.Port, m bare) bool {
	decision := forwarding.Bare(in)
	for _, port := range decision.Flood {
		if port != in && st.next.isStandard(st.bridge.Index(port)) {
			st.out.Send(port, m)
		}
	}
	return decision.Deliver
}

// relayWrapped forwards a frame in the core, and opens it if it is for this bridge.
func (st *step) relayWrapped(in model.Port, m Wrapped) {
	forwarding := st.plane()
	decision := forwarding.Forward(m.Outer, in)
	if decision.Port != model.NoPort {
		st.out.Send(decision.Port, m)
	}
	for _, port := range decision.Flood {
		if port != in {
			st.out.Send(port, m)
		}
	}
	if !decision.Deliver || m.Outer.Broadcast && in == model.NoPort {
		return
	}
	if frame, ok := m.Payload.(entered); ok {
		st.next.learnt = st.next.learnt.With(edge.Location{Host: frame.source, At: frame.ingress}, st.lifetime)
		st.floodBare(forwarding, model.NoPort, frame.bare)
	} else {
		st.next.registry = st.registry.Receive(st.next.registry, m.Payload)
	}
}
