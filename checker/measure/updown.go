package measure

import (
	"cmp"
	"context"
	"math"

	"github.com/loopfree/loopfree/model"
)

// The values of HURP's option extra-turns.
const (
	ontoBranch      = "branch"
	ontoDestination = "destination"
)

// costUnit is a cost of 1. The protocols count in thousandths, so that scaled costs add up exactly.
const costUnit = 1000

// upDown is Up/Down or HURP on one tree.
type upDown struct {
	*tree
	// above says, by end, whether the bridge at the far side comes first in the order.
	above     []bool
	crossCost uint64
	useCost   bool
	// decodes holds the bridges on a destination's branch to the tree.
	decodes    bool
	extraTurns string
}

func newUpDown(t *tree, s model.Settings) *upDown {
	u := &upDown{tree: t, crossCost: costUnit, useCost: s["metric"] == "cost"}
	u.orient(t.depth, t.place)
	return u
}

func newHURP(t *tree, s model.Settings) *upDown {
	u := &upDown{
		tree: t, crossCost: uint64(math.Round(costUnit * s.Number("k"))), useCost: s["metric"] == "cost",
		decodes: true, extraTurns: s["extra-turns"],
	}
	switch {
	case s["order"] == "numeric":
		u.orient(t.position, t.position)
	case t.g.tiesByID:
		u.orient(t.depth, t.place)
	default:
		u.orient(t.depth, t.position)
	}
	return u
}

// orient orders the bridges by two keys.
func (u *upDown) orient(major, minor []int32) {
	u.above = make([]bool, len(u.g.Ends))
	for e, far := range u.g.across {
		near := u.g.owner(int32(e))
		u.above[e] = cmp.Or(major[far]-major[near], minor[far]-minor[near]) < 0
	}
}

func (u *upDown) linkCost(end int32) uint64 {
	cost := u.crossCost
	if u.inTree[end] {
		cost = costUnit
	}
	if u.useCost {
		cost *= uint64(u.g.Ends[end].Cost)
	}
	return cost
}

func (u *upDown) crossFirst(a, b int32) int {
	switch {
	case u.g.tiesByID || u.inTree[a] == u.inTree[b]:
		return 0
	case u.inTree[a]:
		return 1
	}
	return -1
}

func (u *upDown) traffic(ctx context.Context) (*traffic, error) {
	if u.batchable() {
		return u.trafficByHops(ctx)
	}
	return u.trafficByCost(ctx)
}

func (u *upDown) trafficByCost(ctx context.Context) (*traffic, error) {
	r := newRouter(u.g, metric{cost: u.linkCost, prefer: u.crossFirst, up: u.above})
	switch u.extraTurns {
	case ontoBranch:
		r.excused = func(next, to int32) bool { return next == to || r.pinned[next] != none }
	case ontoDestination:
		r.excused = func(next, to int32) bool { return next == to }
	}
	return routeAll(ctx, u.g, func(to int32, t *traffic) {
		if u.decodes {
			u.pinBranch(to, r.pinned)
		}
		r.route(to, t)
	})
}

// prohibitedTurns is the share of turns that come down and go up, averaged over destinations.
func (u *upDown) prohibitedTurns() float64 {
	g, excused := u.g, u.excusedDestinations()
	var turns float64
	for b := range g.size() {
		waysIn := g.countEnds(b, func(e int32) bool { return u.above[e] }) - 1
		for e := g.first[b]; e < g.first[b+1]; e++ {
			if u.above[e] {
				turns += float64(waysIn) * g.unexcused(b, excused[g.across[e]])
			}
		}
	}
	return g.share(turns)
}

// unexcused is the share of the destinations that a bridge can reach which is left after so many.
func (g *graph) unexcused(b int32, excused int) float64 {
	return 1 - float64(excused)/float64(max(1, len(g.hosts[g.part[b]])))
}

// excusedDestinations counts, by next hop, the destinations for which a turn onto it is permitted.
func (u *upDown) excusedDestinations() []int {
	excused, hostsAbove := make([]int, u.g.size()), make([]int, u.g.size())
	for _, b := range u.walk {
		if parent := u.parent[b]; parent != none {
			hostsAbove[b] = hostsAbove[parent]
			if !u.g.Bridges[parent].Transit {
				hostsAbove[b]++
			}
		}
		switch {
		case u.extraTurns == ontoBranch:
			excused[b] = hostsAbove[b] + u.hostsBelow[b]
		case u.extraTurns == ontoDestination && !u.g.Bridges[b].Transit:
			excused[b] = 1
		}
	}
	return excused
}
