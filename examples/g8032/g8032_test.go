package g8032_test

import (
	"slices"
	"testing"

	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/checker/checktest"
	"github.com/loopfree/loopfree/examples/g8032"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model/network"
)

func job(t *testing.T, links string, s network.Scenario, settings ...string) checker.Job {
	job := checktest.Job(t, g8032.Definition(), links, settings...)
	s.Queue = job.Scenario.Queue
	job.Scenario, job.NoRaces = s, true
	job.Properties = invariants.Catalogue{invariants.LoopFree(), invariants.Connectivity(), g8032.Reverts()}
	return job
}

var cutAndRepair = network.Scenario{FailLinks: []string{"east,south"}, Repairs: 1}

func TestTheRingRevertsAfterARepair(t *testing.T) {
	result := checktest.HoldsNonVacuously(t, job(t, "ring.yaml", cutAndRepair))
	if slices.Contains(result.NeverOccurred, "timer wait-to-restore") || !slices.Contains(result.NeverOccurred, "timer wait-to-block") {
		t.Errorf("never occurred: %v", result.NeverOccurred)
	}
}

func TestWithoutTheGuardTimerAStaleMessageOpensTheRing(t *testing.T) {
	unguarded := job(t, "ring.yaml", cutAndRepair, "guard=off")
	unguarded.Properties = unguarded.Properties[:1]
	checktest.Violates(t, unguarded)
}

func TestAForcedSwitchCanBeCleared(t *testing.T) {
	checktest.HoldsNonVacuously(t, job(t, "ring:3", network.Scenario{NamedEvents: []string{"force", "clear"}}, "0:rpl=first"))
}

// Switches accept both, and leave this to the operator.
func TestTwoForcedSwitchesCutTheRing(t *testing.T) {
	twice := job(t, "ring:3", network.Scenario{Events: 2}, "0:rpl=first")
	twice.Properties = invariants.Catalogue{invariants.Connectivity()}
	checktest.Violates(t, twice)
}
