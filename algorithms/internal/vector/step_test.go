package vector_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/loopfree/loopfree/algorithms/internal/vector/vectortest"
	"github.com/loopfree/loopfree/algorithms/updown"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/network"
)

// afterFailure cuts a link of a converged Up/Down network. It returns the view of the bridge that
// notices.
func afterFailure(t *testing.T, settings, links, link string, bridge int) *model.View {
	sys, err := system.New(t.Context(), network.Setup{
		Machine: vectortest.Machine(t, updown.Definition(), settings), Topology: vectortest.Parse(t, links),
		Scenario: network.Scenario{Queue: 2, FailLinks: []string{link}},
	})
	if err != nil {
		t.Fatal(err)
	}
	runner, s := sys.NewRunner(), sys.Start()
	enabled := runner.Enabled(s, nil)
	failure := enabled[slices.IndexFunc(enabled, func(a system.Action) bool { return a.Kind != system.Round })]
	if err := runner.Do(s, failure); err != nil {
		t.Fatal(err)
	}
	notices := runner.Progress(s, nil)
	notice := notices[slices.IndexFunc(notices, func(a system.Action) bool { return sys.Ends[a.At].Bridge == bridge })]
	run, err := sys.Record([]system.Action{failure, notice})
	if err != nil {
		t.Fatal(err)
	}
	return run.Moments[2].Views[bridge]
}

func tableRoutes(view *model.View) (routes []string) {
	for _, route := range view.Routes {
		if route.Kind == model.TableRoute {
			routes = append(routes, fmt.Sprintf("%s in %d", route.Address, route.Hops))
		}
	}
	return routes
}

func TestLosingACrossLinkTakesOnlyItsRoutes(t *testing.T) {
	for settings, want := range map[string][]string{
		"":                  {"(root) in 1", "2 in 2"},
		"alternates=forget": {"(root) in 1"}, // until the root's next hello
	} {
		if view := afterFailure(t, settings, "0-1,0-2,1-2", "1,2", 1); !slices.Equal(tableRoutes(view), want) {
			t.Errorf("with %q the routes are %v, want %v", settings, tableRoutes(view), want)
		}
	}
}

// Section 4.1: a change in the tree erases the routing table.
func TestLosingTheRootPortErasesRoutesAndNeighbours(t *testing.T) {
	if view := afterFailure(t, "", "0-1,0-2,1-2", "0,2", 2); tableRoutes(view) != nil || view.Neighbours != nil {
		t.Errorf("the bridge keeps %v and %v", tableRoutes(view), view.Neighbours)
	}
}
