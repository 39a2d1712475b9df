package toy

import (
	"slices"

	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/invariants"
)

// Properties returns properties of every scope and lens. Random protocols meet some and violate others.
func Properties() invariants.Catalogue {
	allRisen := invariants.Property{
		Name: "not-all-risen", Check: func(s *system.Snapshot) *invariants.Violation {
			for _, view := range s.Views {
				if view == nil || len(view.Routes) == 0 || view.Routes[0].Hops == 0 {
					return nil
				}
			}
			return &invariants.Violation{Summary: "every bridge has a route of some hops"}
		},
	}
	return invariants.Catalogue{
		invariants.LoopFree(), invariants.ConvergedLoopFree(), invariants.Connectivity(),
		invariants.NoCountToInfinity(), invariants.Converges(), notBothOdd(), noEcho(), oddLeadsToEven(), allRisen,
	}
}

func isOdd(s *system.Snapshot, bridge int) bool {
	state, _ := system.StateOf[int](s, bridge)
	return state%2 == 1
}

func violatedIf(wrong bool) *invariants.Violation {
	if wrong {
		return &invariants.Violation{Summary: "it is not so"}
	}
	return nil
}

func notBothOdd() invariants.Property {
	return invariants.Property{Name: "not-both-odd", Lens: system.PrivateStates, Check: func(s *system.Snapshot) *invariants.Violation {
		return violatedIf(isOdd(s, 0) && isOdd(s, 1))
	}}
}

func noEcho() invariants.Property {
	return invariants.Property{Name: "no-echo", Lens: system.StatesAndMessages, Check: func(s *system.Snapshot) *invariants.Violation {
		isOne := func(m message) bool { return m.value == 1 }
		return violatedIf(isOdd(s, 0) && slices.ContainsFunc(system.MessagesTo[message](s, 0), isOne))
	}}
}

func oddLeadsToEven() invariants.Property {
	return invariants.Property{
		Name: "odd-leads-to-even", Scope: invariants.FairRuns, Lens: system.PrivateStates,
		Arises: func(s *system.Snapshot) bool { return isOdd(s, 0) },
		Check:  func(s *system.Snapshot) *invariants.Violation { return violatedIf(isOdd(s, 1)) },
	}
}
