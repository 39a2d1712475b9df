package proofs_test

import (
	"context"
	"fmt"
	"log"

	"github.com/loopfree/loopfree/algorithms"
	"github.com/loopfree/loopfree/corpus"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/proofs"
)

// A claim is refuted, and its repair holds within the same bounds.
func ExampleSettle() {
	claim := corpus.Claim{
		ID: "our-ring",
		Checks: []corpus.Check{
			{Protocol: "tre+", Properties: []string{"loop-free"}, Topology: "ring:5", LinkFailures: 1, FailOnly: "cross"},
		},
		Repairs: []corpus.Variant{{Set: model.Settings{"feasible": "on"}}},
	}
	settings := proofs.Settings{Protocols: algorithms.All(), Properties: invariants.All(), Repairs: true}
	settled, err := proofs.Settle(context.Background(), []corpus.Claim{claim}, settings)
	if err != nil {
		log.Fatal(err)
	}
	counterexample := settled[0].Refutation().FirstCounterexample()
	fmt.Println(settled[0].Verdict, "in", len(counterexample.Trace.Steps), "steps")
	fmt.Println("with the repair it", settled[0].Repairs[0].Verdict)
	// Output:
	// refuted in 2 steps
	// with the repair it holds
}
