// Package rip is an example of a protocol that only a race can break: a distance vector with split
// horizon, poisoned reverse and triggered updates, as in Malkin, "RIP Version 2" (RFC 2453), section 3.4.
//
// On 0-1,1-2,1-3,2-3, cut 0–1. If nothing else is under way, the bad news reaches everyone and no frame
// loops. If 3's periodic update is on its way to 2 meanwhile, 2 takes it for another way to 0.
package rip

import (
	"fmt"
	"maps"
	"slices"

	"github.com/loopfree/loopfree/model"
)

const infinity = 16

// Definition returns the protocol "rip".
func Definition() model.Definition {
	info := model.Info{Name: "rip", Summary: "A distance vector with poisoned reverse and triggered updates"}
	return model.Define(info, func(model.Settings) model.Protocol[table, update] { return protocol{} })
}

// table is a router's state, and its data plane.
type table map[model.BridgeID]route

// route has no port if it is to the router itself.
type route struct {
	port model.Port
	hops int
}

// update is one entry of a response.
type update struct {
	to   model.BridgeID
	hops int
}

// Snapshot lets a later update about a destination replace one that is still waiting.
func (u update) Snapshot() (model.Stream, bool) { return model.Stream{Instance: uint64(u.to)}, true }

func (u update) Describe(name model.Names) string {
	if u.hops == infinity {
		return fmt.Sprintf("update (%s is unreachable)", name(u.to))
	}
	return fmt.Sprintf("update (%s at distance %d)", name(u.to), u.hops)
}

type protocol struct{}

func (protocol) Traits() model.Traits {
	return model.Traits{Broadcast: model.NoBroadcast, Sliced: true}
}

func (protocol) Start(b model.Bridge, out *model.Outbox[update]) table {
	t := table{}
	if b.Tracks(model.BridgeSlice(b.ID)) {
		t[b.ID] = route{}
		t.announce(b, b.ID, out)
	}
	return t
}

func (protocol) Step(b model.Bridge, old table, e model.Event[update], out *model.Outbox[update]) table {
	t := maps.Clone(old)
	if e.Kind == model.Receive {
		offer := route{e.Port, min(e.Message.hops+1, infinity)}
		// The next hop is believed even if its news is bad.
		if current, known := t[e.Message.to]; !known || current.port == e.Port || offer.hops < current.hops {
			t[e.Message.to] = offer
		}
	}
	for _, to := range t.destinations() {
		if e.Kind == model.LinkDown && t[to].port == e.Port {
			t[to] = route{e.Port, infinity}
		}
		if e.Kind == model.Hello || t[to] != old[to] {
			t.announce(b, to, out)
		}
	}
	return t
}

func (t table) destinations() []model.BridgeID { return slices.Sorted(maps.Keys(t)) }

// announce tells every neighbour of a route, and poisons it towards its own next hop.
func (t table) announce(b model.Bridge, to model.BridgeID, out *model.Outbox[update]) {
	for _, p := range b.Ports {
		if p.Port == t[to].port {
			out.Send(p.Port, update{to, infinity})
		} else {
			out.Send(p.Port, update{to, t[to].hops})
		}
	}
}

func (protocol) View(_ model.Bridge, t table) model.View {
	view := model.View{Plane: t}
	for _, to := range t.destinations() {
		if r := t[to]; r.port != model.NoPort && r.hops < infinity {
			view.Routes = append(view.Routes, model.Route{Kind: model.TableRoute, To: to, Port: r.port, Hops: r.hops, MaxHops: infinity - 1})
		}
	}
	return view
}

func (t table) Forward(f model.Frame, _ model.Port) model.Decision {
	switch r, known := t[f.Bridge]; {
	case !known || r.hops == infinity:
		return model.Decision{Why: "it has no route"}
	case r.port == model.NoPort:
		return model.Decision{Deliver: true}
	default:
		return model.Decision{Port: r.port, Why: "its route goes that way"}
	}
}
