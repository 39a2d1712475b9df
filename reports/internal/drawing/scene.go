// Package drawing turns a run into SVG.
//
// A picture is a set of marks: one bridge's box, one port, one arrow. The SVG export draws the
// marks of the last moment. The HTML report holds those of every moment, and its script only
// chooses among them, so the two cannot disagree.
package drawing

import (
	"cmp"
	"slices"

	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/network"
	"github.com/loopfree/loopfree/reports/internal/layout"
)

// Scene is a run, laid out. Bridges keep their places from the first moment to the last.
type Scene struct {
	*network.Wiring
	run *network.Run
	// violation is what is wrong at the last moment. It is empty if nothing is.
	violation invariants.Violation
	loopLinks []int
	pluggedIn map[int]int
	labels    []string // by bridge: its name, as it fits a box
	plan      layout.Plan
	lines     []layout.Line // by end: the way that arrives there
}

// NewScene lays out a run, of which it needs only the moments and the trace's steps.
// The violation may be nil.
func NewScene(run *network.Run, violation *invariants.Violation) *Scene {
	first := run.Moments[0].Snapshot
	s := &Scene{Wiring: first.Wiring, run: run, pluggedIn: PluggedIn(run)}
	s.labels = s.clipNames(longestName)
	if violation != nil {
		s.violation = *violation
	}
	for _, end := range Arrivals(s.Wiring, s.violation.Cycle) {
		s.loopLinks = append(s.loopLinks, s.Ends[end].Link)
	}
	graph := layout.Graph{Widths: s.boxWidths(), Parents: parents(first, s.treeFor(s.violation.Frame)), Roomy: slices.Clone(s.loopLinks)}
	for _, end := range Arrivals(s.Wiring, s.violation.Path) {
		graph.Roomy = append(graph.Roomy, s.Ends[end].Link)
	}
	for link := range first.Working {
		ends := s.LinkEnds(link)
		graph.Links = append(graph.Links, [2]int{s.Ends[ends[0]].Bridge, s.Ends[ends[1]].Bridge})
	}
	s.plan = layout.Place(graph)
	for i, end := range s.Ends {
		s.lines = append(s.lines, s.plan.Routes[end.Link].Line(i == s.LinkEnds(end.Link)[0]))
	}
	return s
}

// PluggedIn returns the cables that are unplugged at the start, and the moment at which each first works. That may be past the end.
func PluggedIn(run *network.Run) map[int]int {
	moments := map[int]int{}
	for _, cable := range run.Trace.Scenario.PlugIn {
		link, _ := run.Trace.Topology.FindLink(cable) // The run has started with it.
		for moments[link] < len(run.Moments) && !run.Moments[moments[link]].Working[link] {
			moments[link]++
		}
	}
	return moments
}

func (s *Scene) clipNames(longest int) []string {
	names := make([]string, len(s.Bridges))
	for bridge := range names {
		names[bridge] = s.Name(bridge)
	}
	return clipApart(names, longest)
}

// clearing returns a place on a link that no other link comes near.
func (s *Scene) clearing(link int) point {
	var others []layout.Line
	for other := range s.plan.Routes {
		if other != link {
			others = append(others, s.lines[s.LinkEnds(other)[0]])
		}
	}
	return s.lines[s.LinkEnds(link)[0]].Clearing(others)
}

func (s *Scene) last() int { return len(s.run.Moments) - 1 }

// treeFor is [TreeFor] over the whole run, in which an instance may come or go.
func (s *Scene) treeFor(f *model.Frame) TreeChoice {
	return max(TreeFor(s.run.Moments[0].Snapshot, f), TreeFor(s.run.Last().Snapshot, f))
}

// boxWidths leaves room for each bridge's name and for the longest line that it ever has below it.
func (s *Scene) boxWidths() []float64 {
	const least, padding = 64, 24
	widths := make([]float64, len(s.Bridges))
	for bridge := range widths {
		widths[bridge] = max(least, boldWidth(s.labels[bridge], nameSize)+padding)
		for i, m := range s.run.Moments {
			if i == 0 || m.Views[bridge] != s.run.Moments[i-1].Views[bridge] {
				widths[bridge] = max(widths[bridge], textWidth(Detail(m.Snapshot, bridge, mainTree), detailSize)+padding/2)
			}
		}
	}
	return widths
}

// parents returns the forest that the picture hangs from. It follows the chosen tree as far as
// there is one, then other working links, and reaches a failed bridge last.
func parents(s *network.Snapshot, choice TreeChoice) []int {
	const unplaced = -2
	parent, inTree := slices.Repeat([]int{unplaced}, len(s.Bridges)), choice.Links(s)
	var waiting [3][]int // ends that lead away from placed bridges, the most wanted kind first
	place := func(bridge, below int) {
		parent[bridge] = below
		for end, limit := s.EndsOf(bridge); end < limit; end++ {
			switch link := s.Ends[end].Link; {
			case inTree[link]:
				waiting[0] = append(waiting[0], end)
			case s.Working[link]:
				waiting[1] = append(waiting[1], end)
			case s.Views[s.Across(end)] == nil:
				waiting[2] = append(waiting[2], end)
			}
		}
	}
	for _, root := range rootsFirst(s, choice) {
		if parent[root] == unplaced {
			place(root, -1)
		}
		for {
			kind := slices.IndexFunc(waiting[:], func(ends []int) bool { return len(ends) > 0 })
			if kind < 0 {
				break
			}
			end := waiting[kind][0]
			waiting[kind] = waiting[kind][1:]
			if parent[s.Across(end)] == unplaced {
				place(s.Across(end), s.Ends[end].Bridge)
			}
		}
	}
	return parent
}

// rootsFirst orders the bridges by their claim to the top: live ones with no root port, best id first.
func rootsFirst(s *network.Snapshot, choice TreeChoice) []int {
	order, rank := make([]int, len(s.Bridges)), make([]int, len(s.Bridges))
	for bridge, view := range s.Views {
		order[bridge] = bridge
		switch {
		case view == nil:
			rank[bridge] = 2
		case s.EndAt(bridge, choice.Of(s, bridge).RootPort()) >= 0:
			rank[bridge] = 1
		}
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Or(rank[a]-rank[b], cmp.Compare(s.Bridges[a].ID, s.Bridges[b].ID)) })
	return order
}

// Area is a part of the picture, as in SVG's viewBox: left, top, width and height.
type Area [4]float64

// whole returns the area of the whole network.
func (s *Scene) whole() Area { return Area{0, 0, s.plan.Width, s.plan.Height} }

// focus returns the area around what is wrong, or the whole if that is nowhere in particular.
func (s *Scene) focus() Area {
	const around = 110
	bridges := s.culprits()
	if bridges == nil {
		return s.whole()
	}
	left, top, right, bottom := s.plan.Width, s.plan.Height, 0.0, 0.0
	for _, bridge := range bridges {
		box := s.plan.Boxes[bridge]
		left, right = min(left, box.Centre.X-box.Width/2-around), max(right, box.Centre.X+box.Width/2+around)
		top, bottom = min(top, box.Centre.Y-around), max(bottom, box.Centre.Y+around)
	}
	return Area{left, top, right - left, bottom - top}
}
