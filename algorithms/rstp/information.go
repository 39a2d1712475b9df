package rstp

import "github.com/loopfree/loopfree/model"

// receive stores what a BPDU says. It reports whether it delivers a topology change.
func (m *Machine) receive(i int, bpdu BPDU) bool {
	p := &m.ports[i]
	if p.origin == linkIsDown || bpdu.Epoch < m.epoch {
		return false
	}
	if bpdu.Epoch > m.epoch {
		m.enterEpoch(bpdu.Epoch)
	}
	order := bpdu.compare(p.vector)
	switch {
	case bpdu.Role == model.Disabled:
		if p.origin == received {
			p.origin = aged
		}
	case bpdu.Role != model.Designated:
		if order < 0 || bpdu.Number != p.offerNumber {
			return false
		}
		p.agreed = bpdu.Agreement
		p.proposing = p.proposing && !p.agreed
	case order < 0 || p.origin == aged || bpdu.sameSender(p.vector):
		m.store(p, bpdu)
	default:
		if bpdu.State != model.Discarding && !m.config.noDispute {
			p.disputed, p.agreed = true, false
		}
		return false
	}
	return bpdu.TopologyChange
}

func (m *Machine) store(p *port, bpdu BPDU) {
	p.agree = p.agree && p.origin == received && m.keepsAgreement(bpdu.Vector, p.vector)
	p.proposing, p.proposed = false, p.proposed || bpdu.Proposal
	p.agreed = bpdu.Agreement
	p.synced = p.synced && p.agreed
	p.vector, p.age, p.origin, p.infoLeft = bpdu.Vector, bpdu.Age, received, infoRounds
	p.storedNumber = bpdu.Number
	if bpdu.Age >= m.config.MaxAge {
		p.origin = aged
	}
}

// keepsAgreement reports whether an agreement about an old vector stands for the next.
func (m *Machine) keepsAgreement(next, old Vector) bool {
	return next.compare(old) <= 0 || m.config.looseAgreement && next.sameSender(old)
}

// enterEpoch retires all that the bridge has heard or offered so far.
func (m *Machine) enterEpoch(epoch uint16) {
	m.epoch = epoch
	for i := range m.ports {
		if p := &m.ports[i]; p.origin != linkIsDown {
			p.origin, m.due[i] = aged, true
		}
	}
	if m.config.eagerEpochs {
		m.resetPorts(true)
	}
	m.root = m.alone()
	m.selectRoles()
}

// offer returns the vector that the bridge would send on the port at an index.
func (m *Machine) offer(i int) Vector { return m.offerOn(m.bridge.Ports[i].Port) }

func (s State) offerOn(port model.Port) Vector {
	s.root.Port = port
	return s.root
}

// selectRoles chooses the root port, gives every port its role, and renews designated ports' offers.
func (m *Machine) selectRoles() {
	before := m.State
	rootPort := m.selectRoot()
	lostPath := before.InTree() && !m.InTree()
	lostRoot := lostPath || m.root.Root > before.root.Root
	lengthened := m.root.Root == before.root.Root && m.root.Cost > before.root.Cost
	if m.config.epochs && lostRoot || m.config.eagerEpochs && lengthened {
		m.enterEpoch(m.epoch + 1)
		return
	}
	if !m.InTree() {
		m.resetPorts(lostPath)
		return
	}
	for i := range m.ports {
		switch p := &m.ports[i]; {
		case p.origin == linkIsDown:
		case i == rootPort:
			p.role = model.Root
		case p.origin != received || m.offer(i).compare(p.vector) < 0:
			p.role = model.Designated
			m.renewOffer(i)
		case p.vector.Bridge == m.bridge.ID:
			p.role, p.state = model.Backup, model.Discarding
		default:
			p.role, p.state = model.Alternate, model.Discarding
		}
	}
}

// selectRoot returns the index of the root port, or -1 if there is none.
func (m *Machine) selectRoot() int {
	best, rootPort := m.alone(), -1
	for i, p := range m.ports {
		way := p.vector
		way.Cost = uint32(min(uint64(way.Cost)+uint64(m.bridge.Ports[i].Cost), noPath-1))
		if p.origin == received && !m.config.RestrictedRole && way.Bridge != m.bridge.ID && way.compare(best) < 0 {
			best, rootPort = way, i
		}
	}
	m.root, m.age = Vector{Root: best.Root, Cost: best.Cost, Bridge: m.bridge.ID}, 0
	if rootPort >= 0 {
		m.root.Port, m.age = m.bridge.Ports[rootPort].Port, m.ports[rootPort].age+1
	}
	return rootPort
}

func (m *Machine) renewOffer(i int) {
	p, offer := &m.ports[i], m.offer(i)
	if p.origin == mine && p.vector == offer && p.age == m.age {
		return
	}
	p.proposing, p.proposed = false, false
	if p.origin != mine || !m.keepsAgreement(offer, p.vector) {
		p.agreed, p.storedNumber = false, 0
		if m.config.numberedAgreement {
			p.offerNumber++
		}
	}
	p.synced = p.synced && p.agreed
	p.vector, p.age, p.origin, p.infoLeft = offer, m.age, mine, 0
	m.due[i] = true
}
