package symbolic

import (
	"slices"

	"github.com/loopfree/loopfree/checker/internal/search"
	"github.com/loopfree/loopfree/checker/internal/symbolic/mdd"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/model"
)

// followFrames decides loop-free for more tuples of data planes than can be listed. It follows each
// frame through all the tuples at once, and has check judge one in which the frame goes wrong.
// It reports false if check disagrees, so that nothing rests on this shortcut but a clean result.
func (e *engine) followFrames(w *watch, l *layer, tuples mdd.Node, check func(tuple []uint32)) bool {
	snapshot, present := e.runner.Snapshot(l.sample, system.PlanesOnly), e.Labels(tuples)
	for _, f := range e.framesOf(snapshot, present) {
		// The bridges are sorted by what they do with this one frame, which leaves few tuples.
		f.classify(e, snapshot, present)
		moving, suspect := f.follow(e, e.Rewrite(tuples, len(present), f.class))
		if !w.monitor.Arose && moving != mdd.Empty {
			if check(f.example(e, tuples, moving)); !w.monitor.Arose {
				return false
			}
		}
		if suspect != mdd.Empty {
			check(f.example(e, tuples, suspect))
			return !w.open()
		}
	}
	return true
}

// traffic is a [search.Flow]. Positions count the bridges from the top.
type traffic struct {
	frame model.Frame
	// The frame is sent while the bridge at position owner has one of these labels, or always if nil.
	owner  int
	labels []uint32

	classes  []map[uint32]uint32 // by position and label
	conducts [][]search.Conduct  // by position and class
}

func (e *engine) bridgeAt(position int) int {
	return e.levels[e.bridgeLevels[position]].slot - e.sys.BridgeSlot(0)
}

// planesOf returns a bridge's views as loop-free sees them.
func (e *engine) planesOf(position int, labels []uint32) (planes []*model.View) {
	for _, label := range labels {
		planes = append(planes, e.pieces.Plane(e.levels[e.bridgeLevels[position]].values[label]))
	}
	return planes
}

// framesOf lists the frames that some tuple sends.
func (e *engine) framesOf(s *system.Snapshot, present [][]uint32) (frames []*traffic) {
	planes, positions := make([][]*model.View, len(present)), make([]int, len(present))
	for position, labels := range present {
		e.Spend(len(e.levels) * len(labels))
		planes[e.bridgeAt(position)], positions[e.bridgeAt(position)] = e.planesOf(position, labels), position
	}
	for _, flow := range search.Flows(s, planes) {
		f := &traffic{frame: flow.Frame, owner: positions[flow.Owner]}
		for _, i := range flow.Views {
			f.labels = append(f.labels, present[f.owner][i])
		}
		frames = append(frames, f)
	}
	return frames
}

func (f *traffic) classify(e *engine, s *system.Snapshot, present [][]uint32) {
	const forwardWork = 4
	f.classes, f.conducts = make([]map[uint32]uint32, len(present)), make([][]search.Conduct, len(present))
	for position, labels := range present {
		if f.labels != nil && position == f.owner {
			labels = f.labels
		}
		bridge := e.bridgeAt(position)
		e.Spend(forwardWork * len(labels) * (1 + len(s.Bridges[bridge].Ports)))
		classes, conducts := search.Conducts(s, f.frame, bridge, e.planesOf(position, labels))
		f.classes[position], f.conducts[position] = map[uint32]uint32{}, conducts
		for i, label := range labels {
			f.classes[position][label] = uint32(classes[i])
		}
	}
}

func (f *traffic) class(position int, label uint32) uint32 {
	class, sent := f.classes[position][label]
	return labelIf(sent, class)
}

// turn is a frame's way through the bridge at a position. In indexes a conduct.
type turn struct{ position, in, from, to int }

func (f *traffic) turns(e *engine) []turn {
	var turns []turn
	for position, conducts := range f.conducts {
		first, limit := e.sys.EndsOf(e.bridgeAt(position))
		own := len(turns)
		for _, c := range conducts {
			for in, ends := range c {
				t := turn{position: position, in: in, from: first + in}
				if t.from == limit {
					t.from = search.Started
				}
				for _, t.to = range ends {
					if !slices.Contains(turns[own:], t) {
						turns = append(turns, t)
					}
				}
			}
		}
	}
	return turns
}

// follow returns the tuples of classes in which the frame crosses a link, and those in which it
// reaches a cycle or a panic.
func (f *traffic) follow(e *engine, tuples mdd.Node) (moving, suspect mdd.Node) {
	turns := f.turns(e)
	taking := make([]mdd.Node, len(turns))
	for i, t := range turns {
		taking[i] = e.Select(tuples, t.position, func(class uint32) bool { return slices.Contains(f.conducts[t.position][class][t.in], t.to) })
	}
	// Reaching holds, by end, the tuples in which the frame gets there.
	reaching := map[int]mdd.Node{search.Started: tuples}
	for grew := true; grew; {
		grew = false
		for i, t := range turns {
			more := e.Union(reaching[t.to], e.Intersection(reaching[t.from], taking[i]))
			grew, reaching[t.to] = grew || more != reaching[t.to], more
		}
	}
	if reaching[search.Panicked] != mdd.Empty {
		return mdd.Empty, reaching[search.Panicked]
	}
	for end := range e.sys.Ends {
		moving = e.Union(moving, reaching[end])
	}
	// Keep those in which it gets there after one more link, and so on. Only a cycle can keep that up.
	for delete(reaching, search.Started); ; {
		further, shrank := map[int]mdd.Node{}, false
		for i, t := range turns {
			further[t.to] = e.Union(further[t.to], e.Intersection(reaching[t.from], taking[i]))
		}
		suspect = mdd.Empty
		for end := range e.sys.Ends {
			shrank, suspect = shrank || further[end] != reaching[end], e.Union(suspect, further[end])
		}
		if reaching = further; !shrank {
			return moving, suspect
		}
	}
}

// example returns one of the tuples whose classes are in a set.
func (f *traffic) example(e *engine, tuples, set mdd.Node) []uint32 {
	classes, _ := e.Lightest(set, func(_ int, class uint32) uint32 { return class })
	tuple, _ := e.Lightest(tuples, func(position int, label uint32) uint32 {
		return labelIf(f.class(position, label) == classes[position], 0)
	})
	return tuple
}
