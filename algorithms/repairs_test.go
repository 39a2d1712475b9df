package algorithms_test

import (
	"testing"

	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/model/network"
)

// expectVerdict fails the test unless each property gets the verdict, and not vacuously.
func expectVerdict(t *testing.T, protocol, links string, s network.Scenario, want checker.Verdict, properties ...string) {
	t.Helper()
	for _, property := range properties {
		if got := checkOne(t, protocol, links, s, property); got.Verdict != want || got.Vacuous {
			t.Errorf("%s on %s: %s is %q %s, want %q", protocol, links, property, got.Verdict, got.Reason, want)
		}
	}
}

// A repair must end the loop and still deliver every frame.
func TestRepairsEndLoops(t *testing.T) {
	const triangleTail = "0-1,1-2,1-3,2-3"
	rootCutOff := network.Scenario{FailLinks: []string{"0,1"}}
	for _, c := range []struct {
		name, links       string
		scenario          network.Scenario
		looping, repaired []string
	}{
		{"old agreement", triangleTail, rootCutOff, []string{"rstp"}, []string{"rstp epochs=on", "rstp epochs=eager"}},
		{
			"cycle of root ports", triangleTail, rootCutOff,
			[]string{"cstp", "cstp ingress-check=on"}, []string{"cstp ingress-check=on epochs=on"},
		},
		{
			"fallback to the parent", "ring:5", network.Scenario{LinkFailures: 1, FailOnly: "cross"},
			[]string{"tre+"}, []string{"tre+ feasible=on", "tre+ feasible=both-ends"},
		},
		{
			"circle of shortcuts", "0-1,0-2,1-3,1-4,2-3,2-5,3-4,4-5", network.Scenario{LinkFailures: 2, FailOnly: "cross", DropUTurns: true},
			[]string{"tre+"}, []string{"tre+ feasible=on"},
		},
		{
			"neighbour's old address", "ring:4", network.Scenario{LinkFailures: 1},
			[]string{"tre+", "tre+ feasible=on"}, []string{"tre+ feasible=both-ends", "tre+ reconfigure=any-news"},
		},
		{
			"a hello that brings the new address early", "ring:3", network.Scenario{LinkFailures: 1, Hellos: 1},
			[]string{"tre+ reconfigure=any-news"}, []string{"tre+ feasible=both-ends"},
		},
		{
			"old agreement in an instance", "0-1,0-2,1-2,1-3,1-4,3-4", network.Scenario{FailBridges: []string{"0"}},
			[]string{"amstp"}, []string{"amstp epochs=on"},
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			for _, protocol := range c.looping {
				expectVerdict(t, protocol, c.links, c.scenario, checker.Violated, "loop-free")
			}
			for _, protocol := range c.repaired {
				expectVerdict(t, protocol, c.links, c.scenario, checker.Holds, "loop-free", "connectivity", "no-count-to-infinity")
			}
		})
	}
}

func TestRootRejoinsAnEpochThatItMissed(t *testing.T) {
	bothVariants(t, func(t *testing.T, protocol string) {
		expectVerdict(t, protocol+" epochs=on", "line:3", network.Scenario{LinkFailures: 1, Repairs: 1},
			checker.Holds, "connectivity", "converges", "loop-free")
	})
}
