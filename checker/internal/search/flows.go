package search

import (
	"slices"

	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model"
)

// CanFollowFrames reports whether a property may be decided by following frames in place of running
// it. That takes the built-in loop-free, and frames whose headers never change on the way. A follower
// may also take the first state's views to be [system.Snapshot.Start].
func CanFollowFrames(sys *system.System, property invariants.Property) bool {
	return property.IsLoopFree() && !sys.Machine.Traits.Encapsulates && !system.IsMidway(sys)
}

// Flow is one frame of [invariants.Traffic], for an engine that follows it through many states at once.
type Flow struct {
	Frame model.Frame
	// The frame is sent while bridge Owner has one of these of its views, or always if Views is nil.
	Owner int
	Views []int
}

// Flows lists the frames that are sent if each bridge has one of its views. Each depends on the view
// of one bridge at most. It uses the snapshot's views as scratch space.
func Flows(s *system.Snapshot, views [][]*model.View) []Flow {
	clear(s.Views)
	always := map[model.Frame]bool{}
	var flows []Flow
	for _, frame := range invariants.Traffic(s) {
		always[frame] = true
		flows = append(flows, Flow{Frame: frame})
	}
	for bridge := range views {
		own := map[model.Frame]int{}
		for i, view := range views[bridge] {
			s.Views[bridge] = view
			for _, frame := range invariants.Traffic(s) {
				if always[frame] {
					continue
				}
				if _, known := own[frame]; !known {
					own[frame], flows = len(flows), append(flows, Flow{Frame: frame, Owner: bridge})
				}
				flows[own[frame]].Views = append(flows[own[frame]].Views, i)
			}
		}
		s.Views[bridge] = nil
	}
	return flows
}

// Hop is a way through a bridge: a frame that arrives at the end From arrives at the end To next.
type Hop struct {
	From, To int
	// Classes lists the classes of the bridge's views in which it does so.
	Classes []int
}

// These stand in for an end.
const (
	// Panicked is where a frame goes if a data plane panics. That matters only if the frame gets there.
	Panicked = -1
	// Started is where a frame comes from at its source.
	Started = -2
)

// Hops sorts a bridge's views into classes that forward a frame alike. It returns each view's class,
// and the hops of all classes. It uses the snapshot's views as scratch space.
func Hops(s *system.Snapshot, f model.Frame, bridge int, views []*model.View) (classes []int, hops []Hop) {
	var distinct [][][2]int
	for _, view := range views {
		s.Views[bridge] = view
		pairs := forwarding(s, f, bridge)
		class := slices.IndexFunc(distinct, func(other [][2]int) bool { return slices.Equal(pairs, other) })
		if class < 0 {
			class, distinct = len(distinct), append(distinct, pairs)
		}
		classes = append(classes, class)
	}
	for class, pairs := range distinct {
		for _, pair := range pairs {
			i := slices.IndexFunc(hops, func(h Hop) bool { return h.From == pair[0] && h.To == pair[1] })
			if i < 0 {
				i, hops = len(hops), append(hops, Hop{From: pair[0], To: pair[1]})
			}
			hops[i].Classes = append(hops[i].Classes, class)
		}
	}
	return classes, hops
}

// forwarding pairs each end at which a frame may come to a bridge with each at which it arrives next.
func forwarding(s *system.Snapshot, f model.Frame, bridge int) (pairs [][2]int) {
	add := func(from int, in model.Port) {
		defer func() {
			if recover() != nil {
				pairs = append(pairs, [2]int{from, Panicked})
			}
		}()
		_, ends := s.Forward(bridge, f, in, nil)
		for _, to := range ends {
			pairs = append(pairs, [2]int{from, to})
		}
	}
	for end, limit := s.EndsOf(bridge); end < limit; end++ {
		add(end, s.Ends[end].Port)
	}
	if first, limit := invariants.Sources(s, f); first <= bridge && bridge < limit {
		add(Started, model.NoPort)
	}
	return pairs
}
