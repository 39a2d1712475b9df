package topology

import (
	"cmp"
	"fmt"
	"iter"
	"math"
	"slices"

	"github.com/loopfree/loopfree/model/edge"
	"github.com/loopfree/loopfree/model/topology/internal/small"
)

// MaxEnumerated is the most bridges for which [Connected] lists the networks.
const MaxEnumerated = small.MaxVertices

// Connected yields the connected networks of n bridges without parallel links or self-loops, one
// of each shape, fewest links first and always in the same order. A maxLinks of 0 sets no limit.
//
// It panics unless n is from 1 to [MaxEnumerated], because a search of no networks would pass.
func Connected(n, maxLinks int) iter.Seq[*Topology] {
	if n < 1 || n > MaxEnumerated {
		panic(fmt.Sprintf("topology.Connected: %d bridges is not from 1 to %d", n, MaxEnumerated))
	}
	return func(yield func(*Topology) bool) {
		for g := range small.Connected(n, cmp.Or(maxLinks, math.MaxInt)) {
			if !yield(numbered(n, g.Edges())) {
				return
			}
		}
	}
}

// Rootings yields t once for each bridge that could be its root, leaving out bridges that symmetry
// makes equivalent. That bridge becomes 0, and the others are numbered breadth first from it.
// Symmetry is sought only in networks like those of [Connected]; in any other, every bridge is tried.
//
// As in [IDOrders], names are the ids, links are sorted, and ports count from 1 in link order.
func Rootings(t *Topology) iter.Seq[*Topology] {
	return func(yield func(*Topology) bool) {
		cables := t.cables()
		for _, root := range t.distinctRoots() {
			if !yield(t.renumbered(breadthFirst(cables, root))) {
				return
			}
		}
	}
}

func (t *Topology) distinctRoots() []int {
	marked := slices.ContainsFunc(t.Bridges, func(b Bridge) bool { return b.Transit || b.Kind != edge.Capable })
	weighted := slices.ContainsFunc(t.Links, func(l Link) bool { return l.Cost != t.Links[0].Cost || l.A.own()|l.B.own() != 0 })
	if g, ok := small.New(len(t.Bridges), t.edges()); ok && !marked && !weighted && !t.hasSettings() {
		return g.Orbits()
	}
	return identity(len(t.Bridges))
}

// breadthFirst returns each bridge's place in a walk from root, and then through any other parts.
func breadthFirst(cables [][]cable, root int) []int {
	place := slices.Repeat([]int{-1}, len(cables))
	var order []int
	visit := func(bridge int) {
		if place[bridge] < 0 {
			place[bridge], order = len(order), append(order, bridge)
		}
	}
	visit(root)
	for i := range cables {
		if i == len(order) {
			visit(slices.Index(place, -1))
		}
		for _, c := range cables[order[i]] {
			visit(c.far.Bridge)
		}
	}
	return place
}

// IDOrders yields t with every assignment of the ids 0 to n-1 that gives a different network.
// Bridges are named by their ids and have the default priority, links are sorted by their ends,
// and ports count from 1 in link order. Costs, defences and the bridges' marks and settings are kept.
func IDOrders(t *Topology) iter.Seq[*Topology] {
	return func(yield func(*Topology) bool) {
		seen := map[string]bool{}
		ids := identity(len(t.Bridges))
		for more := true; more; more = nextPermutation(ids) {
			candidate := t.renumbered(ids)
			key := candidate.Name
			if len(candidate.Settings) > 0 {
				key += fmt.Sprintf(" %q", candidate.Settings)
			}
			for _, b := range candidate.Bridges {
				if b.Transit {
					key += " " + b.Name
				}
				if b.Kind != edge.Capable {
					key += " " + b.Kind.String() + b.Name
				}
			}
			for i, l := range candidate.Links {
				if l.A.own()|l.B.own() != 0 {
					key += fmt.Sprintf(" %d:%d,%d", i, l.A.own(), l.B.own())
				}
			}
			if !seen[key] && !yield(candidate) {
				return
			}
			seen[key] = true
		}
	}
}

// own returns an end's cost and defences as one number, which is 0 if it has neither.
func (e End) own() uint64 { return uint64(e.Defences)<<32 | uint64(e.Cost) }

// renumbered returns the network in which bridge i has become bridge ids[i].
func (t *Topology) renumbered(ids []int) *Topology {
	compareEnds := func(x, y End) int { return cmp.Or(x.Bridge-y.Bridge, cmp.Compare(x.own(), y.own())) }
	links := slices.Clone(t.Links)
	for i := range links {
		l := &links[i]
		l.A.Bridge, l.B.Bridge = ids[l.A.Bridge], ids[l.B.Bridge]
		if compareEnds(l.A, l.B) > 0 {
			l.A, l.B = l.B, l.A
		}
	}
	slices.SortFunc(links, func(x, y Link) int {
		return cmp.Or(x.A.Bridge-y.A.Bridge, x.B.Bridge-y.B.Bridge, cmp.Compare(x.Cost, y.Cost), compareEnds(x.A, y.A), compareEnds(x.B, y.B))
	})
	result := numbered(len(ids), (&Topology{Links: links}).edges())
	for i, l := range links {
		l.A.Port, l.B.Port = result.Links[i].A.Port, result.Links[i].B.Port
		l.A.Label, l.B.Label = "", ""
		result.Links[i] = l
	}
	for i, b := range t.Bridges {
		result.Bridges[ids[i]].Transit, result.Bridges[ids[i]].Kind = b.Transit, b.Kind
	}
	t.moveSettings(result, ids)
	result.Name = result.linkText()
	return result
}

// PortOrders yields t with every way to share out each bridge's port numbers among its links,
// starting with t's own. Bridges and links keep their places.
func PortOrders(t *Topology) iter.Seq[*Topology] {
	return func(yield func(*Topology) bool) {
		cables, orders := t.cables(), make([][]int, len(t.Bridges))
		for b, own := range cables {
			orders[b] = identity(len(own))
		}
		// The orders turn like an odometer's wheels: one that wraps round moves the next.
		for more := true; more; more = slices.ContainsFunc(orders, nextPermutation) {
			variant := t.Clone()
			for b, own := range cables {
				for i, c := range own {
					variant.Links[c.link].ends()[c.side].Port = own[orders[b][i]].near.Port
				}
			}
			if !slices.Equal(variant.Links, t.Links) {
				variant.Name += " (ports renumbered)"
			}
			if !yield(variant) {
				return
			}
		}
	}
}

func identity(n int) []int {
	p := make([]int, n)
	for i := range p {
		p[i] = i
	}
	return p
}

// nextPermutation steps p in lexicographic order. After the last it starts over and returns false.
func nextPermutation(p []int) bool {
	i := len(p) - 2
	for i >= 0 && p[i] > p[i+1] {
		i--
	}
	if i < 0 {
		slices.Reverse(p)
		return false
	}
	j := len(p) - 1
	for p[j] < p[i] {
		j--
	}
	p[i], p[j] = p[j], p[i]
	slices.Reverse(p[i+1:])
	return true
}
