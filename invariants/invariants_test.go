package invariants_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/network"
	"github.com/loopfree/loopfree/model/topology"
)

// planeFunc will do here, because these snapshots are never interned.
type planeFunc func(model.Frame, model.Port) model.Decision

func (p planeFunc) Forward(f model.Frame, in model.Port) model.Decision { return p(f, in) }

type rule func(s *network.Snapshot, bridge int, f model.Frame, in model.Port) model.Decision

func snapshot(links string, traits model.Traits, forward rule) *network.Snapshot {
	t, err := topology.Parse(links)
	if err != nil {
		panic(err)
	}
	s := &network.Snapshot{Wiring: network.NewWiring(t), Working: slices.Repeat([]bool{true}, len(t.Links)), Traits: traits}
	for bridge := range t.Bridges {
		s.Views = append(s.Views, &model.View{Plane: planeFunc(func(f model.Frame, in model.Port) model.Decision {
			return forward(s, bridge, f, in)
		})})
	}
	s.Start = s.Views
	return s
}

var (
	unicast   = model.Traits{Broadcast: model.NoBroadcast}
	perSource = model.Traits{Broadcast: model.PerSource}
	flooded   = model.Traits{Unicast: model.Flooded, Broadcast: model.SharedTree}
)

func towards(s *network.Snapshot, bridge, next int) model.Port {
	for end, limit := s.EndsOf(bridge); end < limit; end++ {
		if s.Across(end) == next {
			return s.Ends[end].Port
		}
	}
	return model.NoPort
}

func deliverOr(arrived bool, port model.Port) model.Decision {
	if arrived {
		return model.Decision{Deliver: true}
	}
	return model.Decision{Port: port}
}

func clockwise(s *network.Snapshot, bridge int, f model.Frame, _ model.Port) model.Decision {
	return deliverOr(f.Bridge == s.Bridges[bridge].ID, towards(s, bridge, (bridge+1)%len(s.Bridges)))
}

func direct(s *network.Snapshot, bridge int, f model.Frame, _ model.Port) model.Decision {
	to, _ := s.Find(f.Bridge)
	return deliverOr(to == bridge, towards(s, bridge, to))
}

func neverDelivers(s *network.Snapshot, bridge int, _ model.Frame, _ model.Port) model.Decision {
	return model.Decision{Port: towards(s, bridge, (bridge+1)%len(s.Bridges))}
}

func keepsAll(*network.Snapshot, int, model.Frame, model.Port) model.Decision {
	return model.Decision{Deliver: true}
}

func floods(s *network.Snapshot, bridge int, _ model.Frame, _ model.Port) model.Decision {
	decision := model.Decision{Deliver: true}
	for _, p := range s.Bridges[bridge].Ports {
		decision.Flood = append(decision.Flood, p.Port)
	}
	return decision
}

func floodsDownwards(s *network.Snapshot, bridge int, f model.Frame, in model.Port) model.Decision {
	if in != model.NoPort && bridge == 2 {
		return model.Decision{Deliver: true}
	}
	return floods(s, bridge, f, in)
}

// oneHop floods a broadcast from its source only, and drops unicast.
func oneHop(s *network.Snapshot, bridge int, f model.Frame, in model.Port) model.Decision {
	if f.Broadcast && in == model.NoPort {
		return floods(s, bridge, f, in)
	}
	return model.Decision{Deliver: f.Broadcast}
}

func sparesFirstLink(s *network.Snapshot, bridge int, f model.Frame, in model.Port) model.Decision {
	decision := floods(s, bridge, f, in)
	decision.Flood = slices.DeleteFunc(decision.Flood, func(p model.Port) bool { return s.Ends[s.EndAt(bridge, p)].Link == 0 })
	return decision
}

// forked puts bridges 1 and 2 on two branches from bridge 0. Frames take the direct link, if any.
func forked(links string) *network.Snapshot {
	return with(snapshot(links, unicast, direct), func(s *network.Snapshot) {
		for i, address := range []model.Address{model.NewAddress(0), model.NewAddress(0, 1), model.NewAddress(0, 2)} {
			s.Views[i].Address = address
		}
	})
}

