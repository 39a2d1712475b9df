// Package hurp is the Hierarchical Up/Down Routing Protocol: Up/Down routing that also permits a
// prohibited turn if it leads onto the destination's branch of the spanning tree.
// See G. Ibáñez et al., "HURP/HURBA: Zero-configuration hierarchical Up/Down routing and bridging
// architecture for Ethernet backbones and campus networks", section 4, and "Hierarchical Up/Down
// Routing Architecture for Ethernet backbones and campus networks", section IV.
//
// To build on it, configure its definition and wrap the [model.Machine], whose states are of type [State].
// Package hurba does so.
package hurp

import (
	"github.com/loopfree/loopfree/algorithms/internal/option"
	"github.com/loopfree/loopfree/algorithms/internal/vector"
	"github.com/loopfree/loopfree/model"
)

// State is a bridge's tree, neighbours and routes. Its method Base returns the state of package cstp,
// and the bridge's [model.View] lists the rest.
type State = vector.State

// Definition returns the protocol "hurp". Its options are order, k, aggregate, branch,
// neighbour-shortcut, the repair extra-turns, and Up/Down's.
func Definition() model.Definition {
	info := model.Info{
		Name: "hurp", Summary: "Up/Down that also permits turns onto the destination's branch",
		Options: append([]model.Option{
			{Name: "order", Summary: "Order bridges by depth and then address, or by the address as a number", Choices: []string{"level", "numeric"}},
			{Name: "k", Summary: "Factor on the cost of cross links", Default: 1, Min: 0.001, Max: 100, Fraction: true},
			option.Departure("aggregate", "Pass on only first-level prefixes, and match the longest", "off", "on"),
			option.Departure("branch", "Printed forwards by the pseudocode, which takes any common prefix for one branch", "prefix", "printed"),
			{Name: "neighbour-shortcut", Summary: "Hand a frame straight to a neighbour on its destination's branch", Choices: []string{"off", "on"}},
			extraTurnsOption(),
		}, vector.Options()...),
		Messages: option.Messages("vector", "update"), Bounds: option.RSTPOrder(),
	}
	return model.Define(info, func(s model.Settings) model.Protocol[State, any] {
		r := rules{
			numeric: s["order"] == "numeric", aggregate: s["aggregate"] == "on", printed: s["branch"] == "printed",
			shortcut: s["neighbour-shortcut"] == "on", extraTurns: extraTurns(s["extra-turns"]),
		}
		protocol := vector.Configure(s, r)
		protocol.CrossFactor, protocol.Entangled = s.Number("k"), r.aggregate
		return protocol
	}).Deterministic().WithFormula("up-down-onto-branch")
}

type rules struct {
	numeric, aggregate, printed, shortcut bool
	extraTurns                            extraTurns
}

// Before orders the bridges by their addresses (section 3.1).
func (r rules) Before(a, b vector.Peer) bool {
	if x, y := a.Address.Depth(), b.Address.Depth(); x != y && !r.numeric {
		return x < y
	}
	return a.Address.Compare(b.Address) < 0
}

// Accepts holds a bridge on the destination's branch to the tree, so that it announces the cost of
// the way that its frames really take.
func (rules) Accepts(own model.Address, through vector.Neighbour, to model.Address) bool {
	switch {
	case own.PrefixOf(to):
		return through.Tree && !through.Above && through.Address.PrefixOf(to)
	case to.PrefixOf(own):
		return through.Tree && through.Above
	}
	return true
}

// Relays lets a first-level address stand for its whole subtree when routes are aggregated (section 4.1).
func (r rules) Relays(to model.Address) bool { return !r.aggregate || to.Depth() <= 1 }

// Excuses holds an aggregate to a next hop that is on the branch of every address in it.
func (r rules) Excuses(next, to model.Address) bool {
	if r.aggregate {
		return r.extraTurns.all() && next.PrefixOf(to)
	}
	return r.permitsTurn(next, to)
}

// permitsTurn lifts the prohibition of a turn that ends on the destination's branch (section 4.1, Fig. 4).
func (r rules) permitsTurn(next, to model.Address) bool {
	return next.OnBranch(to) && r.extraTurns.keep(next, to)
}
