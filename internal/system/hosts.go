package system

import (
	"errors"
	"slices"

	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/edge"
	"github.com/loopfree/loopfree/model/topology"
)

// HasIdleHosts reports whether a network has end hosts, and the protocol no part for them. Such a host
// sends nothing and forwards nothing, and counts as reached when its bridge is.
func HasIdleHosts(m *model.Machine, t *topology.Topology) bool {
	return !m.Traits.Encapsulates && slices.ContainsFunc(t.Bridges, func(b topology.Bridge) bool { return b.Kind == edge.EndHost })
}

// IsIdleHost reports whether a node is an end host for which the protocol has no part.
func (s *Snapshot) IsIdleHost(bridge int) bool {
	return !s.Traits.Encapsulates && s.Bridges[bridge].Kind == edge.EndHost
}

func (sys *System) isIdleHost(bridge int) bool {
	return !sys.Machine.Traits.Encapsulates && sys.Bridges[bridge].Kind == edge.EndHost
}

// StoredNetwork returns the network that a trace or a certificate is about. One that does not say that
// its hosts were idle is from a release in which they ran the protocol like any bridge.
func StoredNetwork(m *model.Machine, t *topology.Topology, idleHosts bool) *topology.Topology {
	if idleHosts || t == nil || !HasIdleHosts(m, t) {
		return t
	}
	t = t.Clone()
	for i, bridge := range t.Bridges {
		t.Bridges[i].Kind = pick(bridge.Kind == edge.EndHost, edge.Capable, bridge.Kind)
	}
	return t
}

// placeHosts has bridges stand for their idle hosts in the traffic. Messages to one are never queued, unless it may pass them on.
func (sys *System) placeHosts() error {
	if !HasIdleHosts(sys.Machine, sys.Topology) {
		return nil
	}
	if sys.live != nil {
		return errors.New("real bridges run on a network without end hosts")
	}
	sys.unheard = make([]bool, len(sys.Ends))
	for end, at := range sys.Ends {
		relays := func(m mishap) bool { return m.bridge == at.Bridge && m.manner == passes }
		sys.unheard[sys.Ends[end].Peer] = sys.isIdleHost(at.Bridge) && !slices.ContainsFunc(sys.mishaps, relays)
		sys.Bridges[at.Bridge].Transit = sys.Bridges[at.Bridge].Transit && !sys.isIdleHost(sys.Across(end))
	}
	for bridge := range sys.Bridges {
		sys.Bridges[bridge].Transit = sys.Bridges[bridge].Transit || sys.isIdleHost(bridge)
	}
	return nil
}
