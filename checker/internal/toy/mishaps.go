package toy

import (
	"pgregory.net/rapid"

	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/model/edge"
)

// drawMishaps gives a setup one or two. Every drawn network has a link from port 1 of bridge 0 to bridge 1.
func drawMishaps(t *rapid.T, setup *system.Setup) {
	s := &setup.Scenario
	changes := []func(){
		func() { s.OneWay = []string{"0:1"} }, func() { s.DropBPDUs = []string{"1:1"} },
		func() { s.PlugIn, s.Constraints = []string{"0:1"}, nil }, // The news that it is down may take the start past one.
		func() { s.NoSTP = []string{"1"} }, func() { s.NoSTP = []string{"0=boot"} },
		func() { s.ChangePriority = []string{"1=0"} }, func() { s.ChangeCost = []string{"0:1=3"} },
		func() {
			if last := len(setup.Topology.Bridges) - 1; last > 1 {
				setup.Topology.Bridges[last].Kind = edge.EndHost
			}
		},
	}
	for _, i := range rapid.SliceOfN(rapid.IntRange(0, len(changes)-1), 1, 2).Draw(t, "mishaps") {
		changes[i]()
	}
}
