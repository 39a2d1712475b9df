package algorithms_test

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/graph/path"
	"gonum.org/v1/gonum/graph/simple"
	"pgregory.net/rapid"

	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/network"
	"github.com/loopfree/loopfree/model/topology"
)

// drawMultigraph draws a network with costs, parallel links and self-loops, and some failures.
func drawMultigraph(t *rapid.T) (*topology.Topology, network.Scenario) {
	bridge, text := rapid.IntRange(0, 6), "0-1"
	for range rapid.IntRange(0, 11).Draw(t, "links") {
		text += fmt.Sprintf(",%d-%d=%d", bridge.Draw(t, "a"), bridge.Draw(t, "b"), rapid.IntRange(1, 4).Draw(t, "cost"))
	}
	links := parseLinks(t, text)
	var failures network.Scenario
	for _, link := range rapid.SliceOfN(rapid.IntRange(0, len(links.Links)-1), 0, 2).Draw(t, "failed links") {
		failures.FailLinks = append(failures.FailLinks, links.LinkName(link))
	}
	if rapid.Bool().Draw(t, "the root fails") {
		failures.FailBridges = []string{"0"}
	}
	return links, failures
}

func leastCosts(s *network.Snapshot) path.AllShortest {
	g := simple.NewWeightedUndirectedGraph(0, math.Inf(1))
	for bridge := range s.Bridges {
		g.AddNode(simple.Node(bridge))
	}
	for i, end := range s.Ends {
		a, b := simple.Node(end.Bridge), simple.Node(s.Across(i))
		if known, _ := g.Weight(a.ID(), b.ID()); s.Working[end.Link] && float64(end.Cost) < known {
			g.SetWeightedEdge(simple.WeightedEdge{F: a, T: b, W: float64(end.Cost)})
		}
	}
	return path.DijkstraAllPaths(g)
}

// expectedTree works out a bridge's roles from distances alone. Bridges are in the order of their ids.
func expectedTree(s *network.Snapshot, costs path.AllShortest, bridge int) model.Tree {
	root := 0
	for math.IsInf(costs.Weight(int64(root), int64(bridge)), 1) {
		root++
	}
	offer := func(end int, extra uint32) []int {
		e := s.Ends[end]
		return []int{int(costs.Weight(int64(root), int64(e.Bridge))) + int(extra), e.Bridge, int(e.Port)}
	}
	tree := model.Tree{Root: s.Bridges[root].ID, Cost: uint32(costs.Weight(int64(root), int64(bridge))), Ports: []model.PortStatus{}}
	first, limit := s.EndsOf(bridge)
	rootPort, best := -1, []int{math.MaxInt}
	for end := first; end < limit; end++ {
		e, status := s.Ends[end], model.PortStatus{Port: s.Ends[end].Port}
		switch {
		case !s.Working[e.Link]:
		case slices.Compare(offer(end, 0), offer(e.Peer, 0)) < 0:
			status.Role, status.State = model.Designated, model.Forwarding
		case s.Across(end) == bridge:
			status.Role = model.Backup
		default:
			status.Role = model.Alternate
			if slices.Compare(offer(e.Peer, e.Cost), best) < 0 {
				rootPort, best = end-first, offer(e.Peer, e.Cost)
			}
		}
		tree.Ports = append(tree.Ports, status)
	}
	if rootPort >= 0 {
		tree.Ports[rootPort].Role, tree.Ports[rootPort].State = model.Root, model.Forwarding
	}
	return tree
}

func TestConvergedTreeIsTheShortestPathTree(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		protocol := rapid.SampledFrom([]string{
			"rstp", "rstp epochs=on", "rstp agreement=loose", "rstp like=mstpd", "rstp like=ovs",
			"cstp", "cstp levels=2", "tre", "tre+", "tre+ levels=1",
		}).Draw(t, "protocol")
		links, failures := drawMultigraph(t)
		s := converge(t, protocol, links, failures)
		costs := leastCosts(s)
		for bridge, view := range s.Views {
			if want := expectedTree(s, costs, bridge); view != nil && !reflect.DeepEqual(view.Tree, want) {
				t.Fatalf("bridge %s: got %+v, want %+v", s.Name(bridge), view.Tree, want)
			}
		}
		for _, property := range []invariants.Property{invariants.Connectivity(), invariants.ConvergedLoopFree(), invariants.UniqueAddresses()} {
			if v := property.Check(s); v != nil && (property.Name != "unique-addresses" || v.Limit == "") {
				t.Fatalf("%s: %s", property.Name, v.Summary)
			}
		}
	})
}

