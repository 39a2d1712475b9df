package rstp

import "github.com/loopfree/loopfree/model"

// machine is a working copy of a State while one event is handled.
type machine struct {
	State
	config *Protocol
	bridge *model.Bridge
	// signals is nil unless the machines run side by side. See interleaved.go.
	signals []signals
}

// initPort is a port after INIT_PORT and DISABLED_PORT (17.29.1). Unanswered, it waits a whole max age before it learns.
func (p *Protocol) initPort(infoIs origin) port {
	if p.classic {
		return port{infoIs: infoIs, migration: sendingSTP}
	}
	return port{infoIs: infoIs, synced: true, fdWhile: uint8((int(p.maxAge)*int(habitsOf[p.like].times.perRound) + 1) / 2)}
}

func (m *machine) handle(e model.Event[BPDU]) {
	i, rcvdTc := m.bridge.Index(e.Port), false
	switch e.Kind {
	case model.Receive:
		m.migrate(i, e.Message)
		m.noteBPDU(i)
		rcvdTc = m.receive(i, e.Message)
	case model.LinkDown:
		m.ports[i] = m.config.initPort(disabled)
	case model.LinkUp:
		m.ports[i] = m.config.enabledPort(m.bridge.Ports[i])
	case model.Hello:
		m.transmitPeriodic()
	case model.Tick:
		m.hold.tick()
		m.countDown()
		for i := range m.ports {
			m.ports[i].ageOut()
		}
	case model.Reconfigure: // It only sets reselect (17.13), and roles are selected after every event.
	}
	m.run()
	if rcvdTc && m.ports[i].tcActive { // NOTIFIED_TC (17.31)
		m.setTcPropTree(i)
	}
}

// run selects the roles, and lets every port take its role's transitions until none is left.
func (m *machine) run() {
	m.updtRolesTree()
	for moved, taken := true, 0; moved; {
		moved = false
		for i := range m.ports {
			for t := m.nextTransition(i); t != noTransition; t = m.nextTransition(i) {
				m.take(t, i)
				moved, taken = true, taken+1
				m.checkRest(taken)
			}
		}
	}
	// Topology changes flush learnt addresses, and an instance has none.
	if !m.config.fixedRoot {
		m.detectTopologyChanges()
	}
}

// countDown is the Port Timers machine (17.22).
func (m *machine) countDown() {
	for i := range m.ports {
		p := &m.ports[i]
		if p.infoIs == disabled {
			continue
		}
		for _, timer := range []*uint8{&p.fdWhile, &p.rbWhile, &p.rcvdInfoWhile, &p.rrWhile, &p.tcWhile} {
			*timer = max(*timer, 1) - 1
		}
		p.migration -= min(p.migration.mdelayWhile(), 1)
		m.noteSilence(i)
	}
}

// transmitPeriodic is TRANSMIT_PERIODIC (17.26).
func (m *machine) transmitPeriodic() {
	for i, p := range m.ports {
		m.ports[i].newInfo = p.role == model.Designated || p.role == model.Root && p.tcWhile != 0 || m.repeatsEpoch(i)
	}
}

// transmit is TRANSMIT_RSTP and TRANSMIT_CONFIG (17.26). There is no txCount: a bounded queue merges BPDUs instead.
func (m *machine) transmit(out *model.Outbox[BPDU]) {
	for i, p := range m.bridge.Ports {
		if m.ports[i].newInfo && m.ports[i].mayTransmit() {
			out.Send(p.Port, m.BPDU(*m.bridge, i))
		}
		m.ports[i].newInfo = false
	}
}

// detectTopologyChanges is the Topology Change machine (17.31), but for what a port receives.
func (m *machine) detectTopologyChanges() {
	for i := range m.ports {
		switch p := &m.ports[i]; {
		case p.role != model.Root && p.role != model.Designated: // INACTIVE
			p.tcActive, p.tcWhile = false, 0
		case p.operEdge(): // LEARNING
			p.tcActive = false
		}
	}
	for i := range m.ports {
		if p := &m.ports[i]; p.state == model.Forwarding && !p.tcActive && !p.operEdge() { // DETECTED
			p.tcActive = true
			m.newTcWhile(i)
			m.setTcPropTree(i)
		}
	}
}

// setTcPropTree (17.21.18) takes every other active port through PROPAGATING.
func (m *machine) setTcPropTree(from int) {
	for i := range m.ports {
		if i != from && m.ports[i].tcActive {
			m.newTcWhile(i)
		}
	}
}

// newTcWhile (17.21.7) announces a topology change, unless the port already does. Classic STP is not told.
func (m *machine) newTcWhile(i int) {
	if p := &m.ports[i]; p.tcWhile == 0 && p.sendRSTP() {
		p.tcWhile, p.newInfo = m.habits().times.tcWhile, true
	}
}
