package network_test

import (
	"context"
	"fmt"
	"log"

	"github.com/loopfree/loopfree/algorithms"
	"github.com/loopfree/loopfree/corpus"
	"github.com/loopfree/loopfree/model/network"
	"github.com/loopfree/loopfree/model/topology"
)

// RSTP's tree on a ring of four, once a link has failed.
func ExampleConverge() {
	machine, err := algorithms.All().Configure("rstp", nil)
	if err != nil {
		log.Fatal(err)
	}
	ring, err := topology.Parse("ring:4")
	if err != nil {
		log.Fatal(err)
	}
	scenario := network.Scenario{FailLinks: []string{"0,1"}, Queue: 2}
	s, err := network.Converge(context.Background(), network.Setup{Machine: machine, Topology: ring, Scenario: scenario})
	if err != nil {
		log.Fatal(err)
	}
	for bridge, view := range s.Views {
		fmt.Printf("bridge %s reaches root %s at cost %d\n", s.Name(bridge), s.NameOf(view.Tree.Root), view.Tree.Cost)
	}
	// Output:
	// bridge 0 reaches root 0 at cost 0
	// bridge 1 reaches root 0 at cost 3
	// bridge 2 reaches root 0 at cost 2
	// bridge 3 reaches root 0 at cost 1
}

// A saved counterexample is played again, step by step.
func ExampleTrace_Replay() {
	data, _ := corpus.Counterexample("tre-shortcuts")
	trace, err := network.ParseTrace("tre-shortcuts.json", data)
	if err != nil {
		log.Fatal(err)
	}
	run, err := trace.Replay(context.Background(), algorithms.All(), nil)
	if err != nil {
		log.Fatal(err)
	}
	for _, step := range run.Trace.Steps {
		fmt.Println(step.Action, step.Link+step.Bridge)
		for _, change := range step.Changes {
			fmt.Println(" ", change)
		}
	}
	// Output:
	// fail-link 3,4
	// notice 3
	//   port 2: designated forwarding → disabled
	//   neighbour on port 2 is gone
	//   route to address 2 is gone
}
