package cstp_test

import (
	"testing"

	"github.com/loopfree/loopfree/algorithms/cstp"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/network"
	"github.com/loopfree/loopfree/model/topology"
)

// CSTP takes unicast frames from a port that the tree blocks. A guarded port must not, nor may what arrives there cost the bridge its address.
func TestAPortThatBPDUGuardHasShutTakesNoFrame(t *testing.T) {
	machine, err := cstp.Definition().Configure(model.Settings{"reconfigure": "any-news"})
	if err != nil {
		t.Fatal(err)
	}
	for _, defences := range []model.Defences{0, model.BPDUGuard} {
		net, err := topology.Parse("0-1,1-2,0-2")
		if err != nil {
			t.Fatal(err)
		}
		end := &net.Links[1].B
		end.Defences = defences
		s, err := network.Converge(t.Context(), network.Setup{Machine: machine, Topology: net, Scenario: network.Scenario{Queue: 2}})
		if err != nil {
			t.Fatal(err)
		}
		view := s.Views[end.Bridge]
		if !view.Address.Valid() || view.Tree.RootPort() == end.Port {
			t.Fatalf("with %q the view is %+v", defences, view)
		}
		if taken := view.Plane.Forward(model.Frame{Address: view.Address}, end.Port).Deliver; taken != (defences == 0) {
			t.Errorf("with %q, the frame is taken: %t", defences, taken)
		}
	}
}
