package hurp_test

import (
	"slices"
	"testing"

	"github.com/loopfree/loopfree/algorithms/hurp"
	"github.com/loopfree/loopfree/algorithms/internal/vector/vectortest"
)

func converge(t *testing.T, settings, links string) vectortest.Converged {
	return vectortest.Converge(t, hurp.Definition(), settings, vectortest.Parse(t, links))
}

func TestOptionsChangePaths(t *testing.T) {
	for _, c := range []struct{ settings, links, from, to, without, with string }{
		{"k=0.5", "0-1,0-2,0-3,0-4,1-2,2-3,3-4", "1", "4", "1 0 4", "1 2 3 4"},
		{"metric=cost", "0-1,0-2,1-2=3", "1", "2", "1 2", "1 0 2"},
		{"neighbour-shortcut=on", "ring:5", "1", "3", "1 2 3", "1 0 4 3"},
		{"aggregate=on", "ring:5", "1", "3", "1 2 3", "1 0 4 3"},
		{"branch=printed", "0-1,1-2,1-3", "2", "3", "2 1 3", "2"},
		{"branch=printed", "0-1,1-2,1-3,3-4", "2", "4", "2 1 3 4", "2 dropped"},
		{"branch=printed", "0-1,1-2,1-3,2-4,3-4", "4", "3", "4 3", "4 2"},
		{"extra-turns=none", "ring:5", "2", "4", "2 3 4", "2 1 0 4"},
		{"extra-turns=destination", "ring:5", "2", "4", "2 3 4", "2 3 4"},
		{"extra-turns=destination", "0-1,1-2,2-3,3-4,4-0,4-5", "2", "5", "2 3 4 5", "2 1 0 4 5"},
	} {
		for settings, want := range map[string]string{"": c.without, c.settings: c.with} {
			if got := converge(t, settings, c.links).Path(c.from, c.to); got != want {
				t.Errorf("on %s with %q the path is %q, want %q", c.links, settings, got, want)
			}
		}
	}
}

func TestOrder(t *testing.T) {
	const square = "0-1,0-2,1-3,2-3" // 3 is 1.2: deeper than 2, but a lower number.
	for settings, want := range map[string]string{"": "1-3-2", "order=numeric": "0-2-3"} {
		if got := converge(t, settings, square).ProhibitedTurns(); !slices.Equal(got, []string{want}) {
			t.Errorf("with %q the prohibited turns are %v, want %s", settings, got, want)
		}
	}
}

// Section 4.2: a bridge on the destination's branch decodes the address, however cheap a cross link is.
func TestBranchIgnoresCheaperRoutes(t *testing.T) {
	converged := converge(t, "k=0.1", "0-1,0-2,1-3,2-3")
	if down, up := converged.Path("0", "3"), converged.Path("3", "0"); down != "0 1 3" || up != "3 1 0" {
		t.Errorf("the paths are %q and %q, and should follow the tree", down, up)
	}
}

// Section 4.1: aggregation greatly reduces the number of routes.
func TestAggregationShortensTables(t *testing.T) {
	count := func(settings string) (routes int) {
		for _, view := range converge(t, settings, "mesh:4x4").Views {
			routes += len(view.Routes)
		}
		return routes
	}
	if whole, aggregated := count(""), count("aggregate=on"); aggregated*2 > whole {
		t.Errorf("%d routes become %d, which is more than half", whole, aggregated)
	}
	if vectortest.Machine(t, hurp.Definition(), "aggregate=on").Traits.Sliced {
		t.Error("an aggregate serves many addresses, so it must not be searched in slices")
	}
}
