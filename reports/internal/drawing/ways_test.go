package drawing

import (
	"slices"
	"testing"

	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model/network"
)

func TestAPathIsItsOwnShortestExactlyWhenThePropertySaysSo(t *testing.T) {
	verdicts := map[bool]bool{}
	for _, protocol := range []string{"rstp", "cstp", "hurp", "tre+", "amstp"} {
		for _, source := range []string{"line:3", "ring:7", "0-1=5,1-2,0-2,2-3,2-3=2,3-3"} {
			s := walk(t, protocol, source, network.DefaultScenario(), 0, 0).Last().Snapshot
			ways := NewWays(s)
			holds := invariants.ShortestPaths().Check(s) == nil
			if slices.EqualFunc(ways.Taken, ways.Shortest, slices.Equal) != holds {
				t.Errorf("%s on %s: the property holds: %t", protocol, source, holds)
			}
			verdicts[holds] = true
		}
	}
	if len(verdicts) != 2 {
		t.Errorf("the only verdict is %v", verdicts)
	}
}

func TestAPathThatDoesNotArriveSaysHowItEnds(t *testing.T) {
	for _, c := range []struct {
		protocol, source string
		taken, shortest  int
	}{
		{"rstp", "0-1,2-3", missed, noPath},
		{"amstp", "0-1,2-3", dropped, noPath},
		{"hurba", "0-1,2-3", wrapped, noPath},
	} {
		ways := NewWays(walk(t, c.protocol, c.source, network.DefaultScenario(), 0, 0).Last().Snapshot)
		if ways.Taken[3][0] != c.taken || ways.Shortest[3][0] != c.shortest {
			t.Errorf("%s: from 0 to 3 the paths begin at %d and %d", c.protocol, ways.Taken[3][0], ways.Shortest[3][0])
		}
	}
}
