// Package tre is Tree-based Routing Ethernet, which takes shortcuts off the tree through
// neighbours (TRE) and through neighbours' neighbours (TRE+).
// See J. A. Carral et al., "TRE+: Extended Tree-Based Routing Ethernet", section II.
//
// To build on it, configure its definition and wrap the [model.Machine], whose states are of type [State].
package tre

import (
	"slices"

	"github.com/loopfree/loopfree/algorithms/cstp"
	"github.com/loopfree/loopfree/algorithms/internal/dataplane"
	"github.com/loopfree/loopfree/algorithms/internal/option"
	"github.com/loopfree/loopfree/model"
)

// Definition returns the protocol "tre". Its options are reach, repaired, the repairs feasible and ingress-check, and CSTP's.
func Definition() model.Definition {
	return define("tre", "CSTP with shortcuts through neighbours", false, model.Option{
		Name: "reach", Summary: "Which neighbours offer shortcuts: those on the destination's branch, or any",
		Choices: []string{"branch", "any"},
	}).WithFormula("one-hop-shortcuts")
}

// PlusDefinition returns the protocol "tre+". In place of reach it has nonce, which seeds faults in the withdrawals.
func PlusDefinition() model.Definition {
	return define("tre+", "CSTP with shortcuts through bridges up to two hops away", true, nonceOption()).WithFormula("two-hop-shortcuts")
}

func define(name, summary string, twoHops bool, own model.Option) model.Definition {
	repaired := repairedOption(twoHops)
	options := append([]model.Option{repaired, own, feasibleOption(), dataplane.IngressCheckOption()}, cstp.Options()...)
	info := model.Info{Name: name, Summary: summary, Options: options, Messages: option.Messages("advertisement"), Bounds: option.RSTPOrder()}
	if twoHops {
		info.Messages = append(info.Messages, "withdrawal", "answer")
	}
	return model.Define(info, func(s model.Settings) model.Protocol[State, any] {
		return protocol{base: cstp.New(s), twoHops: twoHops, branchOnly: s["reach"] == "branch", repairs: readRepairs(s), faults: readFaults(s)}
	}).Deterministic()
}

type protocol struct {
	base                cstp.Layer
	twoHops, branchOnly bool
	repairs             repairs
	faults              faults
}

// State is a bridge's tree, and the addresses near it. The bridge's [model.View] lists those as its neighbours and routes.
type State struct {
	base  cstp.State
	links []link // as in model.Bridge.Ports
	// lost lists the neighbours that were withdrawn and have not come back.
	lost addressSet
}

// Base returns the bridge's tree and address.
func (s State) Base() cstp.State { return s.base }

// link is what a bridge knows through one port.
type link struct {
	neighbour model.Address
	// beyond lists the neighbour's neighbours, as far as this bridge believes it.
	beyond addressSet
	// awaited lists the withdrawals that the neighbour has yet to answer.
	awaited []withdrawal
	// lastNonce outlives all else, so that no nonce is sent twice on a port.
	lastNonce uint16
}

func (p protocol) Traits() model.Traits {
	traits := p.base.Traits()
	traits.Withdrawals, traits.Reconfigures = p.twoHops, true
	return traits
}

func (p protocol) Start(b model.Bridge, out *model.Outbox[any]) State {
	s := State{base: p.base.Start(b, out), links: make([]link, len(b.Ports))}
	sendOnLivePorts(b, s, p.advertisement(s), out)
	return s
}

func (p protocol) Step(b model.Bridge, s State, e model.Event[any], out *model.Outbox[any]) State {
	old, i := s, b.Index(e.Port)
	s.links = slices.Clone(s.links)
	switch m := e.Message.(type) {
	case advertisement:
		s.hear(i, m)
	case withdrawal:
		if s.hearWithdrawal(i, m) {
			out.Send(e.Port, answer(m))
		}
	case answer:
		s.hearAnswer(i, m)
	default:
		var reconfigured bool
		s.base, reconfigured = p.base.Step(b, s.base, e, out)
		if reconfigured {
			s.forget()
		}
	}
	switch e.Kind {
	case model.LinkDown:
		if p.loseLink(b, &s, i, out) {
			return s // The withdrawal has told the neighbours all that changed.
		}
	case model.LinkUp:
		for _, address := range s.lost {
			out.Send(e.Port, p.withdraw(&s.links[i], address))
		}
	}
	switch {
	case e.Kind == model.Hello, !p.advertisesAlike(&old, &s):
		sendOnLivePorts(b, s, p.advertisement(s), out)
	case e.Kind == model.LinkUp && s.base.Address().Valid():
		out.Send(e.Port, p.advertisement(s))
	}
	return s
}

// forget clears all that a bridge has learnt, as a change in the tree demands.
func (s *State) forget() {
	s.lost = nil
	for i, l := range s.links {
		s.links[i] = link{lastNonce: l.lastNonce}
	}
}

func sendOnLivePorts(b model.Bridge, s State, m any, out *model.Outbox[any]) {
	for i, p := range b.Ports {
		if s.base.Up(i) {
			out.Send(p.Port, m)
		}
	}
}
