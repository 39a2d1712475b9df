package rstp_test

import (
	"math"
	"testing"

	"github.com/loopfree/loopfree/algorithms/rstp"
	"github.com/loopfree/loopfree/model"
)

// bridge is fed events one by one.
type bridge struct {
	rstp.State
	protocol rstp.Protocol
	self     model.Bridge
}

func (m *bridge) hear(port model.Port, bpdu rstp.BPDU) {
	m.State = m.protocol.Step(m.self, m.State, model.Event[rstp.BPDU]{Kind: model.Receive, Port: port, Message: bpdu}, new(model.Outbox[rstp.BPDU]))
}

func started(settings model.Settings, self model.Bridge) *bridge {
	protocol := rstp.New(settings)
	return &bridge{protocol.Start(self, new(model.Outbox[rstp.BPDU])), protocol, self}
}

func twoPorts() []model.Interface { return []model.Interface{{Port: 1, Cost: 1}, {Port: 2, Cost: 1}} }

// uplinked returns bridge 5 with its root port, 1, at cost 1 from root 0.
func uplinked(settings model.Settings) *bridge {
	m := started(settings, model.Bridge{ID: 5, Ports: twoPorts()})
	m.hear(1, offerAtCost(0))
	return m
}

func offerAtCost(cost uint32) rstp.BPDU {
	return rstp.BPDU{Vector: rstp.Vector{Bridge: 1, Port: 1, Cost: cost}, Role: model.Designated, Proposal: true}
}

func TestOnlyEagerEpochsStartWhenAPathLengthens(t *testing.T) {
	for epochs, want := range map[string]uint16{"on": 0, "eager": 1} {
		m := uplinked(model.Settings{"epochs": epochs})
		m.hear(1, offerAtCost(3))
		if m.BPDU(m.self, 1).Epoch != want {
			t.Errorf("epochs=%s: epoch %d, want %d", epochs, m.BPDU(m.self, 1).Epoch, want)
		}
	}
}

func TestNumberedAgreementAnswersOneProposal(t *testing.T) {
	for agreement, oldOneOpens := range map[string]bool{"strict": true, "numbered": false} {
		m := uplinked(model.Settings{"agreement": agreement, "epochs": "off"})
		answer := rstp.BPDU{Vector: rstp.Vector{Bridge: 9, Port: 1, Cost: 8}, Role: model.Root, Agreement: true, Number: m.BPDU(m.self, 1).Number}
		m.hear(1, offerAtCost(3))
		m.hear(2, answer)
		if m.Forwards(1) != oldOneOpens {
			t.Errorf("agreement=%s: after an old agreement, forwarding is %t", agreement, m.Forwards(1))
		}
		answer.Number = m.BPDU(m.self, 1).Number
		m.hear(2, answer)
		if !m.Forwards(1) {
			t.Errorf("agreement=%s: a fresh agreement does not open the port", agreement)
		}
	}
}

func (m *bridge) notice(kind model.EventKind, port model.Port) (sent []model.Envelope[rstp.BPDU]) {
	var out model.Outbox[rstp.BPDU]
	m.State = m.protocol.Step(m.self, m.State, model.Event[rstp.BPDU]{Kind: kind, Port: port}, &out)
	return out.Sent
}

func TestHoldDownTakesOnlyANearerNeighboursOfferAtOnce(t *testing.T) {
	for cost, ticks := range map[uint32]int{0: 0, 1: 2} {
		m := uplinked(model.Settings{"hold-down": "on"})
		m.hear(2, rstp.BPDU{Vector: rstp.Vector{Bridge: 2, Port: 1, Cost: cost}, Role: model.Designated})
		sent := m.notice(model.LinkDown, 1)
		if withdraws := len(sent) == 1 && sent[0].Message.Role == model.Disabled; withdraws != (ticks > 0) {
			t.Errorf("with an offer at cost %d it sends %+v", cost, sent)
		}
		for range ticks {
			if m.InTree() || m.Forwards(1) {
				t.Fatalf("it takes the offer at cost %d too soon", cost)
			}
			m.notice(model.Tick, model.NoPort)
		}
		if m.RootPath().Port != 2 || !m.Forwards(1) {
			t.Errorf("after %d ticks its root path is %+v", ticks, m.RootPath())
		}
	}
}

func TestHoldDownKeepsAPathWhoseCostIsSaturated(t *testing.T) {
	m := uplinked(model.Settings{"hold-down": "on"})
	for range 4 {
		m.hear(1, offerAtCost(math.MaxUint32-1))
		m.notice(model.Tick, model.NoPort)
	}
	if m.RootPath().Port != 1 {
		t.Errorf("its root path is %+v", m.RootPath())
	}
}
