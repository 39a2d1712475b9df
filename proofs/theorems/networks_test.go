package theorems_test

import (
	"fmt"
	"slices"
	"strings"

	"pgregory.net/rapid"

	"github.com/loopfree/loopfree/algorithms"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/network"
	"github.com/loopfree/loopfree/model/topology"
	"github.com/loopfree/loopfree/proofs/theorems"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func setupOf(protocol string, settings model.Settings, links string) network.Setup {
	return network.Setup{
		Machine: must(algorithms.All().Configure(protocol, settings)), Topology: must(topology.Parse(links)),
		Scenario: network.Scenario{Queue: 2},
	}
}

// drawSetup draws a protocol and options within a scope, and a connected network that may have
// parallel links, unequal costs and any order of ids.
func drawSetup(t *rapid.T, scope theorems.Scope) network.Setup {
	protocol, settings := rapid.SampledFrom(scope.Protocols).Draw(t, "protocol"), model.Settings{}
	for _, option := range must(algorithms.All().Configure(protocol, nil)).Info.Options {
		choices, required := scope.Required[option.Name]
		if !required && !slices.Contains(scope.FreeOptions, option.Name) {
			continue
		}
		if !required {
			choices = option.Choices
		}
		if choices == nil {
			choices = []string{option.DefaultValue(), fmt.Sprint(option.Min), fmt.Sprint(option.Max)}
		}
		settings[option.Name] = rapid.SampledFrom(choices).Draw(t, option.Name)
	}
	n := rapid.IntRange(3, 6).Draw(t, "bridges")
	names := rapid.Permutation(upTo(n)).Draw(t, "ids")
	var links []string
	for i := 1; i < n; i++ {
		links = append(links, fmt.Sprintf("%d-%d", names[i], names[rapid.IntRange(0, i-1).Draw(t, "joins")]))
	}
	for range rapid.IntRange(1, 4).Draw(t, "extra links") {
		ends := rapid.Permutation(names).Draw(t, "ends")
		links = append(links, fmt.Sprintf("%d-%d", ends[0], ends[1]))
	}
	setup := setupOf(protocol, settings, strings.Join(links, ","))
	dearest := rapid.SampledFrom([]uint32{1, 6}).Draw(t, "dearest")
	for i := range setup.Topology.Links {
		setup.Topology.Links[i].Cost = rapid.Uint32Range(1, dearest).Draw(t, "cost")
	}
	return setup
}

// drawConverged converges a network, and perhaps again after any one link has failed.
func drawConverged(t *rapid.T, setup network.Setup) *network.Snapshot {
	if rapid.Bool().Draw(t, "a link fails") {
		end := rapid.SampledFrom(setup.Topology.Links).Draw(t, "failure").A
		setup.Scenario.FailLinks = []string{fmt.Sprintf("%s:%d", setup.Topology.Bridges[end.Bridge].Name, end.Port)}
	}
	return must(network.Converge(t.Context(), setup))
}

// drawTransient returns a state on a random run in which cross links fail.
func drawTransient(t *rapid.T, setup network.Setup) *network.Snapshot {
	setup.Scenario = network.Scenario{Queue: 2, LinkFailures: 3, FailOnly: "cross", Hellos: 1}
	sys := must(system.New(t.Context(), setup))
	runner, state := sys.NewRunner(), sys.Start()
	for range rapid.IntRange(1, 20).Draw(t, "steps") {
		if err := runner.Do(state, rapid.SampledFrom(runner.Enabled(state, nil)).Draw(t, "action")); err != nil {
			t.Fatal(err)
		}
	}
	return runner.Snapshot(state, network.WholeViews)
}

// drawStable returns a state of either kind.
func drawStable(t *rapid.T, setup network.Setup) *network.Snapshot {
	if rapid.Bool().Draw(t, "converged") {
		return drawConverged(t, setup)
	}
	return drawTransient(t, setup)
}

// tree is one spanning tree of a snapshot: its bridges, by the addresses that spell their root ports' paths.
type tree struct {
	*network.Snapshot
	bridges   map[model.Address]int
	addresses map[int]model.Address
}

func newTree(s *network.Snapshot, root int, of func(*model.View) model.Tree) tree {
	t := tree{s, map[model.Address]int{}, map[int]model.Address{}}
	var descend func(bridge int, address model.Address)
	descend = func(bridge int, address model.Address) {
		t.bridges[address], t.addresses[bridge] = bridge, address
		for _, port := range s.Bridges[bridge].Ports {
			if far := s.Ends[s.Ends[s.EndAt(bridge, port.Port)].Peer]; of(s.Views[far.Bridge]).RootPort() == far.Port {
				descend(far.Bridge, address.Child(uint8(port.Port)))
			}
		}
	}
	descend(root, model.NewAddress(s.Bridges[root].ID))
	return t
}

// mainTree is the spanning tree of the part that has a bridge.
func mainTree(s *network.Snapshot, bridge int) tree {
	root, _ := s.Find(s.Views[bridge].Tree.Root)
	return newTree(s, root, func(v *model.View) model.Tree { return v.Tree })
}

// addressedTree is the main tree, with a check that the bridges hold the addresses that spell it.
func addressedTree(t *rapid.T, s *network.Snapshot) tree {
	tree := mainTree(s, rapid.IntRange(0, len(s.Views)-1).Draw(t, "part"))
	for bridge, address := range tree.addresses {
		if held := s.Views[bridge].Address; held != address {
			t.Fatalf("bridge %s has the address %s, and its tree path is %s", s.Name(bridge), held, address)
		}
	}
	return tree
}

// behind returns the true address of the bridge behind a port, whatever the near one believes.
func (t tree) behind(own model.Address, port model.Port) model.Address {
	return t.addresses[t.Across(t.EndAt(t.bridges[own], port))]
}

// interpret gives the symbols of addresses.smt2 their meaning.
func (t tree) interpret(w *world) {
	w.sorts["Address"] = nil
	for address := range t.bridges {
		w.sorts["Address"] = append(w.sorts["Address"], address)
	}
	w.set(map[string]any{"depth": unary(model.Address.Depth), "common": binary(model.Address.CommonDepth)})
}

// hop is a decision of the real data plane. From is own for a frame that starts there, and next is
// no address if the frame goes no further.
type hop struct {
	from, own, next, to model.Address
	decision            model.Decision
}

// hops asks every bridge about every destination, for a frame on every working port.
func (t tree) hops() (hops []hop) {
	for own, bridge := range t.bridges {
		arrivals := map[model.Port]model.Address{model.NoPort: own}
		for _, port := range t.Bridges[bridge].Ports {
			if t.Working[t.Ends[t.EndAt(bridge, port.Port)].Link] {
				arrivals[port.Port] = t.behind(own, port.Port)
			}
		}
		for to, destination := range t.bridges {
			for in, from := range arrivals {
				h := hop{from: from, own: own, to: to}
				var ends []int
				if h.decision, ends = t.Forward(bridge, model.Frame{Bridge: t.Bridges[destination].ID, Address: to}, in, nil); len(ends) > 0 {
					h.next = t.addresses[t.Ends[ends[0]].Bridge]
				}
				hops = append(hops, h)
			}
		}
	}
	return hops
}

func (h hop) interpret(w *world) {
	w.set(map[string]any{"from": h.from, "own": h.own, "next": h.next, "to": h.to, "port": int(h.decision.Port)})
}

func (h hop) String() string {
	return fmt.Sprintf("%s → %s → %s for %s (%s)", h.from, h.own, h.next, h.to, h.decision.Why)
}

// failure names the first of a theorem's hypotheses and conclusion that is false, and where.
func (w *world) failure(where any) error {
	for _, name := range []string{"hypotheses", "conclusion"} {
		if !w.holds(name) {
			return fmt.Errorf("%s: false at %v", name, where)
		}
	}
	return nil
}
