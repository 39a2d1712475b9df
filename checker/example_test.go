package checker_test

import (
	"context"
	"fmt"

	"github.com/loopfree/loopfree/algorithms"
	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/model/network"
	"github.com/loopfree/loopfree/model/topology"
)

func ExampleCheck() {
	machine, _ := algorithms.All().Configure("tre+", nil)
	ring, _ := topology.Parse("ring:5")
	scenario := network.DefaultScenario()
	scenario.FailOnly = "cross"

	result, _ := checker.Check(context.Background(), checker.Job{Machine: machine, Topology: ring, Scenario: scenario})
	for _, p := range result.Properties {
		fmt.Println(p.Property.Name, p.Verdict)
	}
	fmt.Println(result.FirstCounterexample().Violation.Summary)
	// Output:
	// loop-free violated
	// connectivity holds
	// no-count-to-infinity holds
	// converges holds
	// nonce-withdrawal holds
	// frames for 3 (address 2.1) bounce between 1 and 2
}
