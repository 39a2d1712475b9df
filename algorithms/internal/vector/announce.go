package vector

import (
	"slices"

	"github.com/loopfree/loopfree/model"
)

// announcement returns what the neighbour on a link is told about a route: its length, or that
// there is none. Routes with a down-up turn at this bridge are filtered (section 4.1), so it offers
// nothing until it knows which turns that neighbour's frames make.
func (p *Protocol) announcement(s *State, i int, to model.Address, r route) entry {
	listener := &s.neighbours[i]
	if !r.to.Valid() || !listener.known() {
		return withdrawal(to)
	}
	if r.link != noLink {
		next := &s.neighbours[r.link]
		splitHorizon := next.is(listener.Peer)
		if splitHorizon || !p.rules.Relays(to) || listener.Above && next.Above && !p.rules.Excuses(next.Address, to) {
			return withdrawal(to)
		}
	}
	return entry{to: to, cost: r.cost, hops: r.hops}
}

// announcements returns each link's whole vector.
func (p *Protocol) announcements(s *State) [][]entry {
	vectors, routes := make([][]entry, len(s.neighbours)), p.routes(s)
	entries := make([]entry, 0, len(routes))
	for i := range vectors {
		entries = entries[:0]
		for _, r := range routes {
			if e := p.announcement(s, i, r.to, r); !e.withdrawn {
				entries = append(entries, e)
			}
		}
		vectors[i] = slices.Concat(entries) // nil if empty
	}
	return vectors
}

// sendVectors sends a hello's vectors. A bridge without an address sends them too, so that a
// neighbour which missed the loss of that address does not keep its routes for ever.
func (p *Protocol) sendVectors(b model.Bridge, s State, out *model.Outbox[any]) {
	for i, entries := range p.announcements(&s) {
		if s.base.Up(i) {
			out.Send(b.Ports[i].Port, vector{s.self(b), entries, s.echo(i)})
		}
	}
}

// sendUpdates tells each neighbour what changed routes mean for it.
func (p *Protocol) sendUpdates(b model.Bridge, s *State, changes []change, out *model.Outbox[any]) {
	for i, port := range b.Ports {
		var entries []entry
		for _, c := range changes {
			if now := p.announcement(s, i, c.to, c.now); now != p.announcement(s, i, c.to, c.old) {
				entries = append(entries, now)
			}
		}
		if entries != nil {
			out.Send(port.Port, update{s.base.Address(), entries})
		}
	}
}
