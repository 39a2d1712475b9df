package invariants

import (
	"fmt"
	"slices"

	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/network"
)

// UniqueAddresses is the property that, in a converged network, the addresses within one tree
// are distinct and spell the path from its root.
func UniqueAddresses() Property {
	return Property{
		Name: "unique-addresses", Summary: "Addresses are distinct and spell the tree path",
		Scope: ConvergedStates, Sliceable: true, Check: findWrongAddress,
		Arises: usesAddresses, Vacuous: "the protocol assigns no addresses",
	}
}

func usesAddresses(s *network.Snapshot) bool {
	// In a mixed network only the core has addresses, and there may be no core.
	return s.Traits.Unicast == model.ByAddress && (!s.Traits.Encapsulates || anyInCore(s)) ||
		slices.ContainsFunc(s.Views, func(view *model.View) bool { return view != nil && view.Address.Valid() })
}

func findWrongAddress(s *network.Snapshot) *Violation {
	if !usesAddresses(s) {
		return nil
	}
	type place struct {
		root    model.BridgeID
		address string
	}
	owners := map[place]int{}
	for bridge, view := range s.Views {
		if view == nil || s.IsIdleHost(bridge) || s.Traits.Encapsulates && !directoryOf(s, bridge).InCore {
			continue
		}
		if !view.Address.Valid() {
			return &Violation{Summary: s.Name(bridge) + " has no address", Limit: view.Limit, Bridges: []int{bridge}}
		}
		here := place{view.Tree.Root, view.Address.Dotted()}
		if owner, taken := owners[here]; taken {
			return &Violation{Summary: fmt.Sprintf("%s and %s both have the address %s", s.Name(owner), s.Name(bridge), view.Address), Bridges: []int{owner, bridge}}
		}
		owners[here] = bridge
		if !spellsPath(s, bridge) {
			return &Violation{Summary: fmt.Sprintf("the address %s does not spell the tree path to %s", view.Address, s.Name(bridge)), Bridges: []int{bridge}}
		}
	}
	return nil
}

// spellsPath reports whether a bridge's address is its parent's and then the parent's port.
func spellsPath(s *network.Snapshot, bridge int) bool {
	view := s.Views[bridge]
	end, depth := s.EndAt(bridge, view.Tree.RootPort()), view.Address.Depth()
	if end < 0 {
		root, known := s.Find(view.Tree.Root)
		return depth == 0 && known && root == bridge
	}
	above := s.Ends[s.Ends[end].Peer]
	parent := s.Views[above.Bridge]
	return s.Working[above.Link] && depth > 0 && parent.Tree.Root == view.Tree.Root &&
		parent.Address == view.Address.Ancestor(depth-1) && view.Address.Level(depth-1) == above.Port
}
