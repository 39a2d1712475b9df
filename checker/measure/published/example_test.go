package published_test

import (
	"context"
	"fmt"
	"log"

	"github.com/loopfree/loopfree/algorithms"
	"github.com/loopfree/loopfree/checker/measure/published"
	"github.com/loopfree/loopfree/corpus"
)

// This table has one figure. [corpus.PublishedTables] returns those of the papers.
func ExampleReproduce() {
	table := corpus.PublishedTable{
		Metric: "prohibited_turns", Networks: 1, Columns: []string{"rstp"},
		Rows: []corpus.PublishedRow{{Network: "hypercube:4", Values: []string{"0.77"}}},
	}
	r, err := published.Reproduce(context.Background(), algorithms.All(), []corpus.PublishedTable{table}, published.Sample{})
	if err != nil {
		log.Fatal(err)
	}
	f := r.Tables[0].Figures[0][0]
	fmt.Printf("published %v, ours %.3f: %s\n", f.Published, f.Ours, f.Agreement)
	// Output: published 0.77, ours 0.771: agrees
}
