package examples_test

import (
	"testing"

	"github.com/loopfree/loopfree/algorithms/rstp"
	"github.com/loopfree/loopfree/checker/checktest"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model"
)

// hasty is RSTP, except that a designated port counts as synced even while it forwards without an agreement.
func hasty() model.Definition {
	info := model.Info{Name: "hasty", Summary: "RSTP that syncs without blocking", Options: rstp.Options()}
	return model.Define(info, func(s model.Settings) model.Protocol[rstp.State, rstp.BPDU] {
		return rstp.New(s).WithRule("DESIGNATED_SYNCED", func(port rstp.Variables, standard bool) bool {
			return standard || !port.Synced
		})
	})
}

func TestOneChangedRuleMakesALoop(t *testing.T) {
	job := checktest.Job(t, rstp.Definition(), "ring:3")
	job.Scenario.Cold, job.Scenario.LinkFailures = true, 0
	job.Properties = invariants.Catalogue{invariants.LoopFree()}
	checktest.Holds(t, job)

	job.Machine = checktest.Job(t, hasty(), "").Machine
	checktest.Violates(t, job)
}
