package certificate

import (
	"bufio"
	"bytes"
	"cmp"
	"compress/flate"
	"context"
	"encoding/binary"
	"fmt"
	"reflect"
	"slices"

	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model"
)

// converged is one converged network. An end stands for a bridge and an arrival port.
type converged struct {
	*system.Snapshot
	ctx    context.Context
	frames []model.Frame
}

func converge(ctx context.Context, setup system.Setup) *converged {
	s, err := system.Converge(ctx, setup)
	stopOn(err)
	return &converged{s, ctx, invariants.Traffic(s)}
}

// start returns the ends that a frame first arrives at, from all its sources.
func (n *converged) start(f model.Frame) (ends []int) {
	for bridge, limit := invariants.Sources(n.Snapshot, f); bridge < limit; bridge++ {
		_, ends = n.Forward(bridge, f, model.NoPort, ends)
	}
	return ends
}

func (n *converged) onward(f model.Frame, end int) []int {
	_, ends := n.Forward(n.Ends[end].Bridge, f, n.Ends[end].Port, nil)
	return ends
}

// requireFixedHeaders turns away a protocol in which an end alone does not say where a frame goes next.
func (n *converged) requireFixedHeaders() {
	if n.Traits.Encapsulates {
		reject("ranks cannot follow a frame through encapsulation; only a certificate of reachable states can")
	}
}

func (c *Certificate) checkRanks(n *converged, r *Report) {
	n.requireFixedHeaders()
	stored, ranks := bufio.NewReader(flate.NewReader(bytes.NewReader(c.Ranks))), make([]uint64, len(n.Ends))
	for _, f := range n.frames {
		for end := range ranks {
			var err error
			if ranks[end], err = binary.ReadUvarint(stored); err != nil {
				reject("it has too few ranks for this network")
			}
		}
		r.Ranks += n.checkFalling(f, ranks)
	}
	if _, err := stored.ReadByte(); err == nil {
		reject("it has too many ranks for this network")
	}
	r.Covered = []string{invariants.ConvergedLoopFree().Name, invariants.Connectivity().Name}

	withBroadcasts := slices.Contains(c.Properties, invariants.DeadlockFreeWithBroadcasts().Name)
	ordered := withBroadcasts || slices.Contains(c.Properties, invariants.DeadlockFree().Name)
	if ordered && len(c.Order) != len(n.Ends) {
		reject("its order is not one of this network's links")
	}
	n.checkDelivery(func(from, to int, broadcast bool) {
		if ordered && (withBroadcasts || !broadcast) && c.Order[to] >= c.Order[from] {
			reject("the order of links does not fall where frames turn from port %d of %s towards %s",
				n.Ends[from].Port, n.Name(n.Ends[from].Bridge), n.Name(n.Ends[to].Bridge))
		}
	})
	if ordered {
		r.Covered = append(r.Covered, invariants.DeadlockFree().Name)
	}
	if withBroadcasts {
		r.Covered = append(r.Covered, invariants.DeadlockFreeWithBroadcasts().Name)
	}
	r.Bounds = system.WithReachBound(convergedBounds(c.Scenario), n.Traits)
}

// flagVacuous marks what holds only because no frame moves, or none has another edge bridge to go to.
func (n *converged) flagVacuous(r *Report) {
	loopFree, connectivity := invariants.ConvergedLoopFree(), invariants.Connectivity()
	moves, connected := loopFree.Arises(n.Snapshot), connectivity.Arises(n.Snapshot)
	for _, name := range r.Covered {
		if name == loopFree.Name && !moves {
			r.Vacuous[name] = loopFree.Vacuous
		} else if name != loopFree.Name && !connected {
			r.Vacuous[name] = connectivity.Vacuous
		}
	}
}

// oneState returns the part of a scenario that has a say in which state [system.Converge] gives,
// and in how frames move there.
func oneState(s system.Scenario) system.Scenario {
	return system.Scenario{Queue: s.Queue, FailLinks: s.FailLinks, FailBridges: s.FailBridges, DropUTurns: s.DropUTurns}
}

// requireOneState turns away a claim about runs, which ranks cannot show.
func (c *Certificate) requireOneState() {
	if !reflect.DeepEqual(c.Scenario, oneState(c.Scenario)) || c.Sliced {
		reject("its bounds are those of a search, and ranks cover one converged state")
	}
}

func convergedBounds(s system.Scenario) []string {
	bounds := []string{"the one converged network that a fixed, fair schedule reaches from power-on"}
	if s.Queue != system.DefaultScenario().Queue { // Which messages merge is part of the schedule.
		bounds = append(bounds, fmt.Sprintf("queue %d", s.Queue))
	}
	for _, link := range s.FailLinks {
		bounds = append(bounds, "link "+link+" has failed")
	}
	for _, bridge := range s.FailBridges {
		bounds = append(bounds, "bridge "+bridge+" has failed")
	}
	if s.DropUTurns {
		return append(bounds, "U-turns dropped")
	}
	return append(bounds, "U-turns allowed")
}

