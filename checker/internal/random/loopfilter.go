package random

import (
	"slices"

	"github.com/loopfree/loopfree/internal/cycle"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model"
)

// loopFilter spares the full check for loops while no frame's forwarding has a cycle. A new cycle
// must take a hop that a plane has just gained, cross a link that has just come up, or belong to
// a new frame, so it looks only there.
type loopFilter struct {
	// suspect is set once there has been a cycle. No frame need reach it, so the full check decides.
	suspect bool

	now    *system.Snapshot
	frames []model.Frame
	start  struct {
		frames  []model.Frame
		working []bool
		suspect bool
	}

	finder                 cycle.Finder
	marks                  []uint64 // by end: the search that last reached it
	mark                   uint64
	ahead, behind          []int
	arrivals, wereArriving []int
}

// newLoopFilter takes over a snapshot of the first state.
func newLoopFilter(first *system.Snapshot) *loopFilter {
	l := &loopFilter{now: first, marks: make([]uint64, len(first.Ends))}
	l.renewFrames()
	l.start.frames, l.start.working, l.start.suspect = l.frames, slices.Clone(first.Working), l.suspect
	return l
}

func (l *loopFilter) restart() {
	copy(l.now.Views, l.now.Start)
	copy(l.now.Working, l.start.working)
	l.frames, l.suspect = l.start.frames, l.start.suspect
}

func (l *loopFilter) setLink(link int, working bool) {
	l.now.Working[link] = working
	if !working {
		return
	}
	for _, f := range l.frames {
		for _, end := range l.now.LinkEnds(link) {
			l.suspect = l.suspect || l.onCycle(f, end)
		}
	}
}

func (l *loopFilter) setView(bridge int, view *model.View) {
	old := l.now.Views[bridge]
	first, limit := l.now.EndsOf(bridge)
	for _, f := range l.frames {
		for end := first; end < limit && !l.suspect; end++ {
			l.now.Views[bridge] = view
			l.arrivals = l.next(f, end, l.arrivals[:0])
			if len(l.arrivals) == 0 {
				continue
			}
			l.now.Views[bridge] = old
			l.wereArriving = l.next(f, end, l.wereArriving[:0])
			l.now.Views[bridge] = view
			gained := slices.ContainsFunc(l.arrivals, func(to int) bool { return !slices.Contains(l.wereArriving, to) })
			l.suspect = gained && l.onCycle(f, end)
		}
	}
	l.now.Views[bridge] = view
	if old == nil || view != nil && (old.Address != view.Address || old.Gateway != view.Gateway) {
		l.renewFrames()
	}
}

func (l *loopFilter) renewFrames() {
	old := make(map[model.Frame]bool, len(l.frames))
	for _, f := range l.frames {
		old[f] = true
	}
	l.frames = invariants.Traffic(l.now)
	for _, f := range l.frames {
		l.suspect = l.suspect || !old[f] && l.hasCycle(f)
	}
}

func (l *loopFilter) hasCycle(f model.Frame) bool {
	l.ahead = l.ahead[:0]
	for end := range l.now.Ends {
		l.ahead = append(l.ahead, end)
	}
	return l.finder.Reaches(len(l.ahead), l.ahead, func(end int, to []int) []int { return l.next(f, end, to) })
}

func (l *loopFilter) next(f model.Frame, end int, to []int) []int {
	at := &l.now.Ends[end]
	_, to = l.now.Forward(at.Bridge, f, at.Port, to)
	return to
}

// onCycle searches forwards and backwards from an end by turns. Either search settles the matter,
// so where a branch joins a tree, the cost is that of the smaller side.
func (l *loopFilter) onCycle(f model.Frame, end int) bool {
	l.mark += 2
	forwards, backwards := l.mark, l.mark+1
	l.ahead, l.behind = append(l.ahead[:0], end), append(l.behind[:0], end)
	for i := 0; i < len(l.ahead) && i < len(l.behind); i++ {
		l.arrivals = l.next(f, l.ahead[i], l.arrivals[:0])
		for _, to := range l.arrivals {
			if to == end || l.marks[to] == backwards {
				return true
			}
			if l.marks[to] != forwards {
				l.marks[to], l.ahead = forwards, append(l.ahead, to)
			}
		}
		for from, limit := l.now.EndsOf(l.now.Across(l.behind[i])); from < limit; from++ {
			l.arrivals = l.next(f, from, l.arrivals[:0])
			if !slices.Contains(l.arrivals, l.behind[i]) {
				continue
			}
			if from == end || l.marks[from] == forwards {
				return true
			}
			if l.marks[from] != backwards {
				l.marks[from], l.behind = backwards, append(l.behind, from)
			}
		}
	}
	return false
}
