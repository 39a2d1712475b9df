package rstp

import "github.com/loopfree/loopfree/model"

// machine is a working copy of a State while one event is handled.
type machine struct {
	State
	config *Protocol
	bridge *model.Bridge
}

// initPort is a port after INIT_PORT and DISABLED_PORT (17.29.1). Unanswered, it waits a whole max age before it learns.
func (p *Protocol) initPort(infoIs origin) port {
	return port{infoIs: infoIs, synced: true, fdWhile: (p.maxAge + 1) / 2}
}

func (m *machine) handle(e model.Event[BPDU]) {
	i, rcvdTc := m.bridge.Index(e.Port), false
	switch e.Kind {
	case model.Receive:
		rcvdTc = m.receive(i, e.Message)
	case model.LinkDown:
		m.ports[i] = m.config.initPort(disabled)
	case model.LinkUp:
		m.ports[i] = m.config.initPort(aged)
	case model.Hello: // TRANSMIT_PERIODIC (17.26)
		for i, p := range m.ports {
			m.ports[i].newInfo = p.role == model.Designated || p.role == model.Root && p.tcWhile != 0 || m.repeatsEpoch(i)
		}
	case model.Tick:
		m.tick()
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
			for m.roleTransition(i) {
				moved, taken = true, taken+1
				if taken > mostTransitions*len(m.ports) {
					panic(m.config.rules.neverAtRest())
				}
			}
		}
	}
	// Topology changes flush learnt addresses, and an instance has none.
	if !m.config.fixedRoot {
		m.detectTopologyChanges()
	}
}

// tick is the Port Timers machine (17.22).
func (m *machine) tick() {
	m.hold.tick()
	for i := range m.ports {
		p := &m.ports[i]
		if p.infoIs == disabled {
			continue
		}
		for _, timer := range []*uint8{&p.fdWhile, &p.rbWhile, &p.rcvdInfoWhile, &p.rrWhile, &p.tcWhile} {
			*timer = max(*timer, 1) - 1
		}
		if p.infoIs == received && p.rcvdInfoWhile == 0 { // AGED (17.27)
			p.infoIs = aged
		}
	}
}

// transmit is TRANSMIT_RSTP (17.26). There is no txCount: a bounded queue merges BPDUs instead.
func (m *machine) transmit(out *model.Outbox[BPDU]) {
	for i, p := range m.bridge.Ports {
		if m.ports[i].newInfo {
			m.ports[i].newInfo = false
			out.Send(p.Port, m.BPDU(*m.bridge, i))
		}
	}
}

// detectTopologyChanges is the Topology Change machine (17.31), but for what a port receives.
func (m *machine) detectTopologyChanges() {
	for i := range m.ports {
		if p := &m.ports[i]; p.role != model.Root && p.role != model.Designated { // INACTIVE
			p.tcActive, p.tcWhile = false, 0
		}
	}
	for i := range m.ports {
		if p := &m.ports[i]; p.state == model.Forwarding && !p.tcActive { // DETECTED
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

// newTcWhile (17.21.7) announces a topology change, unless the port already does.
func (m *machine) newTcWhile(i int) {
	if p := &m.ports[i]; p.tcWhile == 0 {
		p.tcWhile, p.newInfo = tcRounds, true
	}
}
