package local

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/loopfree/loopfree/checker/internal/search"
	"github.com/loopfree/loopfree/checker/internal/toy"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/model"
)

const mazeStates = 3

// maze forwards at random, by its state, the frame and the port that it came in on. A hello takes it
// to its next state, and the first bridge to another address.
type maze struct {
	seed   uint64
	traits model.Traits
}

func (m maze) Traits() model.Traits                     { return m.traits }
func (maze) Start(model.Bridge, *model.Outbox[int]) int { return 0 }

func (maze) Step(_ model.Bridge, s int, _ model.Event[int], _ *model.Outbox[int]) int {
	return (s + 1) % mazeStates
}

func (m maze) View(b model.Bridge, s int) model.View {
	view := model.View{Plane: mazePlane{m.seed + uint64(b.ID)*mazeStates + uint64(s), len(b.Ports)}}
	if b.ID%(1<<48) == 0 {
		view.Address = model.NewAddress(b.ID, uint8(1+s))
	}
	return view
}

type mazePlane struct {
	seed  uint64
	ports int
}

func (p mazePlane) Forward(f model.Frame, in model.Port) (d model.Decision) {
	key := uint64(f.Bridge)<<16 | uint64(in)
	if f.Address.Valid() {
		key += uint64(f.Address.Level(0)) << 8
	}
	rng := rand.New(rand.NewPCG(p.seed, key))
	for port := range model.Port(p.ports) {
		if rng.IntN(5) < 2 {
			d.Flood = append(d.Flood, port+1)
		}
	}
	return d
}

func TestLoopTestAgreesWithTryingEveryCombination(t *testing.T) {
	outcomes := map[bool]int{}
	rapid.Check(t, func(t *rapid.T) {
		links := rapid.SampledFrom([]string{"ring:3", "ring:4", triangleTail, "0-1,0-1,1-1"}).Draw(t, "links")
		rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		for _, traits := range []model.Traits{
			{Unicast: model.ByAddress, Broadcast: model.NoBroadcast},
			{Unicast: model.Flooded, Broadcast: model.PerSource},
			{Unicast: model.Flooded, Broadcast: model.SharedTree},
		} {
			protocol := maze{rng.Uint64(), traits}
			definition := model.Define(model.Info{Name: "maze"}, func(model.Settings) model.Protocol[int, int] { return protocol })
			q := toy.Ask(t, toy.Configure(t, model.Catalogue{definition.Deterministic()}, "maze"), links, system.Scenario{Cold: true}, "loop-free")
			e := newEngine(context.Background(), q, q.System)
			w := &goal{Property: q.Properties[0], monitor: search.NewMonitor(e.Ctx, e.sys, e.runner, q.Properties[0])}
			p := randomProduct(e, rng)
			d := p.everything()
			want := slices.ContainsFunc(e.solutions(p, d), func(s system.State) bool {
				return w.Check(e.runner.Snapshot(s, system.PlanesOnly)) != nil
			})
			if got := e.narrowAll(p, d) && e.findLoop(w, p, d) != nil; got != want {
				t.Fatalf("with %+v a loop is found: %v, and there is one: %v", traits, got, want)
			}
			outcomes[want]++
		}
	})
	if outcomes[true] < 30 || outcomes[false] < 30 {
		t.Errorf("the outcomes were %v", outcomes)
	}
}

// randomProduct pairs the states of a maze at random.
func randomProduct(e *engine, rng *rand.Rand) *product {
	p := &product{base: e.sys.Start(), values: make([][]uint32, len(e.sys.Bridges)), pairs: make([]relation, len(e.sys.Ends))}
	for bridge := range p.values {
		value := p.base[e.sys.BridgeSlot(bridge)]
		for range mazeStates {
			p.values[bridge] = append(p.values[bridge], value)
			value = e.reaction(value, system.Input{Bridge: bridge, End: noEnd, Event: model.Hello}).next
		}
	}
	for end, at := range e.sys.Ends {
		if end > at.Peer {
			continue
		}
		p.pairs[end], p.pairs[at.Peer] = make(relation, mazeStates), make(relation, mazeStates)
		for pair := range mazeStates * mazeStates {
			if u, v := pair/mazeStates, pair%mazeStates; rng.IntN(3) > 0 && (u == v || at.Bridge != e.sys.Across(end)) {
				p.pairs[end][u].add(v)
				p.pairs[at.Peer][v].add(u)
			}
		}
	}
	return p
}

// solutions tries every combination of positions.
func (e *engine) solutions(p *product, d domains) (all []system.State) {
	if bridge := slices.IndexFunc(d, func(s set) bool { return s.size() > 1 }); bridge >= 0 {
		for position := range d[bridge].all() {
			one := slices.Clone(d)
			one[bridge] = nil
			one[bridge].add(position)
			all = append(all, e.solutions(p, one)...)
		}
		return all
	}
	for end, pairs := range p.pairs {
		if pairs != nil && !pairs[d[e.sys.Across(end)].first()].has(d[e.sys.Ends[end].Bridge].first()) {
			return nil
		}
	}
	return []system.State{e.sample(p, d)}
}
