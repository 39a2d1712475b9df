package invariants_test

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/edge"
	"github.com/loopfree/loopfree/model/network"
	"github.com/loopfree/loopfree/model/topology"
)

// arbitraryEdge floods on whatever ports it is given.
type arbitraryEdge struct {
	self   model.BridgeID
	inCore bool
	access []model.Port
	core   map[model.Frame][]model.Port
}

func floodOn(ports []model.Port, in model.Port) model.Decision {
	if in != model.NoPort && !slices.Contains(ports, in) {
		return model.Decision{}
	}
	return model.Decision{Deliver: true, Flood: ports}
}

func (p arbitraryEdge) Bare(in model.Port) model.Decision { return floodOn(p.access, in) }

func (p arbitraryEdge) Forward(f model.Frame, in model.Port) model.Decision {
	decision := floodOn(p.core[f], in)
	decision.Deliver = decision.Deliver && (f.Broadcast || f.Bridge == p.self)
	return decision
}

func (p arbitraryEdge) Directory() edge.Directory {
	return edge.Directory{InCore: p.inCore, Self: model.Frame{Bridge: p.self}}
}

// crossesTwice tries every way of one copy. Outer is nil for a bare frame.
func crossesTwice(s *network.Snapshot, bridge int, in model.Port, outer *model.Frame, crossed []int) bool {
	p := s.Views[bridge].Plane.(arbitraryEdge)
	send := func(decision model.Decision, in model.Port, outer *model.Frame) bool {
		return slices.ContainsFunc(s.Send(bridge, decision, in, nil), func(end int) bool {
			return slices.Contains(crossed, end) || crossesTwice(s, s.Ends[end].Bridge, s.Ends[end].Port, outer, append(crossed, end))
		})
	}
	if outer != nil {
		decision := p.Forward(*outer, in)
		return send(decision, in, outer) || decision.Deliver && send(p.Bare(model.NoPort), model.NoPort, nil)
	}
	headers := []model.Frame{{Broadcast: true, Bridge: p.self}}
	for _, view := range s.Views {
		if other := view.Plane.(arbitraryEdge); other.inCore {
			headers = append(headers, model.Frame{Bridge: other.self})
		}
	}
	return send(p.Bare(in), in, nil) || p.inCore && p.Bare(in).Deliver &&
		slices.ContainsFunc(headers, func(f model.Frame) bool { return send(p.Forward(f, model.NoPort), model.NoPort, &f) })
}

func TestLoopsThroughEncapsulationMatchANaiveSearch(t *testing.T) {
	links, err := topology.Parse("0-1,1-2,2-3,3-0,0-2")
	if err != nil {
		t.Fatal(err)
	}
	rapid.Check(t, func(t *rapid.T) {
		s := &network.Snapshot{
			Wiring: network.NewWiring(links), Working: slices.Repeat([]bool{true}, len(links.Links)), Traits: model.Traits{Encapsulates: true},
		}
		for _, b := range s.Bridges {
			ports := rapid.SliceOfDistinct(rapid.Map(rapid.SampledFrom(b.Ports), func(i model.Interface) model.Port { return i.Port }), rapid.ID)
			p := arbitraryEdge{b.ID, rapid.Bool().Draw(t, "in core"), ports.Draw(t, "access"), map[model.Frame][]model.Port{}}
			for _, other := range s.Bridges {
				p.core[model.Frame{Bridge: other.ID}] = ports.Draw(t, "unicast")
				p.core[model.Frame{Broadcast: true, Bridge: other.ID}] = ports.Draw(t, "broadcast")
			}
			s.Views = append(s.Views, &model.View{Plane: p})
		}
		s.Start = s.Views
		want := false
		for bridge := range s.Bridges {
			want = want || crossesTwice(s, bridge, model.NoPort, nil, nil)
		}
		if v := invariants.LoopFree().Check(s); (v != nil) != want {
			t.Fatalf("got %+v, but the naive search says %t", v, want)
		}
	})
}
