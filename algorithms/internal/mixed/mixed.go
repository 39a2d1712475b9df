// Package mixed joins a core protocol to islands of standard bridges and to hosts. It is all that
// HURBA and Abridges have in common: telling ports apart, electing one edge bridge for each island,
// falling back to standard operation, encapsulation, and learning where hosts are.
// Section numbers are those of the HURP/HURBA paper, and of the Abridges draft where that is named.
package mixed

import (
	"slices"

	"github.com/loopfree/loopfree/algorithms/internal/option"
	"github.com/loopfree/loopfree/algorithms/rstp"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/edge"
)

// Architecture is what sets one mixed-network protocol apart from another.
type Architecture struct {
	Name, Summary string
	// Core runs on the links between capable bridges. It must have RSTP's options.
	Core model.Definition
	// Version is that of the core's BPDUs.
	Version byte
	// Registry, if set, builds the ARP registrars. Options are those that it reads.
	Registry func(model.Settings) Registry
	Options  []model.Option
	// Messages lists the kinds that only a registry sends.
	Messages []string
}

func options() []model.Option {
	return []model.Option{
		fallbackOption(),
		{Name: "ageing", Summary: "Rounds for which a host's location is kept unrefreshed; 0 is for ever", Default: 2, Min: 0, Max: 200},
		{Name: "moved-host", Summary: "A host that has moved goes on sending, or only listens", Choices: []string{"speaks", "silent"}},
		edgeBlockOption(),
	}
}

// Define returns an architecture as a protocol.
func Define(a Architecture) model.Definition {
	info := model.Info{Name: a.Name, Summary: a.Summary, Options: slices.Concat(options(), a.Options, a.Core.Options), Bounds: option.RSTPOrder()}
	info.Messages = slices.Concat(a.Core.Messages, []string{"beacon", "broadcast", "ARP request", "ARP reply"}, a.Messages)
	return model.Define(info, func(s model.Settings) model.Protocol[State, any] {
		p := protocol{
			core: option.Configure(a.Core, s), version: a.Version, standard: rstp.New(s), lifetime: Lifetime(s),
			fallsBack: s["fallback"] != "off", rivalLifetime: rivalLifetime(s),
			silentMoves: s["moved-host"] == "silent", noEdgeBlock: s["edge-block"] == "off",
		}
		if a.Registry != nil {
			p.registry = a.Registry(s)
		}
		return p
	}).Deterministic()
}

// protocol is every kind of node. Its messages are the core's, RSTP's, and those in messages.go.
type protocol struct {
	core     *model.Machine
	version  byte
	standard rstp.Protocol
	registry Registry
	lifetime uint8

	rivalLifetime uint16 // See fallback.go.

	fallsBack, silentMoves bool
	noEdgeBlock            bool // See faults.go.
}

// Traits rules out slices: a frame that leaves the core and enters it again uses several.
func (p protocol) Traits() model.Traits {
	return model.Traits{Unicast: p.core.Traits.Unicast, Broadcast: p.core.Traits.Broadcast, Encapsulates: true}
}

// side is what a node takes to be at the far end of a port.
type side uint8

const (
	down    side = iota
	unheard      // nothing has arrived yet, so the port carries no frames
	core         // a capable bridge
	island       // a standard bridge
	host
	itself // the same capable bridge, which is of no use
)

// State is that of any kind of node. Packages hurba and abridges export it, so its exported methods are public.
type State struct {
	sides []side // as in model.Bridge.Ports
	// inCore is unset for a legacy bridge, a host, and a capable bridge that has fallen back.
	inCore bool
	// core takes all but the core ports to be down, and access all but those of [State.isStandard].
	core   any
	access rstp.State
	rival  rival // See fallback.go.

	learnt   Table
	registry any
	// moved is set once a host has changed its port, until it is asked for.
	moved bool
	// peers lists the other hosts that a host has heard of, in order.
	peers []model.BridgeID
}

// Core returns the state of the core's protocol. It is nil for a legacy bridge or a host.
func (s State) Core() any { return s.core }

// Access returns the state of the RSTP on a bridge's ports to standard bridges.
func (s State) Access() rstp.State { return s.access }

// portsTo lists the ports that face one side.
func (s *State) portsTo(b model.Bridge, wanted side) (ports []model.Port) {
	for i, port := range b.Ports {
		if s.sides[i] == wanted {
			ports = append(ports, port.Port)
		}
	}
	return ports
}

// isStandard reports whether RSTP runs on a port. After a fallback it also does between capable bridges.
func (s *State) isStandard(i int) bool {
	return s.sides[i] == island || s.sides[i] == core && !s.inCore
}

func capable(b model.Bridge) bool { return b.Kind == edge.Capable || b.Kind == edge.Registrar }

// asCore is the bridge as the core sees it. Even without hosts of its own it may serve an island.
func asCore(b model.Bridge) model.Bridge {
	b.Transit = false
	return b
}

// asAccess returns the bridge as its islands see it, and the RSTP that it runs there.
//
// A core bridge divides its priority by 16, which beats every standard priority but 0. It offers
// itself as the root on every port, and blocks those where it hears of a better one (section 5.1; draft, 4.5).
func (p protocol) asAccess(b model.Bridge, inCore bool) (model.Bridge, rstp.Protocol) {
	const numberBits, boost = 48, 4
	config := p.standard
	if inCore {
		b.ID = b.ID>>(numberBits+boost)<<numberBits | b.ID&(1<<numberBits-1)
		config.RestrictedRole = true
	}
	return b, config
}
