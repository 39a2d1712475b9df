package cstp

import (
	"slices"

	"github.com/loopfree/loopfree/algorithms/rstp"
	"github.com/loopfree/loopfree/model"
)

// The highest port numbers that fit an address: the first level has six bits, the others eight.
const firstLevelPorts, otherLevelPorts = 63, 255

// Grant is what a designated port hands down. The zero Grant is nothing.
type Grant struct {
	Address model.Address
	// Beyond says that no address fits. Address is then that of the deepest ancestor with one.
	Beyond bool
}

// BPDU is RSTP's, with the receiver's address.
type BPDU struct {
	rstp.BPDU
	Grant Grant
}

// Describe puts the BPDU into words.
func (m BPDU) Describe(name model.Names) string {
	switch {
	case m.Role != model.Designated:
		return m.DescribeWith(name)
	case m.Grant.Beyond:
		return m.DescribeWith(name, "no address fits")
	case !m.Grant.Address.Valid():
		return m.DescribeWith(name, "no address")
	}
	return m.DescribeWith(name, "address "+m.Grant.Address.String())
}

// State is a bridge's tree and address.
type State struct {
	tree rstp.State
	// offered is the latest grant on the root port. It is held once that port forwards.
	offered, held Grant
	// changeSeen says, by port, whether the last BPDU of this round carried the topology-change flag.
	changeSeen []bool
	// borders lists the blocked ports that face a gateway's standard bridges.
	borders []border
}

type border struct {
	port    model.Port
	gateway model.Address
}

// Address returns the bridge's own address, which may be none.
func (s State) Address() model.Address {
	if s.held.Beyond {
		return model.Address{}
	}
	return s.held.Address
}

// RootPort returns the port that leads to the bridge's parent, or [model.NoPort].
func (s State) RootPort() model.Port { return s.tree.Position().Port }

// Up reports whether the bridge takes the link at a port index to be up.
func (s State) Up(i int) bool { return s.tree.Role(i) != model.Disabled }

// Start powers a bridge on.
func (c Config) Start(b model.Bridge, send func(model.Port, BPDU)) State {
	return c.finish(b, State{changeSeen: make([]bool, len(b.Ports))}, c.tree.Start(b), Grant{}, send)
}

// Step handles an event. Reconfigured says that the bridge has dropped its address, even if it has
// one again, so that the protocol above must drop its routes and neighbours.
func (c Config) Step(b model.Bridge, s State, e model.Event[BPDU], send func(model.Port, BPDU)) (_ State, reconfigured bool) {
	m, before := c.tree.Load(b, s.tree), s.held
	m.Handle(model.Event[rstp.BPDU]{Kind: e.Kind, Port: e.Port, Message: e.Message.BPDU})

	fromParent := e.Kind == model.Receive && e.Port == m.Position().Port && e.Message.Role == model.Designated
	reconfigured = s.noteChangeFlag(b, e) || m.Position() != s.tree.Position() ||
		fromParent && s.held != Grant{} && e.Message.Grant != s.held ||
		c.anyNews && e.Kind == model.Receive && s.tree.IsNews(b.Index(e.Port), e.Message.BPDU)
	if reconfigured {
		s.offered, s.held = Grant{}, Grant{}
	}
	if fromParent {
		s.offered = e.Message.Grant
	}
	s.borders = s.bordersAfter(b, m, e)
	return c.finish(b, s, m, before, send), reconfigured
}

func (s State) bordersAfter(b model.Bridge, m *rstp.Machine, e model.Event[BPDU]) (borders []border) {
	for i, p := range b.Ports {
		var gateway model.Address
		if known := slices.IndexFunc(s.borders, func(old border) bool { return old.port == p.Port }); known >= 0 {
			gateway = s.borders[known].gateway
		}
		if p.Port == e.Port && e.Message.Role == model.Designated {
			if gateway = (model.Address{}); e.Message.Grant.Beyond {
				gateway = e.Message.Grant.Address
			}
		}
		if role := m.Role(i); gateway.Valid() && (role == model.Alternate || role == model.Backup) {
			borders = append(borders, border{p.Port, gateway})
		}
	}
	return borders
}

// noteChangeFlag reports whether the event is a BPDU that newly carries the topology-change flag.
func (s *State) noteChangeFlag(b model.Bridge, e model.Event[BPDU]) bool {
	switch e.Kind {
	case model.Hello:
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

// finish takes up an address if the bridge can, and sends the step's BPDUs.
func (c Config) finish(b model.Bridge, s State, m *rstp.Machine, before Grant, send func(model.Port, BPDU)) State {
	switch rootPort := m.Position().Port; {
	case rootPort == model.NoPort && c.rootTag:
		s.held = Grant{Address: model.NewAddress(b.ID)}
	case rootPort == model.NoPort:
		s.held = Grant{Address: model.NewAddress(0)}
	case m.Forwards(b.Index(rootPort)):
		s.held = s.offered
	}
	if s.held != before {
		m.Repeat()
	}
	m.Transmit(func(port model.Port, bpdu rstp.BPDU) {
		extended := BPDU{BPDU: bpdu}
		if bpdu.Role == model.Designated {
			extended.Grant = c.grant(s.held, port)
		}
		send(port, extended)
	})
	s.tree = m.State
	return s
}

// grant returns what a bridge hands down on a designated port.
func (c Config) grant(held Grant, port model.Port) Grant {
	switch depth := held.Address.Depth(); {
	case !held.Address.Valid():
		return Grant{}
	case held.Beyond || depth >= c.levels || port > otherLevelPorts || depth == 0 && port > firstLevelPorts:
		return Grant{Address: held.Address, Beyond: true}
	}
	return Grant{Address: held.Address.Child(uint8(port))}
}
