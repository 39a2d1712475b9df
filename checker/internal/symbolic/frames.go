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
func (e *engine) followFrames(w *propertyCheck, l *layer, tuples mdd.Node, check func(tuple []uint32)) bool {
	snapshot, present := e.runner.Snapshot(l.sample, system.PlanesOnly), e.Labels(tuples)
	planes := make([][]*model.View, len(present)) // by bridge
	for position, labels := range present {
		e.Spend(len(e.levels) * len(labels))
		planes[e.bridgeAt(position)] = e.planesOf(position, labels)
	}
	for _, flow := range search.Flows(snapshot, planes) {
		// The bridges are sorted by what they do with this one frame, which leaves few tuples.
		f := e.classify(snapshot, flow, present)
		moving, suspect := f.follow(e, e.Rewrite(tuples, len(present), f.class))
		if !w.monitor.Arose && moving != mdd.Empty {
			check(f.example(e, tuples, moving))
			if !w.monitor.Arose {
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

// forwarding is what the bridges do with one frame. Positions count the bridges from the top.
type forwarding struct {
	// classes holds, by position, the class of each label with which the frame is sent.
	classes []map[uint32]uint32
	hops    [][]search.Hop // by position
}

func (e *engine) bridgeAt(position int) int {
	return e.levels[e.bridgeLevels[position]].slot - e.sys.BridgeSlot(0)
}

// planesOf returns a bridge's views as loop-free sees them.
func (e *engine) planesOf(position int, labels []uint32) (planes []*model.View) {
	for _, label := range labels {
		planes = append(planes, e.pieces.Plane(e.levels[e.bridgeLevels[position]].Values[label]))
	}
	return planes
}

func (e *engine) classify(s *system.Snapshot, flow search.Flow, present [][]uint32) *forwarding {
	const forwardWork = 4
	f := new(forwarding)
	for position, labels := range present {
		bridge := e.bridgeAt(position)
		if flow.Views != nil && bridge == flow.Owner {
			labels = nil
			for _, i := range flow.Views {
				labels = append(labels, present[position][i])
			}
		}
		e.Spend(forwardWork * len(labels) * (1 + len(s.Bridges[bridge].Ports)))
		classes, hops := search.Hops(s, flow.Frame, bridge, e.planesOf(position, labels))
		f.classes, f.hops = append(f.classes, map[uint32]uint32{}), append(f.hops, hops)
		for i, label := range labels {
			f.classes[position][label] = uint32(classes[i])
		}
	}
	return f
}

func (f *forwarding) class(position int, label uint32) uint32 {
	class, sent := f.classes[position][label]
	return labelIf(sent, class)
}

// follow returns the tuples of classes in which the frame crosses a link, and those in which it
// reaches a cycle or a panic.
func (f *forwarding) follow(e *engine, tuples mdd.Node) (moving, suspect mdd.Node) {
	hops := slices.Concat(f.hops...)
	var taking []mdd.Node // by hop: the tuples that have it
	for position := range f.hops {
		for _, h := range f.hops[position] {
			taking = append(taking, e.Select(tuples, position, func(class uint32) bool { return slices.Contains(h.Classes, int(class)) }))
		}
	}
	// Reaching holds, by end, the tuples in which the frame gets there.
	reaching := map[int]mdd.Node{search.Started: tuples}
	for grew := true; grew; {
		grew = false
		for i, h := range hops {
			more := e.Union(reaching[h.To], e.Intersection(reaching[h.From], taking[i]))
			grew, reaching[h.To] = grew || more != reaching[h.To], more
		}
	}
	if reaching[search.Panicked] != mdd.Empty {
		return mdd.Empty, reaching[search.Panicked]
	}
	for end := range e.sys.Ends {
		moving = e.Union(moving, reaching[end])
	}
	// Keep those in which it gets there after one more link, and so on. Only a cycle can keep that up.
	delete(reaching, search.Started)
	for {
		further, shrank := map[int]mdd.Node{}, false
		for i, h := range hops {
			further[h.To] = e.Union(further[h.To], e.Intersection(reaching[h.From], taking[i]))
		}
		suspect = mdd.Empty
		for end := range e.sys.Ends {
			shrank, suspect = shrank || further[end] != reaching[end], e.Union(suspect, further[end])
		}
		reaching = further
		if !shrank {
			return moving, suspect
		}
	}
}

// example returns one of the tuples whose classes are in a set.
func (f *forwarding) example(e *engine, tuples, set mdd.Node) []uint32 {
	classes, _ := e.MinWeight(set, func(_ int, class uint32) uint32 { return class })
	tuple, _ := e.MinWeight(tuples, func(position int, label uint32) uint32 {
		return labelIf(f.class(position, label) == classes[position], 0)
	})
	return tuple
}
