package layout

import (
	"math"
	"slices"
)

// untangle orders each node's children so that the cross links are short. It tries one change at
// a time and keeps those that help, within a fixed amount of work.
func untangle(forest *node, pieces []*piece) {
	const work = 10_000_000
	nodes := []*node{forest}
	forest.walk(func(n *node) { nodes = append(nodes, n) })
	cross := slices.DeleteFunc(slices.Clone(pieces), func(p *piece) bool {
		a, b := p.ends[0].node, p.ends[1].node
		return (a.parent == b || b.parent == a) && p.ends[0].weight == 1
	})
	length := func() (sum float64) {
		forest.fanOut(0)
		for _, p := range cross {
			sum += p.span() * p.ends[0].weight
		}
		return sum
	}
	best, tries, improved := length(), work/(len(nodes)+len(cross)), len(cross) > 0
	// try takes a change that undoes itself when it is made twice.
	try := func(change func()) {
		tries--
		if tries < 0 {
			return
		}
		change()
		now := length()
		if now < best-1 {
			best, improved = now, true
		} else {
			change()
		}
	}
	for improved {
		improved = false
		for _, n := range nodes {
			for i := 0; i < len(n.children) && tries > 0; i++ {
				for j := range i {
					try(func() { n.children[i], n.children[j] = n.children[j], n.children[i] })
				}
			}
			if len(n.children) > 1 {
				try(n.mirror)
			}
		}
	}
	forest.fanOut(0)
}

func (n *node) mirror() {
	slices.Reverse(n.children)
	for _, child := range n.children {
		child.mirror()
	}
}

// fanOut sets the leaves below n side by side from left on, and each parent midway over its
// children. It returns where the next leaf would go.
func (n *node) fanOut(left float64) float64 {
	if len(n.children) == 0 {
		n.Centre.X = left + n.Width/2
		return left + n.Width + leastGap
	}
	for _, child := range n.children {
		left = child.fanOut(left)
	}
	n.Centre.X = (n.children[0].Centre.X + n.children[len(n.children)-1].Centre.X) / 2
	return left
}

// spread draws each node towards its neighbours, keeping the order within rows. It returns the
// picture's width.
func spread(rows [][]*node, gap float64) float64 {
	const sweeps = 40
	for range sweeps {
		for _, row := range rows {
			packRow(row, gap)
		}
		for _, row := range slices.Backward(rows) {
			packRow(row, gap)
		}
	}
	left, right := math.Inf(1), math.Inf(-1)
	all := slices.Concat(rows...)
	for _, n := range all {
		left, right = min(left, n.Centre.X-n.Width/2), max(right, n.Centre.X+n.Width/2)
	}
	for _, n := range all {
		n.Centre.X = math.Round(n.Centre.X - left + margin)
	}
	return math.Round(max(right-left, 0)) + 2*margin
}

// idealX returns the mean place of a node's neighbours in other rows. Tree links pull hardest.
func (n *node) idealX() float64 {
	const inertia, crossPull = 0.01, 0.3
	sum, weight := inertia*n.Centre.X, inertia
	for _, edge := range [][]*port{n.top, n.bottom} {
		for _, p := range edge {
			pull := crossPull
			if p.far.parent == n || n.parent == p.far {
				pull = 1
			}
			pull *= p.weight
			sum, weight = sum+pull*p.far.Centre.X, weight+pull
		}
	}
	return sum / weight
}

// packRow puts a row's nodes as near to their ideal places as they can be without touching. Nodes that
// would touch move as one block, to the mean of those places (isotonic regression).
func packRow(row []*node, gap float64) {
	type block struct {
		first     int
		sum, size float64
	}
	var blocks []block
	offsets := make([]float64, len(row)) // from the first node, if all were packed tight
	for i, n := range row {
		if i > 0 {
			offsets[i] = offsets[i-1] + (row[i-1].Width+n.Width)/2 + gap
		}
		b := block{i, n.idealX() - offsets[i], 1}
		for last := len(blocks) - 1; last >= 0 && blocks[last].sum/blocks[last].size > b.sum/b.size; last-- {
			b, blocks = block{blocks[last].first, blocks[last].sum + b.sum, blocks[last].size + b.size}, blocks[:last]
		}
		blocks = append(blocks, b)
	}
	for _, b := range blocks {
		for i := b.first; i < b.first+int(b.size); i++ {
			row[i].Centre.X = b.sum/b.size + offsets[i]
		}
	}
}
