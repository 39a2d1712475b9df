package explicit

import "github.com/loopfree/loopfree/internal/system"

// sleepSet is a set of ends whose next delivery need not be tried from a state. Only the first 32
// ends can be in it. See the package comment for why that loses no state.
type sleepSet uint32

// independentEnds returns, for each end, the ends whose deliveries commute with its own.
//
// Two deliveries at different bridges share at most a queue, which one pops and the other appends
// to. That commutes unless snapshots merge, because merging depends on what is still waiting.
func independentEnds(sys *system.System) []sleepSet {
	independent := make([]sleepSet, len(sys.Ends))
	for i, a := range sys.Ends {
		for j, b := range sys.Ends[:min(len(sys.Ends), 32)] {
			shareQueue := sys.Across(i) == b.Bridge || sys.Across(j) == a.Bridge
			if a.Bridge != b.Bridge && (!shareQueue || sys.Scenario.Queue == 0) {
				independent[i] |= 1 << j
			}
		}
	}
	return independent
}

// sleepBit returns the action as a member of a sleep set, or nothing if it cannot be one.
func sleepBit(a system.Action) sleepSet {
	if !isUsual(a) {
		return 0
	}
	return 1 << a.At
}

// inherited returns the sleep set after an action, given those asleep or already tried before it.
func (e *engine) inherited(a system.Action, earlier sleepSet) sleepSet {
	if e.independent == nil || a.Kind != system.Deliver {
		return 0
	}
	return earlier & e.independent[a.At]
}
