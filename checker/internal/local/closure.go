package local

// closure is the reflexive and transitive closure of some of a graph's moves.
type closure struct {
	relation
	// moves counts those of the graph that it has taken in, and grownAt is, by vertex, what that
	// count was when more could last be reached from there.
	moves   int
	grownAt []int
}

// updateClosure takes in a graph's new moves.
func (e *engine) updateClosure(r *closure, g *graph, follows func(*move) bool) {
	known := r.moves
	if known == len(g.moves) && len(r.relation) == g.size() {
		return
	}
	r.moves = len(g.moves)
	for v := len(r.relation); v < g.size(); v++ {
		var alone set
		alone.add(v)
		r.relation, r.grownAt = append(r.relation, alone), append(r.grownAt, 0)
	}
	// Most moves lead to a later vertex, so a few sweeps from the last one are enough.
	var previous set
	for sweep := 0; sweep == 0 || !previous.empty(); sweep++ {
		var current set
		work := 2 * len(g.moves)
		for from := g.size() - 1; from >= 0; from-- {
			for _, id := range g.out[from] {
				to := int(g.moves[id].to)
				changed := sweep == 0 && int(id) >= known || current.has(to) || to < from && previous.has(to)
				if !changed || to == from || !follows(&g.moves[id]) {
					continue
				}
				work += len(r.relation[to])
				if r.relation[from].join(r.relation[to]) {
					current.add(from)
					r.grownAt[from] = r.moves
				}
			}
		}
		e.spend(work)
		previous = current
	}
}

// grownSince returns the vertices from which more can be reached than with the first so many moves.
func (r *closure) grownSince(moves int) (grown set) {
	for v, at := range r.grownAt {
		if at > moves {
			grown.add(v)
		}
	}
	return grown
}

// addTo adds a vertex, and all that it reaches, to a set that is closed already. It returns the work
// that took, which is 0 if the set had it. A vertex that is new to r is left to [engine.extendRow].
func (r *closure) addTo(closed *set, v int) (work int) {
	switch {
	case closed.has(v):
		return 0
	case v >= len(r.relation):
		closed.add(v)
		return 1
	}
	closed.join(r.relation[v])
	return len(r.relation[v])
}

// extendRow closes a set again after more can be reached from some vertices, and reports whether it grew.
func (e *engine) extendRow(row *set, grown set, r relation) (grew bool) {
	e.spend(1 + len(*row))
	if !row.meets(grown) {
		return false
	}
	covered, work := make(set, 0, len(*row)), 0
	for v := range row.and(grown).all() {
		work++
		if !covered.has(v) {
			work += len(r[v])
			covered.join(r[v])
		}
	}
	e.spend(work)
	return row.join(covered)
}
