package algorithms_test

import (
	"context"
	"fmt"
	"log"

	"github.com/loopfree/loopfree/algorithms"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/network"
	"github.com/loopfree/loopfree/model/topology"
)

// Pick a protocol, set an option, and run it until it converges.
func Example() {
	machine, err := algorithms.All().Configure("cstp", model.Settings{"levels": "4"})
	if err != nil {
		log.Fatal(err)
	}
	ring, err := topology.Parse("ring:4")
	if err != nil {
		log.Fatal(err)
	}
	s, err := network.Converge(context.Background(), network.Setup{Machine: machine, Topology: ring})
	if err != nil {
		log.Fatal(err)
	}
	for bridge, view := range s.Views {
		fmt.Printf("bridge %s: cost %d, address %s\n", s.Name(bridge), view.Tree.Cost, view.Address)
	}
	// Output:
	// bridge 0: cost 0, address (root)
	// bridge 1: cost 1, address 1
	// bridge 2: cost 2, address 1.2
	// bridge 3: cost 1, address 2
}

func ExampleAll() {
	var names []string
	for _, protocol := range algorithms.All() {
		names = append(names, protocol.Name)
	}
	fmt.Println(names)
	// Output: [elect rstp cstp updown hurp tre tre+ amstp nrstp hurba abridges]
}
