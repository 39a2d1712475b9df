package measure

import (
	"cmp"
	"context"
	"math"
	"slices"
)

// A label is a route's cost with, in the low bits, the rank of its first link at that bridge. So the
// lesser of two labels is the preferred route.
const (
	rankBits = 12 // enough for model.MaxPort
	rankMask = 1<<rankBits - 1
	maxCost  = math.MaxUint64 >> rankBits
)

// metric says which routes are best.
type metric struct {
	cost func(end int32) uint64
	// prefer orders the ends of one bridge for routes of equal cost. Without it, or where it sees
	// no difference, the lower port wins.
	prefer func(a, b int32) int
	// up, if set, says which ends lead up. A route that starts upwards is not offered upwards.
	up []bool
}

func hopCount(int32) uint64 { return 1 }

// bridgeMetric is RSTP's: the links' costs, then the neighbour's id, then the neighbour's port.
func (g *graph) bridgeMetric(place []int32) metric {
	return metric{
		cost: func(end int32) uint64 { return uint64(g.Ends[end].Cost) },
		prefer: func(a, b int32) int {
			return cmp.Or(cmp.Compare(place[g.across[a]], place[g.across[b]]), cmp.Compare(g.peer[a], g.peer[b]))
		},
	}
}

// router finds the one best route of each bridge to a destination. Costs are positive, so a
// distance vector has only one stable state, and Dijkstra's algorithm finds it.
type router struct {
	g *graph
	// offers is laid out as the ends are, but with a bridge's offers upwards last, from upwards on.
	offers  []offer
	upwards []int32
	up      []bool
	// pinned holds the only end that a bridge may use, or none.
	pinned []int32
	// excused, if set, lets a route that goes up to this next hop be offered upwards after all.
	excused func(next, to int32) bool

	// The results of [router.search]: the bridges reached, nearest first, and their routes.
	order, via, hops []int32

	labels  []uint64
	passing []int32
	queue   []candidate
}

// offer is what a bridge's route becomes at a neighbour.
type offer struct {
	listener, end int32
	step          uint64
}

type candidate struct {
	cost   uint64
	bridge int32
}

func newRouter(g *graph, m metric) *router {
	n := g.size()
	r := &router{
		g: g, offers: make([]offer, 0, len(g.Ends)), upwards: make([]int32, n), up: m.up,
		pinned: make([]int32, n), via: make([]int32, n), hops: make([]int32, n), labels: make([]uint64, n),
		order: make([]int32, 0, n), queue: make([]candidate, 0, n), passing: make([]int32, n),
	}
	fill(r.pinned, none)
	if r.up == nil {
		r.up = make([]bool, len(g.Ends))
	}
	rank := g.rankEnds(m.prefer)
	addOffers := func(b int32, up bool) {
		for e := g.first[b]; e < g.first[b+1]; e++ {
			if far := g.peer[e]; r.up[e] == up {
				r.offers = append(r.offers, offer{g.across[e], far, m.cost(far)<<rankBits | uint64(rank[far])})
			}
		}
	}
	for b := range n {
		addOffers(b, false)
		r.upwards[b] = int32(len(r.offers))
		addOffers(b, true)
	}
	return r
}

// rankEnds returns each end's place among those of its bridge.
func (g *graph) rankEnds(prefer func(a, b int32) int) []uint16 {
	rank := make([]uint16, len(g.Ends))
	var ends []int32
	for b := range g.size() {
		ends = ends[:0]
		for e := g.first[b]; e < g.first[b+1]; e++ {
			ends = append(ends, e)
		}
		if prefer != nil {
			slices.SortStableFunc(ends, prefer)
		}
		for i, e := range ends {
			rank[e] = uint16(i)
		}
	}
	return rank
}

// search finds the routes to one bridge.
func (r *router) search(to int32) {
	labels, via, hops := r.labels, r.via, r.hops
	fill(labels, math.MaxUint64)
	fill(via, none)
	labels[to], hops[to] = 0, 0
	order, queue := r.order[:0], r.queue[:0]
	queue = append(queue, candidate{0, to})
	for head := 0; head < len(queue); head++ {
		cost, b := queue[head].cost, queue[head].bridge
		if cost > labels[b] {
			continue // It has since found a cheaper route.
		}
		order = append(order, b)
		limit := r.g.first[b+1]
		if end := via[b]; end != none {
			next := r.g.across[end]
			hops[b] = hops[next] + 1
			if r.up[end] && (r.excused == nil || !r.excused(next, to)) {
				limit = r.upwards[b]
			}
		}
		for _, o := range r.offers[r.g.first[b]:limit] {
			label, old := cost+o.step, labels[o.listener]
			if label >= old || r.pinned[o.listener] != none && r.pinned[o.listener] != o.end {
				continue
			}
			labels[o.listener], via[o.listener] = label, o.end
			if label|rankMask < old {
				queue = append(queue, candidate{label &^ rankMask, o.listener})
				if last := len(queue) - 1; queue[last].cost < queue[last-1].cost {
					sortLast(queue[head+1:])
				}
			}
		}
	}
	r.order, r.queue = order, queue
}

// sortLast moves the last candidate to its place. The queue is a sorted list and not a heap,
// because with equal costs, the usual case, no candidate ever has to move.
func sortLast(queue []candidate) {
	last := len(queue) - 1
	c := queue[last]
	i, _ := slices.BinarySearchFunc(queue[:last], c.cost+1, func(c candidate, cost uint64) int { return cmp.Compare(c.cost, cost) })
	copy(queue[i+1:], queue[i:last])
	queue[i] = c
}

// route adds the flows to one bridge.
func (r *router) route(to int32, t *traffic) {
	r.search(to)
	passing, via, across, load := r.passing, r.via, r.g.across, t.load
	clear(passing)
	for _, source := range r.g.senders[to] {
		if via[source] != none {
			passing[source] = 1
		} else if source != to {
			t.lose(source, to)
		}
	}
	for _, b := range slices.Backward(r.order[1:]) {
		load[via[b]] += int64(passing[b])
		passing[across[via[b]]] += passing[b]
		t.longest = max(t.longest, r.hops[b])
	}
	t.delivered += int(passing[to])
}

func shortestPaths(ctx context.Context, g *graph) (*traffic, error) {
	return routeAll(ctx, g, newRouter(g, metric{cost: hopCount}).route)
}

// instancePaths follows AMSTP: up the tree that RSTP's rules build around each destination.
func instancePaths(ctx context.Context, g *graph) (*traffic, error) {
	return routeAll(ctx, g, newRouter(g, g.bridgeMetric(g.places(none))).route)
}
