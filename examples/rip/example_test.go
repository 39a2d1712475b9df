package rip_test

import (
	"context"
	"fmt"

	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/examples/rip"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model/network"
	"github.com/loopfree/loopfree/model/topology"
)

func Example() {
	machine, _ := rip.Definition().Configure(nil)
	links, _ := topology.Parse("0-1,1-2,1-3,2-3")
	job := checker.Job{
		Machine: machine, Topology: links, Properties: invariants.Catalogue{invariants.LoopFree()},
		Scenario: network.Scenario{FailLinks: []string{"0,1"}, Queue: 2},
	}
	for _, job.NoRaces = range []bool{true, false} {
		result, _ := checker.Check(context.Background(), job)
		fmt.Println(result.Verdict)
	}
	// Output:
	// holds
	// violated
}
