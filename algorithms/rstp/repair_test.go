package rstp_test

import (
	"testing"

	"github.com/loopfree/loopfree/algorithms/rstp"
	"github.com/loopfree/loopfree/model"
)

// uplinked returns bridge 5 with its root port, 1, at cost 1 from root 0, and a way to feed it events.
func uplinked(settings model.Settings) (m *rstp.Machine, b model.Bridge, hear func(model.Port, rstp.BPDU)) {
	b = model.Bridge{ID: 5, Ports: []model.Interface{{Port: 1, Cost: 1}, {Port: 2, Cost: 1}}}
	settings["max-age"] = "20"
	m = rstp.Configure(settings).Start(b)
	hear = func(port model.Port, bpdu rstp.BPDU) {
		m.Handle(model.Event[rstp.BPDU]{Kind: model.Receive, Port: port, Message: bpdu})
	}
	hear(1, offerAtCost(0))
	return m, b, hear
}

func offerAtCost(cost uint32) rstp.BPDU {
	return rstp.BPDU{Vector: rstp.Vector{Bridge: 1, Port: 1, Cost: cost}, Role: model.Designated, Proposal: true}
}

func TestOnlyEagerEpochsStartWhenAPathLengthens(t *testing.T) {
	for epochs, want := range map[string]uint16{"on": 0, "eager": 1} {
		m, b, hear := uplinked(model.Settings{"epochs": epochs})
		if hear(1, offerAtCost(3)); m.BPDU(b, 1).Epoch != want {
			t.Errorf("epochs=%s: epoch %d, want %d", epochs, m.BPDU(b, 1).Epoch, want)
		}
	}
}

func TestNumberedAgreementAnswersOneProposal(t *testing.T) {
	for agreement, oldOneOpens := range map[string]bool{"strict": true, "numbered": false} {
		m, b, hear := uplinked(model.Settings{"agreement": agreement, "epochs": "off"})
		answer := rstp.BPDU{Vector: rstp.Vector{Bridge: 9, Port: 1, Cost: 8}, Role: model.Root, Agreement: true, Number: m.BPDU(b, 1).Number}
		hear(1, offerAtCost(3))
		if hear(2, answer); m.Forwards(1) != oldOneOpens {
			t.Errorf("agreement=%s: after an old agreement, forwarding is %t", agreement, m.Forwards(1))
		}
		answer.Number = m.BPDU(b, 1).Number
		if hear(2, answer); !m.Forwards(1) {
			t.Errorf("agreement=%s: a fresh agreement does not open the port", agreement)
		}
	}
}
