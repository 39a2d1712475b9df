package rstp

import "github.com/loopfree/loopfree/model"

// Edge ports are the standard's, and root guard is restrictedRole of IEEE 802.1Q. BPDU guard and loop
// guard are the switch makers' own.

// enabledPort is a port whose link has just come up. A port to a host has AdminEdge (17.13.1).
func (p *Protocol) enabledPort(at model.Interface) port {
	enabled := p.initPort(aged)
	if at.ToHost || at.Defences.Has(model.EdgePort) {
		enabled.acting = model.EdgePort
	}
	return enabled
}

func (p *port) operEdge() bool { return p.acting == model.EdgePort }

func (m *machine) has(i int, defence model.Defences) bool {
	return m.bridge.Ports[i].Defences.Has(defence)
}

// noteBPDU is the Port Receive machine (17.23), and the guards' answer to a BPDU, whatever it says.
func (m *machine) noteBPDU(i int) {
	switch p := &m.ports[i]; {
	case p.infoIs == disabled:
	case m.has(i, model.BPDUGuard):
		*p = m.config.initPort(disabled)
		p.acting = model.BPDUGuard
	case p.acting == model.LoopGuard: // The time that it was held for is no part of its forward delay.
		p.acting, p.fdWhile = 0, m.habits().times.forwardDelay(p)
	default:
		p.acting = 0
		m.restartEdgeDelay(i)
	}
}

// restartEdgeDelay leaves edgeDelayWhile at 0 where nothing will read it, so that it tells no states apart.
func (m *machine) restartEdgeDelay(i int) {
	if p := &m.ports[i]; p.proposing && m.has(i, model.AutoEdge) {
		p.rcvdInfoWhile = m.habits().times.migrateTime
	}
}

// noteSilence is loop guard and the Bridge Detection machine (17.25), once the timers have fallen. Information that
// expired on arrival is gone by then, and is no silence. The silence that loop guard distrusts makes no edge port.
func (m *machine) noteSilence(i int) {
	switch p := &m.ports[i]; {
	case m.has(i, model.LoopGuard) && p.infoIs == received && p.rcvdInfoWhile == 0:
		p.acting = model.LoopGuard
	case m.has(i, model.AutoEdge) && p.proposing && p.rcvdInfoWhile == 0 && p.sendRSTP() && p.acting != model.LoopGuard:
		p.acting = model.EdgePort
	}
}

// rootGuardActs reports whether a port with root guard would be a better root port than the bridge has.
func (s State) rootGuardActs(b model.Bridge, i int) bool {
	if s.ports[i].role != model.Alternate {
		return false
	}
	root := b.Index(s.rootPath.Port)
	if root < 0 {
		return true
	}
	return s.ports[i].rootPathPriority(b.Ports[i]).compare(s.ports[root].rootPathPriority(b.Ports[root])) < 0
}
