package reports

import (
	"fmt"

	"github.com/loopfree/loopfree/checker"
)

// runOf returns the run behind a verdict, or nil if it has none. An example has no Violation.
func runOf(result checker.PropertyResult) *checker.Counterexample {
	if result.Example != nil {
		return &checker.Counterexample{Run: result.Example}
	}
	return result.Counterexample
}

// reached says what one failure's runs reach.
func reached(f checker.FailureResult) (details []string) {
	for _, p := range f.Properties {
		if p.Example != nil {
			details = append(details, p.Property.Name+" "+evidence(p))
		}
	}
	return details
}

// spellReach is [spellCounts] for a property that a network need not reach.
func spellReach(c checker.Counts, checks int) string {
	return fmt.Sprintf("reached in %d of %s, %d unknown", c.Holds, count(checks, "check"), c.Unknown)
}

type exampleJSON struct {
	Steps []stepJSON `json:"steps"`
}
