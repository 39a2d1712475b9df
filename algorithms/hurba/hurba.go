// Package hurba is a HURP core among standard bridges and hosts.
//
// See G. Ibáñez et al., "HURP/HURBA: Zero-configuration hierarchical Up/Down routing and bridging
// architecture for Ethernet backbones and campus networks", section 5.
package hurba

import (
	"github.com/loopfree/loopfree/algorithms/hurp"
	"github.com/loopfree/loopfree/algorithms/internal/edge"
	"github.com/loopfree/loopfree/algorithms/rstp"
	"github.com/loopfree/loopfree/model"
)

// Definition returns the protocol "hurba".
func Definition() model.Definition {
	return edge.Define(edge.Architecture{
		Name: "hurba", Summary: "A HURP core among legacy RSTP islands and hosts",
		Core: hurp.Definition(), Version: rstp.VersionCSTP,
	})
}
