package vector

import (
	"slices"

	"github.com/loopfree/loopfree/algorithms/internal/option"
	"github.com/loopfree/loopfree/model"
)

// confirmOption is a repair. With it, a bridge echoes each new address at once, and has a neighbour
// only while that one echoes its own. Both ends of a link in use then agree on which way is up.
func confirmOption() model.Option {
	return option.Departure("confirm", "Repair: a link carries unicast only while each end has echoed the other's address", "off", "on")
}

func (p *Protocol) noEchoes(b model.Bridge) []model.Address {
	if !p.filters.confirm {
		return nil
	}
	return make([]model.Address, len(b.Ports))
}

// echo returns the address last heard at a port index, even if it is not confirmed yet.
func (s *State) echo(i int) model.Address {
	if s.echoes == nil {
		return model.Address{}
	}
	return s.echoes[i]
}

// hearConfirmed stands before hearVector, and empties a vector that does not echo the bridge's address.
func (p *Protocol) hearConfirmed(b model.Bridge, s State, i int, v vector, out *model.Outbox[any]) State {
	if !p.filters.confirm {
		return p.hearVector(b, s, i, v, out)
	}
	heard := p.meet(b, &s, i, v.from).Address
	if v.echo != s.base.Address() {
		v = vector{}
	}
	if heard != s.echoes[i] {
		s.echoes = slices.Clone(s.echoes)
		s.echoes[i] = heard
		if heard.Valid() {
			s = p.hearVector(b, s, i, vector{}, out)
			out.Send(b.Ports[i].Port, vector{from: s.self(b), echo: heard})
		}
	}
	return p.hearVector(b, s, i, v, out)
}

func (f *Forwarding) unconfirmedSender(in model.Port, known bool) bool {
	return f.confirm && !known && !f.Tree.Unaddressed(in)
}

func (f *Forwarding) unconfirmedTreeHop(out model.Port) bool {
	next, _ := f.Behind(out)
	return f.confirm && out != model.NoPort && !next.Tree
}
