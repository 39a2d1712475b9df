package corpus_test

import (
	"fmt"
	"log"

	"github.com/loopfree/loopfree/corpus"
)

func ExampleFindTopology() {
	named, _ := corpus.FindTopology("Abilene")
	abilene, err := named.Build()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(len(abilene.Bridges), "bridges and", len(abilene.Links), "links, such as", abilene.LinkName(0))
	// Output: 11 bridges and 14 links, such as New York,Chicago
}

func ExampleParseClaims() {
	claims, err := corpus.ParseClaims("ours.yaml", []byte(`
claims:
  - id: our-ring
    checks:
      - {protocol: tre+, property: [loop-free], topology: "ring:5", link-failures: 1, fail-only: cross}
`))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(claims[0].Origin, claims[0].ID, claims[0].Checks[0].Scenario().FailureBounds())
	// Output: ours.yaml:3 our-ring [up to 1 cross-link failure]
}
