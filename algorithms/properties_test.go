package algorithms_test

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/checker/checktest"
	"github.com/loopfree/loopfree/model/network"
)

func TestPropertiesHoldInRandomRuns(t *testing.T) {
	const loopFree, noCounting = "loop-free", "no-count-to-infinity"
	crossLinks := network.Scenario{LinkFailures: 2, FailOnly: "cross", Queue: 2}
	anything := network.Scenario{LinkFailures: 2, BridgeFailures: 1, Repairs: 1, Queue: 2}
	recovers := []string{"connectivity", "converges"}
	for _, c := range []struct {
		protocol    string
		mostBridges int
		most        network.Scenario
		properties  []string
	}{
		{"rstp", 5, anything, recovers},
		{"rstp", 6, crossLinks, []string{loopFree, noCounting}},
		{"cstp", 4, anything, recovers},
		{"cstp", 6, crossLinks, []string{loopFree, noCounting}},
		{"updown", 4, anything, recovers},
		{"updown", 5, crossLinks, []string{loopFree, noCounting}},
		{"hurp", 4, anything, recovers},
		{"hurp", 5, crossLinks, []string{loopFree, noCounting}},
		{"tre", 5, crossLinks, []string{loopFree, noCounting, "connectivity"}},
		{"tre+", 4, anything, recovers},
		{"tre+", 5, crossLinks, []string{"nonce-withdrawal", "no-mutual-bounce", noCounting}},
		{"amstp", 4, anything, recovers},
		{"amstp", 3, network.DefaultScenario(), []string{loopFree, noCounting}},
		{"nrstp", 3, network.DefaultScenario(), []string{loopFree, noCounting, "connectivity"}},
	} {
		t.Run(c.protocol+" "+c.properties[0], func(t *testing.T) {
			t.Parallel()
			job := jobAbout(t, c.protocol, c.properties...)
			rapid.Check(t, func(t *rapid.T) {
				job.Topology = checktest.Topologies(c.mostBridges).Draw(t, "topology")
				job.Scenario = checktest.Scenarios(c.most).Draw(t, "scenario")
				checktest.Play(t, job, checktest.Schedules().Draw(t, "schedule"))
			})
		})
	}
}

func TestPropertiesFailWhereTheyDoNotHold(t *testing.T) {
	both := []string{"loop-free", "no-count-to-infinity"}
	rootLink := network.Scenario{FailLinks: []string{"0,1"}}
	oneCross := network.Scenario{LinkFailures: 1, FailOnly: "cross"}
	for _, c := range []struct {
		protocol, links string
		scenario        network.Scenario
		properties      []string
	}{
		{"rstp", triangleTail, rootLink, both},
		{"amstp", triangleTail, rootLink, both[1:]},
		{"tre+", "ring:5", oneCross, []string{"loop-free"}},
		{"tre+ nonce=off", nonceRace, oneCross, []string{"nonce-withdrawal"}},
		{"hurp turn-check=off", "ring:5", oneCross, []string{"loop-free"}},
		{"rstp max-age=2", "line:5", network.Scenario{}, []string{"connectivity"}},
	} {
		t.Run(c.protocol+" "+c.links, func(t *testing.T) {
			t.Parallel()
			job := jobAbout(t, c.protocol, c.properties...)
			job.Topology, job.Scenario = parseLinks(t, c.links), c.scenario
			job.Scenario.Queue = network.DefaultScenario().Queue
			checktest.Violates(t, job)
		})
	}
}

// Cutting off the root makes RSTP count and loop, and with it all that is built on its tree.
func TestRSTPsFlawsAreInherited(t *testing.T) {
	for _, protocol := range []string{"cstp", "updown", "hurp", "tre+"} {
		t.Run(protocol, func(t *testing.T) {
			t.Parallel()
			job := checker.FuzzJob{Job: jobAbout(t, protocol, "loop-free", "no-count-to-infinity:tree"), Runs: 2000}
			job.Topology, job.Scenario = parseLinks(t, triangleTail), network.Scenario{FailLinks: []string{"0,1"}, Queue: 2}
			if fuzzed, err := checker.Fuzz(t.Context(), job); err != nil || len(fuzzed.FoundIn) != 2 {
				t.Errorf("got %+v, %v", fuzzed, err)
			}
		})
	}
}

func TestAMSTPLoopsWhenABridgeFails(t *testing.T) {
	job := checker.FuzzJob{Job: jobAbout(t, "amstp", "loop-free"), Runs: 20_000}
	job.Topology, job.Scenario = parseLinks(t, "complete:4"), network.Scenario{BridgeFailures: 1, Queue: 2}
	if fuzzed, err := checker.Fuzz(t.Context(), job); err != nil || fuzzed.Verdict != checker.Violated {
		t.Errorf("got %+v, %v", fuzzed, err)
	}
}
