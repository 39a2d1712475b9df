package algorithms_test

import (
	"slices"
	"testing"

	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model/network"
)

const (
	nonceRace    = "0-1,0-2,0-3,1-4,2-3,2-4,3-4"
	triangleTail = "0-1,1-2,1-3,2-3"
	// holds stands in for the length of a counterexample.
	holds = -1
)

func TestVerdicts(t *testing.T) {
	var (
		still    = network.Scenario{}
		oneLink  = network.Scenario{LinkFailures: 1}
		oneCross = network.Scenario{LinkFailures: 1, FailOnly: "cross"}
		twoCross = network.Scenario{LinkFailures: 2, FailOnly: "cross"}
		rootLink = network.Scenario{FailLinks: []string{"0,1"}}
		flap     = network.Scenario{FailLinks: []string{"2,4", "2,4"}, Repairs: 1}
		race     = network.Scenario{FailLinks: []string{"2,4", "3,4"}, Hellos: 1}
		flapAny  = network.Scenario{LinkFailures: 1, Repairs: 1}
	)
	for _, c := range []struct {
		protocol, links string
		scenario        network.Scenario
		property        string
		steps           int
		cycle           []int
	}{
		// The paper's own race, and the nonce that ends it.
		{"tre+ nonce=off", nonceRace, twoCross, "loop-free", 4, []int{2, 3}},
		{"tre+", nonceRace, twoCross, "loop-free", holds, nil},
		{"tre+", nonceRace, race, "no-mutual-bounce", holds, nil},
		{"tre+ nonce=keep-cached", nonceRace, race, "no-mutual-bounce", 4, []int{2, 3}},
		{"tre+", nonceRace, race, "nonce-withdrawal", holds, nil},
		{"tre+ nonce=off", nonceRace, oneCross, "nonce-withdrawal", 2, nil},
		{"tre+ nonce=keep-cached", nonceRace, oneCross, "nonce-withdrawal", 2, nil},
		{"tre+ nonce=reused", nonceRace, twoCross, "nonce-withdrawal", holds, nil},
		{"tre+ nonce=reused", nonceRace, flap, "nonce-withdrawal", 13, nil},
		// A bridge falls back to its parent, whose shortcut leads through it.
		{"tre+", "ring:5", oneCross, "loop-free", 2, []int{1, 2}},
		{"tre", "ring:5", oneCross, "loop-free", holds, nil},
		{"tre+", "ring:5", still, "deadlock-free", 0, []int{0, 1, 2, 3, 4}},
		{"tre", "ring:5", still, "deadlock-free", holds, nil},
		{"tre", "ring:5", still, "deadlock-free:broadcasts", 0, []int{0, 1, 2, 3, 4}},
		{"tre+", "ring:5", still, "shortest-paths", holds, nil},
		{"cstp", "ring:5", still, "shortest-paths", 0, nil},
		// The ingress check lets shortcuts in, and ends the bounce.
		{"tre+ ingress-check=on", "ring:5", still, "shortest-paths", holds, nil},
		{"tre+ ingress-check=on", "0-1,0-1,1-2,2-3,3-0,1-3", oneCross, "connectivity", holds, nil},
		{"tre+ ingress-check=on", "ring:5", oneCross, "loop-free", holds, nil},

		{"rstp", triangleTail, rootLink, "loop-free", 15, []int{1, 2, 3}},
		{"rstp", triangleTail, rootLink, "no-count-to-infinity", 12, nil},
		{"rstp", "complete:4", rootLink, "loop-free", holds, nil},
		{"rstp epochs=on", triangleTail, rootLink, "loop-free", holds, nil},
		{"rstp epochs=on", triangleTail, rootLink, "no-count-to-infinity", holds, nil},
		{"rstp agreement=loose", triangleTail, rootLink, "loop-free", 5, []int{1, 2, 3}},
		// Each seeded fault, and the same search without it.
		{"rstp sync=off", "ring:6", flapAny, "loop-free", 12, []int{0, 1, 2, 3, 4, 5}},
		{"rstp", "ring:6", flapAny, "loop-free", holds, nil},
		{"rstp dispute=off max-age=2", "ring:5", oneLink, "loop-free", 0, []int{0, 1, 2, 3, 4}},
		{"rstp max-age=2", "ring:5", oneLink, "loop-free", holds, nil},
		{"rstp dispute=off", "ring:3", network.Scenario{Losses: 5}, "loop-free", 25, []int{0, 1, 2}},
		// The loop does not depend on the order of the transitions. A ring is safe in each order.
		{"rstp like=mstpd", "0-1,1-2,1-3,2-3", rootLink, "loop-free", 15, []int{1, 2, 3}},
		{"rstp like=ovs", "0-1,1-2,1-3,2-3", rootLink, "loop-free", 8, []int{1, 2, 3}},
		{"rstp like=ovs", "0-1,0-2,1-2,1-3,1-4,2-3,3-4", rootLink, "loop-free", 5, []int{1, 3, 4}},
		{"rstp like=mstpd", "0-1,0-2,1-2,1-3,1-4,2-3,3-4", rootLink, "loop-free", holds, nil},
		{"rstp like=mstpd", "ring:4", oneLink, "loop-free", holds, nil},
		{"rstp like=ovs", "ring:4", oneLink, "loop-free", holds, nil},
		{"rstp", "ring:3", network.Scenario{Losses: 5}, "loop-free", holds, nil},
	} {
		t.Run(c.protocol+" "+c.links+" "+c.property, func(t *testing.T) {
			t.Parallel()
			got := checkOne(t, c.protocol, c.links, c.scenario, c.property)
			if c.steps == holds {
				if got.Verdict != checker.Holds || got.Vacuous {
					t.Fatalf("got %s (%s), want holds", got.Verdict, got.Reason)
				}
				return
			}
			if got.Verdict != checker.Violated {
				t.Fatalf("got %s (%s), want violated", got.Verdict, got.Reason)
			}
			cycle := slices.Sorted(slices.Values(got.Counterexample.Violation.CycleBridges()))
			if steps := len(got.Counterexample.Actions); steps != c.steps || !slices.Equal(cycle, c.cycle) {
				t.Errorf("got %d steps and the cycle %v, want %d and %v", steps, cycle, c.steps, c.cycle)
			}
		})
	}
}

