package invariants

import (
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/network"
)

// NoMutualBounce is the property that two bridges never pass a frame back and forth, each relying
// on the other's advertised link to the same bridge. It is the one loop that TRE+'s nonce is for.
func NoMutualBounce() Property {
	return Property{
		Name: "no-mutual-bounce", Summary: "No two bridges each rely on the other's advertised link to a third",
		Lens: network.PlanesOnly, Sliceable: true, Check: findMutualBounce,
		Vacuous: "no bridge ever relied on an advertised link",
		Arises: func(s *network.Snapshot) bool {
			for _, f := range Traffic(s) {
				for bridge := range s.Views {
					if decision, _ := s.Forward(bridge, f, model.NoPort, nil); decision.Via.Valid() {
						return true
					}
				}
			}
			return false
		},
	}
}

func findMutualBounce(s *network.Snapshot) *Violation {
	var there, back []int
	var mine, theirs model.Decision
	for _, f := range Traffic(s) {
		for bridge := range s.Views {
			mine, there = s.Forward(bridge, f, model.NoPort, there[:0])
			if !mine.Via.Valid() || len(there) == 0 {
				continue
			}
			other := s.Ends[there[0]]
			theirs, back = s.Forward(other.Bridge, f, other.Port, back[:0])
			if theirs.Via == mine.Via && len(back) > 0 && s.Ends[back[0]].Bridge == bridge {
				return explainLoop(s, f, there[:1], []int{back[0], there[0]})
			}
		}
	}
	return nil
}
