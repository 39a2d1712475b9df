package certificate_test

import (
	"context"
	"fmt"
	"log"

	"github.com/loopfree/loopfree/algorithms"
	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model/network"
	"github.com/loopfree/loopfree/model/topology"
	"github.com/loopfree/loopfree/proofs/certificate"
)

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

// An engine finds the states, and anyone can check the file without one. It proves no wider claim.
func Example() {
	ctx := context.Background()
	setup := network.Setup{
		Machine:  must(algorithms.All().Configure("elect", nil)),
		Topology: must(topology.Parse("ring:3")),
		Scenario: network.Scenario{Cold: true},
	}
	made := must(certificate.OfReachable(ctx, setup, invariants.Catalogue{invariants.LoopFree()}, true, checker.Options{}.Reach))
	file := must(made.Encode())

	c := must(certificate.Parse("elect.json", file))
	report := must(c.Check(ctx, algorithms.All(), invariants.All()))
	fmt.Println(report.Covered, "in", report.States, "states")

	c.Scenario.LinkFailures = 1
	fmt.Println("rejected:", must(c.Check(ctx, algorithms.All(), invariants.All())).Rejection)
	// Output:
	// [loop-free] in 527 states
	// rejected: the first state is not in the set
}
