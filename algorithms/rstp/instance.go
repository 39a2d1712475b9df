package rstp

import (
	"math"
	"slices"

	"github.com/loopfree/loopfree/model"
)

// noPath is the cost of a bridge that has no way to an instance's fixed root.
const noPath = math.MaxUint32

// Instance returns the protocol for a tree with a fixed root. There is no election: a bridge without a
// path disables its ports, and withdraws its offers with a BPDU whose role is disabled.
//
// The root hands out maxHops, at least 2, each bridge takes one, and information that arrives with
// one left expires. That is message age counted downwards.
func (p Protocol) Instance(root model.BridgeID, maxHops uint8) Protocol {
	p.fixedRoot, p.root, p.maxAge = true, root, maxHops-1
	p.like, p.classic = likeNone, false
	return p
}

// InTree reports whether the bridge is the root or has a path to it. Only in an instance, or under hold-down, can it be neither.
func (s State) InTree() bool { return s.rootPath.Cost != noPath }

// Blank reports whether the bridge would lose nothing by forgetting the instance and starting it afresh.
func (s State) Blank() bool {
	return !s.InTree() && s.epoch == 0 && s.hold.holdWhile == 0 && !slices.ContainsFunc(s.ports, func(p port) bool { return p.numbers.own != 0 })
}

// bridgePriority is the bridge's vector when no port offers a better one (17.18.3).
// An instance keeps its root's name, whatever priority that bridge takes.
func (p *Protocol) bridgePriority(b *model.Bridge) Vector {
	switch id := b.Candidate(); {
	case !p.fixedRoot:
		return Vector{Root: id, Bridge: id}
	case p.root == b.ID:
		return Vector{Root: p.root, Bridge: id}
	default:
		return Vector{Root: p.root, Cost: noPath, Bridge: id}
	}
}

// hearRepeated handles a BPDU that at most restarts its port's rcvdInfoWhile, as most records in a bundle
// do. Between events no machine can move, so none can then, and the other ports need not be looked at.
func (p *Protocol) hearRepeated(b *model.Bridge, s State, e model.Event[BPDU]) (next State, repeated bool) {
	i := b.Index(e.Port)
	if e.Message.Epoch > s.epoch || b.Ports[i].Defences != 0 || b.Ports[i].ToHost || e.Message.Classic || !s.ports[i].sendRSTP() {
		return s, false
	}
	expected, heard := s.ports[i], [1]port{s.ports[i]}
	m := machine{State: s, config: p, bridge: b}
	m.ports = heard[:]
	m.receive(0, e.Message)
	expected.rcvdInfoWhile = heard[0].rcvdInfoWhile
	if heard[0] != expected {
		return s, false
	}
	if expected.rcvdInfoWhile != s.ports[i].rcvdInfoWhile {
		s.ports = slices.Clone(s.ports)
		s.ports[i] = expected
	}
	return s, true
}

func (p *port) hearWithdrawal() {
	if p.infoIs == received {
		p.infoIs = aged
	}
}

// resetPorts blocks every port and forgets its history, but for what it has found out about the far end.
func (m *machine) resetPorts(announce bool) {
	for i, p := range m.ports {
		if p.infoIs != disabled {
			m.ports[i] = m.config.initPort(aged)
			m.ports[i].numbers.own = p.numbers.own // Answers to it may still be on their way.
			m.ports[i].acting, m.ports[i].migration = p.acting, p.migration
			m.ports[i].newInfo = p.newInfo || announce
			m.keepOffer(&m.ports[i], p)
		}
	}
}
