package fuzzing

import (
	"testing"

	"github.com/loopfree/loopfree/checker/internal/toy"
	"github.com/loopfree/loopfree/internal/system"
)

func TestNoRunFollowsAnAddressThatAnElectionEnds(t *testing.T) {
	cold, rootFails := system.Scenario{Cold: true}, system.Scenario{FailBridges: []string{"0"}}
	for _, c := range []struct {
		protocol string
		system.Scenario
		want bool
	}{
		{"updown", system.DefaultScenario(), true}, {"updown", cold, false}, {"updown", rootFails, false},
		{"amstp", cold, true}, {"amstp", rootFails, true},
	} {
		r := runsOf(t, c.protocol, "ring:9", c.Scenario, "loop-free")
		r.Given = toy.Build(t, r.Setup)
		if got := r.maySlice(); got != c.want {
			t.Errorf("%s, %v: sliced is %t", c.protocol, c.Bounds(), got)
		}
	}
}
