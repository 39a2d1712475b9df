package rstp_test

import (
	"testing"

	"github.com/loopfree/loopfree/model"
)

func TestWorseOfferReplacesOnlyThatOfTheSameSender(t *testing.T) {
	const worsePriority = 4096 << 48
	for sender, wantCost := range map[model.BridgeID]uint32{1: 4, worsePriority | 1: 4, 2: 1} {
		m := uplinked(model.Settings{})
		worse := offerAtCost(3)
		worse.Bridge = sender
		m.hear(1, worse)
		if m.RootPath().Cost != wantCost {
			t.Errorf("after an offer from %#x the cost is %d, want %d", sender, m.RootPath().Cost, wantCost)
		}
	}
}

// The bridge has a cable between two of its ports, and its old offer is still stored at the far end.
func TestABridgeKnowsItsOwnOfferUnderAnotherPriority(t *testing.T) {
	for like, want := range map[string]model.Role{"none": model.Backup, "mstpd": model.Root} {
		m := started(model.Settings{"like": like}, model.Bridge{ID: 5, Ports: twoPorts()})
		m.hear(2, m.BPDU(m.self, 0))
		m.self.Priority = new(uint16(4096))
		m.notice(model.Reconfigure, model.NoPort)
		if m.Role(1) != want || m.RootPath().Bridge != m.self.Candidate() {
			t.Errorf("like=%s: the port is %s, and the root path %+v", like, m.Role(1), m.RootPath())
		}
	}
}

func TestTheOldVectorOfARootWhosePriorityWorsensComesBackToIt(t *testing.T) {
	root, other := started(nil, model.Bridge{ID: 1, Ports: twoPorts()}), started(nil, model.Bridge{ID: 2, Ports: twoPorts()})
	other.hear(1, root.BPDU(root.self, 0))
	other.hear(2, root.BPDU(root.self, 1))

	root.self.Priority = new(uint16(4096))
	first := root.notice(model.Reconfigure, model.NoPort)[0]
	other.hear(first.Port, first.Message)
	root.hear(1, other.BPDU(other.self, 0))
	if path := root.RootPath(); path.Root != 1 || path.Cost != 2 || path.Port != 1 {
		t.Errorf("its root path is %+v", path)
	}
}
