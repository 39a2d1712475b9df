package measure

import "context"

// turnSet is a set of prohibited turns, as a mark on each end.
type turnSet struct {
	g     *graph
	marks []mark
}

// mark says which turns an end may be part of.
type mark uint8

const (
	free    mark = iota // any
	guarded             // any but those with a cut end
	cut                 // only those with a free end
)

func (s turnSet) prohibits(a, b int32) bool { return s.marks[a]+s.marks[b] > cut }

func (s turnSet) share() float64 {
	turns := 0
	for b := range s.g.size() {
		cuts := s.g.countEnds(b, func(e int32) bool { return s.marks[e] == cut })
		guards := s.g.countEnds(b, func(e int32) bool { return s.marks[e] == guarded })
		turns += orderedPairs(cuts) + 2*cuts*guards
	}
	return s.g.share(float64(turns))
}

// turnProhibition takes the bridges away one by one, and prohibits the turns between the links that
// each still has. It takes the one with the fewest links, then the lowest id, among those whose loss
// splits nothing. This is Turn Prohibition as section 7 of the HURP/HURBA paper describes it.
func turnProhibition(ctx context.Context, t *tree) (turnSet, error) {
	g := t.g
	s, gone, degree := turnSet{g, make([]mark, len(g.Ends))}, make([]bool, g.size()), make([]int, g.size())
	for b := range g.size() {
		degree[b] = g.degree(b)
	}
	for range g.size() {
		if err := ctx.Err(); err != nil {
			return s, err
		}
		chosen, splits := int32(none), g.cutBridges(gone)
		for _, b := range g.byID {
			if !gone[b] && !splits[b] && (chosen == none || degree[b] < degree[chosen]) {
				chosen = b
			}
		}
		gone[chosen] = true
		for e := g.first[chosen]; e < g.first[chosen+1]; e++ {
			if !gone[g.across[e]] {
				s.marks[e] = cut
				degree[g.across[e]]--
			}
		}
	}
	return s, nil
}

// cutBridges says which bridges hold the rest together, by Hopcroft and Tarjan's depth-first search.
func (g *graph) cutBridges(gone []bool) []bool {
	splits, depth := make([]bool, g.size()), make([]int32, g.size())
	// visit returns the least depth that a bridge's subtree has a link to.
	var visit func(b, level int32) int32
	visit = func(b, level int32) int32 {
		depth[b] = level
		low, hanging := level, 0
		for _, next := range g.across[g.first[b]:g.first[b+1]] {
			switch {
			case gone[next]:
			case depth[next] != 0:
				low = min(low, depth[next])
			default:
				reach := visit(next, level+1)
				low = min(low, reach)
				if reach >= level {
					hanging++
				}
			}
		}
		splits[b] = hanging > 1 || hanging == 1 && level > 1
		return low
	}
	for b := range g.size() {
		if !gone[b] && depth[b] == 0 {
			visit(b, 1)
		}
	}
	return splits
}

// treeBasedProhibition never prohibits a turn between tree links. It picks a bridge, prohibits the
// turns there that use one of its remaining cross links, and takes those links away, which permits
// the turns onto them at their far ends for good. It picks the bridge that permits the most turns
// more than it prohibits, then the lowest id. The project's docs say how far this is sourced.
func treeBasedProhibition(ctx context.Context, t *tree) (turnSet, error) {
	g := t.g
	s, crossLinks, links := turnSet{g, make([]mark, len(g.Ends))}, make([]int, g.size()), make([]int, g.size())
	remains := make([]bool, len(g.Ends)) // the ends of cross links
	for e := range int32(len(g.Ends)) {
		remains[e] = !t.inTree[e] && !g.selfLoop(e)
		if t.inTree[e] {
			s.marks[e] = guarded
		}
	}
	for b := range g.size() {
		links[b], crossLinks[b] = g.degree(b), g.countEnds(b, func(e int32) bool { return remains[e] })
	}
	gain := func(b int32) (turns int) {
		for e := g.first[b]; e < g.first[b+1]; e++ {
			if remains[e] {
				turns += links[g.across[e]] - 1
			}
		}
		return turns - orderedPairs(crossLinks[b])/2 - crossLinks[b]*(links[b]-crossLinks[b])
	}
	for ctx.Err() == nil {
		chosen, most := int32(none), 0
		for _, b := range g.byID {
			if crossLinks[b] == 0 {
				continue
			}
			if turns := gain(b); chosen == none || turns > most {
				chosen, most = b, turns
			}
		}
		if chosen == none {
			break
		}
		for e := g.first[chosen]; e < g.first[chosen+1]; e++ {
			if remains[e] {
				s.marks[e], remains[e], remains[g.peer[e]] = cut, false, false
				for _, b := range [2]int32{chosen, g.across[e]} {
					crossLinks[b]--
					links[b]--
				}
			}
		}
	}
	return s, ctx.Err()
}
