package system

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/edge"
	"github.com/loopfree/loopfree/model/topology"
)

// Wiring is a topology indexed by link ends. It is read-only.
type Wiring struct {
	// Bridges holds what each bridge knows of itself, in the topology's order.
	Bridges []model.Bridge
	// Ends is sorted by bridge, then port. An end also stands for the direction that arrives there.
	Ends []End

	topology *topology.Topology
	firstEnd []int
	linkEnd  []int // each link's A end
	byNumber map[model.BridgeID]int
}

// End is one end of a link.
type End struct {
	Bridge int
	Port   model.Port
	Link   int
	Cost   uint32
	// Peer indexes the link's other end.
	Peer int
}

// NewWiring indexes a valid topology.
func NewWiring(t *topology.Topology) *Wiring {
	w := &Wiring{
		topology: t,
		Bridges:  make([]model.Bridge, len(t.Bridges)),
		firstEnd: make([]int, len(t.Bridges)+1),
		linkEnd:  make([]int, len(t.Links)),
		byNumber: make(map[model.BridgeID]int, len(t.Bridges)),
	}
	for i, link := range t.Links {
		w.Ends = append(w.Ends,
			End{Bridge: link.A.Bridge, Port: link.A.Port, Link: i, Cost: link.CostAt(link.A)},
			End{Bridge: link.B.Bridge, Port: link.B.Port, Link: i, Cost: link.CostAt(link.B)})
	}
	slices.SortFunc(w.Ends, func(a, b End) int { return cmp.Or(a.Bridge-b.Bridge, cmp.Compare(a.Port, b.Port)) })
	for _, end := range w.Ends {
		bridge, link := &w.Bridges[end.Bridge], t.Links[end.Link]
		near, far := link.A, link.B
		if near.Bridge != end.Bridge || near.Port != end.Port {
			near, far = far, near
		}
		toHost := t.Bridges[far.Bridge].Kind == edge.EndHost
		bridge.Ports = append(bridge.Ports, model.Interface{Port: end.Port, Cost: end.Cost, ToHost: toHost, Defences: near.Defences})
	}
	for i, bridge := range t.Bridges {
		w.Bridges[i].ID, w.Bridges[i].Transit, w.Bridges[i].Kind = bridge.BridgeID(), bridge.Transit, bridge.Kind
		w.byNumber[bridge.BridgeID().WithoutPriority()] = i
		w.firstEnd[i+1] = w.firstEnd[i] + len(w.Bridges[i].Ports)
	}
	for i, link := range t.Links {
		a, b := w.EndAt(link.A.Bridge, link.A.Port), w.EndAt(link.B.Bridge, link.B.Port)
		w.Ends[a].Peer, w.Ends[b].Peer, w.linkEnd[i] = b, a, a
	}
	return w
}

// EndAt returns the index of the end at a bridge's port, or -1 if there is no such port.
func (w *Wiring) EndAt(bridge int, port model.Port) int {
	i := w.Bridges[bridge].Index(port)
	if i < 0 {
		return -1
	}
	return w.firstEnd[bridge] + i
}

// EndsOf returns the half-open range of a bridge's ends.
func (w *Wiring) EndsOf(bridge int) (first, limit int) {
	return w.firstEnd[bridge], w.firstEnd[bridge+1]
}

// LinkEnds returns the two ends of a link.
func (w *Wiring) LinkEnds(link int) [2]int {
	return [2]int{w.linkEnd[link], w.Ends[w.linkEnd[link]].Peer}
}

// Across returns the bridge at the other side of an end's link.
func (w *Wiring) Across(end int) int { return w.Ends[w.Ends[end].Peer].Bridge }

// Find returns the index of the bridge with an id, under whatever priority the bridge announces itself.
func (w *Wiring) Find(id model.BridgeID) (bridge int, ok bool) {
	bridge, ok = w.byNumber[id.WithoutPriority()]
	return bridge, ok
}

// Name returns a bridge's name.
func (w *Wiring) Name(bridge int) string { return w.topology.Bridges[bridge].Name }

// NameOf is the [model.Names] of this network.
func (w *Wiring) NameOf(id model.BridgeID) string {
	if bridge, ok := w.Find(id); ok {
		return w.Name(bridge)
	}
	return fmt.Sprintf("#%x", uint64(id))
}
