package search

import (
	"iter"
	"slices"

	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model"
)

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

// Conduct is what a bridge does with a frame: the ends at which copies arrive, for each end that the
// frame comes in at, and lastly if it starts there.
type Conduct [][]int

// These stand in for an end.
const (
	// Panicked is where a frame goes if a data plane panics. That matters only if the frame gets there.
	Panicked = -1
	// Started is where a frame comes from at its source.
	Started = -2
)

// Conducts sorts a bridge's views by what they do with a frame. Classes indexes conducts, by view.
// It uses the snapshot's views as scratch space.
func Conducts(s *system.Snapshot, f model.Frame, bridge int, views []*model.View) (classes []int, conducts []Conduct) {
	firstSource, sourceLimit := invariants.Sources(s, f)
	for _, view := range views {
		s.Views[bridge] = view
		var c Conduct
		for _, port := range s.Bridges[bridge].Ports {
			c = append(c, arrivals(s, bridge, f, port.Port))
		}
		if c = append(c, nil); firstSource <= bridge && bridge < sourceLimit {
			c[len(c)-1] = arrivals(s, bridge, f, model.NoPort)
		}
		class := slices.IndexFunc(conducts, func(other Conduct) bool { return slices.EqualFunc(c, other, slices.Equal) })
		if class < 0 {
			class, conducts = len(conducts), append(conducts, c)
		}
		classes = append(classes, class)
	}
	return classes, conducts
}

func arrivals(s *system.Snapshot, bridge int, f model.Frame, in model.Port) (ends []int) {
	defer func() {
		if recover() != nil {
			ends = []int{Panicked}
		}
	}()
	_, ends = s.Forward(bridge, f, in, nil)
	return ends
}

// Turns yields each end that the frame arrives at, with each that it then arrives at next.
func (c Conduct) Turns(w *system.Wiring, bridge int) iter.Seq2[int, int] {
	return func(yield func(from, to int) bool) {
		first, limit := w.EndsOf(bridge)
		for in, ends := range c {
			from := first + in
			if from == limit {
				from = Started
			}
			for _, to := range ends {
				if !yield(from, to) {
					return
				}
			}
		}
	}
}
