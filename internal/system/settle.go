package system

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"hash/maphash"
	"runtime"
	"slices"

	"github.com/loopfree/loopfree/internal/plain"
	"github.com/loopfree/loopfree/model"
)

// ErrNoConvergence says that the fixed, fair schedule from power-on did not converge. It comes within a [*Restless].
var ErrNoConvergence = errors.New("the protocol does not converge from power-on")

// Converge runs a protocol from power-on until it converges. If the scenario names failures or
// mishaps, those then happen, and it converges again.
func Converge(ctx context.Context, setup Setup) (*Snapshot, error) {
	sys, err := wire(setup, nil)
	if err != nil {
		return nil, err
	}
	sim, err := sys.simulate(ctx, true, runtime.GOMAXPROCS(0))
	if err == nil && len(sys.named) > 0 {
		err = sim.failNamed(ctx)
	}
	if err != nil {
		return nil, err
	}
	snapshot := sys.emptySnapshot()
	snapshot.Working, snapshot.nodes = sim.working, sim.nodes
	snapshot.Views, err = sim.views()
	snapshot.Start = snapshot.Views
	return snapshot, err
}

// simulation follows one fixed, fair schedule: the queues take turns, and all bridges' timers fire
// together. No state comes twice, so nothing is interned, and networks of thousands of bridges fit.
type simulation struct {
	sys     *System
	nodes   []*node // nil once failed
	queues  [][]tagged
	working []bool
	ready   []int // the ends with a message waiting, in the order of their turns
	// cores is how many turns may be taken at once.
	cores int
}

// simulate powers the bridges on, and lets them converge if asked.
func (sys *System) simulate(ctx context.Context, converge bool, cores int) (*simulation, error) {
	sim := &simulation{
		sys:     sys,
		cores:   pick(len(sys.Bridges) > largestWithShortTurns, cores, 1),
		nodes:   make([]*node, len(sys.Bridges)),
		queues:  make([][]tagged, len(sys.Ends)),
		working: slices.Repeat([]bool{true}, len(sys.linkEnd)),
	}
	for _, link := range sys.unplugged {
		sim.working[link] = false
	}
	for bridge := range sim.nodes {
		if err := sim.step(ctx, bridge, input{}); err != nil {
			return nil, err
		}
	}
	if err := sim.tell(ctx, slices.Repeat([]bool{true}, len(sim.working))); err != nil {
		return nil, err
	}
	switch {
	case !converge:
		return sim, nil
	case sys.live != nil:
		return sim, sim.settleLive(ctx)
	}
	return sim, sim.settle(ctx)
}

func (sim *simulation) round(ctx context.Context) error {
	if err := sim.pause(ctx); err != nil {
		return err
	}
	for _, event := range []model.EventKind{model.Hello, model.Tick} {
		if err := sim.fire(ctx, event); err != nil {
			return err
		}
		if err := sim.drain(ctx); err != nil {
			return err
		}
	}
	return ctx.Err()
}

// pause lets the time between two rounds pass, from one named timer to the next.
func (sim *simulation) pause(ctx context.Context) error {
	for left := sim.sys.helloTime(); left > 0 && sim.sys.hasTimers(); {
		by, _ := sim.timersLeft()
		by = min(by, left)
		left -= by
		for bridge, n := range sim.nodes {
			if n != nil {
				sim.nodes[bridge] = new(n.aged(by, 0))
			}
		}
		if err := sim.drain(ctx); err != nil {
			return err
		}
	}
	return nil
}

func (sim *simulation) timersLeft() (least, most millis) {
	least = never
	for _, n := range sim.nodes {
		if n != nil {
			least, most = timerRange(n.timers, least, most)
		}
	}
	return least, most
}

// settle runs rounds until the state repeats, and checks that no view changes from then on.
func (sim *simulation) settle(ctx context.Context) error {
	if err := sim.drain(ctx); err != nil {
		return err
	}
	states := map[digest]int{}
	var steady steadyViews
	var longest millis
	for len(states) < 1000+4*len(sim.nodes)+4*int(longest/sim.sys.helloTime()) {
		state, err := sim.digest(func(bridge int) any { return sim.nodes[bridge] })
		if err != nil {
			return err
		}
		if first, repeated := states[state]; repeated {
			return sim.checkCycle(ctx, len(states)-first)
		}
		states[state] = len(states)
		_, most := sim.timersLeft()
		longest = max(longest, most)
		if err := cmp.Or(steady.note(sim), sim.round(ctx)); err != nil {
			return err
		}
	}
	if steady.rounds < len(states)/2 {
		return sim.explainRounds(ctx, fmt.Sprintf("its state has not repeated in %d rounds", len(states)), len(states)/2)
	}
	sim.nodes = steady.first
	return nil
}

