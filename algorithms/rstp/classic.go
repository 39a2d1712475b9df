package rstp

import "github.com/loopfree/loopfree/model"

// This file is the bridge of IEEE 802.1D-1998, clause 8, whose names and clause numbers it carries. Its Message Age
// Timer is rcvdInfoWhile, and its Forward Delay Timer fdWhile. A port that discards is listening while that runs,
// and otherwise blocking. It sends no topology change notification, since those change no role. It has no Hold
// Timer: a bounded queue merges BPDUs instead.

func speaksOption() model.Option {
	return model.Option{Name: "speaks", Summary: "With stp a bridge runs classic STP (IEEE 802.1D-1998), and knows nothing of RSTP", Choices: []string{"rstp", "stp"}}
}

// readClassic refuses what only RSTP's machines can do.
func readClassic(s model.Settings) bool {
	if s["speaks"] != "stp" {
		return false
	}
	refuseRepairs(s, "speaks")
	if readLike(s) != likeNone {
		panic(model.UnknownName("implementation for speaks=stp", "like="+s["like"], nil))
	}
	return true
}

// startClassic is Initialization (8.8.1).
func (m *machine) startClassic(out *model.Outbox[BPDU]) {
	m.configurationUpdate()
	m.configBPDUGeneration(out)
}

// stepClassic handles one event (8.7, 8.8). Only the root sends of its own accord, and the others pass on what it says.
func (m *machine) stepClassic(e model.Event[BPDU], out *model.Outbox[BPDU]) {
	i, wasRoot, recorded := m.bridge.Index(e.Port), m.rootPath.Port == model.NoPort, false
	switch e.Kind {
	case model.Receive:
		m.noteBPDU(i)
		recorded = m.receivedConfigBPDU(i, e.Message, out)
		m.ports[i].disputed = !recorded && m.has(i, model.LoopGuard)
	case model.LinkDown:
		m.ports[i] = m.config.initPort(disabled)
	case model.LinkUp:
		m.ports[i] = m.config.enabledPort(m.bridge.Ports[i])
	case model.Tick:
		m.countDown()
		for i := range m.ports {
			m.ports[i].messageAgeTimerExpiry()
			m.forwardDelayTimerExpiry(&m.ports[i])
		}
	}
	m.configurationUpdate()
	isRoot := m.rootPath.Port == model.NoPort
	if isRoot && (e.Kind == model.Hello || !wasRoot) || recorded && e.Port == m.rootPath.Port {
		m.configBPDUGeneration(out)
	}
}

// receivedConfigBPDU (8.7.1) reports whether the port has recorded the BPDU.
func (m *machine) receivedConfigBPDU(i int, msg BPDU, out *model.Outbox[BPDU]) bool {
	switch p := &m.ports[i]; {
	case p.infoIs == disabled || !msg.Classic || msg.Age >= m.config.maxAge:
	case p.infoIs == mine && msg.Vector == p.portPriority: // The port's own BPDU, reflected, leaves it designated.
	case m.supersedesPortInfo(p, msg.Vector):
		p.infoIs, p.portPriority = received, msg.Vector
		p.portTimes, p.portWaited, p.rcvdInfoWhile = msg.Age, msg.Waited, m.ticksToMaxAge(msg.Age)
		return true
	case p.role == model.Designated: // Reply to Configuration BPDU (8.6.5)
		m.transmitConfig(i, out)
	}
	return false
}

// supersedesPortInfo (8.6.2.2) takes no worse offer, even from the bridge that made the stored one.
func (m *machine) supersedesPortInfo(p *port, offer Vector) bool {
	if offer.Bridge != m.rootPath.Bridge {
		offer.Port = p.portPriority.Port
	}
	return offer.compare(p.portPriority) <= 0
}

const secondsPerRound = 2

// ticksToMaxAge has one more for the tick that follows a hello at once.
func (m *machine) ticksToMaxAge(age uint8) uint8 { return (m.config.maxAge-age)/secondsPerRound + 1 }

// configurationUpdate is 8.6.7, and then Port State Selection (8.6.11).
func (m *machine) configurationUpdate() {
	rootIndex := m.selectRootPort()
	for i := range m.ports {
		p := &m.ports[i]
		p.role = m.selectRole(i, rootIndex)
		if p.role == model.Designated { // Become Designated Port (8.6.10)
			p.infoIs, p.portPriority = mine, m.designatedPriority(m.bridge.Ports[i].Port)
			p.portTimes, p.portWaited, p.rcvdInfoWhile = 0, 0, 0
		}
		switch {
		case !p.mayForward(): // Make Blocking (8.6.13)
			p.state, p.fdWhile = model.Discarding, 0
		case p.operEdge():
			p.state = model.Forwarding
		case p.state == model.Discarding && p.fdWhile == 0: // Make Forwarding (8.6.12)
			p.fdWhile = m.habits().times.fwdDelay
		}
	}
}

func (p *port) mayForward() bool {
	return (p.role == model.Root || p.role == model.Designated) && p.acting != model.LoopGuard
}

// messageAgeTimerExpiry is 8.7.4. Information also ages out while worse offers arrive, which is no silence
// for loop guard. Here disputed says that one has since the last tick.
func (p *port) messageAgeTimerExpiry() {
	p.ageOut()
	if p.disputed && p.acting == model.LoopGuard {
		p.acting = 0
	}
	p.disputed = false
}

// forwardDelayTimerExpiry is 8.7.5.
func (m *machine) forwardDelayTimerExpiry(p *port) {
	switch {
	case !p.mayForward() || p.fdWhile != 0:
	case p.state == model.Discarding:
		p.state, p.fdWhile = model.Learning, m.habits().times.fwdDelay
	default:
		p.state = model.Forwarding
	}
}

// configBPDUGeneration is 8.6.4.
func (m *machine) configBPDUGeneration(out *model.Outbox[BPDU]) {
	for i := range m.ports {
		if m.ports[i].role == model.Designated {
			m.transmitConfig(i, out)
		}
	}
}

// transmitConfig is 8.6.1. The message age includes the time for which the root port has held the information.
func (m *machine) transmitConfig(i int, out *model.Outbox[BPDU]) {
	bpdu := m.BPDU(*m.bridge, i)
	if root := m.bridge.Index(m.rootPath.Port); root >= 0 {
		held := secondsPerRound * (m.ticksToMaxAge(m.ports[root].portTimes) - m.ports[root].rcvdInfoWhile)
		bpdu.Age, bpdu.Waited = bpdu.Age+held, bpdu.Waited+held
	}
	if bpdu.Age < m.config.maxAge {
		out.Send(m.bridge.Ports[i].Port, bpdu)
	}
}