// checkFalling checks that a frame arrives only at ends that have a rank, and that this falls at
// each hop. So no copy arrives at an end twice. It returns how many ends have one.
func (n *converged) checkFalling(f model.Frame, ranks []uint64) (ranked int) {
	stopOn(n.ctx.Err())
	fall := func(from uint64, ends []int) {
		for _, end := range ends {
			if at := n.Ends[end]; ranks[end] == 0 || ranks[end] >= from {
				reject("the rank of %s does not fall on the way to port %d of %s", n.describe(f), at.Port, n.Name(at.Bridge))
			}
		}
	}
	fall(1<<64-1, n.start(f))
	for end, rank := range ranks {
		if rank > 0 {
			fall(rank, n.onward(f, end))
			ranked++
		}
	}
	return ranked
}

func (n *converged) describe(f model.Frame) string {
	if f.Broadcast {
		return "a broadcast from " + n.NameOf(f.Bridge)
	}
	return "a frame for " + n.NameOf(f.Bridge)
}

// checkDelivery checks connectivity in a network whose ranks fall, and reports each turn that it
// takes. Broadcast is set for the turns that no unicast frame need take.
func (n *converged) checkDelivery(turn func(from, to int, broadcast bool)) {
	unicast, broadcasts := map[model.BridgeID]model.Frame{}, false
	for _, f := range n.frames {
		if f.Broadcast {
			broadcasts = true
		} else {
			unicast[f.Bridge] = f
		}
	}
	flooded := n.Traits.Unicast == model.Flooded
	for _, part := range n.components() {
		best := slices.MinFunc(part, func(a, b int) int { return cmp.Compare(n.Bridges[a].ID, n.Bridges[b].ID) })
		edges := slices.DeleteFunc(part, func(bridge int) bool { return n.Bridges[bridge].Transit })
		for _, bridge := range edges {
			stopOn(n.ctx.Err())
			if broadcasts {
				n.checkBroadcast(bridge, edges, func(from, to int) { turn(from, to, !flooded) })
			}
			if flooded || len(edges) == 1 || n.Traits.Unicast == model.ToRoot && bridge != best {
				continue
			}
			f, addressed := unicast[n.Bridges[bridge].ID]
			if !addressed {
				reject("%s has no address, so no frame can reach it", n.Name(bridge))
			}
			n.checkUnicast(f, bridge, edges, func(from, to int) { turn(from, to, false) })
		}
	}
}

// components returns the live bridges of each physical component.
func (n *converged) components() (parts [][]int) {
	placed := make([]bool, len(n.Bridges))
	for first, view := range n.Views {
		if view == nil || placed[first] || n.IsIdleHost(first) {
			continue
		}
		part := []int{first}
		placed[first] = true
		for i := 0; i < len(part); i++ {
			for end, limit := n.EndsOf(part[i]); end < limit; end++ {
				if peer := n.Across(end); n.Working[n.Ends[end].Link] && !placed[peer] && !n.IsIdleHost(peer) {
					part, placed[peer] = append(part, peer), true
				}
			}
		}
		parts = append(parts, part)
	}
	return parts
}

// checkUnicast checks that a frame from each source is delivered at its target, and nowhere else.
// It looks at each end once. The recursion ends because the ranks fall.
func (n *converged) checkUnicast(f model.Frame, target int, sources []int, turn func(from, to int)) {
	visited, arrives := make([]bool, len(n.Ends)), make([]bool, len(n.Ends))
	var follow func(bridge int, port model.Port, from int) bool
	follow = func(bridge int, port model.Port, from int) bool {
		decision, ends := n.Forward(bridge, f, port, nil)
		if decision.Deliver && bridge != target {
			reject("%s is delivered at %s", n.describe(f), n.Name(bridge))
		}
		delivered := decision.Deliver
		for _, end := range ends {
			if from >= 0 {
				turn(from, end)
			}
			if !visited[end] {
				visited[end] = true
				arrives[end] = follow(n.Ends[end].Bridge, n.Ends[end].Port, end)
			}
			delivered = delivered || arrives[end]
		}
		return delivered
	}
	for _, source := range sources {
		if source != target && !follow(source, model.NoPort, -1) {
			reject("%s from %s never arrives", n.describe(f), n.Name(source))
		}
	}
}

// checkBroadcast checks that a bridge's broadcast reaches each other edge bridge of its part once.
func (n *converged) checkBroadcast(source int, edges []int, turn func(from, to int)) {
	f := model.Frame{Broadcast: true, Bridge: n.Bridges[source].ID}
	crossed, copies := make([]bool, len(n.Ends)), make([]int, len(n.Bridges))
	copies[source] = 1
	_, ends := n.Forward(source, f, model.NoPort, nil)
	for i := 0; i < len(ends); i++ {
		end, before := ends[i], len(ends)
		at := n.Ends[end]
		if crossed[end] {
			reject("%s reaches port %d of %s twice", n.describe(f), at.Port, n.Name(at.Bridge))
		}
		crossed[end] = true
		var decision model.Decision
		decision, ends = n.Forward(at.Bridge, f, at.Port, ends)
		if decision.Deliver {
			copies[at.Bridge]++
		}
		for _, next := range ends[before:] {
			turn(end, next)
		}
	}
	for _, bridge := range edges {
		if copies[bridge] != 1 {
			reject("bridge %s ends up with %d copies of %s", n.Name(bridge), copies[bridge], n.describe(f))
		}
	}
}
