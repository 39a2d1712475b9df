package measure

import (
	"context"
	"slices"
)

// shortcuts is TRE or TRE+. It tries each distance in turn, and a bridge takes the first way that
// promises it: the tree, then a neighbour, then a neighbour's neighbour, each by the lower port.
type shortcuts struct {
	twoHops, branchOnly bool

	// By bridge, the destinations that are exactly the current distance away along the tree, and
	// one hop less.
	at, before []targets
	// offered holds those of before that a bridge is a shortcut to. Heard holds what its neighbours
	// offer, and relayed what they offered at the last distance.
	offered, heard, relayed []targets
}

func shortcutPaths(ctx context.Context, t *tree, twoHops, branchOnly bool) (*traffic, error) {
	s := &shortcuts{twoHops: twoHops, branchOnly: branchOnly}
	for _, set := range []*[]targets{&s.at, &s.before, &s.offered, &s.heard, &s.relayed} {
		*set = make([]targets, t.g.size())
	}
	return routeBatches(ctx, t, func(b *batch, _ *traffic) { s.route(ctx, b) })
}

func (s *shortcuts) route(ctx context.Context, b *batch) {
	followBranches(b)
	copy(s.at, b.self)
	clear(s.heard)
	for !slices.Equal(b.routed, b.reachable) && ctx.Err() == nil {
		s.stepAlongTree(b)
		s.heard, s.relayed = s.relayed, s.heard
		for v := range b.g.size() {
			s.choose(b, v)
		}
	}
}

// followBranches has the bridges on a destination's branch go along the tree.
func followBranches(b *batch) {
	for _, v := range slices.Backward(b.walk) {
		if parent := b.parent[v]; parent != none {
			b.take(parent, b.g.peer[b.up[v]], b.below[v])
		}
	}
	for _, v := range b.walk {
		b.take(v, b.up[v], b.branch[v])
	}
}

func (s *shortcuts) stepAlongTree(b *batch) {
	s.at, s.before = s.before, s.at
	clear(s.at)
	for v, parent := range b.parent {
		if parent != none {
			s.at[v] |= s.before[parent] &^ b.below[v]
			s.at[parent] |= s.before[v] & b.below[v]
		}
		s.offered[v] = s.before[v]
		if s.branchOnly {
			s.offered[v] &= b.branch[v]
		}
	}
}

func (s *shortcuts) choose(b *batch, v int32) {
	first, neighbours := b.g.first[v], b.g.across[b.g.first[v]:b.g.first[v+1]]
	var heard, relayed targets
	for _, n := range neighbours {
		heard |= s.offered[n]
		relayed |= s.relayed[n]
	}
	s.heard[v] = heard
	b.take(v, b.up[v], s.at[v])
	for i := 0; heard&^b.routed[v] != 0; i++ {
		b.take(v, first+int32(i), s.offered[neighbours[i]])
	}
	for i := 0; s.twoHops && relayed&^b.routed[v] != 0; i++ {
		b.take(v, first+int32(i), s.relayed[neighbours[i]])
	}
}
