package rstp

import (
	"slices"

	"github.com/loopfree/loopfree/model"
)

// Timers count rounds, which are one hello time (2 s) each.
const (
	// Information ages out at the tick that ends the third round without a hello.
	infoRounds         = 4
	forwardDelayRounds = 1
	recentRootRounds   = 8
	recentBackupRounds = 2
)

// State is one bridge's part in one tree.
type State struct {
	ports []port // as in model.Bridge.Ports
	// root is the bridge's own way to the root. Its Port is the root port.
	root  Vector
	age   uint8
	epoch uint16
}

// origin says where a port's stored vector came from.
type origin uint8

const (
	linkIsDown origin = iota
	aged
	mine
	received
)

// port holds the variables of IEEE 802.1D-2004, 17.19, under their names where those are plain.
type port struct {
	vector Vector
	age    uint8
	origin origin
	role   model.Role
	state  model.PortState

	proposing, proposed bool
	agree, agreed       bool // this port's consent, and the other end's
	sync, synced        bool
	reRoot, disputed    bool
	// active is set once the port has forwarded in its role. Only such ports pass on topology changes.
	active, announcingChange bool

	infoLeft, forwardDelay, recentRoot, recentBackup uint8

	// With numbered agreements, these number the port's own latest offer and the one that it has stored.
	offerNumber, storedNumber uint8
}

// Machine is a working copy of a State while one event is handled. All the port machines then run
// to rest, and each port sends at most one BPDU.
type Machine struct {
	State
	config Config
	bridge model.Bridge
	due    []bool // by port: whether it has something to say
}

// Start returns the machine just after power-on.
func (c Config) Start(b model.Bridge) *Machine {
	m := c.Load(b, State{ports: make([]port, len(b.Ports))})
	m.root = m.alone()
	for i := range m.ports {
		m.ports[i] = c.freshPort(aged)
	}
	m.selectRoles()
	m.run()
	return m
}

// Load returns a machine that works on a copy of s.
func (c Config) Load(b model.Bridge, s State) *Machine {
	s.ports = slices.Clone(s.ports)
	return &Machine{State: s, config: c, bridge: b, due: make([]bool, len(s.ports))}
}

// freshPort is a port without history. Unanswered, it waits a whole max age before it learns.
func (c Config) freshPort(from origin) port {
	return port{origin: from, synced: true, forwardDelay: (c.MaxAge + 1) / 2}
}

// resetPorts blocks every port and forgets its history.
func (m *Machine) resetPorts(announce bool) {
	for i, p := range m.ports {
		if p.origin != linkIsDown {
			m.ports[i] = m.config.freshPort(aged)
			m.ports[i].offerNumber = p.offerNumber // Answers to it may still be on their way.
			m.due[i] = m.due[i] || announce
		}
	}
}

// Handle applies one event.
func (m *Machine) Handle(e model.Event[BPDU]) {
	i, changeHeard := m.bridge.Index(e.Port), false
	switch e.Kind {
	case model.Receive:
		changeHeard = m.receive(i, e.Message)
	case model.LinkDown:
		m.ports[i] = m.config.freshPort(linkIsDown)
	case model.LinkUp:
		m.ports[i] = m.config.freshPort(aged)
	case model.Hello:
		for i, p := range m.ports {
			// A root that has missed an epoch must learn of it, even from a bridge that has no path.
			waitsForRoot := p.origin == aged && m.epoch > 0
			m.due[i] = p.role == model.Designated || p.role == model.Root && p.announcingChange || waitsForRoot
		}
	case model.Tick:
		m.tick()
	}
	m.selectRoles()
	m.run()
	if changeHeard && m.ports[i].active {
		m.spreadChange(i)
	}
}

func (m *Machine) tick() {
	for i := range m.ports {
		p := &m.ports[i]
		if p.origin == linkIsDown {
			continue
		}
		for _, timer := range []*uint8{&p.infoLeft, &p.forwardDelay, &p.recentRoot, &p.recentBackup} {
			*timer = max(*timer, 1) - 1
		}
		p.announcingChange = false
		if p.origin == received && p.infoLeft == 0 {
			p.origin = aged
		}
	}
}

// Repeat makes the designated ports send even if RSTP has nothing new to say.
func (m *Machine) Repeat() {
	for i, p := range m.ports {
		m.due[i] = m.due[i] || p.role == model.Designated
	}
}

// Transmit calls send for each port that has something to say.
func (m *Machine) Transmit(send func(model.Port, BPDU)) {
	for i, p := range m.bridge.Ports {
		if m.due[i] {
			send(p.Port, m.BPDU(m.bridge, i))
		}
	}
}

// BPDU returns what the port at an index would say now.
func (s State) BPDU(b model.Bridge, i int) BPDU {
	p := s.ports[i]
	number := p.storedNumber
	if p.role == model.Designated {
		number = p.offerNumber
	}
	return BPDU{
		Vector: s.offerOn(b.Ports[i].Port), Age: s.age, Epoch: s.epoch, Number: number, Role: p.role, State: p.state,
		Proposal: p.proposing, Agreement: p.agree, TopologyChange: p.announcingChange,
	}
}

// Position is the root, the cost to it and the root port.
type Position struct {
	Root model.BridgeID
	Cost uint32
	Port model.Port
}

// Position returns where the bridge stands in the tree.
func (s State) Position() Position { return Position{s.root.Root, s.root.Cost, s.root.Port} }

// Role returns the role of the port at an index.
func (s State) Role(i int) model.Role { return s.ports[i].role }

// IsNews reports whether a BPDU makes an offer other than the one stored at a port index.
func (s State) IsNews(i int, bpdu BPDU) bool {
	return bpdu.Role == model.Designated && bpdu.Vector != s.ports[i].vector
}

// Forwards reports whether the port at an index forwards.
func (s State) Forwards(i int) bool { return s.ports[i].state == model.Forwarding }
