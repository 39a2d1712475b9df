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
