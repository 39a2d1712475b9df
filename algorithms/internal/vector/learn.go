package vector

import (
	"slices"

	"github.com/loopfree/loopfree/model"
)

// route is the offer that a bridge uses for an address. It is zero if there is none.
type route struct {
	to model.Address
	offer
}

// change is a route that a step replaced.
type change struct {
	to       model.Address
	old, now route
}

// best picks the route among offers, which are in order of preference.
func (p *Protocol) best(s *State, to model.Address, offers []offer) route {
	most := p.maxHops(s.base.Address(), to)
	for _, o := range offers {
		if o.hops <= most {
			return route{to, o}
		}
	}
	return route{}
}

// routes lists the routes in use.
func (p *Protocol) routes(s *State) []route {
	routes := make([]route, 0, s.table.size())
	for to, offers := range s.table.all() {
		if r := p.best(s, to, offers); r.to.Valid() {
			routes = append(routes, r)
		}
	}
	return routes
}

// prefers puts the cheaper offer first, then a cross link (section 4.1), then the lower port.
func (s *State) prefers(a, b offer) bool {
	if a.cost != b.cost {
		return a.cost < b.cost
	}
	if tree := s.neighbours[a.link].Tree; tree != s.neighbours[b.link].Tree {
		return !tree
	}
	return a.link < b.link
}

// hearVector replaces all that a bridge has heard on a link.
func (p *Protocol) hearVector(b model.Bridge, s State, i int, v vector, out *model.Outbox[any]) State {
	old, n := s, p.meet(b, &s, i, v.from)
	if !n.known() {
		v.entries = nil
	}
	if n == s.neighbours[i] {
		changes := p.learn(b, &s, i, difference(p.heard(b, &s, i, len(v.entries)), v.entries))
		p.sendUpdates(b, &s, changes, out)
		return s
	}
	// Another bridge's offers say nothing about this one's, even where the numbers agree.
	p.learn(b, &s, i, difference(p.heard(b, &s, i, 0), nil))
	s.setNeighbour(i, n)
	p.learn(b, &s, i, v.entries)
	before, after := p.announcements(&old), p.announcements(&s)
	for j, port := range b.Ports {
		if entries := difference(before[j], after[j]); entries != nil && s.base.Up(j) {
			out.Send(port.Port, update{s.base.Address(), entries})
		}
	}
	return s
}

// hearUpdate amends a neighbour's vector. If the bridge has none, it waits for the next hello.
func (p *Protocol) hearUpdate(b model.Bridge, s State, i int, u update, out *model.Outbox[any]) State {
	if u.from == s.neighbours[i].Address {
		p.sendUpdates(b, &s, p.learn(b, &s, i, u.entries), out)
	}
	return s
}

// heard returns the entries that the table holds from a link. About so many are expected.
func (p *Protocol) heard(b model.Bridge, s *State, i, expected int) []entry {
	entries, cost := make([]entry, 0, expected), p.linkCost(b.Ports[i], s.neighbours[i].Tree)
	for to, offers := range s.table.all() {
		for _, o := range offers {
			if int(o.link) == i {
				entries = append(entries, entry{to: to, cost: o.cost - cost, hops: o.hops - 1})
			}
		}
	}
	return entries
}

// learn stores entries from the neighbour on a link, and returns the routes that changed.
func (p *Protocol) learn(b model.Bridge, s *State, i int, entries []entry) (changes []change) {
	own, n := s.base.Address(), s.neighbours[i]
	cost := p.linkCost(b.Ports[i], n.Tree)
	scratch := make([]offer, 0, 16)
	for _, e := range entries {
		if e.to == own || !p.rules.Accepts(own, n, e.to) {
			continue
		}
		old := s.table.get(e.to)
		offers := slices.DeleteFunc(append(scratch[:0], old...), func(o offer) bool { return int(o.link) == i })
		if !e.withdrawn {
			offers = s.rank(offers, offer{cost: e.cost + cost, hops: e.hops + 1, link: int32(i)})
		}
		now := p.best(s, e.to, offers)
		if p.bestOnly && now.to.Valid() {
			offers = append(offers[:0], now.offer)
		}
		if slices.Equal(offers, old) {
			continue
		}
		s.table = s.table.with(e.to, offers)
		if was := p.best(s, e.to, old); was != now {
			changes = append(changes, change{e.to, was, now})
		}
	}
	return changes
}

// rank inserts an offer at its place in the order of preference.
func (s *State) rank(offers []offer, o offer) []offer {
	i := 0
	for i < len(offers) && s.prefers(offers[i], o) {
		i++
	}
	return slices.Insert(offers, i, o)
}
