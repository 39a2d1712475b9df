// Package layout places a network in rows by depth in its tree, with the root on top.
//
// No two tree links cross and no link passes through a bridge. Links run between the rows, from
// ports on the boxes' top and bottom edges, and one that skips a row gets a gap of its own there.
package layout

import (
	"cmp"
	"math"
	"slices"
)

// The sizes of things, in pixels.
const (
	BoxHeight = 50
	PortPitch = 28
	leastGap  = 44
	margin    = 48
)

// mostSeenWhole is about as many bridges as can be read on one screen.
const mostSeenWhole = 20

// Graph is a network to be placed.
type Graph struct {
	// Widths holds the least width of each bridge's box.
	Widths []float64
	// Parents is a forest along the links. A root has -1.
	Parents []int
	// Links holds the two bridges of each link.
	Links [][2]int
	// Roomy lists the links that matter. They get room for much to be drawn on, and their bridges stay together.
	Roomy []int
}

// Plan is where everything goes.
type Plan struct {
	Width, Height float64
	Boxes         []Box
	// Routes holds each link's way from its first bridge to its second.
	Routes []Route
}

// node is a bridge, or the gap through which a link passes a row.
type node struct {
	Box
	depth       int
	parent      *node
	children    []*node
	top, bottom []*port
}

// piece is the part of a link that joins two neighbouring rows, or two nodes of one row.
type piece struct {
	ends [2]port
	link int
}

type port struct {
	node, far *node
	link      int
	at        Point
	// weight is how much it matters that the link is short.
	weight float64
}

// Place lays a graph out. The same graph always gives the same plan.
func Place(g Graph) Plan {
	forest := &node{depth: -1} // The parent of all roots.
	bridges := make([]*node, len(g.Widths))
	for i, width := range g.Widths {
		bridges[i] = &node{Box: Box{Width: width}}
	}
	for i, parent := range g.Parents {
		if parent < 0 {
			forest.adopt(bridges[i])
		} else {
			bridges[parent].adopt(bridges[i])
		}
	}
	forest.walk(func(n *node) { n.depth = n.parent.depth + 1 })
	var pieces []*piece
	for link, ends := range g.Links {
		weight := 1.0
		if len(bridges) > mostSeenWhole && slices.Contains(g.Roomy, link) {
			weight = float64(len(bridges))
		}
		pieces = append(pieces, cut(link, weight, bridges[ends[0]], bridges[ends[1]])...)
	}
	for _, n := range bridges {
		n.Width = max(n.Width, float64(max(len(n.top), len(n.bottom)))*PortPitch+12)
	}
	untangle(forest, pieces)
	var rows [][]*node
	forest.walk(func(n *node) {
		if n.depth == len(rows) {
			rows = append(rows, nil)
		}
		rows[n.depth] = append(rows[n.depth], n)
	})
	plan := Plan{Width: spread(rows, boxGap(rows)), Routes: make([]Route, len(g.Links))}
	gaps := rowGaps(len(rows), pieces, g.Roomy)
	plan.Height = stack(rows, gaps)
	forest.walk((*node).placePorts)
	for _, p := range pieces {
		plan.Routes[p.link] = p.extend(plan.Routes[p.link], gaps)
	}
	for _, n := range bridges {
		plan.Boxes = append(plan.Boxes, n.Box)
	}
	return plan
}

func (n *node) adopt(child *node) { child.parent, n.children = n, append(n.children, child) }

// walk visits the nodes below n, parents first and from left to right.
func (n *node) walk(visit func(*node)) {
	for _, child := range n.children {
		visit(child)
		child.walk(visit)
	}
}

