package measure

import "context"

// tree is the spanning tree that RSTP builds, one for each connected part.
type tree struct {
	g *graph
	// root is the bridge that was given the best priority, or none.
	root int32
	// place orders the bridges by id.
	place []int32
	// up holds each bridge's root port as an end, and parent the bridge there. A root has none.
	up, parent, depth []int32
	// inTree is by end.
	inTree []bool
	// walk lists the bridges in the order of their addresses: depth first, by port. A bridge is at
	// walk[position], and its subtree is the span bridges from there on.
	walk, position, span []int32
	// tops holds each part's root.
	tops []int32
	// hostsBelow counts the bridges with hosts in each subtree.
	hostsBelow []int
}

func newTree(g *graph, root int32) *tree {
	n := g.size()
	t := &tree{
		g: g, root: root, place: g.places(root), inTree: make([]bool, len(g.Ends)), tops: make([]int32, len(g.hosts)),
		up: make([]int32, n), parent: make([]int32, n), depth: make([]int32, n),
		walk: make([]int32, 0, n), position: make([]int32, n), span: make([]int32, n), hostsBelow: make([]int, n),
	}
	fill(t.tops, none)
	for b := range n {
		if top := &t.tops[g.part[b]]; *top == none || t.place[b] < t.place[*top] {
			*top = b
		}
	}
	r := newRouter(g, g.bridgeMetric(t.place))
	for _, top := range t.tops {
		r.search(top)
		t.up[top], t.parent[top] = none, none
		t.descend(top, r.via)
	}
	return t
}

func (t *tree) descend(b int32, via []int32) {
	g := t.g
	t.position[b], t.walk = int32(len(t.walk)), append(t.walk, b)
	if !g.Bridges[b].Transit {
		t.hostsBelow[b] = 1
	}
	for e := g.first[b]; e < g.first[b+1]; e++ {
		if child := g.across[e]; via[child] == g.peer[e] {
			t.up[child], t.parent[child], t.depth[child] = g.peer[e], b, t.depth[b]+1
			t.inTree[e], t.inTree[g.peer[e]] = true, true
			t.descend(child, via)
			t.hostsBelow[b] += t.hostsBelow[child]
		}
	}
	t.span[b] = int32(len(t.walk)) - t.position[b]
}

// subtree lists a bridge and all below it, each after its parent.
func (t *tree) subtree(b int32) []int32 { return t.walk[t.position[b]:][:t.span[b]] }

// pinBranch sets, for the bridges on a destination's branch, the end that leads to it along the
// tree. All other bridges, and the destination, get none.
func (t *tree) pinBranch(to int32, ends []int32) {
	fill(ends, none)
	for _, b := range t.subtree(to)[1:] {
		ends[b] = t.up[b]
	}
	for b := to; t.parent[b] != none; b = t.parent[b] {
		ends[t.parent[b]] = t.g.peer[t.up[b]]
	}
}

func (t *tree) traffic(ctx context.Context) (*traffic, error) {
	if t.g.drawn {
		return routeBatches(ctx, t, func(b *batch, _ *traffic) {
			followBranches(b)
			for _, v := range t.walk {
				b.take(v, t.up[v], b.reachable[v])
			}
		})
	}
	// With one flow for each pair, a link carries those that it separates.
	flows := newTraffic(t.g)
	flows.delivered = t.g.flows
	for b, end := range t.up {
		if end != none {
			below := t.hostsBelow[b]
			separated := int64(below) * int64(len(t.g.hosts[t.g.part[b]])-below)
			flows.load[end], flows.load[t.g.peer[end]] = separated, separated
		}
	}
	return flows, nil
}

// crossTurns is the share of turns that use a link outside the tree.
func (g *graph) crossTurns(inTree func(end int32) bool) float64 {
	turns := g.turns
	for b := range g.size() {
		turns -= orderedPairs(g.countEnds(b, inTree))
	}
	return g.share(float64(turns))
}
