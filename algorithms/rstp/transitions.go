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
	case p.rrWhile != fwdDelay: // ROOT_PORT
		p.rrWhile = fwdDelay
	case !forward && !p.reRoot: // REROOT
		m.setReRootTree()
	case p.agreed && !p.synced, p.sync && p.synced: // ROOT_SYNCED, from IEEE 802.1Q
		p.synced, p.sync = true, false
	case m.answerProposal(i):
	case !forward && (p.fdWhile == 0 || p.rbWhile == 0 && m.reRooted(i)): // ROOT_LEARN, ROOT_FORWARD
		p.learnOrForward()
	case p.reRoot && forward: // REROOTED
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
	switch {
	case p.reRoot && p.rrWhile == 0: // DESIGNATED_RETIRED
		p.reRoot = false
	case !p.synced && (!learn || p.agreed), p.sync && p.synced: // DESIGNATED_SYNCED
		p.rrWhile, p.synced, p.sync = 0, true, false
	case learn && (p.sync || recentRoot || p.disputed): // DESIGNATED_DISCARD
		p.state, p.disputed, p.fdWhile = model.Discarding, false, forwardDelay
	case !p.agree && m.allSynced(i): // DESIGNATED_AGREED, from IEEE 802.1Q
		m.sendAgreement(i)
	case !forward && !p.agreed && !p.proposing: // DESIGNATED_PROPOSE
		p.proposing, p.newInfo = true, true
	case !forward && (p.fdWhile == 0 || p.agreed) && !recentRoot && !p.sync: // DESIGNATED_LEARN, DESIGNATED_FORWARD
		p.learnOrForward()
		p.agreed = p.agreed || p.state == model.Forwarding
	default:
		return false
	}
	return true
}

// alternatePort is 17.29.4, which is for backup ports too.
func (m *machine) alternatePort(i int) bool {
	p := &m.ports[i]
	switch {
	case p.fdWhile != forwardDelay || p.sync || p.reRoot || !p.synced || p.rrWhile != 0: // ALTERNATE_PORT
		p.fdWhile, p.sync, p.reRoot, p.synced, p.rrWhile = forwardDelay, false, false, true, 0
	case p.role == model.Backup && p.rbWhile != rbRounds: // BACKUP_PORT
		p.rbWhile = rbRounds
	default:
		return m.answerProposal(i)
	}
	return true
}

// answerProposal takes one of the transitions that root and alternate ports have in common.
func (m *machine) answerProposal(i int) bool {
	p := &m.ports[i]
	switch {
	case p.proposed && p.agree, !p.agree && (m.config.faults.noSync || m.allSynced(i)): // ROOT_AGREED, ALTERNATE_AGREED
		m.sendAgreement(i)
	case p.proposed: // ROOT_PROPOSED, ALTERNATE_PROPOSED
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

// learnOrForward takes a port one step towards forwarding (17.30).
func (p *port) learnOrForward() {
	if p.state == model.Discarding {
		p.state, p.fdWhile = model.Learning, forwardDelay
	} else {
		p.state, p.fdWhile = model.Forwarding, 0
	}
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
