package measure

import (
	"cmp"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/loopfree/loopfree/model"
)

// plainNextHops runs a distance vector in which ids settle every tie, and looks at no port.
func plainNextHops(t *tree, to int32, isHURP bool) []int32 {
	g := t.g
	id := func(b int32) model.BridgeID { return g.Bridges[b].ID }
	above := func(a, b int32) bool {
		return cmp.Or(cmp.Compare(t.depth[a], t.depth[b]), cmp.Compare(id(a), id(b))) < 0
	}
	onBranch := func(b int32) bool {
		return isHURP && (slices.Contains(t.subtree(b), to) || slices.Contains(t.subtree(to), b))
	}
	next, routed := slices.Repeat([]int32{none}, int(g.size())), []int32{to}
	for range g.size() {
		offers := slices.Clone(routed)
		slices.SortFunc(offers, func(a, b int32) int { return cmp.Compare(id(a), id(b)) })
		for _, from := range offers {
			for _, b := range g.across[g.first[from]:g.first[from+1]] {
				downUp := from != to && above(b, from) && above(next[from], from) && !onBranch(next[from])
				leavesBranch := onBranch(b) && (!onBranch(from) || t.parent[b] != from && t.parent[from] != b)
				if !slices.Contains(routed, b) && !downUp && !leavesBranch {
					next[b], routed = from, append(routed, b)
				}
			}
		}
	}
	return next
}

func TestTiesByIDEqualAPlainDistanceVector(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g := Job{Topology: drawNetwork(t, 20), TiesByID: true}.graph()
		spanning, isHURP := newTree(g, none), rapid.Bool().Draw(t, "hurp")
		u := newUpDown(spanning, nil)
		if isHURP {
			u = newHURP(spanning, model.Settings{"k": "1", "extra-turns": ontoBranch})
		}
		flows, err := u.traffic(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		excess := map[[2]int32]int64{}
		for end, load := range flows.load {
			excess[[2]int32{g.owner(int32(end)), g.across[end]}] += load
		}
		for to, senders := range g.senders {
			next := plainNextHops(spanning, int32(to), isHURP)
			for _, source := range senders {
				for b := source; next[b] != none; b = next[b] {
					excess[[2]int32{b, next[b]}]--
				}
			}
		}
		for hop, flows := range excess {
			if flows != 0 {
				t.Fatalf("the loads from %d to %d differ by %d on %+v", hop[0], hop[1], flows, g.topology)
			}
		}
	})
}
