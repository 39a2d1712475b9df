package system

import (
	"context"
	"fmt"
	"slices"

	"github.com/loopfree/loopfree/model"
)

// Snapshot is one state as properties see it. It is read-only.
type Snapshot struct {
	*Wiring
	// Views holds nil for a failed bridge.
	Views []*model.View
	// Start holds the views of the first state.
	Start []*model.View
	// Working says, by link, which carry frames. The bridges may not have noticed.
	Working []bool

	Traits     model.Traits
	DropUTurns bool
	// Slice is set if only that part of the protocol runs.
	Slice *model.Slice

	observers []model.Observer
	memories  [][]any
	// A lens that shows private states finds them by their values in source.
	lens   Lens
	values State
	source *System
	nodes  []*node // stand in for those after [Converge], which interns nothing
	// purity is set if the planes' answers must be checked for purity.
	purity *System
	// until is set if the snapshot is so large that one look at it may outlast a timeout.
	until context.Context
}

// Lens is how much of each bridge a snapshot shows. The less it shows, the more states look alike.
type Lens uint8

// The lenses.
const (
	// WholeViews shows whole views and the observers' memories.
	WholeViews Lens = iota
	// PlanesOnly shows each view's Plane, Address, Gateway, Limit and Damage.
	PlanesOnly
	// EachBridge shows one bridge at a time, whole. The others look failed, and all links working.
	EachBridge
	// PrivateStates shows what WholeViews does, and each bridge's state through [StateOf].
	PrivateStates
	// StatesAndMessages also shows the messages in flight, through [MessagesTo].
	StatesAndMessages
)

func (sys *System) emptySnapshot() *Snapshot {
	snapshot := &Snapshot{
		Wiring: sys.Wiring, Start: sys.startViews,
		Traits: sys.Machine.Traits, DropUTurns: sys.Scenario.DropUTurns, Slice: sys.Slice,
		observers: sys.Observers,
	}
	if sys.mayUseMapOrder() {
		snapshot.purity = sys
	}
	return snapshot
}

// Snapshot returns s as seen through any lens but EachBridge.
func (r *Runner) Snapshot(s State, lens Lens) *Snapshot {
	snapshot := r.sys.emptySnapshot()
	snapshot.Views = make([]*model.View, len(r.sys.Bridges))
	snapshot.Working = make([]bool, len(r.sys.linkEnd))
	if IsPrivate(lens) {
		snapshot.lens, snapshot.values, snapshot.source = lens, slices.Clone(s), r.sys
		lens = WholeViews
	}
	var views []internedView
	for bridge := range snapshot.Views {
		id := r.Appearance(s[r.sys.BridgeSlot(bridge)], lens)
		if int(id) >= len(views) {
			views = r.sys.store.views.all()
		}
		snapshot.Views[bridge] = views[id].View
	}
	for link, end := range r.sys.linkEnd {
		snapshot.Working[link] = r.Working(s[end])
	}
	if lens == WholeViews && len(r.sys.Observers) > 0 {
		snapshot.memories = make([][]any, len(r.sys.Bridges))
		for bridge := range snapshot.memories {
			if l := r.local(s[r.sys.BridgeSlot(bridge)]); l.node != nil {
				snapshot.memories[bridge] = l.memory
			}
		}
	}
	return snapshot
}

// BridgeSnapshot returns one bridge of s as seen through [EachBridge].
func (r *Runner) BridgeSnapshot(s State, bridge int) *Snapshot {
	alone, slot := make(State, len(s)), r.sys.BridgeSlot(bridge)
	alone[slot] = s[slot]
	return r.Snapshot(alone, WholeViews)
}

// Appearance numbers what a lens shows of the value in a bridge's slot. Equal numbers mean the
// same bridge looking the same. A failed bridge is 0.
func (r *Runner) Appearance(value uint32, lens Lens) uint32 {
	switch {
	case lens == PlanesOnly:
		return r.appearance(value).planeID
	case IsPrivate(lens) && !r.isDown(value):
		return value
	}
	return r.appearance(value).observedID
}

// QueueAppearance is [Runner.Appearance] for the value in a queue's slot. It is 0 if there is nothing to show.
func (r *Runner) QueueAppearance(value uint32, lens Lens) uint32 {
	if lens == StatesAndMessages {
		return value
	}
	return bit(!r.Working(value))
}

