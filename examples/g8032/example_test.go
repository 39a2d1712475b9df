package g8032_test

import (
	"context"
	"fmt"

	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/examples/g8032"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/network"
	"github.com/loopfree/loopfree/model/topology"
)

func Example() {
	ring, _ := topology.Parse("ring:3")
	for _, rpl := range []string{"first", "none"} {
		machine, _ := g8032.Definition().Configure(model.Settings{"0:rpl": rpl})
		result, _ := checker.Check(context.Background(), checker.Job{
			Machine: machine, Topology: ring, Properties: invariants.Catalogue{g8032.Reverts()},
			Scenario: network.Scenario{Cold: true, Queue: 2}, NoRaces: true,
		})
		fmt.Println("rpl", rpl+":", result.Verdict)
	}
	// Output:
	// rpl first: holds
	// rpl none: violated
}
