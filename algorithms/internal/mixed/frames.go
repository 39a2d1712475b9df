package mixed

import (
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/edge"
)

// Registry is a capable bridge's part in a system of ARP registrars. Its state is plain data, and
// nil at power-on. All methods are pure.
type Registry interface {
	// SendsQueries reports whether hosts ask for each other. If not, no frame is delivered to a host.
	SendsQueries() bool
	// Timer handles a hello or a tick.
	Timer(b model.Bridge, state any, kind model.EventKind) (next any, send []Wrapped)
	// Receive handles the payload of a frame.
	Receive(b model.Bridge, state any, payload Payload) (next any, send []Wrapped)
	// Register returns the registration of a host, or false if the bridge knows of no registrar.
	Register(state any, seen edge.Location) (Wrapped, bool)
	// Ask handles an ARP request for a host. Unless an answer is expected, the request is broadcast too.
	Ask(b model.Bridge, state any, host model.BridgeID) (next any, send []Wrapped, answerExpected bool)
	// Publish fills in all that the directory says of registrars.
	Publish(state any, d *edge.Directory)
}

func (p protocol) hostsAsk() bool { return p.registry != nil && p.registry.SendsQueries() }

func (st *step) plane() plane {
	_, forwarding := st.view(st.bridge, st.next)
	return forwarding
}

// relayBare floods a host's frame. An ingress also registers the host (draft, 5), and wraps the frame
// unless the registrars make that needless (section 5.2).
func (st *step) relayBare(in model.Port, m bare) {
	forwarding := st.plane()
	if !st.floodBare(forwarding, in, m) || !st.next.inCore {
		return
	}
	seen := edge.Location{Host: m.source, At: forwarding.directory.Self}
	registered := st.register(seen)
	if !registered || st.hostsAsk() {
		st.next.learnt = st.next.learnt.With(seen, st.lifetime)
	}
	outer := model.Frame{Broadcast: true, Bridge: st.bridge.ID}
	switch m.kind {
	case broadcast:
		if registered {
			return
		}
	case request:
		answerExpected := st.ask(m.peer)
		if answerExpected {
			return
		}
	case reply:
		if at, known := st.next.learnt.Find(m.peer); known {
			outer = at
		}
	}
	if outer != seen.At {
		st.relayWrapped(model.NoPort, Wrapped{outer, entered{m, seen.At}})
	}
}

// register reports whether there is a registrar to tell.
func (st *step) register(seen edge.Location) bool {
	if st.registry == nil {
		return false
	}
	registration, known := st.registry.Register(st.next.registry, seen)
	if known {
		st.relayWrapped(model.NoPort, registration)
	}
	return known
}

func (st *step) ask(host model.BridgeID) (answerExpected bool) {
	next, queries, answerExpected := st.registry.Ask(st.bridge, st.next.registry, host)
	st.apply(next, queries)
	return answerExpected
}

// apply takes on the registry's next state before it sends, since a frame may be for this same bridge.
func (st *step) apply(registry any, send []Wrapped) {
	st.next.registry = registry
	for _, frame := range send {
		st.relayWrapped(model.NoPort, frame)
	}
}

// floodBare reports whether the frame was taken in.
func (st *step) floodBare(forwarding plane, in model.Port, m bare) bool {
	decision := forwarding.Bare(in)
	for _, port := range decision.Flood {
		if port != in && (st.next.isStandard(st.bridge.Index(port)) || st.hostsAsk()) {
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
	if told, ok := m.Payload.(Locator); ok {
		st.next.learnt = st.next.learnt.With(told.Locate(), st.lifetime)
	}
	if frame, ok := m.Payload.(entered); ok {
		st.floodBare(forwarding, model.NoPort, frame.bare)
	} else {
		st.apply(st.registry.Receive(st.bridge, st.next.registry, m.Payload))
	}
}
