package theorems_test

import (
	"fmt"
	"log"

	"github.com/loopfree/loopfree/algorithms"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model/network"
	"github.com/loopfree/loopfree/proofs/theorems"
)

// A theorem extends some searches to every network, and says why it leaves out others. This needs no solver.
func ExampleScope_Gap() {
	selected, err := theorems.Select("hurp-turn-check")
	if err != nil {
		log.Fatal(err)
	}
	hurp, err := algorithms.All().Configure("hurp", nil)
	if err != nil {
		log.Fatal(err)
	}
	for _, scenario := range []network.Scenario{{LinkFailures: 2, FailOnly: "cross"}, {LinkFailures: 1}} {
		fmt.Printf("%s: %q\n", scenario.FailureBounds()[0], selected[0].Scope.Gap(hurp, invariants.LoopFree(), scenario))
	}
	// Output:
	// up to 2 cross-link failures: ""
	// up to 1 link failure: "establishes loop-free only under cross-link failures and extra hellos, from a converged start"
}
