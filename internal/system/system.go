package system

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/topology"
)

// Setup is all that defines a system.
type Setup struct {
	Machine  *model.Machine
	Topology *topology.Topology
	Scenario Scenario
	// Observers must be comparable with ==.
	Observers []model.Observer
	// Sampling says that no proof will rest on the system. Its steps are then run twice at most, which
	// may miss one that depends on the order of a map.
	Sampling bool
}

// System is a protocol running on a network under a scenario. It is safe for concurrent use.
type System struct {
	Setup
	*Wiring
	// Slice is nil for the whole system.
	Slice *model.Slice

	// machines is by bridge, and nil if none has settings of its own.
	machines []*model.Machine
	// live is nil for a model.
	live Live

	linkMayFail   []bool // by link: whether the budget of link failures may be spent on it
	bridgeMayFail []bool // by bridge: likewise
	namedLinks    []int
	namedBridges  []int
	unplugged     []int // the links that start so
	mishaps       []mishap
	named         []named
	// unheard is by end, and nil without idle hosts: whether what leaves there is of no use to the receiver.
	unheard     []bool
	constraints []constraint
	start       State
	startViews  []*model.View
	store       store
	// pureCalls holds digests of the calls that have had all their runs, in this system or a copy.
	pureCalls    *sync.Map
	checkedBytes atomic.Int64
	// midway is set if the first state is not the real start. See [After].
	midway bool
	// deafToHellos counts the first interned states of bridges, in which a hello is known to do nothing.
	deafToHellos atomic.Int64
	// walking is set in a [Walk]'s copy.
	walking bool
	// lateFault is the first fault in a View that a walk had put off.
	lateFault error
}

// State is one state of a [System]: a value for each end's incoming queue, then for each bridge,
// then one for the budgets and the clock. The values mean something only to that system.
type State []uint32

// QueueSlot returns the place in a [State] of the queue that arrives at an end.
func (sys *System) QueueSlot(end int) int { return end }

// BridgeSlot returns a bridge's place in a [State].
func (sys *System) BridgeSlot(bridge int) int { return len(sys.Ends) + bridge }

// ControlSlot returns the place in a [State] of the budgets and the clock. It is the last.
func (sys *System) ControlSlot() int { return len(sys.Ends) + len(sys.Bridges) }

// Start returns a copy of the first state.
func (sys *System) Start() State { return slices.Clone(sys.start) }

// New builds a system and finds its first state. That runs the protocol, so the error may be a
// [*Fault], [ErrNoConvergence] or the context's.
func New(ctx context.Context, setup Setup) (*System, error) {
	sys, err := wire(setup, nil)
	if err != nil {
		return nil, err
	}
	if err := sys.begin(ctx); err != nil {
		return nil, err
	}
	return sys, sys.chooseLinksToFail(ctx)
}

// Sliced returns the part of sys that follows one slice. The same links and bridges may fail in it.
func (sys *System) Sliced(ctx context.Context, slice model.Slice) (*System, error) {
	part, err := wire(sys.Setup, &slice)
	if err != nil {
		return nil, err
	}
	part.linkMayFail, part.bridgeMayFail = sys.linkMayFail, sys.bridgeMayFail
	return part, part.begin(ctx)
}

// Slices lists the slices that between them hold every destination that sys has met so far.
// The zero slice is first.
func (sys *System) Slices() []model.Slice {
	found := []model.Slice{{}}
	if sys.Machine.Traits.Unicast != model.ByAddress {
		for _, bridge := range sys.Bridges {
			if !bridge.Transit {
				found = append(found, model.BridgeSlice(bridge.ID))
			}
		}
		return found
	}
	for _, view := range sys.store.views.all()[1:] {
		found = append(found, model.Slice{Address: view.Address}, model.Slice{Address: view.Gateway})
	}
	slices.SortFunc(found, func(a, b model.Slice) int { return a.Address.Compare(b.Address) })
	return slices.Compact(found)
}

// wire checks a setup and resolves its names, without running the protocol.
func wire(setup Setup, slice *model.Slice) (*System, error) {
	if setup.Machine == nil || setup.Topology == nil {
		return nil, errors.New("a system needs a protocol and a topology")
	}
	if err := errors.Join(setup.Topology.Validate(), setup.Scenario.Validate()); err != nil {
		return nil, err
	}
	sys := &System{Setup: setup, Wiring: NewWiring(setup.Topology), Slice: slice, live: LiveOf(setup.Machine), pureCalls: new(sync.Map)}
	for i := range sys.Bridges {
		sys.Bridges[i].Slice = slice
	}
	sys.bridgeMayFail = slices.Repeat([]bool{true}, len(sys.Bridges))
	sys.store.init()
	var err error
	if sys.machines, err = setup.Topology.Machines(setup.Machine); err != nil {
		return nil, err
	}
	sys.namedLinks, err = resolve(setup.Scenario.FailLinks, setup.Topology.FindLink)
	if err != nil {
		return nil, err
	}
	sys.namedBridges, err = resolve(setup.Scenario.FailBridges, setup.Topology.Find)
	if err != nil {
		return nil, err
	}
	sys.constraints, _ = resolve(setup.Scenario.Constraints, parseConstraint) // The scenario is valid.
	namedEvents, err := sys.resolveEvents()
	if err := cmp.Or(err, sys.resolveMishaps(), sys.placeHosts(), sys.checkDefences()); err != nil {
		return nil, err
	}
	sys.listNamed(namedEvents)
	return sys, nil
}

