package feasible_test

import (
	"testing"

	"github.com/loopfree/loopfree/checker/checktest"
	"github.com/loopfree/loopfree/examples/rip/feasible"
	"github.com/loopfree/loopfree/invariants"
)

func TestNoLoops(t *testing.T) {
	job := checktest.Job(t, feasible.Definition(), "0-1,1-2,1-3,2-3")
	job.Scenario.AnyHellos = true
	job.Properties = invariants.Catalogue{invariants.LoopFree(), invariants.NoCountToInfinity()}
	checktest.HoldsNonVacuously(t, job)
}
