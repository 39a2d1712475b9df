// Package abridges is an AMSTP core among standard bridges and hosts, with ARP registrars.
//
// See G. Ibáñez, A. García and A. Azcorra, "Abridges as Rbridges: Transparent Routing with
// Simplified Multiple Spanning Trees", sections 3, 4.5 to 4.10 and 5.
package abridges

import (
	"github.com/loopfree/loopfree/algorithms/amstp"
	"github.com/loopfree/loopfree/algorithms/internal/edge"
	"github.com/loopfree/loopfree/algorithms/rstp"
	"github.com/loopfree/loopfree/model"
)

// Definition returns the protocol "abridges".
func Definition() model.Definition {
	return edge.Define(edge.Architecture{
		Name: "abridges", Summary: "An AMSTP core among legacy RSTP islands and hosts, with ARP registrars",
		Core: amstp.Definition(), Version: rstp.VersionAMSTP,
		Options: []model.Option{
			{
				Name: "rejoin", Summary: "Repair: a registrar that went missing is asked as in a handover when it is back",
				Choices: []string{"off", "on"}, Invented: []string{"on"},
			},
			{
				Name: "handover", Summary: "Seeded fault: off lets a new registrar take over without asking the old one",
				Choices: []string{"on", "off"}, Invented: []string{"off"},
			},
		},
		Registry: func(s model.Settings) edge.Registry {
			return registry{lifetime: edge.Lifetime(s), handsOver: s["handover"] == "on", awaitsAbsent: s["rejoin"] == "on"}
		},
	})
}
