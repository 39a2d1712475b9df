package babel_test

import (
	"context"
	"fmt"

	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/examples/babel"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/network"
	"github.com/loopfree/loopfree/model/topology"
)

func Example() {
	line, _ := topology.Parse("line:3")
	for _, lost := range []string{"nothing", "distances"} {
		machine, _ := babel.Definition().Configure(model.Settings{"forget": lost})
		result, _ := checker.Check(context.Background(), checker.Job{
			Machine: machine, Topology: line, Properties: invariants.Catalogue{invariants.LoopFree(), babel.Feasibility()},
			Scenario: network.Scenario{FailBridges: []string{"1"}, Repairs: 1, Queue: 2, AnyHellos: true},
		})
		fmt.Println("a restart forgets", lost+":", result.Properties[0].Verdict, result.Properties[1].Verdict)
	}
	// Output:
	// a restart forgets nothing: holds holds
	// a restart forgets distances: violated violated
}
