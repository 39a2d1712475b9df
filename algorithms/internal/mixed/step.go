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
	} else {
		st.next.learnt = st.next.learnt.Aged()
	}
	if st.registry != nil {
		var frames []Wrapped
		st.next.registry, frames = st.registry.Timer(st.bridge, st.next.registry, e.Kind)
		for _, frame := range frames {
			st.relayWrapped(model.NoPort, frame)
		}
	}
}

func (st *step) receive(i int, e model.Event[any]) {
	switch m := e.Message.(type) {
	case bare:
		st.relayBare(e.Port, m)
	case Wrapped:
		st.relayWrapped(e.Port, m)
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
	default:
		if st.detect(i, core) {
			st.stepCore(e)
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
	before, port := st.next.sides[i], st.bridge.Ports[i].Port
	st.next.sides = slices.Clone(st.next.sides)
	st.next.sides[i] = now
	tell := func(s side, kind model.EventKind) {
		switch s {
		case core:
			st.stepCore(model.Event[any]{Kind: kind, Port: port})
		case island:
			st.stepAccess(model.Event[rstp.BPDU]{Kind: kind, Port: port})
		}
	}
	tell(before, model.LinkDown)
	if inCore := st.belongsInCore(); inCore != st.next.inCore {
		st.next.inCore, st.next.learnt = inCore, nil
		st.startAccess()
		if now == island {
			return
		}
	}
	tell(now, model.LinkUp)
}

// belongsInCore has a bridge without a capable neighbour fall back (section 5.1), but keeps it where
// it is while a port has yet to be heard from.
func (st *step) belongsInCore() bool {
	sides := st.next.sides
	return capable(st.bridge) &&
		(!st.fallsBack || slices.Contains(sides, core) || st.next.inCore && slices.Contains(sides, unheard))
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

// startAccess begins RSTP afresh, with every island port blocked and sending.
func (st *step) startAccess() {
	var unsent model.Outbox[rstp.BPDU]
	self, access := st.asAccess(st.bridge, st.next.inCore)
	st.next.access = access.Start(self, &unsent)
	for i, port := range self.Ports {
		if st.next.sides[i] != island {
			st.next.access = access.Step(self, st.next.access, model.Event[rstp.BPDU]{Kind: model.LinkDown, Port: port.Port}, &unsent)
		}
	}
	for _, port := range st.next.portsTo(self, island) {
		st.out.Send(port, st.next.access.BPDU(self, self.Index(port)))
	}
}

func (st *step) stepAccess(e model.Event[rstp.BPDU]) {
	var sent model.Outbox[rstp.BPDU]
	self, access := st.asAccess(st.bridge, st.next.inCore)
	st.next.access = access.Step(self, st.next.access, e, &sent)
	for _, envelope := range sent.Sent {
		st.out.Send(envelope.Port, envelope.Message)
	}
}
