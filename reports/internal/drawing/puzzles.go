package drawing

import (
	"slices"

	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/network"
)

// The reasons why an arrow meets a port that is shown as discarding.
const (
	becauseStuck   = "The port is stuck. The protocol tells it to discard, and it forwards all the same."
	becauseDropped = "The bridge at the other end sends the frame. This port drops it as it comes in, so it goes no further."
	becauseRouted  = "This protocol's unicast routes may use links that the tree blocks. They do not heed a port's state in the tree."
	becauseFlooded = "This protocol floods here by a rule of its own, whatever the port's state in this tree."
)

// arrowEnds returns the ends that a frame's arrows lead to.
func arrowEnds(marks []mark) (ends []int) {
	for _, m := range marks {
		if m.kind == forwardArrow || m.kind == pathArrow || m.kind == loopArrow {
			ends = append(ends, m.at)
		}
	}
	return ends
}

// puzzleMarks explains each discarding port that a frame's arrows leave or arrive by.
func puzzleMarks(s *network.Snapshot, f model.Frame, tree TreeChoice, arrows []int) (marks []mark) {
	for _, arrival := range arrows {
		for _, end := range []int{s.Ends[arrival].Peer, arrival} {
			switch {
			case !discards(s, tree, end):
			case end == arrival && !takes(s, f, end):
				marks = append(marks, mark{droppingPort, end, becauseDropped})
			case !f.Broadcast:
				marks = append(marks, mark{crossedPort, end, becauseRouted})
			case isStuck(s, end):
				marks = append(marks, mark{crossedPort, end, becauseStuck})
			default:
				marks = append(marks, mark{crossedPort, end, becauseFlooded})
			}
		}
	}
	return marks
}

func discards(s *network.Snapshot, tree TreeChoice, end int) bool {
	return slices.ContainsFunc(tree.Of(s, s.Ends[end].Bridge).Ports, func(p model.PortStatus) bool {
		return p.Port == s.Ends[end].Port && p.State == model.Discarding
	})
}

func isStuck(s *network.Snapshot, end int) bool {
	return slices.Contains(DamageAt(s, s.Ends[end].Bridge).Stuck, s.Ends[end].Port)
}

// flippedEnds lists, by moment, the ends that have just begun or ceased to discard in a tree, or got stuck.
func (s *Scene) flippedEnds(tree TreeChoice) [][]int {
	flipped := make([][]int, len(s.run.Moments))
	for i, m := range s.run.Moments[1:] {
		was, is := s.run.Moments[i].Snapshot, m.Snapshot
		for bridge, view := range is.Views {
			for end, limit := s.EndsOf(bridge); view != was.Views[bridge] && end < limit; end++ {
				if discards(was, tree, end) != discards(is, tree, end) || isStuck(was, end) != isStuck(is, end) {
					flipped[i+1] = append(flipped[i+1], end)
				}
			}
		}
	}
	return flipped
}
