package babel

import (
	"fmt"

	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model/network"
)

// Feasibility is the invariant from which loop freedom follows (RFC 8966, section 2.4).
func Feasibility() invariants.Property {
	return invariants.Property{
		Name: "feasibility", Summary: "Feasibility distances fall along each route, and no update in flight is below its sender's",
		Protocol: "babel", Lens: network.StatesAndMessages, Sliceable: true, Check: checkDistances,
	}
}

func checkDistances(s *network.Snapshot) *invariants.Violation {
	for end, at := range s.Ends {
		own, _ := network.StateOf[state](s, at.Bridge)
		next, _ := network.StateOf[state](s, s.Across(end))
		for _, to := range s.Bridges {
			wrong := func(format string) *invariants.Violation {
				return &invariants.Violation{Summary: fmt.Sprintf(format, s.Name(at.Bridge), s.Name(s.Across(end)), s.NameOf(to.ID))}
			}
			least, known := next.sources[to.ID]
			if known && own.prefixes[to.ID].selected == at.Port && !least.below(own.sources[to.ID]) {
				return wrong("%s routes through %s, whose feasibility distance to %s is not below its own")
			}
			for _, m := range network.MessagesTo[message](s, end) {
				if known && m.prefix == to.ID && !m.isRequest && m.distance != retraction && m.below(least) {
					return wrong("%s is about to hear from %s of less than its feasibility distance to %s")
				}
			}
		}
	}
	return nil
}
