package cli_test

import (
	"time"

	"github.com/loopfree/loopfree/cmd/verify/cli"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/network"
)

// designs holds protocols as a designer might first write them.
func designs() cli.Extras {
	mistakes := model.Option{Name: "mistake", Choices: []string{"count", "log", "echo", "late-echo", "flood", "flap"}}
	return cli.Extras{
		Protocols: model.Catalogue{
			model.Define(model.Info{Name: "draft", Options: []model.Option{mistakes}},
				func(s model.Settings) model.Protocol[draftState, note] { return draft(s["mistake"]) }).Deterministic(),
			model.Define(model.Info{
				Name: "lease", Events: []string{"claim"}, Timers: []string{"hold"}, Choices: []string{"<term>"}, Messages: []string{"grant", "grants", "revoke"},
			}, func(model.Settings) model.Protocol[leaseState, any] { return lease{} }).Deterministic(),
		},
		Properties: invariants.Catalogue{{Name: "forgets", Lens: network.PrivateStates, Check: func(s *network.Snapshot) *invariants.Violation {
			if state, _ := network.StateOf[leaseState](s, 0); state.restored {
				return &invariants.Violation{Summary: "a lease has outlived a restart"}
			}
			return nil
		}}},
	}
}

// draft makes the mistake that it names.
type draft string

type draftState struct {
	hellos int
	log    []model.Port
	bit    bool
	cost   uint32
}

type note struct {
	from model.BridgeID
	bit  bool
}

func (p draft) Start(b model.Bridge, out *model.Outbox[note]) draftState {
	if p == "echo" {
		out.Send(b.Ports[0].Port, note{from: b.ID})
	}
	return draftState{}
}

func (p draft) Step(b model.Bridge, s draftState, e model.Event[note], out *model.Outbox[note]) draftState {
	switch {
	case e.Kind == model.Hello && p == "count":
		s.hellos++
	case e.Kind == model.Hello && p == "log":
		s.log = append(model.Clone(s.log), 0)
	case e.Kind == model.Tick && p == "flap":
		s.bit, s.cost = !s.bit, 1-s.cost
	case e.Kind == model.LinkDown && (p == "late-echo" || p == "flood"):
		for _, port := range b.Ports {
			out.Send(port.Port, note{from: b.ID})
		}
	case e.Kind == model.Receive:
		s.bit = !s.bit
		out.Send(e.Port, note{b.ID, s.bit})
		if p == "flood" {
			out.Send(e.Port, note{b.ID, !s.bit})
		}
	}
	return s
}

func (draft) View(b model.Bridge, s draftState) model.View {
	return model.View{Tree: model.Tree{Root: b.ID, Cost: s.cost, Ports: []model.PortStatus{}}}
}

// lease uses a timer, a choice, an event of its own and stable storage.
type lease struct{}

type leaseState struct {
	holder   model.BridgeID
	restored bool
}

type grant struct{ to model.BridgeID }

func (lease) Start(b model.Bridge, _ *model.Outbox[any]) leaseState {
	return leaseState{restored: b.Kept != nil}
}

func (lease) Step(b model.Bridge, s leaseState, e model.Event[any], out *model.Outbox[any]) leaseState {
	switch e.Kind {
	case model.Command:
		s.holder = b.ID
		b.SetTimer("hold", model.Choose(b, "<term>", time.Second, time.Minute))
		out.Send(b.Ports[0].Port, grant{b.ID})
	case model.Timeout:
		b.Keep(s.holder)
	}
	return s
}

func (lease) View(model.Bridge, leaseState) model.View { return model.View{} }
