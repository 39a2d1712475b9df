package reports_test

import (
	"context"
	"log"
	"os"

	"github.com/loopfree/loopfree/algorithms"
	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model/network"
	"github.com/loopfree/loopfree/model/topology"
	"github.com/loopfree/loopfree/reports"
)

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func ExampleShowText() {
	setup := network.Setup{Machine: must(algorithms.All().Configure("rstp", nil)), Topology: must(topology.Parse("a-b,b-c,c-a"))}
	converged := reports.Converged{Setup: setup, Snapshot: must(network.Converge(context.Background(), setup))}
	if err := reports.ShowText(os.Stdout, converged); err != nil {
		log.Fatal(err)
	}
	// Output:
	// rstp on a-b,b-c,c-a (3 bridges, 3 links)
	//
	// BRIDGE  ROOT  COST  PORTS
	// a       a     0     1→b designated, 2→c designated
	// b       a     1     1→a root, 2→c designated
	// c       a     1     1→b alternate, 2→a root
}

// Every export takes a counterexample in the same way.
func ExampleMermaid() {
	result := must(checker.Check(context.Background(), checker.Job{
		Machine: must(algorithms.All().Configure("elect", nil)), Topology: must(topology.Parse("a-b,b-c")),
		Scenario: network.DefaultScenario(), Properties: invariants.Catalogue{invariants.LoopFree()},
		Options: checker.Options{Engine: "explicit"},
	}))
	if err := reports.Mermaid(os.Stdout, result.FirstCounterexample()); err != nil {
		log.Fatal(err)
	}
	// Output:
	// sequenceDiagram
	//   participant b0 as a
	//   participant b1 as b
	//   participant b2 as c
	//   Note over b0,b2: elect on a-b,b-c (3 bridges, 2 links)<br/>loop-free is violated in 2 steps
	//   Note over b0,b1: 1. the link between a (port 1) and b (port<br/>1) fails
	//   Note over b1: 2. b notices that its link to a (port 1) is<br/>down<br/>root#58; a at cost 1 → a at cost 3<br/>port 1#58; root forwarding → disabled<br/>port 2#58; designated forwarding → root<br/>forwarding<br/>sends root a at cost 3 to c
	//   Note over b0,b2: Now frames for a bounce between b and c.
}
