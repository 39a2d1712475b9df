// Package feasible repairs RIP with the feasibility condition of J. Chroboczek and D. Schinazi, "The Babel
// Routing Protocol" (RFC 8966), section 2.4. It is also an example of one protocol that wraps another.
package feasible

import (
	"maps"

	"github.com/loopfree/loopfree/examples/rip"
	"github.com/loopfree/loopfree/model"
)

// Definition returns the protocol "feasible-rip".
func Definition() model.Definition {
	info := model.Info{Name: "feasible-rip", Summary: "RIP that refuses an offer which may be an echo of its own"}
	inner, _ := rip.Definition().Configure(nil) // Its defaults are valid.
	return model.Define(info, func(model.Settings) model.Protocol[state, any] { return protocol{inner} })
}

type state struct {
	table any
	// least holds the fewest hops that the router has ever had to each destination.
	least map[model.BridgeID]int
}

// protocol has the traits of the machine that it embeds.
type protocol struct{ *model.Machine }

func (p protocol) Start(b model.Bridge, out *model.Outbox[any]) state {
	return state{p.Machine.Start(b, out), map[model.BridgeID]int{}}
}

func (p protocol) Step(b model.Bridge, s state, e model.Event[any], out *model.Outbox[any]) state {
	u, isUpdate := e.Message.(rip.Update)
	if least, known := s.least[u.To]; isUpdate && known && u.Hops >= least {
		e.Message = rip.Update{To: u.To, Hops: rip.Infinity}
	}
	s = state{p.Machine.Step(b, s.table, e, out), maps.Clone(s.least)}
	for _, route := range p.View(b, s).Routes {
		if least, known := s.least[route.To]; !known || route.Hops < least {
			s.least[route.To] = route.Hops
		}
	}
	return s
}

func (p protocol) View(b model.Bridge, s state) model.View { return p.Machine.View(b, s.table) }
