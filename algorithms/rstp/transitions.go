package rstp

import "github.com/loopfree/loopfree/model"

// run lets every port take its role's transitions (IEEE 802.1D-2004, 17.29) until none is left.
func (m *Machine) run() {
	for moved := true; moved; {
		moved = false
		for i := range m.ports {
			for m.advance(i) {
				moved = true
			}
		}
	}
	// Topology changes flush learnt addresses, and an instance has none.
	if !m.config.fixedRoot {
		m.detectChanges()
	}
}

// advance takes one transition of a port, and reports whether there was one.
func (m *Machine) advance(i int) bool {
	switch m.ports[i].role {
	case model.Root:
		return m.advanceRoot(i)
	case model.Designated:
		return m.advanceDesignated(i)
	case model.Alternate, model.Backup:
		return m.advanceBlocked(i)
	}
	return false
}

func (m *Machine) advanceRoot(i int) bool {
	p := &m.ports[i]
	forwards := p.state == model.Forwarding
	switch {
	case p.recentRoot != recentRootRounds:
		p.recentRoot = recentRootRounds
	case !forwards && !p.reRoot:
		m.everyLivePort(func(other *port) { other.reRoot = true })
	case p.agreed && !p.synced, p.sync && p.synced:
		p.synced, p.sync = true, false
	case m.handshake(i):
	case !forwards && (p.forwardDelay == 0 || p.recentBackup == 0 && m.reRooted(i)):
		p.open()
	case p.reRoot && forwards:
		p.reRoot = false
	default:
		return false
	}
	return true
}

func (m *Machine) advanceBlocked(i int) bool {
	p := &m.ports[i]
	switch {
	case p.forwardDelay != forwardDelayRounds || p.sync || p.reRoot || !p.synced || p.recentRoot != 0:
		p.forwardDelay, p.sync, p.reRoot, p.synced, p.recentRoot = forwardDelayRounds, false, false, true, 0
	case p.role == model.Backup && p.recentBackup != recentBackupRounds:
		p.recentBackup = recentBackupRounds
	default:
		return m.handshake(i)
	}
	return true
}

// handshake is a root or blocked port's side of proposal and agreement.
func (m *Machine) handshake(i int) bool {
	p := &m.ports[i]
	switch {
	case p.proposed && p.agree, !p.agree && (m.config.noSync || m.allSynced(i)):
		m.agree(i)
	case p.proposed:
		p.proposed = false
		m.everyLivePort(func(other *port) { other.sync = true })
	default:
		return false
	}
	return true
}

func (m *Machine) agree(i int) {
	p := &m.ports[i]
	p.proposed, p.sync, p.agree, m.due[i] = false, false, true, true
}

func (m *Machine) advanceDesignated(i int) bool {
	p := &m.ports[i]
	discards, forwards := p.state == model.Discarding, p.state == model.Forwarding
	wasRoot := p.reRoot && p.recentRoot != 0
	switch {
	case p.reRoot && p.recentRoot == 0:
		p.reRoot = false
	case !p.synced && (discards || p.agreed), p.sync && p.synced:
		p.recentRoot, p.synced, p.sync = 0, true, false
	case !discards && (p.sync || wasRoot || p.disputed):
		p.state, p.disputed, p.forwardDelay = model.Discarding, false, forwardDelayRounds
	case !p.agree && m.allSynced(i):
		m.agree(i)
	case !forwards && !p.agreed && !p.proposing:
		p.proposing, m.due[i] = true, true
	case !forwards && (p.forwardDelay == 0 || p.agreed) && !wasRoot && !p.sync:
		p.open()
		p.agreed = p.agreed || p.state == model.Forwarding
	default:
		return false
	}
	return true
}

// open takes a port one step towards forwarding.
func (p *port) open() {
	if p.state == model.Discarding {
		p.state, p.forwardDelay = model.Learning, forwardDelayRounds
	} else {
		p.state, p.forwardDelay = model.Forwarding, 0
	}
}

func (m *Machine) everyLivePort(change func(*port)) {
	for i := range m.ports {
		if m.ports[i].origin != linkIsDown {
			change(&m.ports[i])
		}
	}
}

// allSynced looks at every other port for a designated port, and at all but the root port otherwise.
func (m *Machine) allSynced(i int) bool {
	designated := m.ports[i].role == model.Designated
	for j, other := range m.ports {
		if exempt := designated && j == i || !designated && other.role == model.Root; !exempt && !other.synced {
			return false
		}
	}
	return true
}

// reRooted reports whether no other port has been the root port lately.
func (m *Machine) reRooted(i int) bool {
	for j, other := range m.ports {
		if j != i && other.recentRoot != 0 {
			return false
		}
	}
	return true
}

// detectChanges announces a topology change for each port that has begun to forward in its role.
func (m *Machine) detectChanges() {
	for i := range m.ports {
		if p := &m.ports[i]; p.role != model.Root && p.role != model.Designated {
			p.active, p.announcingChange = false, false
		}
	}
	for i := range m.ports {
		if p := &m.ports[i]; p.state == model.Forwarding && !p.active {
			p.active = true
			m.spreadChange(-1)
		}
	}
}

// spreadChange announces a topology change on every active port but one.
func (m *Machine) spreadChange(except int) {
	for i := range m.ports {
		if p := &m.ports[i]; i != except && p.active && !p.announcingChange {
			p.announcingChange, m.due[i] = true, true
		}
	}
}
