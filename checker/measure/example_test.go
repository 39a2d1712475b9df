package measure_test

import (
	"context"
	"fmt"
	"log"

	"github.com/loopfree/loopfree/algorithms"
	"github.com/loopfree/loopfree/checker/measure"
	"github.com/loopfree/loopfree/model/topology"
)

// A spanning tree turns a ring into a line, so paths grow and the middle links carry more.
func ExampleRun() {
	ring, _ := topology.Parse("ring:7")
	protocols, _ := measure.ParseProtocols("shortest,rstp")

	report, err := measure.Run(context.Background(), measure.Job{Topology: ring, Catalogue: algorithms.All(), Protocols: protocols})
	if err != nil {
		log.Fatal(err)
	}
	for _, r := range report.Results {
		fmt.Printf("%s: %.2f hops, throughput %.2f\n", r.Protocol, r.PathLength.Mean, r.Throughput.Mean)
	}
	// Output:
	// shortest: 2.00 hops, throughput 1.00
	// rstp: 2.67 hops, throughput 0.50
}
