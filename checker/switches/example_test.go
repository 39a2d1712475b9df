package switches_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/loopfree/loopfree/algorithms/rstp"
	"github.com/loopfree/loopfree/checker/switches"
	"github.com/loopfree/loopfree/model"
)

func ExampleConform() {
	const file = "testdata/ovs-v1.jsonl"
	runs, err := os.ReadFile(file)
	if err != nil {
		log.Fatal(err)
	}
	for _, like := range []string{"mstpd", "ovs"} {
		machine, err := rstp.Definition().Configure(model.Settings{"like": like})
		if err != nil {
			log.Fatal(err)
		}
		c, err := switches.Conform(context.Background(), machine, file, runs)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("like=%s agrees with %d of %d runs\n", like, c.Agreeing, c.Runs)
	}
	// Output:
	// like=mstpd agrees with 0 of 2 runs
	// like=ovs agrees with 2 of 2 runs
}
