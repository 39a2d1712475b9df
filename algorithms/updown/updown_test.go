package updown_test

import (
	"slices"
	"testing"

	"github.com/loopfree/loopfree/algorithms/internal/vector/vectortest"
	"github.com/loopfree/loopfree/algorithms/updown"
	"github.com/loopfree/loopfree/invariants"
)

const figure1 = "1-2,1-3,1-4,2-4,3-4,2-5,4-6,5-6"

func converge(t *testing.T, settings, links string) vectortest.Converged {
	return vectortest.Converge(t, updown.Definition(), settings, vectortest.Parse(t, links))
}

// Section 2 lists the turns that are prohibited in Fig. 1c: 3-4-2, 3-4-1, 2-4-1 and 4-6-5.
func TestFigure1HasFourProhibitedTurns(t *testing.T) {
	want := []string{"1-4-2", "1-4-3", "2-4-3", "4-6-5"}
	if got := converge(t, "", figure1).ProhibitedTurns(); !slices.Equal(got, want) {
		t.Errorf("prohibited turns are %v, want %v", got, want)
	}
}

// Section 2: identifiers rise with the distance from the root, and by bridge id within a level.
func TestOrderIsDepthAndThenID(t *testing.T) {
	for links, want := range map[string]string{
		"0-1,0-2,1-2":     "0-2-1",
		"0-2,0-1,1-2":     "0-2-1", // Ports, and so addresses, play no part.
		"0-2,0-3,2-1,3-1": "2-1-3",
	} {
		if got := converge(t, "", links).ProhibitedTurns(); !slices.Equal(got, []string{want}) {
			t.Errorf("%s: prohibited turns are %v, want %s", links, got, want)
		}
	}
}

func TestPaths(t *testing.T) {
	for _, c := range []struct{ name, settings, links, from, to, want string }{
		{"section 4.1: a route with a down-up turn is not announced", "", figure1, "2", "3", "2 1 3"},
		{"section 2: not even where the legal route is longer", "", figure1, "5", "3", "5 2 1 3"},
		{"section 4.1: a shorter cross link is used", "", figure1, "5", "6", "5 6"},
		{"section 4.1: and one that is as short", "", figure1, "6", "2", "6 5 2"},
		{"section 4.1: the metric may count hops", "", "0-1,0-2,1-2=5", "1", "2", "1 2"},
		{"section 4.1: or costs", "metric=cost", "0-1,0-2,1-2=5", "1", "2", "1 0 2"},
		{"a route may be just short of infinity", "infinity=4", "line:5", "0", "3", "0 1 2 3"},
		{"no route means drop", "infinity=4", "line:5", "4", "0", "4 dropped"},
	} {
		if got := converge(t, c.settings, c.links).Path(c.from, c.to); got != c.want {
			t.Errorf("%s: the path is %q, want %q", c.name, got, c.want)
		}
	}
}

// Section 1: a frame that arrives by one link of a prohibited turn cannot leave by the other.
func TestTurnCheck(t *testing.T) {
	for settings, want := range map[string]string{"": "4 dropped", "turn-check=off": "4 3"} {
		if got := converge(t, settings, figure1).PathAfter("2", "4", "3"); got != want {
			t.Errorf("with %q the path is %q, want %q", settings, got, want)
		}
	}
}

func TestInfinity(t *testing.T) {
	v := invariants.Connectivity().Check(converge(t, "infinity=4", "line:5").Snapshot)
	if v == nil || v.Limit != "infinity=4" {
		t.Errorf("a network that is too long gives %+v, which should name infinity=4", v)
	}
	if v := invariants.Connectivity().Check(converge(t, "levels=30 max-age=30", "ring:41").Snapshot); v != nil {
		t.Errorf("the default should rise in a deep tree, but %s", v.Summary)
	}
}
