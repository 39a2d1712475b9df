// Package elect is the teaching and benchmark model: a root election by distance vector, with no
// handshake and no timers. It has no publication of its own: it is the election of IEEE Std 802.1D-2004,
// "Media Access Control (MAC) Bridges", 17.6, cut down to a root and a hop count.
//
// To build on it, configure its definition and wrap the [model.Machine], whose states are of type [State].
package elect

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/loopfree/loopfree/model"
)

// infinity is the cost at which a vector stops counting.
const infinity = 32

// Definition returns the protocol "elect", which has no options.
func Definition() model.Definition {
	info := model.Info{Name: "elect", Summary: "Root election by bare distance vector, for teaching and benchmarks", Messages: []string{"root"}}
	return model.Define(info, func(model.Settings) model.Protocol[State, vector] { return protocol{} }).Deterministic()
}

// vector is a way to a root. It is also the only message.
type vector struct {
	root model.BridgeID
	cost int
}

func (v vector) Snapshot() (model.Stream, bool) { return model.Stream{Kind: "vector"}, true }

func (v vector) Describe(name model.Names) string {
	return fmt.Sprintf("root %s at cost %d", name(v.root), v.cost)
}

// State is what each port has heard last.
type State struct{ ports []port }

// Heard returns the last vector on the port at an index of [model.Bridge.Ports], if it has one.
func (s State) Heard(i int) (root model.BridgeID, cost int, ok bool) {
	p := s.ports[i]
	return p.heard.root, p.heard.cost, p.hasHeard
}

type port struct {
	heard    vector
	hasHeard bool
	down     bool
}

type protocol struct{}

func (protocol) Traits() model.Traits {
	return model.Traits{Unicast: model.ToRoot, Broadcast: model.NoBroadcast}
}

// best returns the bridge's vector and the lowest port that gives it.
func best(b model.Bridge, s State) (vector, model.Port) {
	least, via := vector{root: b.ID}, model.NoPort
	for i, p := range s.ports {
		v := vector{p.heard.root, p.heard.cost + 1}
		if p.hasHeard && v.cost < infinity && cmp.Or(cmp.Compare(v.root, least.root), v.cost-least.cost) < 0 {
			least, via = v, b.Ports[i].Port
		}
	}
	return least, via
}

func announce(b model.Bridge, s State, out *model.Outbox[vector]) {
	v, _ := best(b, s)
	for i, p := range b.Ports {
		if !s.ports[i].down {
			out.Send(p.Port, v)
		}
	}
}

func (protocol) Start(b model.Bridge, out *model.Outbox[vector]) State {
	s := State{make([]port, len(b.Ports))}
	announce(b, s, out)
	return s
}

func (protocol) Step(b model.Bridge, s State, e model.Event[vector], out *model.Outbox[vector]) State {
	before, _ := best(b, s)
	s.ports = slices.Clone(s.ports)
	switch e.Kind {
	case model.Receive:
		s.ports[b.Index(e.Port)] = port{heard: e.Message, hasHeard: true}
	case model.LinkDown:
		s.ports[b.Index(e.Port)] = port{down: true}
	case model.LinkUp:
		s.ports[b.Index(e.Port)] = port{}
		out.Send(e.Port, before)
	}
	if after, _ := best(b, s); after != before {
		announce(b, s, out)
	}
	return s
}

func (protocol) View(b model.Bridge, s State) model.View {
	v, via := best(b, s)
	view := model.View{
		Plane: plane{self: b.ID, root: v.root, via: via},
		Tree:  model.Tree{Root: v.root, Cost: uint32(v.cost), Ports: make([]model.PortStatus, len(b.Ports))},
	}
	for i, p := range b.Ports {
		status := model.PortStatus{Port: p.Port, Role: model.Designated, State: model.Forwarding}
		if s.ports[i].down {
			status = model.PortStatus{Port: p.Port}
		} else if p.Port == via {
			status.Role = model.Root
		}
		view.Tree.Ports[i] = status
	}
	if via != model.NoPort {
		view.Routes = []model.Route{{Kind: model.TreeRoute, To: v.root, Port: via, Hops: v.cost, MaxHops: infinity - 1}}
	}
	return view
}

type plane struct {
	self, root model.BridgeID
	via        model.Port
}

func (p plane) Forward(f model.Frame, _ model.Port) model.Decision {
	switch f.Bridge {
	case p.self:
		return model.Decision{Deliver: true, Why: "it is the destination"}
	case p.root:
		return model.Decision{Port: p.via, Why: "that port has the best vector for the root"}
	}
	return model.Decision{Why: "the destination is not its root"}
}