func with(s *network.Snapshot, change func(*network.Snapshot)) *network.Snapshot {
	change(s)
	return s
}

// addressed gives line:3 a tree from bridge 0, and bridges 1 and 2 the addresses given.
func addressed(first, second model.Address) *network.Snapshot {
	return with(snapshot("line:3", unicast, direct), func(s *network.Snapshot) {
		for i, address := range []model.Address{model.NewAddress(0), first, second} {
			s.Views[i].Address, s.Views[i].Tree.Root = address, s.Bridges[0].ID
			if i > 0 {
				s.Views[i].Tree.Ports = []model.PortStatus{{Port: 1, Role: model.Root}}
			}
		}
	})
}

func routed(kind model.RouteKind, hops, limit int) *network.Snapshot {
	return with(snapshot("ring:4", unicast, direct), func(s *network.Snapshot) {
		s.Views[1].Routes = []model.Route{{Kind: kind, To: s.Bridges[0].ID, Hops: hops, MaxHops: limit}}
	})
}

func TestPropertiesOnMadeUpStates(t *testing.T) {
	one := model.NewAddress(0, 1)
	for i, c := range []struct {
		property string
		state    *network.Snapshot
		want     string // a part of the summary, or nothing if the property holds
	}{
		{"loop-free", snapshot("ring:3", unicast, clockwise), ""},
		{"loop-free", snapshot("ring:3", unicast, neverDelivers), "circle 0 → 1 → 2 → 0"},
		{"loop-free", with(snapshot("ring:3", unicast, neverDelivers), func(s *network.Snapshot) { s.Working[1] = false }), ""},
		{"loop-free", snapshot("0-1", unicast, neverDelivers), "bounce between 0 and 1"},
		{"loop-free", with(snapshot("0-1", unicast, neverDelivers), func(s *network.Snapshot) { s.DropUTurns = true }), ""},
		{"loop-free", snapshot("line:4", flooded, floods), ""},
		{"loop-free", snapshot("0-1,0-1", flooded, floods), "broadcasts bounce"},
		{"loop-free", snapshot("0-1,1-1", flooded, floods), "circle 1 → 1"},
		{"converged-loop-free", snapshot("ring:3", flooded, floods), "broadcasts circle"},
		{"connectivity", snapshot("ring:3", unicast, clockwise), ""},
		{"connectivity", snapshot("0-1,2-3", unicast, direct), ""},
		{"connectivity", snapshot("line:3", unicast, direct), "from 2 to 0 is dropped at 2"},
		{"connectivity", with(snapshot("line:3", unicast, direct), func(s *network.Snapshot) { s.Bridges[2].Transit = true }), ""},
		{"connectivity", snapshot("0-1", unicast, keepsAll), "from 1 to 0 is delivered at 1"},
		{"connectivity", snapshot("ring:3", unicast, neverDelivers), "loops and never arrives"},
		{"connectivity", snapshot("0-1", flooded, keepsAll), "from 0 never reaches 1"},
		{"connectivity", snapshot("ring:3", flooded, floodsDownwards), "reaches 2 twice"},
		{"connectivity", snapshot("0-1", model.Traits{Unicast: model.ByAddress}, direct), "0 has no address"},
		{"shortest-paths", snapshot("ring:3", unicast, direct), ""},
		{"shortest-paths", snapshot("ring:3", unicast, clockwise), "cost 2, where 1 would do"},
		{"shortest-paths", snapshot("0-1=5,1-2,2-0", unicast, direct), "cost 5, where 2 would do"},
		{"shortest-paths", snapshot("line:3", unicast, direct), "is dropped"},
		{"shortest-paths:broadcasts", snapshot("ring:3", perSource, oneHop), ""},
		{"shortest-paths:broadcasts", snapshot("0-1=5,1-2,2-0", perSource, oneHop), "a broadcast from 0 to 1 takes a path of cost 5, where 2"},
		{"shortest-paths:broadcasts", snapshot("line:3", perSource, oneHop), "from 0 never reaches 2"},
		{"shortest-paths:broadcasts", snapshot("0-1=5,1-2,2-0", flooded, sparesFirstLink), ""},
		{"fewest-hops:broadcasts", snapshot("0-1=5,1-2,2-0", perSource, oneHop), ""},
		{"fewest-hops:broadcasts", snapshot("0-1=5,1-2,2-0", flooded, sparesFirstLink), "from 0 to 1 takes a path of 2 hops, where 1"},
		{"shortest-paths:branch", forked("0-1,0-2,1-2=5"), ""},
		{"shortest-paths:branch", forked("0-1,0-2"), ""},
		{"shortest-paths:branch", forked("0-1=5,0-2,1-2"), "from 1 to 0 takes a path of cost 5, where 2"},
		{"shortest-paths:branch", addressed(one, one.Child(2)), "from 2 to 0 is dropped"},
		{"deadlock-free", snapshot("line:4", flooded, floods), ""},
		{"deadlock-free", snapshot("ring:3", unicast, clockwise), "can each wait for the next"},
		{"unique-addresses", addressed(one, one.Child(2)), ""},
		{"unique-addresses", addressed(one, one), "1 and 2 both have the address 1"},
		{"unique-addresses", addressed(one, one.Child(1)), "1.1 does not spell"},
		{"unique-addresses", addressed(one, model.Address{}), "2 has no address"},
		{"no-count-to-infinity", routed(model.TreeRoute, 7, 20), ""},
		{"no-count-to-infinity", routed(model.TreeRoute, 8, 20), "tree route from 1 to 0 has climbed to 8"},
		{"no-count-to-infinity", routed(model.TableRoute, 5, 5), "table route"},
		{"no-count-to-infinity:table", routed(model.TreeRoute, 8, 20), ""},
		{"no-count-to-infinity:table", routed(model.TableRoute, 8, 20), "table route"},
		{"no-count-to-infinity:tree", routed(model.TreeRoute, 8, 20), "tree route"},
	} {
		t.Run(fmt.Sprint(i, " ", c.property), func(t *testing.T) {
			properties, err := invariants.All().Select(c.property)
			if err != nil {
				t.Fatal(err)
			}
			if v := properties[0].Check(c.state); (v == nil) != (c.want == "") || v != nil && !strings.Contains(v.Summary, c.want) {
				t.Errorf("got %+v, want %q", v, c.want)
			}
		})
	}
}

