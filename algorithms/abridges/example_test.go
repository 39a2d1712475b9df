package abridges_test

import (
	"context"
	"fmt"
	"log"

	"github.com/loopfree/loopfree/algorithms/abridges"
	"github.com/loopfree/loopfree/model/network"
	"github.com/loopfree/loopfree/model/topology"
)

// Two Abridges find each other capable, so both are in the core, and each has a tree there.
func Example() {
	machine, err := abridges.Definition().Configure(nil)
	if err != nil {
		log.Fatal(err)
	}
	links, err := topology.Parse("line:2")
	if err != nil {
		log.Fatal(err)
	}
	s, err := network.Converge(context.Background(), network.Setup{Machine: machine, Topology: links})
	if err != nil {
		log.Fatal(err)
	}
	for bridge, view := range s.Views {
		fmt.Println("bridge", s.Name(bridge), "is in", len(view.Instances), "instances")
	}
	// Output:
	// bridge 0 is in 2 instances
	// bridge 1 is in 2 instances
}
