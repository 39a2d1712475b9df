package invariants_test

import (
	"context"
	"fmt"
	"log"

	"github.com/loopfree/loopfree/algorithms"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model/network"
	"github.com/loopfree/loopfree/model/topology"
)

// converged returns the one state that a protocol settles in. The checker tries every state.
func converged(protocol, links string) *network.Snapshot {
	machine, err := algorithms.All().Configure(protocol, nil)
	if err != nil {
		log.Fatal(err)
	}
	parsed, err := topology.Parse(links)
	if err != nil {
		log.Fatal(err)
	}
	s, err := network.Converge(context.Background(), network.Setup{Machine: machine, Topology: parsed})
	if err != nil {
		log.Fatal(err)
	}
	return s
}

// A property looks at one state, and returns nil if that is fine.
func Example() {
	s := converged("rstp", "ring:4")
	for _, property := range []invariants.Property{invariants.LoopFree(), invariants.ShortestPaths()} {
		if v := property.Check(s); v != nil {
			fmt.Printf("%s: %s\n", property.Name, v.Summary)
		} else {
			fmt.Printf("%s: fine\n", property.Name)
		}
	}
	// Output:
	// loop-free: fine
	// shortest-paths: a frame from 2 to 3 takes a path of cost 3, where 1 would do
}

// A property of your own needs a name, a scope and a check.
func ExampleProperty() {
	nearRoot := invariants.Property{
		Name: "near-root", Summary: "No root path costs more than 2", Scope: invariants.ConvergedStates,
		Check: func(s *network.Snapshot) *invariants.Violation {
			for bridge, view := range s.Views {
				if view != nil && view.Tree.Cost > 2 { // A failed bridge has no view.
					return &invariants.Violation{Summary: s.Name(bridge) + " is too far from the root"}
				}
			}
			return nil
		},
	}
	fmt.Println(nearRoot.Check(converged("rstp", "line:4")).Summary)
	// Output: 3 is too far from the root
}

func ExampleCatalogue_Select() {
	_, err := invariants.All().Select("loopfree")
	fmt.Println(err)
	// Output: unknown property "loopfree"; did you mean "loop-free"?
}
