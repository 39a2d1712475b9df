package g8032

import (
	"slices"

	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model/network"
)

// Reverts is the property that every node is idle again in the end, unless a link is down or a switch is forced.
func Reverts() invariants.Property {
	return invariants.Property{
		Name: "reverts", Summary: "A whole ring without a forced switch goes back to idle", Protocol: "g8032",
		Scope: invariants.FairRuns, Lens: network.PrivateStates, Check: func(s *network.Snapshot) (v *invariants.Violation) {
			for bridge := range s.Bridges {
				switch node, _ := network.StateOf[state](s, bridge); {
				case node.sending == forcedSwitch || slices.Contains(s.Working, false):
					return nil
				case node.mode != idle:
					v = &invariants.Violation{Summary: s.Name(bridge) + " is not idle, but " + string(node.mode)}
				}
			}
			return v
		},
	}
}
