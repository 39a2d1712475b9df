// Package rip is a distance vector with poisoned reverse and triggered updates, as in G. Malkin,
// "RIP Version 2" (RFC 2453), section 3.4. Only a race makes it count to infinity.
package rip

import (
	"maps"
	"slices"

	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/network"
)

// Infinity is the distance of what cannot be reached.
const Infinity = 16

// Update is one entry of a response.
type Update struct {
	To   model.BridgeID
	Hops int
}

// Snapshot lets an update replace one about the same destination that is still waiting.
func (u Update) Snapshot() (model.Stream, bool) { return model.Stream{Instance: uint64(u.To)}, true }

type table map[model.BridgeID]model.Route // a router's state, and its data plane
type protocol struct{ hearsBadNews bool }

// Definition returns the protocol "rip".
func Definition() model.Definition {
	fault := model.Option{Name: "bad-news", Summary: "Seeded fault: a next hop's is ignored", Choices: []string{"heard", "ignored"}}
	info := model.Info{Name: "rip", Summary: "A distance vector with poisoned reverse", Options: []model.Option{fault}}
	return model.Define(info, func(s model.Settings) model.Protocol[table, Update] { return protocol{s["bad-news"] == "heard"} })
}

func (protocol) Traits() model.Traits {
	return model.Traits{Broadcast: model.NoBroadcast, Sliced: true}
}

func (p protocol) Start(b model.Bridge, out *model.Outbox[Update]) table {
	if !b.Tracks(model.BridgeSlice(b.ID)) {
		return table{}
	}
	return p.Step(b, table{b.ID: {}}, model.Event[Update]{Kind: model.Hello}, out)
}

func (p protocol) Step(b model.Bridge, old table, e model.Event[Update], out *model.Outbox[Update]) table {
	t, offer := maps.Clone(old), model.Route{Port: e.Port, Hops: min(e.Message.Hops+1, Infinity)}
	if r, known := t[e.Message.To]; e.Kind == model.Receive && (!known || offer.Hops < r.Hops || r.Port == e.Port && p.hearsBadNews) {
		t[e.Message.To] = offer
	}
	for _, to := range slices.Sorted(maps.Keys(t)) {
		if e.Kind == model.LinkDown && t[to].Port == e.Port {
			t[to] = model.Route{Port: e.Port, Hops: Infinity}
		}
		for _, link := range b.Ports {
			if due := e.Kind == model.Hello || t[to] != old[to]; due && link.Port == t[to].Port {
				out.Send(link.Port, Update{to, Infinity}) // poisoned reverse
			} else if due {
				out.Send(link.Port, Update{to, t[to].Hops})
			}
		}
	}
	return t
}

func (protocol) View(_ model.Bridge, t table) model.View {
	view := model.View{Plane: t}
	for _, to := range slices.Sorted(maps.Keys(t)) {
		if r := t[to]; r.Hops > 0 && r.Hops < Infinity {
			view.Routes = append(view.Routes, model.Route{To: to, Port: r.Port, Hops: r.Hops, MaxHops: Infinity - 1})
		}
	}
	return view
}

func (t table) Forward(f model.Frame, _ model.Port) model.Decision {
	if r, known := t[f.Bridge]; known && r.Hops < Infinity {
		return model.Decision{Port: r.Port, Deliver: r.Hops == 0}
	}
	return model.Decision{Why: "it has no route"}
}

// OneMore is the property that, in the end, each route is one hop longer than its next hop's.
func OneMore() invariants.Property {
	return invariants.Property{Name: "one-more", Summary: "A route is one hop longer than its next hop's", Protocol: "rip",
		Scope: invariants.ConvergedStates, Lens: network.PrivateStates, Sliceable: true, Check: func(s *network.Snapshot) *invariants.Violation {
			for end, at := range s.Ends {
				own, _ := network.StateOf[table](s, at.Bridge)
				next, _ := network.StateOf[table](s, s.Across(end))
				for to, r := range own {
					if r.Port == at.Port && r.Hops < Infinity && r.Hops != next[to].Hops+1 {
						return &invariants.Violation{Summary: s.Name(at.Bridge) + " has a stale route"}
					}
				}
			}
			return nil
		}}
}
