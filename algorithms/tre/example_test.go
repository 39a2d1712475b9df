package tre_test

import (
	"context"
	"fmt"
	"log"

	"github.com/loopfree/loopfree/algorithms/tre"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/network"
	"github.com/loopfree/loopfree/model/topology"
)

// In a ring of five, TRE+ lets bridge 1 reach bridge 3 through 2, and not through the root.
func Example() {
	machine, err := tre.PlusDefinition().Configure(nil)
	if err != nil {
		log.Fatal(err)
	}
	links, err := topology.Parse("ring:5")
	if err != nil {
		log.Fatal(err)
	}
	s, err := network.Converge(context.Background(), network.Setup{Machine: machine, Topology: links})
	if err != nil {
		log.Fatal(err)
	}
	decision := s.Views[1].Plane.Forward(model.Frame{Address: s.Views[3].Address}, model.NoPort)
	fmt.Println(decision.Why, decision.Via)
	// Output: a shortcut, since that neighbour advertised a link to 2.1
}

// A bridge that has heard of no other is the root.
func ExampleState() {
	machine, err := tre.Definition().Configure(nil)
	if err != nil {
		log.Fatal(err)
	}
	b := model.Bridge{ID: 1}
	s := machine.Start(b, new(model.Outbox[any])).(tre.State)
	fmt.Println(s.Base().Address())
	// Output: (root)
}
