// Package abridges is an AMSTP core among standard bridges and hosts, with ARP registrars.
// See G. Ibáñez, A. García and A. Azcorra, "Abridges as Rbridges: Transparent Routing with
// Simplified Multiple Spanning Trees", sections 3, 4.5 to 4.10 and 5.
//
// To build on it, configure its definition and wrap the [model.Machine], whose states are of type [State].
package abridges

import (
	"github.com/loopfree/loopfree/algorithms/amstp"
	"github.com/loopfree/loopfree/algorithms/internal/mixed"
	"github.com/loopfree/loopfree/algorithms/internal/option"
	"github.com/loopfree/loopfree/algorithms/internal/wire"
	"github.com/loopfree/loopfree/model"
)

// State is that of a capable bridge, a legacy bridge or a host. Its method Core returns a capable
// bridge's [amstp.State], and Access the state of package rstp on a bridge's ports to standard bridges.
type State = mixed.State

// Definition returns the protocol "abridges". Its options are fallback, ageing, moved-host, queries,
// hash-bits, the repair rejoin, the seeded faults edge-block and handover, and AMSTP's.
func Definition() model.Definition {
	return mixed.Define(mixed.Architecture{
		Name: "abridges", Summary: "An AMSTP core among legacy RSTP islands and hosts, with ARP registrars",
		Core: amstp.Definition(), Version: wire.AMSTP,
		Messages: []string{"announcement", "registration", "query", "answer"},
		Options: []model.Option{
			queriesOption(), hashOption(), rejoinOption(),
			option.Departure("handover", "Seeded fault: off lets a new registrar take over without asking the old one", "on", "off"),
		},
		Registry: func(s model.Settings) mixed.Registry {
			return registry{
				hash: hash{int(s.Number("hash-bits"))}, sendsQueries: s["queries"] == "sent", lifetime: mixed.Lifetime(s),
				rejoin: s["rejoin"] == "on", noHandover: s["handover"] == "off",
			}
		},
	})
}
