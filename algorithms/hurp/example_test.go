package hurp_test

import (
	"context"
	"fmt"
	"log"

	"github.com/loopfree/loopfree/algorithms/hurp"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/network"
	"github.com/loopfree/loopfree/model/topology"
)

// In a ring of five, bridge 2 reaches bridge 4 over the cross link to 3.
func Example() {
	machine, err := hurp.Definition().Configure(model.Settings{"neighbour-shortcut": "on"})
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
	fmt.Println(s.Views[2].Plane.Forward(model.Frame{Address: s.Views[4].Address}, model.NoPort).Why)
	// Output: that neighbour is on the destination's branch
}

// A bridge that has heard of no other is the root.
func ExampleState() {
	machine, err := hurp.Definition().Configure(nil)
	if err != nil {
		log.Fatal(err)
	}
	b := model.Bridge{ID: 1}
	s := machine.Start(b, new(model.Outbox[any])).(hurp.State)
	fmt.Println(s.Base().Address())
	// Output: (root)
}