// View returns the view of the value in a bridge's slot, or nil for a failed bridge.
func (r *Runner) View(value uint32) *model.View { return r.appearance(value).view }

// Working reports whether the value in a queue's slot belongs to a link that carries frames.
func (r *Runner) Working(value uint32) bool { return !r.queue(value).down }

// Until returns s, in which [Snapshot.Forward] may now panic with the context's error once that has ended.
func (s *Snapshot) Until(ctx context.Context) *Snapshot {
	const largestQuick = 32
	if len(s.Bridges) > largestQuick {
		s.until = ctx
	}
	return s
}

// Memory returns what an observer remembers at a bridge.
func (s *Snapshot) Memory(observer model.Observer, bridge int) any {
	i := slices.Index(s.observers, observer)
	if i < 0 || s.memories == nil || s.memories[bridge] == nil {
		return nil
	}
	return s.memories[bridge][i]
}

// TreeLinks says, by link, which are some bridge's way to the root of the spanning tree.
func (s *Snapshot) TreeLinks() []bool {
	inTree := make([]bool, len(s.linkEnd))
	for bridge, view := range s.Views {
		if view == nil {
			continue
		}
		if end := s.EndAt(bridge, view.Tree.RootPort()); end >= 0 {
			inTree[s.Ends[end].Link] = true
		}
	}
	return inTree
}

// Forward asks a bridge's data plane about a frame. It appends the ends at which copies arrive,
// having crossed a working link. It panics with a [*Fault] if the plane is not pure, or names a port
// that is not there.
func (s *Snapshot) Forward(bridge int, f model.Frame, in model.Port, arrivals []int) (model.Decision, []int) {
	view := s.Views[bridge]
	if view == nil || view.Plane == nil {
		return model.Decision{Why: "it forwards nothing"}, arrivals
	}
	if s.until != nil && s.until.Err() != nil {
		panic(s.until.Err())
	}
	if s.purity != nil {
		s.purity.checkForwarding(bridge, forwardCall{view, f, in})
	}
	decision := view.Plane.Forward(f, in)
	if view.Damage != nil && f.Broadcast {
		decision = floodThroughStuck(view, f, in, decision)
	}
	return decision, s.Send(bridge, decision, in, arrivals)
}

// Send is the second half of [Snapshot.Forward]: it carries out a decision.
func (s *Snapshot) Send(bridge int, decision model.Decision, in model.Port, arrivals []int) []int {
	if decision.Port != model.NoPort && (decision.Port != in || !s.DropUTurns) {
		arrivals = s.cross(bridge, decision.Port, arrivals)
	}
	for _, port := range decision.Flood {
		if port != in {
			arrivals = s.cross(bridge, port, arrivals)
		}
	}
	return arrivals
}

func (s *Snapshot) cross(bridge int, port model.Port, arrivals []int) []int {
	end := s.EndAt(bridge, port)
	if end < 0 {
		panic(&Fault{s.Name(bridge), fmt.Sprintf("forwards on port %d, which the bridge does not have", port)})
	}
	if s.Carries(end) {
		return append(arrivals, s.Ends[end].Peer)
	}
	return arrivals
}

// Carries reports whether a frame that leaves by an end gets across its link.
func (s *Snapshot) Carries(end int) bool {
	e := &s.Ends[end]
	view := s.Views[e.Bridge]
	return s.Working[e.Link] && (view == nil || view.Damage == nil || !slices.Contains(view.Damage.Mute, e.Port))
}

// IsUsable reports whether a protocol may be asked to use an end's link: it works both ways, and joins two
// bridges, or a bridge and a host that the protocol serves.
func (s *Snapshot) IsUsable(end int) bool {
	near, far := s.Ends[end].Bridge, s.Across(end)
	return near != far && !s.IsIdleHost(near) && !s.IsIdleHost(far) && s.Carries(end) && s.Carries(s.Ends[end].Peer)
}

// CostAt returns the cost of an end, which a mishap may have changed.
func (s *Snapshot) CostAt(end int) uint32 {
	e := &s.Ends[end]
	if view := s.Views[e.Bridge]; view != nil && view.Damage != nil && view.Damage.Ports != nil {
		return view.Damage.Ports[end-s.firstEnd[e.Bridge]].Cost
	}
	return e.Cost
}