// SPIN and Rumur give the same counts. BenchmarkExplicit has ring:7.
func TestElectStateCounts(t *testing.T) {
	for links, want := range map[string]string{
		"ring:3": "527", "ring:5": "95331", "0-1,0-2,1-2,1-3,2-3": "418686", "ring:6": "1418637",
	} {
		result, err := checker.Check(t.Context(), checker.Job{
			Machine: machineNamed(t, "elect"), Topology: parseLinks(t, links), Scenario: network.Scenario{Cold: true},
			Properties: invariants.Catalogue{invariants.LoopFree()}, Options: checker.Options{Engine: "explicit", NoReduction: true},
		})
		if err != nil || result.Verdict != checker.Holds || result.States.String() != want {
			t.Errorf("%s: got %+v, %v; want %s states", links, result, err, want)
		}
	}
}

func TestViolationsFromDepthNameTheirCause(t *testing.T) {
	for _, c := range [][4]string{
		{"rstp", "line:24", "connectivity", "max-age=20"},
		{"cstp max-age=3", "line:6", "connectivity", "max-age=3"},
		{"cstp", "line:8", "unique-addresses", "levels=6"},
		{"rstp", "ring:5", "shortest-paths", ""},
	} {
		got := checkOne(t, c[0], c[1], network.Scenario{}, c[2]).Counterexample
		if got == nil || got.Violation.Limit != c[3] {
			t.Errorf("%v: got %+v", c, got)
		}
	}
}

func TestRouteAtTheLimitIsDecidedFromTheTrace(t *testing.T) {
	for _, c := range []struct {
		why, protocol, links string
		scenario             network.Scenario
		want                 checker.Verdict
	}{
		{"it has gone round the triangle", "rstp max-age=4", triangleTail + ",0-4,0-5", network.Scenario{FailLinks: []string{"0,1"}}, checker.Violated},
		{"it is as short as a route can be", "rstp max-age=3", "line:6", network.Scenario{}, checker.Holds},
		{"it is a detour, but no run shows a cycle", "rstp max-age=3", "ring:5", network.Scenario{FailLinks: []string{"0,1"}}, checker.Unknown},
	} {
		if got := checkOne(t, c.protocol, c.links, c.scenario, "no-count-to-infinity"); got.Verdict != c.want {
			t.Errorf("%s: got %s (%s), want %s", c.why, got.Verdict, got.Reason, c.want)
		}
	}
}

// Taking idle hellos at once is part of the bounds. On these networks it hides nothing.
func TestFullRoundsGiveTheSameVerdicts(t *testing.T) {
	for _, c := range [][2]string{{"rstp", "ring:4"}, {"cstp", "ring:3"}, {"tre", "ring:3"}, {"tre+", "line:3"}} {
		for _, property := range []string{"loop-free", "connectivity", "converges"} {
			reduced := checkOne(t, c[0], c[1], network.Scenario{LinkFailures: 1}, property)
			full := checkOne(t, c[0], c[1], network.Scenario{LinkFailures: 1, FullRounds: true}, property)
			if reduced.Verdict != full.Verdict || full.Verdict == checker.Unknown {
				t.Errorf("%v %s: %s with idle hellos taken at once, %s with full rounds", c, property, reduced.Verdict, full.Verdict)
			}
		}
	}
}
