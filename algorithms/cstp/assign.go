package cstp

import (
	"slices"

	"github.com/loopfree/loopfree/algorithms/rstp"
	"github.com/loopfree/loopfree/model"
)

// State is a bridge's tree and address.
type State struct {
	tree rstp.State
	// offered is the latest grant on the root port. It is held once that port forwards.
	offered, held grant
	// changeSeen says, by port, whether the last BPDU of this round carried the topology-change flag.
	changeSeen []bool
	// borders lists the blocked ports that face a gateway's standard bridges.
	borders     []border
	settleWhile uint8 // See repairs.go.
}

type border struct {
	port    model.Port
	gateway model.Address
}

// Address returns the bridge's own address, which may be none.
func (s State) Address() model.Address {
	if s.held.beyond {
		return model.Address{}
	}
	return s.held.address
}

// Tree returns the bridge's part in the spanning tree.
func (s State) Tree() rstp.State { return s.tree }

// Up reports whether the protocol above may use the link at an index of [model.Bridge.Ports]. It may
// if the bridge takes the link to be up, and is not waiting under the repair settle.
func (s State) Up(i int) bool { return s.tree.Up(i) && s.settleWhile == 0 }

// Start powers a bridge on.
func (l Layer) Start(b model.Bridge, out *model.Outbox[any]) State {
	var sent model.Outbox[rstp.BPDU]
	s := State{tree: l.tree.Start(b, &sent), changeSeen: make([]bool, len(b.Ports))}
	s.held = l.takeUp(b, s)
	l.transmit(b, s, sent.Sent, true, out)
	return s
}

// Step handles an event. Reconfigured says that the bridge has dropped its address, even if it has
// one again, so that the protocol above must drop its routes and neighbours (section 4.1).
func (l Layer) Step(b model.Bridge, old State, e model.Event[any], out *model.Outbox[any]) (s State, reconfigured bool) {
	var sent model.Outbox[rstp.BPDU]
	m, _ := e.Message.(bpdu)
	event := model.Event[rstp.BPDU]{Kind: e.Kind, Port: e.Port, Message: m.BPDU}
	s = old
	s.tree = l.tree.Step(b, old.tree, event, &sent)
	if e.Kind == model.Receive && !s.tree.Up(b.Index(e.Port)) { // BPDU guard has shut the port.
		m, event.Message = bpdu{}, rstp.BPDU{}
	}
	newChange := s.noteChangeFlag(b, event)

	isOffer := e.Kind == model.Receive && m.Role == model.Designated
	fromParent := isOffer && e.Port == s.tree.RootPath().Port
	reconfigured = newChange || s.tree.RootPath() != old.tree.RootPath() ||
		fromParent && s.held != grant{} && m.grant != s.held ||
		l.anyNews && isOffer && m.Vector != old.tree.PortPriority(b.Index(e.Port))
	if reconfigured {
		s.offered, s.held = grant{}, grant{}
	}
	if fromParent {
		s.offered = m.grant
	}
	s.settleWhile = l.settleWhileAfter(old, e.Kind, reconfigured)
	s.held, s.borders = l.takeUp(b, s), s.bordersAfter(b, e.Port, m)
	l.transmit(b, s, sent.Sent, s.held != old.held, out)
	return s, reconfigured
}

// noteChangeFlag reports whether the event is a BPDU that newly carries the topology-change flag.
func (s *State) noteChangeFlag(b model.Bridge, e model.Event[rstp.BPDU]) bool {
	switch e.Kind {
	case model.Hello, model.Reconfigure:
		return false
	case model.Tick:
		// A change is announced for one round. A root port then falls silent without lowering the flag.
		s.changeSeen = make([]bool, len(b.Ports))
		return false
	}
	i, flagged := b.Index(e.Port), e.Message.TopologyChange
	if s.changeSeen[i] == flagged {
		return false
	}
	s.changeSeen = slices.Clone(s.changeSeen)
	s.changeSeen[i] = flagged
	return flagged
}

// takeUp returns what a bridge holds: the root's own address, or the offer on a root port that forwards (section 3.2).
func (l Layer) takeUp(b model.Bridge, s State) grant {
	switch rootPort := s.tree.RootPath().Port; {
	case !s.tree.InTree() || s.settleWhile > 0: // Only under the repairs.
		return grant{}
	case rootPort == model.NoPort && l.rootTag:
		return grant{address: model.NewAddress(b.ID)}
	case rootPort == model.NoPort:
		return grant{address: model.NewAddress(0)}
	case s.tree.Forwards(b.Index(rootPort)):
		return s.offered
	}
	return s.held
}

// handDown returns the grant for a designated port: the bridge's address and the port's number (section 3.1).
func (l Layer) handDown(held grant, port model.Port) grant {
	const firstLevelPorts, otherLevelPorts = 63, 255 // The first level has six bits, the others eight.
	switch depth := held.address.Depth(); {
	case !held.address.Valid():
		return grant{}
	case held.beyond || depth >= l.levels || port > otherLevelPorts || depth == 0 && port > firstLevelPorts:
		return grant{address: held.address, beyond: true}
	}
	return grant{address: held.address.Child(uint8(port))}
}

// transmit extends the BPDUs that RSTP sends. After a change of address, every designated port sends one.
func (l Layer) transmit(b model.Bridge, s State, sent []model.Envelope[rstp.BPDU], readdressed bool, out *model.Outbox[any]) {
	for i, p := range b.Ports {
		due := len(sent) > 0 && sent[0].Port == p.Port
		if due {
			sent = sent[1:]
		}
		if s.tree.Role(i) == model.Designated && (due || readdressed) {
			out.Send(p.Port, bpdu{s.tree.BPDU(b, i), l.handDown(s.held, p.Port)})
		} else if due {
			out.Send(p.Port, bpdu{BPDU: s.tree.BPDU(b, i)})
		}
	}
}

// bordersAfter returns the borders after an event on a port, which may have brought a BPDU.
func (s State) bordersAfter(b model.Bridge, port model.Port, m bpdu) (borders []border) {
	for i, p := range b.Ports {
		var gateway model.Address
		if p.Port == port && m.Role == model.Designated {
			if m.grant.beyond {
				gateway = m.grant.address
			}
		} else if known := slices.IndexFunc(s.borders, func(old border) bool { return old.port == p.Port }); known >= 0 {
			gateway = s.borders[known].gateway
		}
		if role := s.tree.Role(i); gateway.Valid() && (role == model.Alternate || role == model.Backup) {
			borders = append(borders, border{p.Port, gateway})
		}
	}
	return borders
}
