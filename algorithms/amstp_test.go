package algorithms_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/checker/checktest"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/network"
	"github.com/loopfree/loopfree/model/topology"
)

func bothVariants(t *testing.T, test func(t *testing.T, protocol string)) {
	t.Helper()
	for _, protocol := range []string{"amstp", "nrstp"} {
		t.Run(protocol, func(t *testing.T) { test(t, protocol) })
	}
}

func instanceOf(view *model.View, root model.BridgeID) (model.Tree, bool) {
	i := slices.IndexFunc(view.Instances, func(tree model.Tree) bool { return tree.Root == root })
	if i < 0 {
		return model.Tree{}, false
	}
	return view.Instances[i], true
}

// Sections 4.3.2 and 4.4: each edge bridge, and no other, roots a tree of least cost.
func TestInstancesMatchDijkstra(t *testing.T) {
	bothVariants(t, func(t *testing.T, protocol string) {
		rapid.Check(t, func(rt *rapid.T) {
			n := rapid.IntRange(2, 5).Draw(rt, "bridges")
			rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(rt, "seed"), 0))
			net := topology.Random(rng, n, rapid.IntRange(n-1, min(n+1, n*(n-1)/2)).Draw(rt, "links"))
			for i := range net.Links {
				net.Links[i].Cost = rapid.Uint32Range(1, 9).Draw(rt, "cost")
			}
			net.Bridges[rng.IntN(n)].Transit = rapid.Bool().Draw(rt, "transit")
			var failures network.Scenario
			if failed := net.Links[rng.IntN(len(net.Links))]; rapid.Bool().Draw(rt, "failure") {
				failures.FailLinks = []string{net.Bridges[failed.A.Bridge].Name + "," + net.Bridges[failed.B.Bridge].Name}
			}
			s := converge(rt, protocol+" max-age=6 max-hops=7", net, failures)
			compareWithDijkstra(rt, s)
			for _, property := range []invariants.Property{invariants.ShortestPaths(), invariants.Connectivity()} {
				if v := property.Check(s); v != nil {
					rt.Fatal(v.Summary)
				}
			}
		})
	})
}

func compareWithDijkstra(rt *rapid.T, s *network.Snapshot) {
	costs := leastCosts(s)
	for r, root := range s.Bridges {
		for bridge, view := range s.Views {
			cost := costs.Weight(int64(r), int64(bridge))
			tree, joined := instanceOf(view, root.ID)
			if joined != (!math.IsInf(cost, 1) && !root.Transit) || joined && float64(tree.Cost) != cost {
				rt.Fatalf("bridge %d in the tree of %d: joined %t at cost %d, but Dijkstra has %v", bridge, r, joined, tree.Cost, cost)
			}
		}
	}
}

// Sections 4.8 and 6.2: ties make trees asymmetric, and frames still arrive.
func TestAsymmetricTreesDoNoHarm(t *testing.T) {
	s := converge(t, "amstp", parseLinks(t, "0-1,1-4,4-5,0-2,2-3,3-5"), network.Scenario{})
	firstHop := func(from, to int) int {
		_, arrivals := s.Forward(from, model.Frame{Bridge: s.Bridges[to].ID}, model.NoPort, nil)
		return s.Ends[arrivals[0]].Bridge
	}
	if there, back := firstHop(0, 5), firstHop(5, 0); there != 1 || back != 3 {
		t.Fatalf("0 sends through %d and 5 through %d, want opposite sides of the ring: 1 and 3", there, back)
	}
	if v := invariants.Connectivity().Check(s); v != nil {
		t.Error(v.Summary)
	}
}

// Section 4.8: unicast comes in by a designated port and leaves by the root port.
func TestUnicastIsAcceptedOnlyOnDesignatedPorts(t *testing.T) {
	s := converge(t, "amstp", parseLinks(t, "0-1,0-2,1-2,2-3"), network.Scenario{})
	// In the tree of 0, bridge 2's ports are root, alternate and designated.
	for in, want := range map[model.Port]model.Port{model.NoPort: 1, 1: model.NoPort, 2: model.NoPort, 3: 1} {
		if got := s.Views[2].Plane.Forward(model.Frame{Bridge: s.Bridges[0].ID}, in); got.Port != want {
			t.Errorf("a frame from port %d leaves by %d (%s), want %d", in, got.Port, got.Why, want)
		}
	}
}

// Sections 4.3.3 and 9: AMSTP appends its records to one BPDU, and NRSTP multiplies BPDUs.
func TestBPDUsAtPowerOn(t *testing.T) {
	want := map[string][]string{
		"amstp": {"BPDU [proposal (root A, cost 0, age 0); proposal (tree of A, cost 0, hops left 20)]"},
		"nrstp": {"proposal (root A, cost 0, age 0)", "proposal (tree of A, cost 0, hops left 20)"},
	}
	bothVariants(t, func(t *testing.T, protocol string) {
		var out model.Outbox[any]
		machineNamed(t, protocol).Start(model.Bridge{ID: 7, Ports: []model.Interface{{Port: 1, Cost: 1}}}, &out)
		var got []string
		for _, sent := range out.Sent {
			if message, ok := sent.Message.(model.Describer); ok {
				got = append(got, message.Describe(func(model.BridgeID) string { return "A" }))
			}
		}
		if !slices.Equal(got, want[protocol]) {
			t.Errorf("sent %q, want %q", got, want[protocol])
		}
	})
}

