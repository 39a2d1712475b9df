package tre

import (
	"slices"

	"github.com/loopfree/loopfree/model"
)

func (s *State) neighbours() (all addressSet) {
	for i := range s.links {
		if neighbour := s.links[i].neighbour; neighbour.Valid() {
			all = append(slices.Grow(all, len(s.links)-i), neighbour)
		}
	}
	slices.SortFunc(all, model.Address.Compare)
	return slices.Compact(all)
}

// advertisesAlike reports whether two states have the same advertisement. Most steps leave all its parts alone.
func (p protocol) advertisesAlike(a, b *State) bool {
	sameNeighbour := func(x, y link) bool { return x.neighbour == y.neighbour }
	return a.base.Address() == b.base.Address() &&
		(!p.twoHops || slices.EqualFunc(a.links, b.links, sameNeighbour) || slices.Equal(a.neighbours(), b.neighbours()))
}

func (p protocol) advertisement(s State) advertisement {
	a := advertisement{self: s.base.Address()}
	if p.twoHops {
		a.neighbours = s.neighbours()
	}
	return a
}

func (l *link) awaits(address model.Address) bool {
	return slices.ContainsFunc(l.awaited, func(w withdrawal) bool { return w.about == address })
}

func (l *link) stopAwaiting(address model.Address) {
	l.awaited = keep(l.awaited, func(w withdrawal) bool { return w.about != address })
}

// hear takes in an advertisement. It can take a withdrawn address away, but cannot bring one back.
func (s *State) hear(i int, a advertisement) {
	l, own := &s.links[i], s.base.Address()
	if !own.SameTree(a.self) || a.self == own {
		l.neighbour, l.beyond = model.Address{}, nil
		return
	}
	l.neighbour = a.self
	l.beyond = keep(a.neighbours, func(address model.Address) bool {
		return address != own && (!l.awaits(address) || slices.Contains(l.beyond, address))
	})
	s.lost = s.lost.without(a.self)
	for j := range s.links {
		s.links[j].stopAwaiting(a.self)
	}
}

// hearWithdrawal reports whether to return the nonce, which a bridge does if it still has its own link.
func (s *State) hearWithdrawal(i int, w withdrawal) bool {
	s.links[i].beyond = s.links[i].beyond.without(w.about)
	return w.nonce != 0 && slices.Contains(s.neighbours(), w.about)
}

func (s *State) hearAnswer(i int, a answer) {
	l := &s.links[i]
	if !slices.Contains(l.awaited, withdrawal(a)) {
		return
	}
	l.stopAwaiting(a.about)
	if l.neighbour.Valid() {
		l.beyond = l.beyond.with(a.about)
	}
}

// loseLink forgets a port, and reports whether it withdrew the neighbour there.
func (p protocol) loseLink(b model.Bridge, s *State, i int, out *model.Outbox[any]) bool {
	address := s.links[i].neighbour
	s.links[i] = link{lastNonce: s.links[i].lastNonce}
	if !p.twoHops || !address.Valid() || slices.Contains(s.neighbours(), address) {
		return false
	}
	s.lost = s.lost.with(address)
	for j, port := range b.Ports {
		if s.base.Up(j) {
			out.Send(port.Port, p.withdraw(&s.links[j], address))
		}
	}
	return true
}

// withdraw stops believing one neighbour about a lost address until a fresh nonce comes back, and
// returns what to send it (section II).
func (p protocol) withdraw(l *link, address model.Address) withdrawal {
	before := *l
	l.beyond = l.beyond.without(address)
	l.lastNonce++
	w := withdrawal{address, l.lastNonce}
	l.awaited = append(slices.Clip(l.awaited), w)
	return p.faults.weaken(l, before, w)
}