// steadyViews is for a scenario that cuts runs, in which a state that never repeats may still have converged.
type steadyViews struct {
	views digest
	// rounds counts those for which the views have not changed, and first is the state after the first of them.
	rounds int
	first  []*node
}

func (s *steadyViews) note(sim *simulation) error {
	if !sim.sys.Scenario.cuts() {
		return nil
	}
	views, err := sim.settledViews()
	s.views, s.rounds = views, pick(views == s.views, s.rounds+1, 0)
	if s.rounds == 1 {
		s.first = slices.Clone(sim.nodes)
	}
	return err
}

func (sim *simulation) settledViews() (digest, error) {
	return sim.digest(func(bridge int) any {
		view := sim.sys.viewOf(bridge, sim.sys.Bridges[bridge], sim.nodes[bridge])
		return settledPart(&view)
	})
}

func (sim *simulation) checkCycle(ctx context.Context, period int) error {
	if period == 1 {
		return nil
	}
	distinct := map[digest]bool{}
	for range period {
		settled, err := sim.settledViews()
		if err == nil {
			err = sim.round(ctx)
		}
		if err != nil {
			return err
		}
		distinct[settled] = true
	}
	if len(distinct) > 1 {
		return sim.explainRounds(ctx, fmt.Sprintf("its state repeats every %d rounds", period), period)
	}
	return nil
}

// digest is long enough that no two states share one by chance.
type digest [2]uint64

var secondHashSeed = maphash.MakeSeed()

// digest hashes a part of each live bridge.
func (sim *simulation) digest(part func(bridge int) any) (digest, error) {
	parts, errs := make([]digest, len(sim.nodes)), make([]error, len(sim.nodes))
	sim.inParallel(len(parts), func(bridge int) {
		if sim.nodes[bridge] == nil {
			return
		}
		defer sim.sys.guard(bridge, &errs[bridge])
		key := newKey()
		defer key.free()
		key.bytes = plain.Append(key.bytes, part(bridge))
		parts[bridge] = digestOf(key.bytes)
	})
	return digestOf(plain.Append(nil, parts)), cmp.Or(errs...)
}

func digestOf(data []byte) digest {
	return digest{maphash.Bytes(hashSeed, data), maphash.Bytes(secondHashSeed, data)}
}

func (sim *simulation) views() ([]*model.View, error) {
	views, errs := make([]*model.View, len(sim.nodes)), make([]error, len(sim.nodes))
	sim.inParallel(len(views), func(bridge int) {
		if n := sim.nodes[bridge]; n != nil {
			views[bridge], errs[bridge] = sim.sys.viewChecked(bridge, sim.runs(bridge < largestRunTwice), n)
		}
	})
	return views, cmp.Or(errs...)
}

// failNamed lets all that the scenario names happen at once, in a quiet network, and lets it converge again.
// Of mishaps that rule each other out, the first strikes.
func (sim *simulation) failNamed(ctx context.Context) error {
	sys, worked := sim.sys, slices.Clone(sim.working)
	for _, bridge := range sys.namedBridges {
		sim.nodes[bridge] = nil
	}
	for link := range sim.working {
		end := sys.linkEnd[link]
		sim.working[link] = sim.nodes[sys.Ends[end].Bridge] != nil && sim.nodes[sys.Across(end)] != nil && !slices.Contains(sys.namedLinks, link)
	}
	for i, m := range sys.mishaps {
		if m.first != i || sim.nodes[m.bridge] == nil {
			continue
		}
		if err := sim.step(ctx, m.bridge, input{kind: strike, position: uint16(i)}); err != nil {
			return err
		}
	}
	if err := sim.tell(ctx, worked); err != nil {
		return err
	}
	return sim.settle(ctx)
}

// tell has the bridges notice the links that are not as they believe.
func (sim *simulation) tell(ctx context.Context, believed []bool) error {
	for _, end := range sim.sys.Ends {
		working := sim.working[end.Link]
		if working == believed[end.Link] || sim.nodes[end.Bridge] == nil {
			continue
		}
		if err := sim.step(ctx, end.Bridge, input{kind: pick(working, model.LinkUp, model.LinkDown), port: end.Port}); err != nil {
			return err
		}
	}
	return nil
}
