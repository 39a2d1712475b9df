package convergence_test

import (
	"context"
	"fmt"
	"log"

	"github.com/loopfree/loopfree/algorithms"
	"github.com/loopfree/loopfree/checker/measure"
	"github.com/loopfree/loopfree/checker/measure/convergence"
	"github.com/loopfree/loopfree/model/topology"
)

func ExampleRun() {
	ring, err := topology.Parse("ring:5")
	if err != nil {
		log.Fatal(err)
	}
	job := convergence.Job{Topology: ring, Catalogue: algorithms.All(), Protocols: []measure.Protocol{{Name: "rstp"}}}
	report, err := convergence.Run(context.Background(), job)
	if err != nil {
		log.Fatal(err)
	}
	worst := report.Results[0].Links.Worst(convergence.CutOff)
	fmt.Printf("%s: cut off for %.4f s\n", worst.Failure, worst.Figures[convergence.CutOff])
	// Output: link 0,1: cut off for 0.0165 s
}
