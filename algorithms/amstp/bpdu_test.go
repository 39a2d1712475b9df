package amstp

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/loopfree/loopfree/algorithms/rstp"
)

func TestARecordKeepsEveryFieldOfABPDU(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		says := rapid.Make[rstp.BPDU]().Draw(t, "says")
		says.Classic, says.Waited = false, 0 // No bridge speaks classic STP to AMSTP.
		id := rapid.SampledFrom([]treeID{{}, {selfRooted: true, root: says.Root}}).Draw(t, "tree")
		var m bpdu
		m.add(id, says, 20)
		if got := m.says(&m.records[0]); got != says || m.records[0].tree() != id {
			t.Fatalf("got %+v of tree %v", got, m.records[0].tree())
		}
	})
}