// The next hop must begin a best way of the form "so many hops in the graph, then the tree".
func TestShortcutsAreTheBestWithinReach(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n := rapid.IntRange(3, 9).Draw(t, "bridges")
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		links := topology.Random(random, n, min(n*(n-1)/2, n+rapid.IntRange(0, 4).Draw(t, "extra links")))
		reach := rapid.IntRange(1, 2).Draw(t, "reach")
		s := converge(t, []string{1: "tre reach=any levels=9", 2: "tre+ levels=9"}[reach], links, network.Scenario{})
		tree := *s
		tree.Working = s.TreeLinks()
		inGraph, inTree := leastCosts(s), leastCosts(&tree)
		estimate := func(from, to, hops int) float64 {
			least := math.Inf(1)
			for via := range int64(n) {
				if near := inGraph.Weight(int64(from), via); near <= float64(hops) {
					least = min(least, near+inTree.Weight(via, int64(to)))
				}
			}
			return least
		}
		for from := range n {
			for to := range n {
				_, next := s.Forward(from, model.Frame{Address: s.Views[to].Address}, model.NoPort, nil)
				if from != to && (len(next) != 1 || 1+estimate(s.Ends[next[0]].Bridge, to, reach-1) != estimate(from, to, reach)) {
					t.Fatalf("from %d to %d: the next hop %v is on no best way", from, to, next)
				}
			}
		}
	})
}

func TestPortThatDoesNotFitGivesNoAddress(t *testing.T) {
	links := parseLinks(t, "0-1,0-2,2-3,2-4")
	links.Links[0].A.Port, links.Links[1].A.Port, links.Links[2].A.Port, links.Links[3].A.Port = 64, 63, 255, 256
	s := converge(t, "cstp", links, network.Scenario{})
	var got []string
	for _, view := range s.Views {
		got = append(got, view.Address.String()+" via "+view.Gateway.String())
	}
	want := []string{"(root) via none", "none via (root)", "63 via none", "63.255 via none", "none via 63"}
	if v := invariants.Connectivity().Check(s); !slices.Equal(got, want) || v != nil {
		t.Errorf("got %q and %+v, want %q and connectivity", got, v, want)
	}
}

// A gateway's flood also leaves by its designated cross links, and must not come back by address.
func TestStandardBridgesBelowAGatewayDoNotLoop(t *testing.T) {
	for _, protocol := range []string{"cstp levels=1", "tre reach=any levels=1", "tre+ levels=1", "hurp levels=1", "updown levels=1"} {
		for _, links := range (topology.Family{MinBridges: 3, MaxBridges: 5, MaxLinks: 6}).Networks() {
			s := converge(t, protocol, links, network.Scenario{})
			if v := cmp.Or(invariants.LoopFree().Check(s), invariants.Connectivity().Check(s)); v != nil {
				t.Errorf("%s on %s: %s", protocol, links.Name, v.Summary)
			}
		}
	}
}

// The command show gives a large network queues of one snapshot.
func TestALargeNetworkIsShownAsASearchStartsFromIt(t *testing.T) {
	net, err := topology.Parse("waxman:257,3")
	if err != nil {
		t.Fatal(err)
	}
	for i := 10; i < len(net.Bridges); i++ {
		net.Bridges[i].Transit = true // Ten trees are enough.
	}
	for _, protocol := range []string{"tre+", "amstp"} {
		setup := network.Setup{Machine: machineNamed(t, protocol), Topology: net, Scenario: network.DefaultScenario(), Sampling: true}
		sys, err := system.New(t.Context(), setup)
		if err != nil {
			t.Fatal(err)
		}
		if want := sys.NewRunner().Snapshot(sys.Start(), system.WholeViews); !reflect.DeepEqual(converge(t, protocol, net, network.Scenario{Queue: 1}).Views, want.Views) {
			t.Errorf("%s: the views differ", protocol)
		}
	}
}
