package rip_test

import (
	"slices"
	"testing"

	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/checker/checktest"
	"github.com/loopfree/loopfree/examples/rip"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model/network"
	"github.com/loopfree/loopfree/model/topology"
)

func cut(t *testing.T) checker.Job {
	job := checktest.Job(t, rip.Definition(), "0-1,1-2,1-3,2-3")
	job.Scenario.LinkFailures, job.Scenario.FailLinks = 0, []string{"0,1"}
	job.Properties = invariants.Catalogue{invariants.LoopFree()}
	return job
}

func wantRace(t *testing.T, c *checker.Counterexample) {
	t.Helper()
	isHello := func(a network.Action) bool { return a.Kind == network.ExtraHello }
	if c == nil || !slices.ContainsFunc(c.Actions, isHello) || !c.Trace.Scenario.AnyHellos {
		t.Fatalf("want a loop after an extra hello, got %+v", c)
	}
}

func TestOnlyARaceMakesItLoop(t *testing.T) {
	job := cut(t)
	wantRace(t, checktest.Violates(t, job))
	job.NoRaces, job.Properties = true, nil
	checktest.Holds(t, job)
}

func TestRandomRunsFindTheRace(t *testing.T) {
	job := checker.FuzzJob{Job: cut(t), Runs: 2000}
	found, err := checker.Fuzz(t.Context(), job)
	if err != nil {
		t.Fatal(err)
	}
	wantRace(t, found.FirstCounterexample())
	job.NoRaces = true
	found, err = checker.Fuzz(t.Context(), job)
	if err != nil || found.Verdict != checker.NotFound {
		t.Errorf("without races: %+v, %v", found, err)
	}
}

func TestASweepFindsTheRace(t *testing.T) {
	job := checker.SweepJob{Job: cut(t), Family: topology.Family{MinBridges: 2, MaxBridges: 4}}
	job.Scenario = network.DefaultScenario()
	found, err := checker.Sweep(t.Context(), job)
	if err != nil {
		t.Fatal(err)
	}
	wantRace(t, found.FirstCounterexample())
}

func TestRoutesEndUpOneHopLongerThanTheNextHops(t *testing.T) {
	job := cut(t)
	job.NoRaces, job.Properties = true, invariants.Catalogue{rip.OneMore()}
	checktest.HoldsNonVacuously(t, job)

	job.Machine = checktest.Job(t, rip.Definition(), "", "bad-news=ignored").Machine
	checktest.Violates(t, job)
}