func (sys *System) resolveEvents() ([]int, error) {
	info := sys.Machine.Info
	if hello := sys.Machine.Traits.HelloTime; !isTimerLength(hello) {
		return nil, fmt.Errorf("%s has a hello time of %v; it takes whole milliseconds up to %v", info.Name, hello, longestTimer)
	}
	if len(info.Events) == 0 && sys.Scenario.Events+len(sys.Scenario.NamedEvents) > 0 {
		return nil, fmt.Errorf("%s has no events of its own", info.Name)
	}
	return resolve(sys.Scenario.NamedEvents, func(name string) (int, error) { return findEvent(info, name) })
}

func findEvent(info model.Info, name string) (int, error) {
	i := slices.Index(info.Events, name)
	if i < 0 {
		return 0, model.UnknownName(info.Name+" event", name, info.Events)
	}
	return i, nil
}

func resolve[T any](names []string, find func(string) (T, error)) ([]T, error) {
	found := make([]T, len(names))
	for i, name := range names {
		one, err := find(name)
		if err != nil {
			return nil, err
		}
		found[i] = one
	}
	return found, nil
}

// begin interns the first state.
func (sys *System) begin(ctx context.Context) error {
	sim, err := sys.simulate(ctx, !sys.Scenario.Cold, 1)
	if err != nil {
		return err
	}
	if sys.Slice == nil { // A slice holds less.
		if err := sys.checkConstraints(sim.nodes); err != nil {
			return err
		}
	}
	sys.start = make(State, sys.ControlSlot()+1)
	sys.start[sys.ControlSlot()] = sys.store.internControl(sys.firstControl())
	sys.startViews = make([]*model.View, len(sys.Bridges))
	for b, n := range sim.nodes {
		id, err := sys.internNode(b, sys.runs(), *n)
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
		sys.start[sys.BridgeSlot(b)], sys.startViews[b] = id, sys.store.locals.all()[id].view
	}
	for end, waiting := range sim.queues {
		unplugged := !sim.working[sys.Ends[end].Link]
		q := queue{down: unplugged, cut: unplugged}
		for _, m := range waiting {
			q.messages = append(q.messages, sys.store.internMessage(m))
		}
		sys.start[end] = sys.store.internQueue(q)
	}
	return nil
}

func (sys *System) chooseLinksToFail(ctx context.Context) error {
	sys.linkMayFail = slices.Repeat([]bool{true}, len(sys.Topology.Links))
	only := sys.Scenario.FailOnly
	if only == "" {
		return nil
	}
	views := sys.startViews
	if sys.Scenario.Cold {
		undisturbed := WithoutMishaps(sys.Scenario)
		undisturbed.FailLinks, undisturbed.FailBridges = nil, nil
		converged, err := Converge(ctx, Setup{Machine: sys.Machine, Topology: sys.Topology, Scenario: undisturbed})
		if err != nil {
			return err
		}
		views = converged.Views
	}
	if !slices.ContainsFunc(views, func(v *model.View) bool { return v.Tree.Ports != nil }) && len(sys.Ends) > 0 {
		return fmt.Errorf("fail-only %s needs a tree, and %s builds none", only, sys.Machine.Info.Name)
	}
	for link, inTree := range (&Snapshot{Wiring: sys.Wiring, Views: views}).TreeLinks() {
		sys.linkMayFail[link] = inTree == (only == "tree")
	}
	return nil
}

// Idle says why nothing that the scenario allows can fail, or returns "" if something can.
func (sys *System) Idle() string {
	s := sys.Scenario
	switch {
	case s.BridgeFailures+len(s.FailLinks)+len(s.FailBridges)+len(NamedMishaps(s)) > 0:
	case s.LinkFailures > 0 && !slices.Contains(sys.linkMayFail, true):
		return "no link could fail"
	case s.LinkFailures == 0 && s.FailOnly != "":
		return "fail-only was given, but no link could fail"
	case s.LinkFailures == 0 && s.Repairs > 0:
		return "nothing could fail, so nothing was repaired"
	}
	return ""
}
