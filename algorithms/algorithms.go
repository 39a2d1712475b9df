// Package algorithms is the catalogue of built-in protocols. Each is a pure state machine in a
// package of its own below this one, and has a page in the project's docs.
package algorithms

import (
	"github.com/loopfree/loopfree/algorithms/abridges"
	"github.com/loopfree/loopfree/algorithms/amstp"
	"github.com/loopfree/loopfree/algorithms/cstp"
	"github.com/loopfree/loopfree/algorithms/elect"
	"github.com/loopfree/loopfree/algorithms/hurba"
	"github.com/loopfree/loopfree/algorithms/hurp"
	"github.com/loopfree/loopfree/algorithms/rstp"
	"github.com/loopfree/loopfree/algorithms/tre"
	"github.com/loopfree/loopfree/algorithms/updown"
	"github.com/loopfree/loopfree/model"
)

// All returns the built-in protocols, each [model.Info.Terse]. Append to it to add your own.
func All() model.Catalogue {
	all := model.Catalogue{
		elect.Definition(),
		rstp.Definition(),
		cstp.Definition(),
		updown.Definition(),
		hurp.Definition(),
		tre.Definition(),
		tre.PlusDefinition(),
		amstp.Definition(),
		amstp.NRSTPDefinition(),
		hurba.Definition(),
		abridges.Definition(),
	}
	for i := range all {
		all[i].Terse = true
	}
	return all
}
