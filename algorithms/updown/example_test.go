package updown_test

import (
	"context"
	"fmt"
	"log"

	"github.com/loopfree/loopfree/algorithms/updown"
	"github.com/loopfree/loopfree/model/network"
	"github.com/loopfree/loopfree/model/topology"
)

// A ring has one prohibited turn, at the bridge that is last in the order.
func Example() {
	machine, err := updown.Definition().Configure(nil)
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
	for bridge, view := range s.Views {
		if view.Prohibited != nil {
			fmt.Println("bridge", s.Name(bridge), "prohibits a turn")
		}
	}
	// Output: bridge 3 prohibits a turn
}
