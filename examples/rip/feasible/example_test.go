package feasible_test

import (
	"context"
	"fmt"

	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/examples/rip/feasible"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model/network"
	"github.com/loopfree/loopfree/model/topology"
)

func Example() {
	machine, _ := feasible.Definition().Configure(nil)
	ring, _ := topology.Parse("ring:3")
	result, _ := checker.Check(context.Background(), checker.Job{
		Machine: machine, Topology: ring, Scenario: network.DefaultScenario(),
		Properties: invariants.Catalogue{invariants.LoopFree(), invariants.Connectivity()},
	})
	for _, p := range result.Properties {
		fmt.Println(p.Property.Name, p.Verdict)
	}
	// Output:
	// loop-free holds
	// connectivity violated
}
