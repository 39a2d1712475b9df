package drawing

import (
	"cmp"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/graph/simple"
	"gonum.org/v1/gonum/graph/topo"

	"github.com/loopfree/loopfree/internal/cycle"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/network"
)

// flow is a frame that can be chosen, and the moments at which bridges would send it.
type flow struct {
	frame model.Frame
	sent  []bool
}

// flows lists the frames that are sent at any moment. The one that goes wrong is first, then
// broadcasts on a shared tree, and then the rest by bridge.
func (s *Scene) flows() []flow {
	var flows []flow
	index := map[model.Frame]int{}
	add := func(frame model.Frame, moment int) {
		key := frame
		if s.shared(frame) {
			key.Bridge = 0
		}
		if _, known := index[key]; !known {
			index[key], flows = len(flows), append(flows, flow{frame, make([]bool, len(s.run.Moments))})
		}
		flows[index[key]].sent[moment] = true
	}
	if s.violation.Frame != nil {
		add(*s.violation.Frame, s.last())
	}
	fixed := len(flows)
	for moment, m := range s.run.Moments {
		for _, frame := range invariants.Traffic(m.Snapshot) {
			add(frame, moment)
		}
	}
	rank := func(f flow) int {
		bridge, _ := s.Find(f.frame.Bridge)
		switch {
		case s.shared(f.frame):
			return -1
		case f.frame.Broadcast:
			return len(s.Bridges) + bridge
		}
		return bridge
	}
	slices.SortStableFunc(flows[fixed:], func(a, b flow) int { return cmp.Compare(rank(a), rank(b)) })
	return flows
}

// shared reports whether a frame is a broadcast whose way does not depend on its source.
func (s *Scene) shared(f model.Frame) bool {
	return f.Broadcast && s.run.Moments[0].Traits.Broadcast == model.SharedTree
}

func (s *Scene) frameLabel(f model.Frame) string {
	switch name := s.NameOf(f.Bridge); {
	case s.shared(f):
		return "broadcasts"
	case f.Broadcast:
		return "broadcasts from " + name
	case f.Beyond:
		return fmt.Sprintf("frames for %s (below %s)", name, f.Address)
	case f.Address.Depth() > 0:
		return fmt.Sprintf("frames for %s (%s)", name, f.Address)
	default:
		return "frames for " + name
	}
}

// TreeFor returns the tree that a frame travels on: the instance of its destination, or for a
// broadcast of its source, if the protocol has one. Without a frame it is that of the run's slice.
func TreeFor(s *network.Snapshot, f *model.Frame) TreeChoice {
	if f == nil && s.Slice != nil && s.Slice.ByBridge {
		f = &model.Frame{Bridge: s.Slice.Bridge}
	}
	if f == nil {
		return mainTree
	}
	if root, ok := s.Find(f.Bridge); ok {
		for bridge := range s.Views {
			if TreeChoice(root).Of(s, bridge).Ports != nil {
				return TreeChoice(root)
			}
		}
	}
	return mainTree
}

// forward returns the ends that a bridge passes a frame to, and whether it gives it to its own hosts. A data
// plane that panics does neither: the run that found the fault must still be drawn.
func forward(s *network.Snapshot, bridge int, f model.Frame, in model.Port) (arrivals []int, delivers bool) {
	defer func() { _ = recover() }()
	decision, arrivals := s.Forward(bridge, f, in, nil)
	return arrivals, decision.Deliver
}

// takes reports whether a bridge does anything with a frame that arrives at an end.
func takes(s *network.Snapshot, f model.Frame, end int) bool {
	arrivals, delivers := forward(s, s.Ends[end].Bridge, f, s.Ends[end].Port)
	return delivers || len(arrivals) > 0
}

