// Package tre is Tree-based Routing Ethernet, which takes shortcuts off the tree through
// neighbours (TRE) and through neighbours' neighbours (TRE+).
//
// See J. A. Carral et al., "TRE+: Extended Tree-Based Routing Ethernet", section II.
package tre

import (
	"github.com/loopfree/loopfree/algorithms/cstp"
	"github.com/loopfree/loopfree/model"
)

// Definition returns the protocol "tre".
func Definition() model.Definition {
	info := model.Info{
		Name: "tre", Summary: "CSTP with shortcuts through neighbours",
		Options: append([]model.Option{{
			Name: "reach", Summary: "Which neighbours offer shortcuts: those on the destination's branch, or any",
			Choices: []string{"branch", "any"},
		}, feasibleOption(), cstp.IngressCheck()}, cstp.Options()...),
	}
	return model.Define(info, func(s model.Settings) model.Protocol[state, message] {
		return configure(s)
	}).Deterministic()
}

// PlusDefinition returns the protocol "tre+".
func PlusDefinition() model.Definition {
	info := model.Info{
		Name: "tre+", Summary: "CSTP with shortcuts through bridges up to two hops away",
		Options: append([]model.Option{{
			Name: "nonce", Summary: "The withdrawal's nonce, or one of three weakened forms",
			Choices:  []string{string(nonceOn), string(nonceOff), string(nonceKeepCached), string(nonceReused)},
			Invented: []string{string(nonceOff), string(nonceKeepCached), string(nonceReused)},
		}, feasibleOption(), cstp.IngressCheck()}, cstp.Options()...),
	}
	return model.Define(info, func(s model.Settings) model.Protocol[state, message] {
		p := configure(s)
		p.twoHops = true
		return p
	}).Deterministic()
}

type protocol struct {
	base         cstp.Config
	twoHops      bool
	branchOnly   bool
	nonce        nonceRule
	feasible     feasibility
	ingressCheck bool
}

func configure(s model.Settings) protocol {
	return protocol{
		base: cstp.Configure(s), branchOnly: s["reach"] == "branch", nonce: nonceRule(s["nonce"]),
		feasible: feasibility(s["feasible"]), ingressCheck: s["ingress-check"] == "on",
	}
}

type state struct {
	base  cstp.State
	links []link // as in model.Bridge.Ports
	// lost lists the neighbours that were withdrawn and have not come back.
	lost addressSet
}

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
	traits := cstp.Traits()
	traits.Withdrawals = p.twoHops
	return traits
}

func (p protocol) Start(b model.Bridge, out *model.Outbox[message]) state {
	s := state{base: p.base.Start(b, sendBPDU(out)), links: make([]link, len(b.Ports))}
	sendOnLivePorts(b, s, p.advertisement(s), out)
	return s
}

func (p protocol) Step(b model.Bridge, s state, e model.Event[message], out *model.Outbox[message]) state {
	advertised, i := p.advertisement(s), b.Index(e.Port)
	s.links = append([]link{}, s.links...)
	switch m := e.Message.(type) {
	case advertisement:
		s.hear(i, m)
	case withdrawal:
		s.hearWithdrawal(i, m, func(reply answer) { out.Send(e.Port, reply) })
	case answer:
		s.hearAnswer(i, m)
	default:
		p.stepBase(b, &s, e, out)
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
	switch now := p.advertisement(s); {
	case !now.equal(advertised), e.Kind == model.Hello:
		sendOnLivePorts(b, s, now, out)
	case e.Kind == model.LinkUp && now.self.Valid():
		out.Send(e.Port, now)
	}
	return s
}

func (p protocol) stepBase(b model.Bridge, s *state, e model.Event[message], out *model.Outbox[message]) {
	bpdu, _ := e.Message.(cstp.BPDU)
	var reconfigured bool
	s.base, reconfigured = p.base.Step(b, s.base, model.Event[cstp.BPDU]{Kind: e.Kind, Port: e.Port, Message: bpdu}, sendBPDU(out))
	if reconfigured {
		s.lost = nil
		for i, l := range s.links {
			s.links[i] = link{lastNonce: l.lastNonce}
		}
	}
}

func sendBPDU(out *model.Outbox[message]) func(model.Port, cstp.BPDU) {
	return func(port model.Port, bpdu cstp.BPDU) { out.Send(port, bpdu) }
}

func sendOnLivePorts(b model.Bridge, s state, m message, out *model.Outbox[message]) {
	for i, p := range b.Ports {
		if s.base.Up(i) {
			out.Send(p.Port, m)
		}
	}
}
