package examples_test

import (
	"slices"
	"testing"

	"github.com/loopfree/loopfree/algorithms/cstp"
	"github.com/loopfree/loopfree/checker/checktest"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/network"
)

// shortcut is CSTP, except that a frame for a neighbour goes straight there. It takes Traits from the layer.
type shortcut struct{ cstp.Layer }

func shortcutDefinition() model.Definition {
	info := model.Info{Name: "shortcut", Summary: "CSTP with direct delivery to neighbours", Options: cstp.Options()}
	return model.Define(info, func(s model.Settings) model.Protocol[state, any] { return shortcut{cstp.New(s)} })
}

type state struct {
	base       cstp.State
	neighbours []model.Address // as in model.Bridge.Ports
}

// hello gives the sender's address.
type hello struct{ from model.Address }

func (hello) Snapshot() (model.Stream, bool) { return model.Stream{Kind: "hello"}, true }

func (p shortcut) Start(b model.Bridge, out *model.Outbox[any]) state {
	return state{p.Layer.Start(b, out), make([]model.Address, len(b.Ports))}
}

func (p shortcut) Step(b model.Bridge, s state, e model.Event[any], out *model.Outbox[any]) state {
	s.neighbours = slices.Clone(s.neighbours)
	if m, ok := e.Message.(hello); ok {
		s.neighbours[b.Index(e.Port)] = m.from
		return s
	}
	var reconfigured bool
	s.base, reconfigured = p.Layer.Step(b, s.base, e, out)
	for i, port := range b.Ports {
		if reconfigured || !s.base.Up(i) {
			s.neighbours[i] = model.Address{}
		}
		if e.Kind == model.Hello && s.base.Up(i) {
			out.Send(port.Port, hello{s.base.Address()})
		}
	}
	return s
}

func (p shortcut) View(b model.Bridge, s state) model.View {
	view, tree := p.Layer.View(b, s.base)
	if tree != nil {
		view.Plane = plane{tree, b.Ports, s.neighbours}
	}
	return view
}

type plane struct {
	tree       *cstp.Plane
	ports      []model.Interface
	neighbours []model.Address
}

func (p plane) Forward(f model.Frame, in model.Port) model.Decision {
	if i := slices.Index(p.neighbours, f.Address); i >= 0 && p.tree.Routable(f) && !p.tree.Stray(f, in) {
		return model.Decision{Port: p.ports[i].Port, Why: "the destination is its neighbour"}
	}
	return p.tree.Forward(f, in)
}

func TestAProtocolOnCSTPSurvivesTheLossOfACrossLink(t *testing.T) {
	for _, levels := range []string{"levels=6", "levels=1"} {
		job := checktest.Job(t, shortcutDefinition(), "0-1,0-2,1-2,2-3", levels)
		job.Scenario.FailOnly = "cross"
		job.Properties = invariants.Catalogue{invariants.LoopFree(), invariants.Connectivity(), invariants.Converges()}
		checktest.HoldsNonVacuously(t, job)
	}
}

func TestAProtocolOnCSTPTakesItsShortcut(t *testing.T) {
	job := checktest.Job(t, shortcutDefinition(), "0-1,0-2,1-2")
	s, err := network.Converge(t.Context(), network.Setup{Machine: job.Machine, Topology: job.Topology})
	if err != nil {
		t.Fatal(err)
	}
	const crossLink = 2
	if got := s.Views[1].Plane.Forward(model.Frame{Address: s.Views[2].Address}, model.NoPort); got.Port != crossLink {
		t.Errorf("a frame from 1 for 2 gets %+v", got)
	}
}

func TestAProtocolOnCSTPInheritsItsLoop(t *testing.T) {
	job := checktest.Job(t, shortcutDefinition(), "0-1,1-2,1-3,2-3")
	job.Scenario.LinkFailures, job.Scenario.FailLinks = 0, []string{"0,1"}
	job.Properties = invariants.Catalogue{invariants.LoopFree()}
	checktest.Violates(t, job)
}
