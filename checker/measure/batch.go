package measure

import (
	"context"
	"math/bits"
	"slices"
)

// targets is a set of a batch's destinations, with a bit for each.
type targets uint64

const widestBatch = 64

// batch routes to many destinations at once, where routes are measured in hops. One pass over the
// links for each length of route then serves them all.
type batch struct {
	*tree
	to []int32
	// By bridge, the destinations that it is, that are in its subtree, on its branch, and in its part.
	self, below, branch, reachable []targets

	// routed holds the destinations that each bridge has a move for, or is.
	routed []targets
	// moves lists a bridge's move after that of its next hop.
	moves   []move
	passing [][widestBatch]int32
}

// move says that frames for some destinations leave by an end.
type move struct {
	end int32
	to  targets
}

// routeBatches has route fill in the moves of each batch in turn.
func routeBatches(ctx context.Context, t *tree, route func(*batch, *traffic)) (*traffic, error) {
	g, flows := t.g, newTraffic(t.g)
	b := &batch{tree: t, passing: make([][widestBatch]int32, g.size())}
	for _, set := range []*[]targets{&b.self, &b.below, &b.branch, &b.reachable, &b.routed} {
		*set = make([]targets, g.size())
	}
	var all []int32
	for to, senders := range g.senders {
		if len(senders) > 0 {
			all = append(all, int32(to))
		}
	}
	for to := range slices.Chunk(all, g.batchWidth) {
		b.start(to)
		route(b, flows)
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		b.carry(flows)
	}
	return flows, nil
}

func (b *batch) start(to []int32) {
	b.to, b.moves = to, b.moves[:0]
	clear(b.self)
	for i, bridge := range to {
		b.self[bridge] = 1 << i
	}
	copy(b.routed, b.self)
	copy(b.below, b.self)
	for _, v := range slices.Backward(b.walk) {
		if parent := b.parent[v]; parent != none {
			b.below[parent] |= b.below[v]
		}
	}
	for _, v := range b.walk {
		b.branch[v], b.reachable[v] = b.below[v], b.below[v]
		if parent := b.parent[v]; parent != none {
			above := b.branch[parent]&^b.below[parent] | b.self[parent]
			b.branch[v], b.reachable[v] = above|b.below[v], b.reachable[parent]
		}
	}
}

// behind returns the destinations that an end leads to along the tree.
func (b *batch) behind(end int32) targets {
	switch v := b.g.owner(end); {
	case !b.inTree[end]:
		return 0
	case b.up[v] == end:
		return b.reachable[v] &^ b.below[v]
	}
	return b.below[b.g.across[end]]
}

// take has a bridge use an end for those of some destinations that it has no move for yet, and
// returns them.
func (b *batch) take(v, end int32, to targets) targets {
	to &^= b.routed[v]
	if to != 0 {
		b.routed[v] |= to
		b.moves = append(b.moves, move{end, to})
	}
	return to
}

// carry adds the flows to the batch's destinations.
func (b *batch) carry(t *traffic) {
	clear(b.passing)
	for i, to := range b.to {
		for _, source := range b.g.senders[to] {
			if b.routed[source]&(1<<i) != 0 {
				b.passing[source][i] = 1
			} else {
				t.lose(source, to)
			}
		}
		b.passing[to][i] = 0
	}
	for _, m := range slices.Backward(b.moves) {
		here, next := &b.passing[b.g.owner(m.end)], &b.passing[b.g.across[m.end]]
		var flows int64
		for to := uint64(m.to); to != 0; to &= to - 1 {
			i := bits.TrailingZeros64(to) % widestBatch // The remainder spares a bounds check.
			next[i] += here[i]
			flows += int64(here[i])
		}
		t.load[m.end] += flows
	}
	for i, to := range b.to {
		t.delivered += int(b.passing[to][i])
	}
}
