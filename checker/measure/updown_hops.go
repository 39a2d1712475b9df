package measure

import (
	"context"
	"slices"
)

// deepestBatchedTree bounds the passes that a batch makes. Beyond it, one search for each
// destination is quicker.
const deepestBatchedTree = 64

// hopVector is the distance vector where all links cost the same. It grows the routes of a batch
// by one hop at a time.
type hopVector struct {
	*upDown
	// preferred lists each bridge's ends in their order of preference.
	preferred []int32
	// usable holds, by end, the destinations that it may be used for.
	usable []targets
	// newest holds each bridge's routes of the current length, and next those one hop longer.
	newest, next []announcement
}

// announcement holds the destinations that a bridge offers to the neighbours below and above it.
type announcement struct{ downwards, upwards targets }

func (u *upDown) batchable() bool {
	for e := range int32(len(u.g.Ends)) {
		if u.linkCost(e) != u.linkCost(0) {
			return false
		}
	}
	return slices.Max(u.depth) <= deepestBatchedTree
}

func (u *upDown) trafficByHops(ctx context.Context) (*traffic, error) {
	g := u.g
	h := &hopVector{
		upDown: u, preferred: make([]int32, len(g.Ends)), usable: make([]targets, len(g.Ends)),
		newest: make([]announcement, g.size()), next: make([]announcement, g.size()),
	}
	for e, rank := range g.rankEnds(u.crossFirst) {
		h.preferred[g.first[g.owner(int32(e))]+int32(rank)] = int32(e)
	}
	return routeBatches(ctx, u.tree, h.route)
}

func (h *hopVector) route(b *batch, t *traffic) {
	for e := range int32(len(h.usable)) {
		h.usable[e] = ^targets(0)
		if h.decodes {
			h.usable[e] = ^b.branch[h.g.owner(e)] | b.behind(e)
		}
	}
	for v, self := range b.self {
		h.newest[v] = announcement{self, self}
	}
	for hops := int32(1); ; hops++ {
		known := len(b.moves)
		for v := range h.g.size() {
			h.next[v] = h.listen(b, v)
		}
		if len(b.moves) == known {
			return
		}
		h.newest, h.next, t.longest = h.next, h.newest, max(t.longest, hops)
	}
}

// listen has a bridge take up its neighbours' newest routes, and returns what it then announces.
func (h *hopVector) listen(b *batch, v int32) (a announcement) {
	for _, e := range h.preferred[h.g.first[v]:h.g.first[v+1]] {
		if b.routed[v] == b.reachable[v] {
			break
		}
		n := h.g.across[e]
		if !h.above[e] {
			taken := b.take(v, e, h.newest[n].upwards&h.usable[e])
			a.downwards, a.upwards = a.downwards|taken, a.upwards|taken
			continue
		}
		taken := b.take(v, e, h.newest[n].downwards&h.usable[e])
		a.downwards |= taken
		switch h.extraTurns {
		case ontoBranch:
			a.upwards |= taken & b.branch[n]
		case ontoDestination:
			a.upwards |= taken & b.self[n]
		}
	}
	return a
}
