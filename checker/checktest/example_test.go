package checktest_test

import (
	"context"
	"fmt"
	"log"

	"github.com/loopfree/loopfree/algorithms"
	"github.com/loopfree/loopfree/checker/checktest"
	"github.com/loopfree/loopfree/invariants"
)

// exampleT stands in for a test's *testing.T.
type exampleT struct{}

func (exampleT) Helper()                           {}
func (exampleT) Name() string                      { return "Example" }
func (exampleT) Context() context.Context          { return context.Background() }
func (exampleT) Logf(string, ...any)               {}
func (exampleT) Fatalf(format string, args ...any) { log.Fatalf(format, args...) }

// Root election by bare distance vector is sound until a link fails, and then frames can loop.
func Example() {
	var t exampleT
	elect := algorithms.All()[0] // In your test, this is what model.Define returned.
	job := checktest.Job(t, elect, "line:3")
	job.Properties = invariants.Catalogue{invariants.LoopFree()}
	fmt.Println("one failure:", checktest.Violates(t, job).Violation.Summary)

	job.Scenario.LinkFailures = 0
	fmt.Println("no failure:", checktest.Holds(t, job).Verdict)
	// Output:
	// one failure: frames for 0 bounce between 1 and 2
	// no failure: holds
}