func TestStaleAddressesAreSentToo(t *testing.T) {
	old := model.NewAddress(0, 9)
	s := snapshot("0-1,1-2", model.Traits{Unicast: model.ByAddress, Broadcast: model.NoBroadcast},
		func(s *network.Snapshot, bridge int, f model.Frame, _ model.Port) model.Decision {
			if f.Address != old || bridge == 2 {
				return model.Decision{}
			}
			return model.Decision{Port: towards(s, bridge, 1-bridge)}
		})
	s.Start = []*model.View{{}, {}, {Address: old}}
	if v := invariants.LoopFree().Check(s); v == nil || !strings.Contains(v.Summary, "frames for 2 (sent to its old address 9)") {
		t.Errorf("loop-free: got %+v", v)
	}
	if v := invariants.ConvergedLoopFree().Check(s); v != nil {
		t.Errorf("converged-loop-free uses current addresses only, but got %+v", v)
	}
}

// The twin follows every copy of a frame for more hops than there are links to cross.
func TestLoopFreeAgreesWithFollowingEveryCopy(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		links := rapid.SampledFrom([]string{"complete:4", "ring:5", "0-1,0-1,1-2,2-2", "mesh:2x3"}).Draw(t, "links")
		table := map[[2]int][]model.Port{}
		s := snapshot(links, flooded, func(_ *network.Snapshot, bridge int, _ model.Frame, in model.Port) model.Decision {
			return model.Decision{Flood: table[[2]int{bridge, int(in)}]}
		})
		for bridge, b := range s.Bridges {
			for in := range len(b.Ports) + 1 {
				for _, port := range rapid.SliceOfN(rapid.IntRange(1, len(b.Ports)), 0, 2).Draw(t, "out") {
					table[[2]int{bridge, in}] = append(table[[2]int{bridge, in}], model.Port(port))
				}
			}
		}
		var copies []int
		for bridge := range s.Bridges {
			_, copies = s.Forward(bridge, model.Frame{}, model.NoPort, copies)
		}
		for range s.Ends {
			var next []int
			for _, end := range copies {
				_, next = s.Forward(s.Ends[end].Bridge, model.Frame{}, s.Ends[end].Port, next)
			}
			copies = slices.Compact(slices.Sorted(slices.Values(next)))
		}
		v := invariants.LoopFree().Check(s)
		if (v != nil) != (len(copies) > 0) {
			t.Fatalf("got %+v, but %d copies are still on their way", v, len(copies))
		}
		for i := 0; v != nil && i < len(v.Cycle); i++ {
			hop, next := v.Cycle[i], v.Cycle[(i+1)%len(v.Cycle)]
			if !slices.Contains(table[[2]int{hop.Bridge, int(hop.In)}], hop.Out) ||
				s.Ends[s.EndAt(hop.Bridge, hop.Out)].Peer != s.EndAt(next.Bridge, next.In) {
				t.Fatalf("%+v is not a cycle", v.Cycle)
			}
		}
	})
}

