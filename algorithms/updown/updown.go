// Package updown is Up/Down routing: a distance vector whose routes never go down and then up.
// See G. Ibáñez et al., "HURP/HURBA: Zero-configuration hierarchical Up/Down routing and bridging
// architecture for Ethernet backbones and campus networks", sections 2 and 4.1.
//
// To build on it, configure its definition and wrap the [model.Machine], whose states are of type [State].
package updown

import (
	"cmp"

	"github.com/loopfree/loopfree/algorithms/internal/option"
	"github.com/loopfree/loopfree/algorithms/internal/vector"
	"github.com/loopfree/loopfree/model"
)

// State is a bridge's tree, neighbours and routes. Its method Base returns the state of package cstp,
// and the bridge's [model.View] lists the rest.
type State = vector.State

// Definition returns the protocol "updown". Its options are turn-check, metric, infinity, alternates,
// cross-flood, the repair confirm, repaired, and CSTP's.
func Definition() model.Definition {
	info := model.Info{
		Name: "updown", Summary: "A distance vector on CSTP that prohibits down-up turns", Options: vector.Options(),
		Messages: option.Messages("vector", "update"), Bounds: option.RSTPOrder(),
	}
	return model.Define(info, func(s model.Settings) model.Protocol[State, any] {
		return vector.Configure(s, rules{})
	}).Deterministic().WithFormula("up-down")
}

// rules read nothing from an address but its depth, and make no exceptions.
type rules struct{}

// Before orders the bridges by their distance from the root, and then by id (section 2).
func (rules) Before(a, b vector.Peer) bool {
	return cmp.Or(cmp.Compare(a.Address.Depth(), b.Address.Depth()), cmp.Compare(a.ID, b.ID)) < 0
}

func (rules) Accepts(model.Address, vector.Neighbour, model.Address) bool { return true }

func (rules) Relays(model.Address) bool { return true }

func (rules) Excuses(_, _ model.Address) bool { return false }

func (rules) Plane(f vector.Forwarding) model.DataPlane { return &plane{f} }

type plane struct{ vector.Forwarding }

// Forward follows the table. The tree carries only broadcasts and frames for standard bridges.
func (p *plane) Forward(f model.Frame, in model.Port) model.Decision {
	if drop, refused := p.Refuses(f, in); refused {
		return drop
	}
	if !p.Tree.Routable(f) {
		return p.AlongTree(f, in)
	}
	switch next, routed := p.Behind(p.Lookup(f.Address)); {
	case !routed:
		return model.Decision{Why: "it has no route to the address"}
	case !next.Above:
		return model.Decision{Port: next.Port, Why: "its route to the address goes down"}
	case p.CameDown(in):
		return vector.ProhibitedTurn()
	default:
		return model.Decision{Port: next.Port, Why: "its route to the address goes up"}
	}
}
