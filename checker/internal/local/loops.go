package local

import (
	"slices"

	"github.com/loopfree/loopfree/checker/internal/search"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/model"
)

// findLoop returns a solution in which some frame loops, or nil. Listing the combinations of data
// planes would take too long, so it follows each frame through all of them at once.
func (e *engine) findLoop(w *watch, p *product, d domains) system.State {
	planes := make([][]*model.View, len(d))
	planeAt := make([][]int, len(d)) // by bridge and position
	for bridge, positions := range d {
		var distinct numbering[*model.View]
		planeAt[bridge] = make([]int, len(p.values[bridge]))
		for position := range positions.all() {
			planeAt[bridge][position] = distinct.number(e.pieces.Plane(p.values[bridge][position]))
		}
		planes[bridge] = distinct.values
	}
	snapshot := e.runner.Snapshot(p.damage, system.PlanesOnly)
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
		f := &frame{engine: e, product: p, watch: w, planeAt: planeAt}
		for bridge := range d {
			f.classify(snapshot, flow.Frame, bridge, planes[bridge], sending[bridge])
		}
		if s := e.find(p, sending, quarry{class: f.class, suspects: f.onCycles}); s != nil {
			return s
		}
	}
	return nil
}

// frame is one frame's ways through all the states of a product.
type frame struct {
	*engine
	*product
	watch   *watch
	planeAt [][]int
	classes [][]int // by bridge and plane
	turns   []turn
}

// turn is a way through a bridge: from the end that the frame arrives at, or from [search.Started],
// to the one that it arrives at next. By holds the positions at which the bridge does that.
type turn struct {
	bridge, from, to int
	by               set
}

func (f *frame) class(bridge, position int) uint32 {
	return uint32(f.classes[bridge][f.planeAt[bridge][position]])
}

// classify sorts a bridge's positions by what they do with the frame.
func (f *frame) classify(s *system.Snapshot, sent model.Frame, bridge int, planes []*model.View, positions set) {
	f.spend(stateWork / 4 * len(planes) * (1 + len(s.Bridges[bridge].Ports)))
	classes, conducts := search.Conducts(s, sent, bridge, planes)
	f.classes = append(f.classes, classes)
	members, own := make([]set, len(conducts)), len(f.turns)
	for position := range positions.all() {
		members[f.class(bridge, position)].add(position)
	}
	for class, conduct := range conducts {
		for from, to := range conduct.Turns(s.Wiring, bridge) {
			i := slices.IndexFunc(f.turns[own:], func(t turn) bool { return t.from == from && t.to == to })
			if i < 0 {
				i, f.turns = len(f.turns)-own, append(f.turns, turn{bridge: bridge, from: from, to: to})
			}
			f.turns[own+i].by.join(members[class])
		}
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
	f.watch.monitor.Arose = f.watch.monitor.Arose || slices.ContainsFunc(arriving, func(s set) bool { return !s.empty() })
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
	f.spend(10 * len(f.turns))
	for _, t := range f.turns {
		var having set
		if t.from != search.Started {
			having = arriving[t.from]
		} else if fromSources {
			having = d[t.bridge]
		}
		if t.to != search.Panicked {
			leaving[t.to].joinWithin(having, t.by)
		} else if having.meets(t.by) {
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
	for _, t := range f.turns {
		if t.from != search.Started && t.to != search.Panicked {
			onward[t.from].joinWithin(t.by, feeding[t.to])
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
