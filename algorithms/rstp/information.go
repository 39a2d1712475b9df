package rstp

import "github.com/loopfree/loopfree/model"

// receive is the Port Information machine (17.27) from RECEIVE on. Its cases are the results of
// rcvInfo (17.21.8). It reports whether the BPDU delivers a topology change: setTcFlags (17.21.17).
func (m *machine) receive(i int, msg BPDU) (rcvdTc bool) {
	p := &m.ports[i]
	if p.infoIs == disabled || !m.joinEpoch(msg.Epoch) {
		return false
	}
	order, designated := msg.compare(p.portPriority), msg.Role == model.Designated
	switch {
	case msg.Role == model.Disabled: // Only a bridge without a path sends these: see instance.go.
		p.hearWithdrawal()
	case m.hears("SUPERIOR_DESIGNATED", i, &msg, designated && (order < 0 || p.infoIs == aged || msg.sameSender(p.portPriority))):
		m.superiorDesignated(p, msg) // and REPEATED_DESIGNATED, as in mstpd
	case m.hears("INFERIOR_DESIGNATED", i, &msg, designated):
		m.recordDispute(p, msg)
		return false
	case m.hears("NOT_DESIGNATED", i, &msg, !designated && order >= 0 && p.answersLatestOffer(msg)):
		p.recordAgreement(msg)
	default: // OTHER
		return false
	}
	return msg.TopologyChange
}

// superiorDesignated is the state SUPERIOR_DESIGNATED.
func (m *machine) superiorDesignated(p *port, msg BPDU) {
	p.agree = p.agree && m.betterorsameInfo(p, received, msg.Vector)
	p.proposing = false
	p.proposed = p.proposed || msg.Proposal // recordProposal (17.21.11)
	p.recordAgreement(msg)
	p.synced = p.synced && p.agreed
	p.portPriority, p.portTimes = msg.Vector, msg.Age // recordPriority and recordTimes (17.21.12, 17.21.13)
	p.numbers.heard = msg.Number
	p.infoIs, p.rcvdInfoWhile = received, rcvdInfoRounds // updtRcvdInfoWhile (17.21.23)
	if msg.Age >= m.config.maxAge {
		p.infoIs = aged
	}
}

// update is the state UPDATE, which a designated port enters if its offer has changed.
func (m *machine) update(i int, offer Vector) {
	p := &m.ports[i]
	if p.infoIs == mine && p.portPriority == offer && p.portTimes == m.rootTimes {
		return
	}
	p.proposing, p.proposed = false, false
	if !m.betterorsameInfo(p, mine, offer) {
		p.agreed = false
		m.numberOffer(p)
	}
	p.synced = p.synced && p.agreed
	p.portPriority, p.portTimes, p.infoIs, p.rcvdInfoWhile = offer, m.rootTimes, mine, 0
	p.newInfo = true
}

// betterorsameInfo (17.21.1) reports whether an agreement about the port's vector stands for the next.
func (m *machine) betterorsameInfo(p *port, newInfoIs origin, next Vector) bool {
	return p.infoIs == newInfoIs && (next.compare(p.portPriority) <= 0 || m.config.looseAgreement && next.sameSender(p.portPriority))
}

// recordAgreement is 17.21.9.
func (p *port) recordAgreement(msg BPDU) {
	p.agreed = msg.Agreement
	p.proposing = p.proposing && !p.agreed
}

// recordDispute is 17.21.10, as IEEE 802.1Q corrects it.
func (m *machine) recordDispute(p *port, msg BPDU) {
	if msg.State != model.Discarding && !m.config.faults.noDispute {
		p.disputed, p.agreed = true, false
	}
}

// updtRolesTree (17.21.25) is the work of the Port Role Selection machine (17.28).
func (m *machine) updtRolesTree() {
	before := m.State
	rootPort := m.selectRootPort()
	m.followRootPath(before)
	switch {
	case m.needsEpoch(before):
		m.enterEpoch(m.epoch + 1)
		return
	case !m.InTree():
		m.resetPorts(before.InTree())
		return
	}
	for i := range m.ports {
		p, offer := &m.ports[i], m.designatedPriority(m.bridge.Ports[i].Port)
		switch {
		case p.infoIs == disabled:
		case i == rootPort:
			p.role = model.Root
		case p.infoIs != received || offer.compare(p.portPriority) < 0:
			p.role = model.Designated
			m.update(i, offer)
		case p.portPriority.Bridge == m.bridge.ID: // This and the next pass through BLOCK_PORT (17.29.4).
			p.role, p.state = model.Backup, model.Discarding
		default:
			p.role, p.state = model.Alternate, model.Discarding
		}
	}
}

// selectRootPort finds the best root path priority vector (17.6). It returns its port's index, or -1.
func (m *machine) selectRootPort() int {
	best, rootPort := m.fallBack(), -1
	for i := range m.ports {
		p := &m.ports[i]
		path := p.portPriority
		path.Cost = uint32(min(uint64(path.Cost)+uint64(m.bridge.Ports[i].Cost), noPath-1))
		if p.infoIs == received && !m.config.RestrictedRole && path.Bridge != m.bridge.ID && path.compare(best) < 0 && m.feasible(p.portPriority) {
			best, rootPort = path, i
		}
	}
	m.rootPath, m.rootTimes = Vector{Root: best.Root, Cost: best.Cost, Bridge: m.bridge.ID}, 0
	if rootPort >= 0 {
		m.rootPath.Port, m.rootTimes = m.bridge.Ports[rootPort].Port, m.ports[rootPort].portTimes+1
	}
	return rootPort
}
