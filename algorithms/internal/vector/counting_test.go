package vector_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/loopfree/loopfree/algorithms/hurp"
	"github.com/loopfree/loopfree/algorithms/internal/vector/vectortest"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/network"
)

// script steers a run through chosen events, with the steps between them in random order.
type script struct {
	t      *testing.T
	sys    *system.System
	runner *system.Runner
	state  system.State
	rng    *rand.Rand
	// longest is the most hops that any route has had.
	longest int
}

func (s *script) do(kind system.ActionKind, at int) {
	action := system.Action{Kind: kind, At: int32(at)}
	if !slices.Contains(s.runner.Enabled(s.state, nil), action) {
		s.t.Fatalf("%+v cannot happen", action)
	}
	if err := s.runner.Do(s.state, action); err != nil {
		s.t.Fatal(err)
	}
	for bridge := range s.sys.Bridges {
		for _, route := range s.runner.View(s.state[s.sys.BridgeSlot(bridge)]).Routes {
			s.longest = max(s.longest, route.Hops)
		}
	}
}

// drain delivers everything but what waits at one end.
func (s *script) drain(slowEnd int) {
	for {
		actions := slices.DeleteFunc(s.runner.Progress(s.state, nil), func(a system.Action) bool {
			return a.Kind == system.Round || int(a.At) == slowEnd
		})
		if len(actions) == 0 {
			return
		}
		a := actions[s.rng.IntN(len(actions))]
		s.do(a.Kind, int(a.At))
	}
}

// longestRouteWithAStaleNeighbour lets bridge 1 sink below 3 and rise again, while 3 hears only a
// vector from before the rise. Then 4 is cut off, and the triangle 1, 2, 3 is left with its routes.
func longestRouteWithAStaleNeighbour(t *testing.T, settings string) int {
	const linkTo4, linkTo1, tries, roundSteps = 0, 1, 300, 20
	whole, err := system.New(t.Context(), network.Setup{
		Machine: vectortest.Machine(t, hurp.Definition(), settings), Topology: vectortest.Parse(t, "0-4,0-1,0-2,0-3,1-2,1-3,2-3"),
		Scenario: network.Scenario{Queue: 2, FailLinks: []string{"0,1", "0,4"}, Repairs: 1, Hellos: 5},
	})
	if err != nil {
		t.Fatal(err)
	}
	sys, err := whole.Sliced(t.Context(), model.Slice{Address: model.NewAddress(whole.Bridges[0].ID, 1)})
	if err != nil {
		t.Fatal(err)
	}
	bridge := func(name string) int {
		i, _ := sys.Topology.Find(name)
		return i
	}
	s := script{t: t, sys: sys, runner: sys.NewRunner(), rng: rand.New(rand.NewPCG(1, 1))}
	from1To3 := sys.EndAt(bridge("3"), 2)
	for range tries {
		s.state = sys.Start()
		s.do(system.FailLink, linkTo1)
		for range roundSteps {
			s.drain(-1)
			s.do(system.Round, 0)
		}
		s.drain(-1)
		s.do(system.ExtraHello, bridge("1"))
		s.do(system.RepairLink, linkTo1)
		s.drain(from1To3)
		s.do(system.Deliver, from1To3)
		for _, name := range []string{"0", "2", "3", "1"} {
			s.drain(from1To3)
			s.do(system.ExtraHello, bridge(name))
		}
		s.drain(from1To3)
		s.do(system.FailLink, linkTo4)
		s.drain(from1To3)
	}
	return s.longest
}

// Section 4.1 says that turn prohibition rules out counting to infinity. It does so only while
// neighbours agree on their order.
func TestAStaleNeighbourLetsRoutesCount(t *testing.T) {
	if hops := longestRouteWithAStaleNeighbour(t, ""); hops != 15 {
		t.Errorf("routes reach %d hops, want the limit of 15", hops)
	}
	if hops := longestRouteWithAStaleNeighbour(t, "confirm=on"); hops > 4 {
		t.Errorf("with confirm=on a route reaches %d hops among 5 bridges", hops)
	}
}