// follow sends a frame from every bridge, or a broadcast from its source only. It returns the ends
// that copies arrive at, and says by end which lie on a cycle.
func follow(s *network.Snapshot, f model.Frame, everywhere bool) (reached []int, looping []bool) {
	next, seen := make([][]int, len(s.Ends)), make([]bool, len(s.Ends))
	arrive := func(ends []int) {
		for _, end := range ends {
			if !seen[end] {
				seen[end], reached = true, append(reached, end)
			}
		}
	}
	for bridge, b := range s.Bridges {
		if everywhere || b.ID == f.Bridge {
			first, _ := forward(s, bridge, f, model.NoPort)
			arrive(first)
		}
	}
	for i := 0; i < len(reached); i++ {
		end := reached[i]
		next[end], _ = forward(s, s.Ends[end].Bridge, f, s.Ends[end].Port)
		arrive(next[end])
	}
	return reached, onCycles(next, reached)
}

func onCycles(next [][]int, reached []int) []bool {
	on := make([]bool, len(next))
	// Mostly there is no cycle, and that is far cheaper to find out.
	if !new(cycle.Finder).Reaches(len(next), reached, func(end int, to []int) []int { return append(to, next[end]...) }) {
		return on
	}
	g := simple.NewDirectedGraph()
	for from, targets := range next {
		for _, to := range targets {
			if to == from {
				on[from] = true
			} else {
				g.SetEdge(simple.Edge{F: simple.Node(from), T: simple.Node(to)})
			}
		}
	}
	for _, component := range topo.TarjanSCC(g) {
		for _, end := range component {
			on[end.ID()] = on[end.ID()] || len(component) > 1
		}
	}
	return on
}

// sameFlow reports whether follow would give the same for two snapshots.
func sameFlow(a, b *network.Snapshot, f model.Frame) bool {
	return unchanged(a, b, func(bridge int) bool {
		alike := func(in model.Port) bool {
			was, delivered := forward(a, bridge, f, in)
			is, delivers := forward(b, bridge, f, in)
			return slices.Equal(was, is) && delivered == delivers
		}
		return alike(model.NoPort) && !slices.ContainsFunc(a.Bridges[bridge].Ports, func(p model.Interface) bool { return !alike(p.Port) })
	})
}

// Arrivals returns the ends that a list of hops leads to.
func Arrivals(w *network.Wiring, hops []invariants.Hop) (ends []int) {
	for _, hop := range hops {
		if end := w.EndAt(hop.Bridge, hop.Out); end >= 0 {
			ends = append(ends, w.Ends[end].Peer)
		}
	}
	return ends
}

// violatedBy reports whether a frame and a moment are those of the violation.
func (s *Scene) violatedBy(f model.Frame, moment int) bool {
	return moment == s.last() && s.violation.Frame != nil && *s.violation.Frame == f
}

// flowMarks returns a frame's arrows. For the violation, they single out its path and its loop.
func (s *Scene) flowMarks(f model.Frame, moment int) (marks []mark) {
	// A broadcast that goes wrong without looping is about one source, even on a shared tree.
	oneSource := f.Broadcast && (!s.shared(f) || s.violatedBy(f, moment) && len(s.violation.Cycle) == 0)
	reached, looping := follow(s.run.Moments[moment].Snapshot, f, !oneSource)
	var path, loop []int
	if v := &s.violation; s.violatedBy(f, moment) {
		path, loop = Arrivals(s.Wiring, v.Path), Arrivals(s.Wiring, v.Cycle)
		// Outside a core the frame travels bare, where following its outer header does not lead.
		for _, end := range slices.Concat(path, loop) {
			if !slices.Contains(reached, end) {
				reached = append(reached, end)
			}
		}
		marks = s.deadEnds(reached)
	}
	for _, end := range reached {
		switch {
		case loop == nil && looping[end] || slices.Contains(loop, end):
			marks = append(marks, s.cycleMarks(loopArrow, end)...)
		case slices.Contains(path, end):
			marks = append(marks, mark{kind: pathArrow, at: end})
		default:
			marks = append(marks, mark{kind: forwardArrow, at: end})
		}
	}
	if bridge, ok := s.Find(f.Bridge); ok && !f.Broadcast {
		marks = append(marks, mark{kind: targetBridge, at: bridge})
	}
	return marks
}
