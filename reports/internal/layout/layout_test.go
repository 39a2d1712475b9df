package layout

import (
	"math"
	"reflect"
	"testing"

	"pgregory.net/rapid"
)

// anyGraph has several trees, parallel links, cables back to one bridge and links that skip rows.
func anyGraph(t *rapid.T) Graph {
	var g Graph
	n := rapid.IntRange(1, 20).Draw(t, "bridges")
	for i := range n {
		parent := rapid.IntRange(-1, i-1).Draw(t, "parent")
		g.Widths, g.Parents = append(g.Widths, float64(rapid.IntRange(64, 200).Draw(t, "width"))), append(g.Parents, parent)
		if parent >= 0 {
			g.Links = append(g.Links, [2]int{i, parent})
		}
	}
	for range rapid.IntRange(0, n).Draw(t, "cross links") {
		g.Links = append(g.Links, [2]int{rapid.IntRange(0, n-1).Draw(t, "a"), rapid.IntRange(0, n-1).Draw(t, "b")})
	}
	return g
}

// depthIn is positive inside a box, and zero on its edge.
func depthIn(b Box, p Point) float64 {
	return min(b.Width/2-math.Abs(p.X-b.Centre.X), BoxHeight/2-math.Abs(p.Y-b.Centre.Y))
}

func TestBridgesHangBelowTheirParentsAndDoNotTouch(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g := anyGraph(t)
		plan := Place(g)
		if !reflect.DeepEqual(plan, Place(g)) {
			t.Fatal("two layouts of one graph differ")
		}
		for i, a := range plan.Boxes {
			if parent := g.Parents[i]; parent >= 0 && plan.Boxes[parent].Centre.Y >= a.Centre.Y {
				t.Fatalf("bridge %d is not below its parent", i)
			}
			if a.Centre.X < a.Width/2 || a.Centre.X+a.Width/2 > plan.Width || a.Centre.Y+BoxHeight/2 > plan.Height {
				t.Fatalf("bridge %d is outside the picture", i)
			}
			for j, b := range plan.Boxes[:i] {
				if a.Centre.Y == b.Centre.Y && math.Abs(a.Centre.X-b.Centre.X) < (a.Width+b.Width)/2+leastGap-1 {
					t.Fatalf("bridges %d and %d are too close", i, j)
				}
			}
		}
	})
}

func TestLinksRunFromPortsOfTheirOwnAndAroundBridges(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g := anyGraph(t)
		plan := Place(g)
		var ports []Point
		for link, route := range plan.Routes {
			for side, bridge := range g.Links[link] {
				port, _ := route.Line(side == 1).At(0, 0)
				if math.Abs(depthIn(plan.Boxes[bridge], port)) > 0.01 {
					t.Fatalf("link %d does not end on bridge %d", link, bridge)
				}
				for _, other := range ports {
					if _, distance := port.Towards(other); distance < PortPitch-0.01 {
						t.Fatalf("a port of link %d covers another", link)
					}
				}
				ports = append(ports, port)
			}
			for _, p := range route.Line(false).points {
				for bridge, box := range plan.Boxes {
					if depthIn(box, p) > 0.01 || p.Y > plan.Height {
						t.Fatalf("link %d runs through bridge %d, or out of the picture", link, bridge)
					}
				}
			}
		}
	})
}

func TestBridgesWithACrossLinkBecomeNeighbours(t *testing.T) {
	plan := Place(Graph{
		Widths: []float64{64, 64, 64, 64}, Parents: []int{-1, 0, 0, 0},
		Links: [][2]int{{0, 1}, {0, 2}, {0, 3}, {1, 3}},
	})
	x := func(bridge int) float64 { return plan.Boxes[bridge].Centre.X }
	if (x(1) < x(2)) != (x(3) < x(2)) {
		t.Errorf("bridge 2 stands between 1 and 3: %v", plan.Boxes)
	}
}
