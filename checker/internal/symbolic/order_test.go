package symbolic

import (
	"testing"

	"github.com/loopfree/loopfree/internal/system"
)

func TestOrderFollowsTheLinks(t *testing.T) {
	const ordered, shuffled = "ring:12", "3-7,7-1,1-9,9-4,4-0,0-11,11-5,5-2,2-8,8-10,10-6,6-3"
	var work []uint64
	for _, links := range []string{ordered, shuffled} {
		q := ask(t, "elect", links, system.Scenario{Cold: true}, "loop-free")
		e := newEngine(t.Context(), q, defaultTuning(q))
		if answer := e.run(); !answer.Findings[0].Exhausted {
			t.Fatalf("%s: %+v", links, answer)
		}
		work = append(work, e.Work)
	}
	if work[1] > 2*work[0] {
		t.Errorf("the ordered ring takes %d of work, and the shuffled one %d", work[0], work[1])
	}
}
