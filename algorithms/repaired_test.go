package algorithms_test

import (
	"reflect"
	"testing"

	"pgregory.net/rapid"

	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/checker/checktest"
	"github.com/loopfree/loopfree/model/network"
)

// The claims search the five published protocols further, and show each of their repairs to be needed.
func TestRepairedProtocolsSurviveTheLossOfTheirRoot(t *testing.T) {
	for _, protocol := range []string{"rstp", "cstp", "updown", "hurp", "tre", "tre+", "amstp", "nrstp", "hurba", "abridges"} {
		t.Run(protocol, func(t *testing.T) {
			const triangleTail = "0-1,1-2,1-3,2-3"
			rootCutOff := network.Scenario{FailLinks: []string{"0,1"}}
			expectVerdict(t, protocol+" repaired=on", triangleTail, rootCutOff, checker.Holds, "loop-free", "connectivity", "no-count-to-infinity", "converges")
			expectVerdict(t, protocol+" repaired=on hold-down=off", triangleTail, rootCutOff, checker.Violated, "no-count-to-infinity")
		})
	}
}

// So they cost time, and neither path length nor throughput.
func TestRepairsThatWaitChangeNothingOnceConverged(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		links := checktest.Topologies(6).Draw(t, "topology")
		var failures network.Scenario
		if i := rapid.IntRange(-len(links.Bridges), len(links.Links)-1).Draw(t, "failure"); i < 0 {
			failures.FailBridges = []string{links.Bridges[-i-1].Name}
		} else {
			failures.FailLinks = []string{links.LinkName(i)}
		}
		protocol := rapid.SampledFrom([]string{"rstp", "cstp", "updown", "hurp", "tre", "tre+ feasible=on", "amstp", "nrstp"}).Draw(t, "protocol")
		published, repaired := converge(t, protocol, links, failures), converge(t, protocol+" repaired=on", links, failures)
		for bridge, want := range published.Views {
			if got := repaired.Views[bridge]; !reflect.DeepEqual(got, want) {
				t.Fatalf("%s has %+v, want %+v", published.Name(bridge), got, want)
			}
		}
	})
}