func TestDeliveryIsVacuousWithoutADestination(t *testing.T) {
	for transit, want := range []bool{0: false, 1: true} {
		s := snapshot("line:3", model.Traits{Unicast: model.ToRoot, Broadcast: model.NoBroadcast}, direct)
		s.Bridges[transit].Transit = true
		if got := invariants.Connectivity().Arises(s); got != want {
			t.Errorf("with bridge %d in transit, that there is something to check is %t", transit, got)
		}
	}
}

func TestShortestPathsAreVacuousWithoutSuchPaths(t *testing.T) {
	for _, c := range []struct {
		property invariants.Property
		state    *network.Snapshot
		arises   bool
	}{
		{invariants.ShortestBranchPaths(), forked("ring:3"), true},
		{invariants.ShortestBranchPaths(), snapshot("ring:3", unicast, clockwise), false},
		{invariants.ShortestBranchPaths(), with(forked("ring:3"), func(s *network.Snapshot) { s.Bridges[0].Transit = true }), false},
		{invariants.ShortestBroadcastPaths(), snapshot("ring:3", perSource, oneHop), true},
		{invariants.ShortestBroadcastPaths(), snapshot("line:1", perSource, oneHop), false},
		{invariants.FewestBroadcastHops(), snapshot("ring:3", unicast, clockwise), false},
	} {
		if got, v := c.property.Arises(c.state), c.property.Check(c.state); got != c.arises || v != nil {
			t.Errorf("%s: that there is something to check is %t, want %t; violation %+v", c.property.Name, got, c.arises, v)
		}
	}
}

func TestLoopFreeIsDeclared(t *testing.T) {
	saying := func(summary string) func(*network.Snapshot) *invariants.Violation {
		return func(s *network.Snapshot) *invariants.Violation {
			v := invariants.LoopFree().Check(s)
			if v != nil {
				v.Summary = summary
			}
			return v
		}
	}
	ours := invariants.Property{Name: "ours", Check: saying("a storm")}
	declared := ours.DeclareLoopFree()
	if ours.IsLoopFree() || !declared.IsLoopFree() || !invariants.LoopFree().IsLoopFree() {
		t.Error("only a declaration makes a property loop-free")
	}
	otherClosure, otherLens, otherArises := declared, declared, declared
	otherClosure.Check, otherLens.Lens, otherArises.Arises = saying("a melt"), network.WholeViews, nil
	for i, p := range []invariants.Property{{}, otherClosure, otherLens, otherArises, invariants.ConvergedLoopFree()} {
		if p.IsLoopFree() {
			t.Errorf("property %d is taken for loop-free", i)
		}
	}
}
