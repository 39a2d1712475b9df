package measure

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/loopfree/loopfree/algorithms"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/topology"
)

// drawNetwork returns a network that may have unequal costs, parallel links, self-loops, several
// parts, transit bridges, priorities, and gaps in its port numbers.
func drawNetwork(t *rapid.T, most int) *topology.Topology {
	rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
	n := 1 + max(rng.IntN(most), rng.IntN(most))
	net := topology.Random(rng, n, n-1+rng.IntN(n+1))
	for range rapid.IntRange(0, 3).Draw(t, "links added") {
		net.Links = append(net.Links, topology.Link{A: topology.End{Bridge: rng.IntN(n)}, B: topology.End{Bridge: rng.IntN(n)}})
	}
	net.Links = net.Links[min(len(net.Links), rapid.IntRange(0, 2).Draw(t, "links removed")):]
	if len(net.Links) > 0 && rapid.Bool().Draw(t, "doubled link") {
		net.Links = append(net.Links, net.Links[rng.IntN(len(net.Links))])
	}
	dearest, ports := rapid.SampledFrom([]int{1, 3, 20}).Draw(t, "dearest"), make([]model.Port, n)
	// Each end is plugged in on its own, so that parallel links may cross.
	for _, i := range rng.Perm(2 * len(net.Links)) {
		link := &net.Links[i/2]
		end := []*topology.End{&link.A, &link.B}[i%2]
		ports[end.Bridge] += model.Port(1 + rng.IntN(2))
		end.Port, link.Cost = ports[end.Bridge], uint32(1+rng.IntN(dearest))
	}
	for i, id := range rng.Perm(n) {
		b := &net.Bridges[i]
		b.ID, b.Transit, b.Priority = uint64(id), rng.IntN(8) == 0, uint16(4096*min(2, rng.IntN(8)))
	}
	return net
}

func formulaOf(name string) formula { return formulas[definitionOf(name).Formula] }

func definitionOf(name string) model.Definition {
	catalogue := algorithms.All()
	return catalogue[slices.IndexFunc(catalogue, func(d model.Definition) bool { return d.Name == name })]
}

// drawProtocol gives a value to every option that the formula claims to follow.
func drawProtocol(t *rapid.T, name string) Protocol {
	p := Protocol{name, model.Settings{}}
	for _, option := range definitionOf(name).Options {
		if !slices.Contains(formulaOf(name).options, option.Name) {
			continue
		}
		values := option.Choices
		if values == nil {
			values = []string{"1", "1", "0.5", "0.001", "0.3333", "2", "100"}
		}
		p.Settings[option.Name] = rapid.SampledFrom(values).Draw(t, option.Name)
	}
	return p
}

func compareWithMessages(t *rapid.T, p Protocol, net *topology.Topology) {
	g := newGraph(net)
	g.batchWidth = rapid.SampledFrom([]int{widestBatch, 3}).Draw(t, "batch")
	if rapid.IntRange(0, 3).Draw(t, "traffic") == 3 {
		g.drawFlows(2, rand.New(rand.NewPCG(1, 1)))
	}
	spanning := newTree(g, rapid.Int32Range(none, g.size()-1).Draw(t, "root"))
	if formulaOf(p.Name).rootless {
		spanning = newTree(g, none)
	}
	var turns [2]float64
	var flows [2]*traffic
	for i, simulate := range []bool{false, true} {
		m, err := Job{Catalogue: algorithms.All(), Simulate: simulate}.plan(p, g)
		if err != nil || m.simulated != simulate {
			t.Fatalf("%s is not measured as asked: %v", p, err)
		}
		state, err := m.tables(t.Context(), spanning)
		if err != nil {
			t.Fatal(err)
		}
		turns[i] = state.prohibitedTurns
		if flows[i], err = state.traffic(t.Context()); err != nil {
			t.Fatal(err)
		}
	}
	a, b := flows[0], flows[1]
	if math.Abs(turns[0]-turns[1]) > 1e-9 || a.delivered != b.delivered || !slices.Equal(a.load, b.load) || !slices.Equal(a.lost, b.lost) {
		t.Fatalf("%s on %+v\ncomputed:  %v turns, %d delivered, loads %v\nconverged: %v turns, %d delivered, loads %v",
			p, net, turns[0], a.delivered, a.load, turns[1], b.delivered, b.load)
	}
}

func TestFormulasEqualWhatTheMessagesConvergeTo(t *testing.T) {
	var tested []string
	for _, definition := range algorithms.All() {
		name, most := definition.Name, 10
		if definition.Formula == "" {
			continue
		}
		tested = append(tested, name)
		if formulaOf(name).rootless || formulaOf(name).treeOnly {
			most = 5 // Their trees are also under all the others.
		}
		t.Run(name, rapid.MakeCheck(func(t *rapid.T) { compareWithMessages(t, drawProtocol(t, name), drawNetwork(t, most)) }))
	}
	for _, name := range []string{"rstp", "cstp", "updown", "hurp", "tre", "tre+", "amstp", "nrstp"} {
		if !slices.Contains(tested, name) {
			t.Errorf("%s no longer declares a formula", name)
		}
	}
}

// Networks too large to converge here are where long routes and several batches meet.
func TestBatchesEqualOneSearchForEachDestination(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := drawProtocol(t, "hurp")
		p.Settings["k"], p.Settings["metric"] = "1", "hops"
		build := rapid.SampledFrom([]func(*tree, model.Settings) *upDown{newHURP, newUpDown}).Draw(t, "protocol")
		u := build(newTree(newGraph(drawNetwork(t, 150)), none), p.Settings)
		batched, _ := u.trafficByHops(t.Context())
		single, _ := u.trafficByCost(t.Context())
		if !slices.Equal(batched.load, single.load) || batched.delivered != single.delivered || batched.longest != single.longest {
			t.Fatalf("%s: batches give %+v, and single searches %+v", p, batched, single)
		}
	})
}