func TestTransitBridgeRelaysButDoesNotDeliver(t *testing.T) {
	line := parseLinks(t, "line:3")
	line.Bridges[1].Transit = true
	s := converge(t, "amstp", line, network.Scenario{})
	if got := s.Views[1].Plane.Forward(model.Frame{Broadcast: true, Bridge: s.Bridges[0].ID}, 1); got.Deliver || !slices.Contains(got.Flood, 2) {
		t.Errorf("the transit bridge decides %+v", got)
	}
}

func TestMaxHopsEndsAnInstance(t *testing.T) {
	bothVariants(t, func(t *testing.T, protocol string) {
		if v := invariants.Connectivity().Check(converge(t, protocol+" max-hops=4", parseLinks(t, "line:4"), network.Scenario{})); v != nil {
			t.Errorf("4 remaining hops should cross 3 links: %s", v.Summary)
		}
		v := invariants.Connectivity().Check(converge(t, protocol+" max-hops=4", parseLinks(t, "line:5"), network.Scenario{}))
		if v == nil || v.Limit != "max-hops=4" {
			t.Errorf("across 4 links got %+v, want a violation that names max-hops=4", v)
		}
	})
}

func TestWithdrawalSavesWaitingForAgeing(t *testing.T) {
	// A lost path lingers if it is still there when the queues have drained.
	lingers := func(t *testing.T, protocol string) bool {
		t.Helper()
		sys, err := system.New(t.Context(), network.Setup{
			Machine: machineNamed(t, protocol), Topology: parseLinks(t, "line:3"), Scenario: network.DefaultScenario(),
		})
		if err != nil {
			t.Fatal(err)
		}
		runner, s := sys.NewRunner(), sys.Start()
		for next := (system.Action{Kind: system.FailLink}); next.Kind != system.Round; next = runner.Progress(s, nil)[0] {
			if err := runner.Do(s, next); err != nil {
				t.Fatal(err)
			}
		}
		_, joined := instanceOf(runner.Snapshot(s, network.WholeViews).Views[2], sys.Bridges[0].ID)
		return joined
	}
	bothVariants(t, func(t *testing.T, protocol string) {
		if lingers(t, protocol) || !lingers(t, protocol+" withdraw=off") {
			t.Error("a lost path should linger with withdraw=off, and only then")
		}
		expectVerdict(t, protocol+" withdraw=off", "ring:4", network.Scenario{LinkFailures: 1}, checker.Holds, "connectivity", "converges")
	})
}

func TestSlicedAndWholeSearchesAgree(t *testing.T) {
	bothVariants(t, func(t *testing.T, protocol string) {
		seen := map[checker.Verdict]bool{}
		for _, setting := range []string{"", "withdraw=off", "epochs=on", "max-hops=2"} {
			search := func(whole bool) *checker.Result {
				result, err := checker.Check(t.Context(), checker.Job{
					Machine: machineNamed(t, protocol+" "+setting), Topology: parseLinks(t, "ring:3"), Scenario: network.DefaultScenario(),
					Options: checker.Options{Engine: "explicit", NoReduction: whole},
				})
				if err != nil {
					t.Fatal(err)
				}
				return result
			}
			sliced, whole := search(false), search(true)
			for i, p := range sliced.Properties {
				seen[p.Verdict] = true
				if p.Verdict != whole.Properties[i].Verdict {
					t.Errorf("%s with %q: sliced %s, whole %s", p.Property.Name, setting, p.Verdict, whole.Properties[i].Verdict)
				}
			}
		}
		if !seen[checker.Holds] || !seen[checker.Violated] {
			t.Errorf("the cases should give both verdicts, not only %v", seen)
		}
	})
}

// In MSTP an agreement counts only if both ends have the same root in instance 0. Here that root is 0
// throughout, since the bridge that fails is a leaf with the worst id. So the rule would not stop the loop.
func TestAnInstanceLoopsWhileInstance0KeepsItsRoot(t *testing.T) {
	const links = "0-1,0-2,0-3,1-2,2-3,0-4"
	leafFails := network.Scenario{FailBridges: []string{"4"}, Queue: 2}
	expectVerdict(t, "amstp withdraw=off", links, leafFails, checker.Violated, "loop-free")
	job := jobAbout(t, "rstp")
	job.Topology, job.Scenario = parseLinks(t, links), leafFails
	job.Properties = invariants.Catalogue{{Name: "same-root", Check: func(s *network.Snapshot) *invariants.Violation {
		if slices.ContainsFunc(s.Views[:4], func(v *model.View) bool { return v.Tree.Root != s.Bridges[0].ID }) {
			return &invariants.Violation{Summary: "the root has changed"}
		}
		return nil
	}}}
	checktest.Holds(t, job)
}
