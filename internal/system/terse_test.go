package system_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/loopfree/loopfree/algorithms"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/model/topology"
)

func TestALongTerseRunHasPrivateChangesOnlyAtItsEnd(t *testing.T) {
	machine := must(algorithms.All().Configure("elect", nil))
	line := must(topology.Load("line:150", strings.NewReader(""), 1))
	sys := must(system.New(t.Context(), system.Setup{Machine: machine, Topology: line, Scenario: system.Scenario{Cold: true}}))
	var actions []system.Action
	for end := range int32(30) {
		actions = append(actions, system.Action{Kind: system.Deliver, At: end})
	}
	for terse, want := range map[bool]int{true: 10, false: 0} {
		machine.Info.Terse = terse
		steps := must(sys.Record(actions)).Trace.Steps
		if got := slices.IndexFunc(steps, func(s system.Step) bool { return s.State != nil }); got != want {
			t.Errorf("terse is %v, and %d steps have no private changes; want %d", terse, got, want)
		}
	}
}
