package invariants

import (
	"fmt"
	"slices"

	"github.com/loopfree/loopfree/internal/cycle"
	"github.com/loopfree/loopfree/model/network"
)

// DeadlockFree is the property that, in a converged network, the link-to-link dependencies of all
// unicast paths have no cycle, so that PAUSE frames cannot lock it up.
func DeadlockFree() Property {
	return noDeadlock("deadlock-free", "The unicast paths cannot PAUSE each other in a circle", false)
}

// DeadlockFreeWithBroadcasts is [DeadlockFree] for the paths of broadcasts too.
func DeadlockFreeWithBroadcasts() Property {
	return noDeadlock("deadlock-free:broadcasts", "The same, with the paths of broadcasts too", true)
}

func noDeadlock(name, summary string, broadcasts bool) Property {
	return Property{
		Name: name, Summary: summary, Scope: ConvergedStates, Lens: network.PlanesOnly,
		Check:   func(s *network.Snapshot) *Violation { return findDeadlock(s, broadcasts) },
		Arises:  func(s *network.Snapshot) bool { _, users := dependencies(s, broadcasts); return len(users) > 0 },
		Vacuous: "no path had two links",
	}
}

// dependencies returns, by end, the ends that frames go on to, and a path that makes each such turn.
func dependencies(s *network.Snapshot, broadcasts bool) (next [][]int, users map[[2]int]string) {
	next, users = make([][]int, len(s.Ends)), map[[2]int]string{}
	for j := range journeys(s, broadcasts) {
		for _, stop := range j.stops[1:] {
			from := j.stops[stop.previous].end
			if from < 0 || slices.Contains(next[from], stop.end) {
				continue
			}
			next[from] = append(next[from], stop.end)
			user := "broadcasts from " + s.Name(j.stops[0].bridge)
			if !j.frame.Broadcast {
				user = fmt.Sprintf("frames from %s to %s", s.Name(j.stops[0].bridge), s.Name(j.targets[0]))
			}
			users[[2]int{from, stop.end}] = user
		}
	}
	return next, users
}

func findDeadlock(s *network.Snapshot, broadcasts bool) *Violation {
	next, users := dependencies(s, broadcasts)
	waitsFor := func(end int, to []int) []int { return append(to, next[end]...) }
	ends := make([]int, len(s.Ends))
	for i := range ends {
		ends[i] = i
	}
	if !new(cycle.Finder).Reaches(len(ends), ends, waitsFor) {
		return nil
	}
	_, cycle := shortestCycle(ends, waitsFor, sameNode)
	hops := hopsAlong(cycle[len(cycle)-1], cycle, func(from, to int) Hop {
		return hopAt(s, s.Across(to), from, to, users[[2]int{from, to}]+" turn here")
	})
	return &Violation{Cycle: hops, Summary: "the links " + spellCycle(s, hops) + " can each wait for the next"}
}
