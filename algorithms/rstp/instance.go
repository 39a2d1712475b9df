package rstp

import (
	"math"
	"slices"

	"github.com/loopfree/loopfree/model"
)

// noPath is the cost of a bridge that has no way to an instance's fixed root.
const noPath = math.MaxUint32

// Instance returns the configuration of a tree with a fixed root. There is no election: a bridge
// without a path takes no part, and withdraws its offers with a BPDU whose role is disabled.
//
// The root hands out maxHops, each bridge takes one, and information that arrives with one left
// expires. That is message age counted downwards.
func (c Config) Instance(root model.BridgeID, maxHops uint8) Config {
	c.fixedRoot, c.root, c.MaxAge = true, root, maxHops-1
	return c
}

// alone returns the bridge's vector when no port offers a better one.
func (m *Machine) alone() Vector {
	if m.config.fixedRoot && m.config.root != m.bridge.ID {
		return Vector{Root: m.config.root, Cost: noPath, Bridge: m.bridge.ID}
	}
	return Vector{Root: m.bridge.ID, Bridge: m.bridge.ID}
}

// InTree reports whether the bridge is the root or has a path to it. Only in an instance can it be neither.
func (s State) InTree() bool { return s.root.Port != model.NoPort || s.root.Root == s.root.Bridge }

// Blank reports whether the bridge would lose nothing by forgetting the instance.
func (s State) Blank() bool {
	return !s.InTree() && s.epoch == 0 && !slices.ContainsFunc(s.ports, func(p port) bool { return p.offerNumber != 0 })
}
