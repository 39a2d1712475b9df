package local

import (
	"slices"

	"github.com/loopfree/loopfree/invariants"
)

// stageEnd is what the properties of convergence need to know of a stage.
type stageEnd struct {
	// quiet is nil if the stage has no quiet state, and to if it has none in which the phase is over.
	quiet *product
	to    *startSet
	// changesView says that some move changes a settled view.
	changesView bool
}

func aboutConvergence(p invariants.Property) bool { return p.Scope != invariants.EveryState }
func aboutFairRuns(p invariants.Property) bool    { return p.Scope == invariants.FairRuns }

func (e *engine) addStageEnd(s *stage, quiet *product, to *startSet) *stageEnd {
	changesView := func(g *graph, m *move) bool {
		return e.pieces.Settled(g.vertex(int(m.from)).Value) != e.pieces.Settled(g.vertex(int(m.to)).Value)
	}
	if e.stillProving(aboutFairRuns) && s.mayLivelock(func(*graph, *move) bool { return true }) {
		e.leaveUnproved(aboutFairRuns, "messages that go round for ever")
	}
	if !e.stillProving(aboutFairRuns) && s.mayLivelock(func(g *graph, m *move) bool { return !changesView(g, m) }) {
		e.leaveUnproved(aboutConvergence, "messages that go round for ever")
	}
	e.stageEnds = append(e.stageEnds, &stageEnd{quiet: quiet, to: to, changesView: s.anyMove(changesView)})
	return e.stageEnds[len(e.stageEnds)-1]
}

// mayLivelock reports whether a fair run might take messages for ever, by the allowed moves alone.
func (s *stage) mayLivelock(allowed func(*graph, *move) bool) bool {
	r := recurrence{stage: s, drained: make([]relation, len(s.sys.Ends))}
	for _, g := range s.graphs {
		// A fair run takes every notice in the end.
		r.vertices = append(r.vertices, upTo(g.size()).where(func(v int) bool { return g.knowsAll(g.vertex(v)) }))
		r.moves = append(r.moves, upTo(len(g.moves)).where(func(id int) bool {
			m := &g.moves[id]
			return m.end != noEnd && s.works(int(m.end)) && allowed(g, m)
		}))
	}
	for left := -1; left != r.size(); {
		left = r.size()
		for r.dropUnsent() {
		}
		if !slices.ContainsFunc(r.moves, func(moves set) bool { return !moves.empty() }) {
			return false
		}
		for _, g := range s.graphs {
			r.keepFairCycles(g)
		}
		if slices.ContainsFunc(r.vertices, set.empty) {
			return false
		}
	}
	return true
}

// recurrence holds, by bridge, the vertices and moves that an endless run might come back to for ever.
type recurrence struct {
	*stage
	vertices, moves []set
	drained         []relation // by end, once needed
}

func (r *recurrence) size() (n int) {
	for bridge := range r.graphs {
		n += r.vertices[bridge].size() + r.moves[bridge].size()
	}
	return n
}

// dropUnsent drops the moves that take a message which no move sends, and reports whether there were any.
func (r *recurrence) dropUnsent() (dropped bool) {
	const moveWork = stateWork / 10
	sent, before := map[delivery]bool{}, r.size()
	r.spend(moveWork * before)
	for bridge, g := range r.graphs {
		for id := range r.moves[bridge].all() {
			for _, in := range g.moves[id].sent {
				sent[delivery{in.End, in.Message}] = true
			}
		}
	}
	for bridge, g := range r.graphs {
		r.moves[bridge] = r.moves[bridge].where(func(id int) bool { return sent[delivery{int(g.moves[id].end), g.moves[id].message}] })
	}
	return r.size() < before
}

// keepFairCycles drops a bridge's moves that lie on no cycle. It also drops the vertices that no
// fair run stays at: those with a channel that can be neither empty nor served on a cycle through them.
func (r *recurrence) keepFairCycles(g *graph) {
	vertices, kept := r.vertices[g.bridge], &graph{vertices: g.vertices, out: make([][]int32, g.size())}
	for id := range r.moves[g.bridge].all() {
		if m := g.moves[id]; vertices.has(int(m.from)) && vertices.has(int(m.to)) {
			kept.out[m.from] = append(kept.out[m.from], int32(len(kept.moves)))
			kept.moves = append(kept.moves, m)
		}
	}
	r.updateClosure(&kept.later, kept, func(*move) bool { return true })
	later := kept.later.relation
	r.moves[g.bridge] = r.moves[g.bridge].where(func(id int) bool {
		m := &g.moves[id]
		return vertices.has(int(m.from)) && vertices.has(int(m.to)) && later[m.to].has(int(m.from))
	})
	for end, limit := r.sys.EndsOf(g.bridge); end < limit; end++ {
		// Out of order, fairness is owed to each message, and merging can take every one away in time.
		if !r.works(end) || r.sys.Scenario.Unordered {
			continue
		}
		if r.drained[end] == nil {
			r.drained[end] = r.linkAt(end).drained(end)
		}
		var served set
		for id := range r.moves[g.bridge].all() {
			if m := &g.moves[id]; int(m.end) == end && !served.has(int(m.to)) {
				served.join(later[m.to].where(func(v int) bool { return later[v].has(int(m.to)) }))
			}
		}
		served.join(r.drained[end].image(r.vertices[r.sys.Across(end)]))
		r.spend(len(r.drained[end]) * len(served))
		vertices = vertices.and(served)
	}
	r.vertices[g.bridge] = vertices
}

// finalCycle returns the cycle of start sets that a stage end leads to without more disturbances,
// or nil if it leads to no quiet state.
func (end *stageEnd) finalCycle() []*startSet {
	var way []*startSet
	for o := end.to; o != nil; o = o.undisturbed.to {
		if i := slices.Index(way, o); i >= 0 {
			return way[i:]
		}
		way = append(way, o)
	}
	return nil
}

// checkConvergence decides the properties of convergence, once all stages are known.
func (e *engine) checkConvergence() {
	checked := map[string]bool{}
	for _, end := range e.stageEnds {
		if !e.stillProving(aboutConvergence) {
			return
		}
		cycle := end.finalCycle()
		if slices.ContainsFunc(cycle, func(o *startSet) bool { return o.undisturbed.changesView }) {
			e.leaveUnproved(aboutFairRuns, "rounds that change a view for ever")
		}
		if cycle == nil {
			continue
		}
		d := end.quiet.everything()
		for bridge, values := range end.quiet.values {
			d[bridge] = d[bridge].where(func(position int) bool {
				settled := e.pieces.Settled(values[position])
				return slices.ContainsFunc(cycle[0].values[bridge], func(value uint32) bool { return e.pieces.Settled(value) == settled })
			})
		}
		converged := e.compact(end.quiet, d)
		if converged == nil {
			continue
		}
		if key := e.key(converged); !checked[key] {
			checked[key] = true
			e.check(invariants.ConvergedStates, converged, converged.everything())
		}
	}
}
