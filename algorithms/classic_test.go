package algorithms_test

import (
	"reflect"
	"testing"

	"pgregory.net/rapid"

	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/network"
)

// The defences drawn must leave the tree alone. Loop guard does so only among RSTP bridges, which answer proposals.
func TestClassicAndRapidBridgesConvergeToTheShortestPathTree(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		links, failures := drawMultigraph(t)
		defences := rapid.SampledFrom([]model.Defences{0, model.LoopGuard, model.AutoEdge, model.EdgePort}).Draw(t, "defences")
		protocol := "rstp"
		for _, bridge := range links.Bridges {
			if defences != model.LoopGuard && rapid.Bool().Draw(t, "classic") {
				protocol += " " + bridge.Name + ":speaks=stp"
			}
		}
		for i := range links.Links {
			links.Links[i].A.Defences, links.Links[i].B.Defences = defences, defences
		}
		s := converge(t, protocol, links, failures)
		costs := leastCosts(s)
		for bridge, view := range s.Views {
			if want := expectedTree(s, costs, bridge); view != nil && !reflect.DeepEqual(view.Tree, want) {
				t.Fatalf("bridge %s: got %+v, want %+v", s.Name(bridge), view.Tree, want)
			}
		}
	})
}

func TestVerdictsWithClassicBridges(t *testing.T) {
	const triangleTail = "0-1,1-2,1-3,2-3"
	for _, c := range []struct {
		protocol, links, property string
		want                      checker.Verdict
	}{
		{"rstp 2:speaks=stp", "ring:4", "converges", checker.Holds},
		{"rstp speaks=stp", triangleTail, "loop-free", checker.Holds},
		{"rstp 1:speaks=stp", triangleTail, "loop-free", checker.Violated},
		{"rstp 0:speaks=stp", triangleTail, "no-count-to-infinity", checker.Violated},
		// The classic bridge answers with information that it has held for many seconds, which are no hops.
		{"rstp 2:speaks=stp", triangleTail, "no-count-to-infinity", checker.Holds},
	} {
		if got := checkOne(t, c.protocol, c.links, network.Scenario{LinkFailures: 1, Hellos: 2}, c.property); got.Verdict != c.want {
			t.Errorf("%s on %s: %s is %v", c.protocol, c.links, c.property, got.Verdict)
		}
	}
}
