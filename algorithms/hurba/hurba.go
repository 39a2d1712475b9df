// Package hurba is a HURP core among standard bridges and hosts.
// See G. Ibáñez et al., "HURP/HURBA: Zero-configuration hierarchical Up/Down routing and bridging
// architecture for Ethernet backbones and campus networks", section 5.
//
// To build on it, configure its definition and wrap the [model.Machine], whose states are of type [State].
package hurba

import (
	"github.com/loopfree/loopfree/algorithms/hurp"
	"github.com/loopfree/loopfree/algorithms/internal/mixed"
	"github.com/loopfree/loopfree/algorithms/internal/wire"
	"github.com/loopfree/loopfree/model"
)

// State is that of a capable bridge, a legacy bridge or a host. Its method Core returns a capable
// bridge's [hurp.State], and Access the state of package rstp on a bridge's ports to standard bridges.
type State = mixed.State

// Definition returns the protocol "hurba". Its options are fallback, ageing, moved-host, the seeded
// fault edge-block, and HURP's.
func Definition() model.Definition {
	return mixed.Define(mixed.Architecture{
		Name: "hurba", Summary: "A HURP core among legacy RSTP islands and hosts",
		Core: hurp.Definition(), Version: wire.CSTP,
	})
}
