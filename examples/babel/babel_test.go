package babel

import (
	"testing"

	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/checker/checktest"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model/network"
	"github.com/loopfree/loopfree/model/topology"
)

func racing(t *testing.T, links string, settings ...string) checker.Job {
	job := checktest.Job(t, Definition(), links, settings...)
	job.Scenario.AnyHellos, job.Engine = true, "symbolic"
	job.Properties = invariants.Catalogue{invariants.LoopFree(), Feasibility()}
	return job
}

// The two densest networks of four bridges take a minute. The manual has the command for all.
func TestNoFailureMakesALoop(t *testing.T) {
	job := checker.SweepJob{Job: racing(t, ""), Family: topology.Family{MinBridges: 2, MaxBridges: 4, MaxLinks: 4}}
	job.Properties = job.Properties[:1]
	for _, job.Scenario.BridgeFailures = range []int{0, 1} {
		job.Scenario.LinkFailures = 1 - job.Scenario.BridgeFailures
		if r, err := checker.Sweep(t.Context(), job); err != nil || r.Verdict != checker.Holds || r.Networks != 7 {
			t.Errorf("%v: got %+v, %v", job.Scenario.Bounds(), r, err)
		}
	}
}

func TestRequestsEndStarvation(t *testing.T) {
	job := racing(t, "ring:3")
	job.Scenario.LinkFailures, job.Scenario.FailLinks = 0, []string{"0,1"}
	job.Properties = append(invariants.Defaults(job.Machine.Traits), Feasibility())
	checktest.HoldsNonVacuously(t, job)
}

func TestAnEqualDistanceIsNotFeasible(t *testing.T) {
	job := racing(t, "0-1,1-2,1-3,2-3", "feasible=equal")
	job.Engine = "explicit"
	checktest.Violates(t, job)
}

func TestARestartMayForgetItsSequenceNumber(t *testing.T) {
	job := checktest.Job(t, Definition(), "ring:3", "forget=seqno")
	job.Scenario = network.Scenario{FailLinks: []string{"0,1"}, FailBridges: []string{"0"}, Repairs: 1, Queue: 2}
	job.Engine, job.NoRaces = "symbolic", true
	behind := invariants.Property{
		Name: "behind", Scope: invariants.SomeState, Lens: network.PrivateStates, Sliceable: true,
		Arises: func(s *network.Snapshot) bool {
			origin, up := network.StateOf[state](s, 0)
			other, _ := network.StateOf[state](s, 1)
			return up && other.sources[s.Bridges[0].ID].seqno > origin.seqno
		},
	}
	job.Properties = invariants.Catalogue{behind, invariants.LoopFree(), invariants.Connectivity()}
	checktest.Holds(t, job)
}
