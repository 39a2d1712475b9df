package symbolic

import (
	"testing"

	"github.com/loopfree/loopfree/checker/internal/toy"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/model/edge"
)

// No frame of a fixed header loops here, so following those would miss the loop.
func TestFramesAreNotFollowedThroughEncapsulation(t *testing.T) {
	q := ask(t, "hurba edge-block=off", "ring:3", system.Scenario{}, "loop-free")
	setup := q.System.Setup
	setup.Topology.Bridges[2].Kind = edge.Legacy
	q.System = toy.Build(t, setup)
	if got := searchWith(lowThresholds, q); got.Findings[0].Witness == nil {
		t.Errorf("the loop through the island was missed: %+v", got)
	}
}
