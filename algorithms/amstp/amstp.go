// Package amstp is the Alternative Multiple Spanning Tree Protocol and its variant NRSTP. Beside
// RSTP's own tree, each edge bridge roots an instance, which carries unicast frames to that bridge
// and broadcasts from it. Each is an [rstp.Protocol.Instance].
// See G. Ibáñez, A. García and A. Azcorra, "Abridges as Rbridges: Transparent Routing with
// Simplified Multiple Spanning Trees", sections 4.3, 4.8 and 9.
//
// To build on it, configure its definition and wrap the [model.Machine], whose states are of type [State].
// Package abridges does so.
package amstp

import (
	"github.com/loopfree/loopfree/algorithms/internal/option"
	"github.com/loopfree/loopfree/algorithms/rstp"
	"github.com/loopfree/loopfree/model"
)

// Definition returns the protocol "amstp". Its options are max-hops, withdraw, repaired and [rstp.Options].
func Definition() model.Definition {
	return define("amstp", "A shortest-path tree for each edge bridge, all in one BPDU", true).WithFormula("tree-per-destination")
}

// NRSTPDefinition returns the protocol "nrstp" (section 9), which has the same options.
func NRSTPDefinition() model.Definition {
	return define("nrstp", "AMSTP with one BPDU for each tree", false).WithFormula("tree-per-destination")
}

func define(name, summary string, bundled bool) model.Definition {
	options := append([]model.Option{
		{Name: "max-hops", Summary: "Remaining hops that an instance's root hands out", Default: 20, Min: 2, Max: 255},
		withdrawOption(), option.Repaired("hold-down=on"),
	}, rstp.Options()...)
	info := model.Info{Name: name, Summary: summary, Options: options, Messages: option.Messages("record", "withdrawal"), Bounds: option.RSTPOrder()}
	return model.Define(info, func(s model.Settings) model.Protocol[State, bpdu] {
		return protocol{tree: rstp.New(s), maxHops: uint8(s.Number("max-hops")), withdraws: s["withdraw"] == "on", bundled: bundled}
	}).Deterministic()
}

type protocol struct {
	tree      rstp.Protocol
	maxHops   uint8
	withdraws bool // See repairs.go.
	// bundled sends all records in one BPDU.
	bundled bool
}

func (p protocol) Traits() model.Traits {
	traits := model.Traits{Unicast: model.ByID, Broadcast: model.PerSource, Sliced: true, Reconfigures: true}
	if p.bundled {
		traits.SliceCaveat = "a record is repeated only by hellos, not by other trees' news; --no-reduction has both"
	}
	return traits
}

// of returns the RSTP that builds one tree (section 4.3.1).
func (p protocol) of(id treeID) rstp.Protocol {
	if !id.selfRooted {
		return p.tree
	}
	return p.tree.Instance(id.root, p.maxHops)
}
