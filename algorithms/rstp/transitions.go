package rstp

import "github.com/loopfree/loopfree/model"

// transition is the move into one state of a port's machines, and has that state's name.
type transition uint8

const (
	noTransition transition = iota

	// [Protocol.WithRule] can change the conditions of these. They are in the order of the names in rules.go.
	superiorDesignated
	inferiorDesignated
	notDesignated
	rootPort
	reroot
	rootSynced
	rootAgreed
	rootProposed
	rootLearn
	rootForward
	rerooted
	designatedRetired
	designatedSynced
	designatedDiscard
	designatedAgreed
	designatedPropose
	designatedLearn
	designatedForward
	alternatePort
	backupPort
	alternateAgreed
	alternateProposed

	repeatedDesignated
	otherInfo
	firstInterleaved // See interleaved.go.
)

// nextTransition returns the first transition of a port's role (17.29.2 to 17.29.4) whose condition holds.
func (m *machine) nextTransition(i int) transition {
	for _, t := range m.habits().order[m.ports[i].role] {
		if m.enters(t, i, m.holds(t, i)) {
			return t
		}
	}
	return noTransition
}

// holds is the condition of a transition of the Port Role Transitions machine (17.29).
func (m *machine) holds(t transition, i int) bool {
	p, times := &m.ports[i], &m.habits().times
	learn, forward := p.state != model.Discarding, p.state == model.Forwarding
	switch t {
	case rootPort:
		return p.rrWhile != times.fwdDelay
	case reroot:
		return !forward && !p.reRoot
	case rootSynced: // from IEEE 802.1Q
		return p.agreed && !p.synced || p.sync && p.synced
	case rootAgreed, alternateAgreed:
		return p.proposed && p.agree || !p.agree && (m.config.faults.noSync || m.allSynced(i))
	case rootProposed, alternateProposed:
		return p.proposed && !p.agree
	case rootLearn:
		return !learn && m.rootMayOpen(i)
	case rootForward:
		return learn && !forward && m.rootMayOpen(i)
	case rerooted:
		return p.reRoot && forward
	case designatedRetired:
		return p.reRoot && p.rrWhile == 0
	case designatedSynced:
		return !p.synced && (m.actualState(i) == model.Discarding || p.agreed || p.operEdge()) || p.sync && p.synced
	case designatedDiscard:
		return learn && !p.operEdge() && (p.sync && !p.synced || p.wasRootLately() || p.disputed || p.acting == model.LoopGuard)
	case designatedAgreed: // from IEEE 802.1Q
		return !p.agree && m.allSynced(i)
	case designatedPropose:
		return !forward && !p.agreed && !p.proposing && !p.operEdge()
	case designatedLearn:
		return !learn && p.designatedMayOpen()
	case designatedForward:
		return learn && !forward && p.designatedMayOpen()
	case alternatePort:
		return p.fdWhile != times.forwardDelay(p) || p.sync || p.reRoot || !p.synced || p.rrWhile != 0
	case backupPort:
		return p.role == model.Backup && p.rbWhile != times.rbWhile
	}
	return false
}

// take does what the state that a transition of that machine leads to does.
func (m *machine) take(t transition, i int) {
	p, times := &m.ports[i], &m.habits().times
	switch t {
	case rootPort:
		p.role, p.rrWhile = model.Root, times.fwdDelay
	case reroot:
		m.setReRootTree()
	case rootSynced:
		p.synced, p.sync = true, false
	case rootAgreed, designatedAgreed, alternateAgreed:
		p.proposed, p.sync, p.agree, p.newInfo = false, false, true, true
	case rootProposed, alternateProposed:
		p.proposed = false
		m.setSyncTree()
	case rootLearn, designatedLearn:
		p.state, p.fdWhile = model.Learning, times.forwardDelay(p)
	case rootForward:
		p.state, p.fdWhile = model.Forwarding, 0
	case designatedForward:
		p.state, p.fdWhile, p.agreed = model.Forwarding, 0, p.sendRSTP()
	case rerooted, designatedRetired:
		p.reRoot = false
	case designatedSynced:
		p.rrWhile, p.synced, p.sync = 0, true, false
	case designatedDiscard:
		p.state, p.disputed, p.fdWhile = model.Discarding, false, times.forwardDelay(p)
	case designatedPropose:
		p.proposing, p.newInfo = true, true
		m.restartEdgeDelay(i)
	case alternatePort:
		p.fdWhile, p.sync, p.reRoot, p.synced, p.rrWhile = max(times.alternateDelay, times.forwardDelay(p)), false, false, true, 0
	case backupPort:
		p.rbWhile = times.rbWhile
	}
}

func (p *port) wasRootLately() bool { return p.reRoot && p.rrWhile != 0 }

func (p *port) designatedMayOpen() bool {
	return (p.fdWhile == 0 || p.agreed || p.operEdge()) && !p.wasRootLately() && !p.sync && p.acting != model.LoopGuard
}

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
	if m.ports[i].role == model.Backup && m.habits().backupNeverAgrees || m.rolesPending() {
		return false
	}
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
