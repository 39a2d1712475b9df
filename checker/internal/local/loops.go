package local

import (
	"slices"

	"github.com/loopfree/loopfree/checker/internal/search"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/model"
)

// findLoop returns a solution in which some frame loops, or nil. Listing the combinations of data
// planes would take too long, so it follows each frame through all of them at once.
func (e *engine) findLoop(w *goal, p *product, d domains) system.State {
	planes := make([][]*model.View, len(d))
	planeAt := make([][]int, len(d)) // by bridge and position
	for bridge, positions := range d {
		var distinct search.Numbering[*model.View]
		planeAt[bridge] = make([]int, len(p.values[bridge]))
		for position := range positions.all() {
			planeAt[bridge][position] = distinct.Number(e.pieces.Plane(p.values[bridge][position]))
		}
		planes[bridge] = distinct.Values
	}
	snapshot := e.runner.Snapshot(p.base, system.PlanesOnly)
	for _, flow := range search.Flows(snapshot, planes) {
		sending := d
		if flow.Views != nil {
			sending = e.narrowed(p, d, flow.Owner, d[flow.Owner].where(func(position int) bool {
				return slices.Contains(flow.Views, planeAt[flow.Owner][position])
			}))
		}
		if sending == nil {
			continue
		}
		f := &frame{engine: e, product: p, goal: w, planeAt: planeAt}
		for bridge := range d {
			f.classify(snapshot, flow.Frame, bridge, planes[bridge], sending[bridge])
		}
		if s := e.find(p, sending, target{class: f.class, suspects: f.onCycles}); s != nil {
			return s
		}
	}
	return nil
}

// frame is one frame's paths through all the states of a product.
type frame struct {
	*engine
	*product
	goal    *goal
	planeAt [][]int
	classes [][]int // by bridge and plane
	hops    []hop
}

// hop is a way through a bridge. By holds the positions at which the bridge takes it.
type hop struct {
	search.Hop
	bridge int
	by     set
}

func (f *frame) class(bridge, position int) uint32 {
	return uint32(f.classes[bridge][f.planeAt[bridge][position]])
}

// classify sorts a bridge's positions by what they do with the frame.
func (f *frame) classify(s *system.Snapshot, sent model.Frame, bridge int, planes []*model.View, positions set) {
	f.spend(stateWork / 4 * len(planes) * (1 + len(s.Bridges[bridge].Ports)))
	classes, hops := search.Hops(s, sent, bridge, planes)
	f.classes = append(f.classes, classes)
	members := make([]set, len(planes)) // by class
	for position := range positions.all() {
		members[f.class(bridge, position)].add(position)
	}
	for _, h := range hops {
		var by set
		for _, class := range h.Classes {
			by.join(members[class])
		}
		f.hops = append(f.hops, hop{h, bridge, by})
	}
}

// onCycles returns the bridges on the cycles that the frame may reach, each link of the way being
// crossed between two positions that go together.
func (f *frame) onCycles(d domains, _ bool) (bridges []int, possible bool) {
	// Arriving holds, by end, the positions of its bridge with which the frame may arrive there.
	arriving := make([]set, len(f.sys.Ends))
	for grew := true; grew; {
		leaving, panics := f.leaving(d, arriving, true)
		if panics {
			return nil, true
		}
		grew = false
		for end, from := range leaving {
			grew = !from.empty() && arriving[end].joinWithin(f.across(f.product, end, from), d[f.sys.Ends[end].Bridge]) || grew
		}
	}
	f.goal.monitor.Arose = f.goal.monitor.Arose || slices.ContainsFunc(arriving, func(s set) bool { return !s.empty() })
	for f.keepCycles(d, arriving) {
	}
	for end, positions := range arriving {
		if !positions.empty() {
			bridges = append(bridges, f.sys.Ends[end].Bridge)
		}
	}
	return bridges, len(bridges) > 0
}

// leaving returns, by end, the positions at which the bridge across sends the frame there.
func (f *frame) leaving(d domains, arriving []set, fromSources bool) (_ []set, panics bool) {
	leaving := make([]set, len(arriving))
	f.spend(10 * len(f.hops))
	for _, h := range f.hops {
		var having set
		if h.From != search.Started {
			having = arriving[h.From]
		} else if fromSources {
			having = d[h.bridge]
		}
		if h.To != search.Panicked {
			leaving[h.To].joinWithin(having, h.by)
		} else if having.meets(h.by) {
			return nil, true
		}
	}
	return leaving, false
}

// keepCycles drops the arrivals that follow no other or lead to no other, and reports whether there were any.
func (f *frame) keepCycles(d domains, arriving []set) (dropped bool) {
	leaving, _ := f.leaving(d, arriving, false)
	feeding, onward := make([]set, len(arriving)), make([]set, len(arriving))
	for end, positions := range arriving {
		if !positions.empty() {
			feeding[end] = f.across(f.product, f.sys.Ends[end].Peer, positions)
		}
	}
	for _, h := range f.hops {
		if h.From != search.Started && h.To != search.Panicked {
			onward[h.From].joinWithin(h.by, feeding[h.To])
		}
	}
	for end, positions := range arriving {
		if !positions.empty() {
			arriving[end] = positions.and(onward[end]).and(f.across(f.product, end, leaving[end]))
			dropped = dropped || arriving[end].size() < positions.size()
		}
	}
	return dropped
}
