package ring_test

import (
	"context"
	"fmt"
	"log"

	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/examples/ring"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/network"
	"github.com/loopfree/loopfree/model/topology"
)

// One link fails and comes back, under the protocol as first written and with its fix.
func Example() {
	triangle, err := topology.Parse("ring:3")
	if err != nil {
		log.Fatal(err)
	}
	for _, ties := range []string{"latest", "by-id"} {
		machine, err := ring.Definition().Configure(model.Settings{"ties": ties})
		if err != nil {
			log.Fatal(err)
		}
		result, err := checker.Check(context.Background(), checker.Job{
			Machine: machine, Topology: triangle, Scenario: network.Scenario{LinkFailures: 1, Repairs: 1},
			Properties: invariants.Catalogue{invariants.LoopFree(), ring.OneBlock()},
		})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("ties=%s: %s\n", ties, result.Verdict)
	}
	// Output:
	// ties=latest: violated
	// ties=by-id: holds
}
