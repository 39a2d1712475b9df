// Package edge joins a core protocol to islands of standard bridges and to hosts. It is all that
// HURBA and Abridges have in common: telling ports apart, electing one edge bridge for each island,
// falling back to standard operation, encapsulation, and learning where hosts are.
package edge

import (
	"slices"

	"github.com/loopfree/loopfree/algorithms/rstp"
	"github.com/loopfree/loopfree/model"
)

// Architecture is what sets one mixed-network protocol apart from another.
type Architecture struct {
	Name, Summary string
	// Core runs on the links between capable bridges. It must have RSTP's options.
	Core model.Definition
	// Version is that of the core's BPDUs.
	Version rstp.Version
	// Registry, if set, builds the ARP registrars. Options are those that it reads.
	Registry func(model.Settings) Registry
	Options  []model.Option
}

func options() []model.Option {
	return []model.Option{
		{
			Name: "fallback", Summary: "A bridge without a capable neighbour acts as a standard bridge",
			Choices: []string{"on", "off"}, Invented: []string{"off"},
		},
		{Name: "ageing", Summary: "Rounds for which a host's location is kept unrefreshed; 0 is for ever", Default: 2, Min: 0, Max: 200},
		{Name: "moved-host", Summary: "A host that has moved goes on sending, or only listens", Choices: []string{"speaks", "silent"}},
		{
			Name: "edge-block", Summary: "Seeded fault: off lets an edge bridge that lost the election forward",
			Choices: []string{"on", "off"}, Invented: []string{"off"},
		},
	}
}

// Define returns an architecture as a protocol.
func Define(a Architecture) model.Definition {
	info := model.Info{Name: a.Name, Summary: a.Summary, Options: slices.Concat(options(), a.Options, a.Core.Options)}
	return model.Define(info, func(s model.Settings) model.Protocol[state, any] {
		p := protocol{
			core: configureCore(a.Core, s), version: a.Version, standard: rstp.Configure(s), lifetime: Lifetime(s),
			fallsBack: s["fallback"] == "on", blocks: s["edge-block"] == "on", silentMoves: s["moved-host"] == "silent",
		}
		if a.Registry != nil {
			p.registry = a.Registry(s)
		}
		return p
	}).Deterministic()
}

func configureCore(core model.Definition, all model.Settings) *model.Machine {
	own := model.Settings{}
	for _, option := range core.Options {
		own[option.Name] = all[option.Name]
	}
	machine, err := core.Configure(own)
	if err != nil {
		panic(err) // The same options have just accepted these values.
	}
	return machine
}

// protocol is every kind of node. Its messages are the core's, RSTP's, and those in messages.go.
type protocol struct {
	core     *model.Machine
	version  rstp.Version
	standard rstp.Config
	registry Registry
	lifetime uint8

	fallsBack, blocks, silentMoves bool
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

type state struct {
	sides []side // as in model.Bridge.Ports
	// inCore is unset for a legacy bridge, a host, and a capable bridge that has fallen back.
	inCore bool
	// core takes all but the core ports to be down, and access all but the island ports.
	core   any
	access rstp.State

	learnt   Table
	registry any
	// moved is set once a host has changed its port.
	moved bool
}

// portsTo lists the ports that face one side.
func (s *state) portsTo(b model.Bridge, wanted side) (ports []model.Port) {
	for i, port := range b.Ports {
		if s.sides[i] == wanted {
			ports = append(ports, port.Port)
		}
	}
	return ports
}

func capable(b model.Bridge) bool { return b.Kind == model.Capable || b.Kind == model.Registrar }

// asCore is the bridge as the core sees it. Even without hosts of its own it may serve an island.
func asCore(b model.Bridge) model.Bridge {
	b.Transit = false
	return b
}

// asAccess returns the bridge as its islands see it, and the RSTP that it runs there.
//
// A core bridge divides its priority by 16, which beats every standard priority but 0. It offers
// itself as the root on every port, and blocks those where it hears of a better one.
func (p protocol) asAccess(b model.Bridge, inCore bool) (model.Bridge, rstp.Config) {
	const numberBits, boost = 48, 4
	config := p.standard
	if inCore {
		b.ID = b.ID>>(numberBits+boost)<<numberBits | b.ID&(1<<numberBits-1)
		config.RestrictedRole = true
	}
	return b, config
}
