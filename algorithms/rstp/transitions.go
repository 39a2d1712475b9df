package rstp

import "github.com/loopfree/loopfree/model"

// roleTransition takes one transition of a port's Port Role Transitions machine (17.29), and reports
// whether there was one. Each case below names the state that it enters.
func (m *machine) roleTransition(i int) bool {
	switch m.ports[i].role {
	case model.Root:
		return m.rootPort(i)
	case model.Designated:
		return m.designatedPort(i)
	case model.Alternate, model.Backup:
		return m.alternatePort(i)
	}
	return false
}

// rootPort is 17.29.2.
func (m *machine) rootPort(i int) bool {
	p := &m.ports[i]
	forward := p.state == model.Forwarding
	switch {
	case m.enters("ROOT_PORT", i, p.rrWhile != fwdDelay):
		p.rrWhile = fwdDelay
	case m.enters("REROOT", i, !forward && !p.reRoot):
		m.setReRootTree()
	case m.enters("ROOT_SYNCED", i, p.agreed && !p.synced || p.sync && p.synced): // from IEEE 802.1Q
		p.synced, p.sync = true, false
	case m.answerProposal(i, "ROOT_AGREED", "ROOT_PROPOSED"):
	case m.enters("ROOT_LEARN", i, p.state == model.Discarding && m.rootMayOpen(i)):
		p.learn()
	case m.enters("ROOT_FORWARD", i, p.state == model.Learning && m.rootMayOpen(i)):
		p.forward()
	case m.enters("REROOTED", i, p.reRoot && forward):
		p.reRoot = false
	default:
		return false
	}
	return true
}

// designatedPort is 17.29.3.
func (m *machine) designatedPort(i int) bool {
	p := &m.ports[i]
	learn, forward := p.state != model.Discarding, p.state == model.Forwarding
	recentRoot := p.reRoot && p.rrWhile != 0
	mayOpen := (p.fdWhile == 0 || p.agreed) && !recentRoot && !p.sync
	switch {
	case m.enters("DESIGNATED_RETIRED", i, p.reRoot && p.rrWhile == 0):
		p.reRoot = false
	case m.enters("DESIGNATED_SYNCED", i, !p.synced && (!learn || p.agreed) || p.sync && p.synced):
		p.rrWhile, p.synced, p.sync = 0, true, false
	case m.enters("DESIGNATED_DISCARD", i, learn && (p.sync || recentRoot || p.disputed)):
		p.state, p.disputed, p.fdWhile = model.Discarding, false, forwardDelay
	case m.enters("DESIGNATED_AGREED", i, !p.agree && m.allSynced(i)): // from IEEE 802.1Q
		m.sendAgreement(i)
	case m.enters("DESIGNATED_PROPOSE", i, !forward && !p.agreed && !p.proposing):
		p.proposing, p.newInfo = true, true
	case m.enters("DESIGNATED_LEARN", i, !learn && mayOpen):
		p.learn()
	case m.enters("DESIGNATED_FORWARD", i, learn && !forward && mayOpen):
		p.forward()
		p.agreed = true
	default:
		return false
	}
	return true
}

// alternatePort is 17.29.4, which is for backup ports too.
func (m *machine) alternatePort(i int) bool {
	p := &m.ports[i]
	switch {
	case m.enters("ALTERNATE_PORT", i, p.fdWhile != forwardDelay || p.sync || p.reRoot || !p.synced || p.rrWhile != 0):
		p.fdWhile, p.sync, p.reRoot, p.synced, p.rrWhile = forwardDelay, false, false, true, 0
	case m.enters("BACKUP_PORT", i, p.role == model.Backup && p.rbWhile != rbRounds):
		p.rbWhile = rbRounds
	default:
		return m.answerProposal(i, "ALTERNATE_AGREED", "ALTERNATE_PROPOSED")
	}
	return true
}

// answerProposal takes one of the transitions that root and alternate ports have in common, under the given names.
func (m *machine) answerProposal(i int, agreed, proposed string) bool {
	p := &m.ports[i]
	switch {
	case m.enters(agreed, i, p.proposed && p.agree || !p.agree && (m.config.faults.noSync || m.allSynced(i))):
		m.sendAgreement(i)
	case m.enters(proposed, i, p.proposed):
		p.proposed = false
		m.setSyncTree()
	default:
		return false
	}
	return true
}

func (m *machine) sendAgreement(i int) {
	p := &m.ports[i]
	p.proposed, p.sync, p.agree, p.newInfo = false, false, true, true
}

// learn and forward are the two steps of the Port State Transition machine (17.30).
func (p *port) learn()   { p.state, p.fdWhile = model.Learning, forwardDelay }
func (p *port) forward() { p.state, p.fdWhile = model.Forwarding, 0 }

func (m *machine) rootMayOpen(i int) bool {
	p := &m.ports[i]
	return p.fdWhile == 0 || p.rbWhile == 0 && m.reRooted(i)
}

// setSyncTree is 17.21.14. A disabled port would clear the flag at once (17.29.1).
func (m *machine) setSyncTree() {
	for i := range m.ports {
		m.ports[i].sync = m.ports[i].infoIs != disabled
	}
}

// setReRootTree is 17.21.15, with the same exception.
func (m *machine) setReRootTree() {
	for i := range m.ports {
		m.ports[i].reRoot = m.ports[i].infoIs != disabled
	}
}

// allSynced (17.20.3) looks at all ports but the root port or, as IEEE 802.1Q has it for a designated port, at all others.
func (m *machine) allSynced(i int) bool {
	designated := m.ports[i].role == model.Designated
	for j := range m.ports {
		other := &m.ports[j]
		if exempt := designated && j == i || !designated && other.role == model.Root; !exempt && !other.synced {
			return false
		}
	}
	return true
}

// reRooted (17.20.10) reports whether no other port has been the root port lately.
func (m *machine) reRooted(i int) bool {
	for j, other := range m.ports {
		if j != i && other.rrWhile != 0 {
			return false
		}
	}
	return true
}
