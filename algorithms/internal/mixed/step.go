package mixed

import (
	"slices"

	"github.com/loopfree/loopfree/algorithms/rstp"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/edge"
)

// step is a node while it handles one event.
type step struct {
	protocol
	bridge model.Bridge
	next   State
	out    *model.Outbox[any]
}

func (p protocol) Start(b model.Bridge, out *model.Outbox[any]) State {
	st := step{p, b, State{sides: make([]side, len(b.Ports)), inCore: capable(b)}, out}
	for i := range b.Ports {
		st.next.sides[i] = st.firstGuess(i)
	}
	if b.Kind == edge.EndHost {
		return st.next
	}
	if capable(b) {
		st.startCore()
	}
	st.next.inCore = st.belongsInCore()
	st.startAccess()
	st.probe()
	return st.next
}

func (p protocol) Step(b model.Bridge, s State, e model.Event[any], out *model.Outbox[any]) State {
	st := step{p, b, s, out}
	if b.Kind == edge.EndHost {
		st.stepHost(e)
		return st.next
	}
	switch i := b.Index(e.Port); e.Kind {
	case model.LinkDown:
		st.face(i, down)
	case model.LinkUp:
		st.face(i, st.firstGuess(i))
		if st.next.sides[i] == unheard {
			out.Send(e.Port, probe{b.ID, p.version})
		}
	case model.Receive:
		st.receive(i, e)
	default:
		st.timer(e)
	}
	return st.next
}

// firstGuess is what a port faces when its link has just come up.
func (st *step) firstGuess(i int) side {
	switch {
	case st.bridge.Ports[i].ToHost:
		return host
	case capable(st.bridge):
		return unheard
	}
	return island
}

// probe goes on over a cable to the bridge itself, where no other message makes up for a lost probe.
func (st *step) probe() {
	for _, port := range slices.Concat(st.next.portsTo(st.bridge, unheard), st.next.portsTo(st.bridge, itself)) {
		st.out.Send(port, probe{st.bridge.ID, st.version})
	}
}

func (st *step) timer(e model.Event[any]) {
	st.stepAccess(model.Event[rstp.BPDU]{Kind: e.Kind})
	if !capable(st.bridge) {
		return
	}
	st.stepCore(e)
	if e.Kind == model.Hello {
		st.probe()
		st.sendBeacons()
	} else {
		st.next.learnt, st.next.rival = st.next.learnt.Aged(), st.next.rival.aged()
	}
	st.fallBackOrRejoin()
	if st.registry != nil {
		st.apply(st.registry.Timer(st.bridge, st.next.registry, e.Kind))
	}
}

func (st *step) receive(i int, e model.Event[any]) {
	switch m := e.Message.(type) {
	case bare:
		st.relayBare(e.Port, m)
	case Wrapped:
		st.relayWrapped(e.Port, m)
	case beacon:
		st.relayBeacon(e.Port, m)
	case probe:
		if m.from == st.bridge.ID {
			st.detect(i, itself)
		} else {
			st.detect(i, core)
		}
	case rstp.BPDU:
		if st.detect(i, island) {
			st.stepAccess(model.Event[rstp.BPDU]{Kind: e.Kind, Port: e.Port, Message: m})
		}
	case fallbackBPDU:
		if st.detect(i, core) && !st.next.inCore {
			st.stepAccess(model.Event[rstp.BPDU]{Kind: e.Kind, Port: e.Port, Message: m.BPDU})
		}
	default:
		if st.detect(i, core) {
			st.stepCore(e)
			st.fallBackOrRejoin()
		}
	}
}

// detect lets the first BPDU on a port decide its side. It reports whether the port is on that side.
func (st *step) detect(i int, sender side) bool {
	if st.next.sides[i] == unheard {
		st.face(i, sender)
	}
	return st.next.sides[i] == sender
}

// face moves a port to another side. To the protocol of a side, the link goes down or comes up.
func (st *step) face(i int, now side) {
	before, wasStandard, port := st.next.sides[i], st.next.isStandard(i), st.bridge.Ports[i].Port
	st.next.sides = slices.Clone(st.next.sides)
	st.next.sides[i] = now
	if before == core {
		st.stepCore(model.Event[any]{Kind: model.LinkDown, Port: port})
	}
	if wasStandard {
		st.stepAccess(model.Event[rstp.BPDU]{Kind: model.LinkDown, Port: port})
	}
	if now == core {
		st.tellOfRival(port)
	}
	restarted := st.fallBackOrRejoin()
	if now == core {
		st.stepCore(model.Event[any]{Kind: model.LinkUp, Port: port})
	}
	if st.next.isStandard(i) && !restarted {
		st.stepAccess(model.Event[rstp.BPDU]{Kind: model.LinkUp, Port: port})
	}
}

func (st *step) startCore() {
	var unsent model.Outbox[any]
	self := asCore(st.bridge)
	st.next.core = st.core.Start(self, &unsent)
	for _, port := range self.Ports {
		st.next.core = st.core.Step(self, st.next.core, model.Event[any]{Kind: model.LinkDown, Port: port.Port}, &unsent)
	}
}

func (st *step) stepCore(e model.Event[any]) {
	st.next.core = st.core.Step(asCore(st.bridge), st.next.core, e, st.out)
}

// startAccess begins RSTP afresh, with each of its ports blocked and sending.
func (st *step) startAccess() {
	var unsent model.Outbox[rstp.BPDU]
	self, access := st.asAccess(st.bridge, st.next.inCore)
	st.next.access = access.Start(self, &unsent)
	for i, port := range self.Ports {
		if !st.next.isStandard(i) {
			st.next.access = access.Step(self, st.next.access, model.Event[rstp.BPDU]{Kind: model.LinkDown, Port: port.Port}, &unsent)
		}
	}
	for i, port := range self.Ports {
		if st.next.isStandard(i) {
			st.sendStandard(port.Port, st.next.access.BPDU(self, i))
		}
	}
}

func (st *step) stepAccess(e model.Event[rstp.BPDU]) {
	var sent model.Outbox[rstp.BPDU]
	self, access := st.asAccess(st.bridge, st.next.inCore)
	st.next.access = access.Step(self, st.next.access, e, &sent)
	for _, envelope := range sent.Sent {
		st.sendStandard(envelope.Port, envelope.Message)
	}
}

func (st *step) sendStandard(port model.Port, m rstp.BPDU) {
	if st.next.sides[st.bridge.Index(port)] == core {
		st.out.Send(port, fallbackBPDU{m})
	} else {
		st.out.Send(port, m)
	}
}
