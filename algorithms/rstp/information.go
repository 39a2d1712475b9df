package rstp

import "github.com/loopfree/loopfree/model"

// receive is the Port Information machine (17.27) from RECEIVE on. It reports whether the BPDU delivers a topology change.
func (m *machine) receive(i int, msg BPDU) (rcvdTc bool) {
	p := &m.ports[i]
	switch {
	case p.infoIs == disabled || !msg.Classic && !m.joinEpoch(msg.Epoch):
		return false
	case msg.Role == model.Disabled: // Only a bridge without a path sends these: see instance.go.
		p.hearWithdrawal()
		return msg.TopologyChange
	}
	rcvdTc = m.record(m.rcvInfo(i, msg), i, msg)
	p.ageOut()
	return rcvdTc
}

// rcvInfo is 17.21.8. As in mstpd, a repeated BPDU is superior.
func (m *machine) rcvInfo(i int, msg BPDU) transition {
	p := &m.ports[i]
	order, designated, sameSender := msg.compare(p.portPriority), msg.Role == model.Designated, msg.sameSender(p.portPriority)
	repeated := false
	if m.habits().senderOutranks {
		repeated = order == 0 && msg.Age == p.portTimes
		if sameSender && order > 0 {
			order = -1
		}
	}
	switch {
	case m.hears(superiorDesignated, i, &msg, designated && (order < 0 || p.infoIs == aged || sameSender)):
		if repeated {
			return repeatedDesignated
		}
		return superiorDesignated
	case m.hears(inferiorDesignated, i, &msg, designated):
		return inferiorDesignated
	case m.hears(notDesignated, i, &msg, !designated && order >= 0 && p.answersLatestOffer(msg)):
		return notDesignated
	}
	return otherInfo
}

// record does what the state that rcvInfo has led to does. Its result is setTcFlags (17.21.17).
func (m *machine) record(rcvdInfo transition, i int, msg BPDU) (rcvdTc bool) {
	switch p := &m.ports[i]; rcvdInfo {
	case superiorDesignated:
		m.voidAgreements(msg)
		p.agree = p.agree && m.betterorsameInfo(p, received, msg.Vector)
		p.proposing = false
		p.synced = p.synced && msg.Agreement
		p.portPriority, p.portTimes = msg.Vector, msg.Age // recordPriority and recordTimes (17.21.12, 17.21.13)
		p.infoIs, p.portWaited, p.numbers.heard = received, msg.Waited, msg.Number
		fallthrough
	case repeatedDesignated:
		p.proposed = p.proposed || msg.Proposal // recordProposal (17.21.11)
		p.recordAgreement(msg)
		m.updtRcvdInfoWhile(p)
	case notDesignated:
		p.recordAgreement(msg)
	case inferiorDesignated:
		m.recordDispute(p, msg)
		return false
	default:
		return false
	}
	return msg.TopologyChange
}

func (m *machine) voidAgreements(superior BPDU) {
	if m.habits().learningVoidsAgreements && superior.State != model.Discarding {
		for i := range m.ports {
			m.ports[i].agreed = false
		}
	}
}

// updtRcvdInfoWhile is 17.21.23.
func (m *machine) updtRcvdInfoWhile(p *port) {
	p.rcvdInfoWhile = m.habits().times.rcvdInfoWhile
	if p.portTimes >= m.config.maxAge {
		p.rcvdInfoWhile = 0
	}
}

// ageOut is the state AGED, if the port's information has expired.
func (p *port) ageOut() {
	if p.infoIs == received && p.rcvdInfoWhile == 0 {
		p.infoIs = aged
	}
}

// offerIsNew is updtInfo (17.21.25) for a designated port.
func (m *machine) offerIsNew(i int) bool {
	p := &m.ports[i]
	return p.infoIs != mine || p.portPriority != m.designatedPriority(m.bridge.Ports[i].Port) ||
		p.portTimes != m.rootTimes && !m.habits().ignoresNewAge
}

// update is the state UPDATE.
func (m *machine) update(i int) {
	p, offer := &m.ports[i], m.designatedPriority(m.bridge.Ports[i].Port)
	p.proposing, p.proposed = false, false
	if !m.betterorsameInfo(p, mine, offer) {
		p.agreed = false
		m.numberOffer(p)
	}
	p.synced = p.synced && p.agreed
	p.portPriority, p.portTimes, p.infoIs, p.rcvdInfoWhile = offer, m.rootTimes, mine, 0
	p.portWaited, p.newInfo = 0, true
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
	rootIndex := m.selectRootPort()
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
		p := &m.ports[i]
		p.role = m.selectRole(i, rootIndex)
		switch {
		case p.role == model.Designated && m.offerIsNew(i):
			m.update(i)
		case p.role == model.Alternate, p.role == model.Backup: // BLOCK_PORT (17.29.4)
			p.state = model.Discarding
		}
	}
}

func (m *machine) selectRole(i, rootIndex int) model.Role {
	switch p := &m.ports[i]; {
	case p.infoIs == disabled:
		return model.Disabled
	case i == rootIndex:
		return model.Root
	case p.infoIs != received || m.designatedPriority(m.bridge.Ports[i].Port).compare(p.portPriority) < 0:
		return model.Designated
	case m.isOwn(p.portPriority):
		return model.Backup
	}
	return model.Alternate
}

// isOwn reports whether this bridge sent a vector, under whatever priority (17.21.25).
func (m *machine) isOwn(v Vector) bool {
	return v.Bridge.WithoutPriority() == m.bridge.ID.WithoutPriority() && (!m.habits().disownsOldPriority || v.Bridge == m.bridge.Candidate())
}

// selectRootPort finds the best root path priority vector (17.6). It returns its port's index, or -1.
func (m *machine) selectRootPort() int {
	best, rootIndex := m.fallBack(), -1
	for i := range m.ports {
		p := &m.ports[i]
		if p.infoIs != received || m.config.RestrictedRole || m.has(i, model.RootGuard) {
			continue
		}
		path := p.rootPathPriority(m.bridge.Ports[i])
		ignored := m.isOwn(path) && !m.config.classic // Classic STP does not look for its own BPDUs.
		if !ignored && path.compare(best) < 0 && m.feasible(p.portPriority) {
			best, rootIndex = path, i
		}
	}
	m.rootPath, m.rootTimes, m.rootWaited = Vector{Root: best.Root, Cost: best.Cost, Bridge: m.bridge.Candidate()}, 0, 0
	if rootIndex >= 0 {
		m.rootPath.Port, m.rootTimes = m.bridge.Ports[rootIndex].Port, m.ports[rootIndex].portTimes+1
		m.rootWaited = m.ports[rootIndex].portWaited
	}
	return rootIndex
}