// cut returns a link's pieces from a to b, and adds a gap to each row that it skips.
func cut(link int, weight float64, a, b *node) []*piece {
	upper, lower := a, b
	if a.depth > b.depth {
		upper, lower = b, a
	}
	chain := []*node{upper}
	for depth := upper.depth + 1; depth < lower.depth; depth++ {
		gap := &node{depth: depth}
		chain[len(chain)-1].adopt(gap)
		chain = append(chain, gap)
	}
	chain = append(chain, lower)
	if upper != a {
		slices.Reverse(chain)
	}
	var pieces []*piece
	for i, to := range chain[1:] {
		p := &piece{link: link, ends: [2]port{{node: chain[i], far: to, link: link, weight: weight}, {node: to, far: chain[i], link: link, weight: weight}}}
		for side := range p.ends {
			if end := &p.ends[side]; end.far.depth < end.node.depth {
				end.node.top = append(end.node.top, end)
			} else {
				end.node.bottom = append(end.node.bottom, end)
			}
		}
		pieces = append(pieces, p)
	}
	return pieces
}

func (p *piece) span() float64 { return math.Abs(p.ends[0].node.Centre.X - p.ends[1].node.Centre.X) }

func (p *piece) row() int { return min(p.ends[0].node.depth, p.ends[1].node.depth) }

// boxGap returns the room between boxes. A narrow network can afford more than a wide one.
func boxGap(rows [][]*node) float64 {
	const toShare, most = 260, 130
	widest := 1
	for _, row := range rows {
		widest = max(widest, len(row))
	}
	return float64(min(max(toShare/widest, leastGap), most))
}

// rowGaps returns the room below each row. Long links need more, or they would lie flat together.
func rowGaps(rows int, pieces []*piece, roomy []int) []float64 {
	const least, ample, most, steepness = 72, 112, 260, 0.2
	gaps := make([]float64, rows)
	for _, p := range pieces {
		gaps[p.row()] = max(gaps[p.row()], least, min(p.span()*steepness, most))
		if slices.Contains(roomy, p.link) {
			gaps[p.row()] = max(gaps[p.row()], ample)
		}
	}
	return gaps
}

// stack gives each row its place from the top, and returns the picture's height.
func stack(rows [][]*node, gaps []float64) float64 {
	y := float64(margin)
	for depth, row := range rows {
		for _, n := range row {
			n.Centre.Y = y + BoxHeight/2
		}
		y += BoxHeight + math.Round(gaps[depth])
	}
	if len(gaps) > 0 && gaps[len(gaps)-1] > 0 {
		return y
	}
	return y + margin
}

// placePorts orders the ports along each edge so that a node's own links do not cross.
func (n *node) placePorts() {
	// Links within the row go outermost, and nest: the nearer the neighbour, the further out.
	key := func(p *port) (side int, x float64, tie int) {
		switch {
		case p.far.depth != n.depth:
			return 0, p.far.Centre.X, p.link
		case p.far == n:
			return 2, 0, p.link
		case p.far.Centre.X < n.Centre.X:
			return -1, -p.far.Centre.X, p.link
		}
		return 1, -p.far.Centre.X, -p.link
	}
	for i, edge := range [][]*port{n.top, n.bottom} {
		slices.SortStableFunc(edge, func(a, b *port) int {
			sideA, xA, tieA := key(a)
			sideB, xB, tieB := key(b)
			return cmp.Or(sideA-sideB, cmp.Compare(xA, xB), tieA-tieB)
		})
		pitch := min((n.Width-12)/float64(len(edge)), 1.6*PortPitch)
		for k, p := range edge {
			p.at = n.Centre.Add(Point{(float64(k) - float64(len(edge)-1)/2) * pitch, (float64(i) - 0.5) * BoxHeight})
		}
	}
}

// extend adds the piece to the route that leads up to it.
func (p *piece) extend(route Route, gaps []float64) Route {
	from, to := p.ends[0].at, p.ends[1].at
	if len(route) > 0 {
		last := route[len(route)-1][3]
		route = append(route, Curve{last, last, from, from})
	}
	if from.Y == to.Y {
		sag := Point{0, min(0.75*gaps[p.row()], 30+math.Abs(to.X-from.X)/6)}
		return append(route, Curve{from, from.Add(sag), to.Add(sag), to})
	}
	pull := Point{0, 0.4 * (to.Y - from.Y)}
	return append(route, Curve{from, from.Add(pull), to.Add(pull.Scale(-1)), to})
}
