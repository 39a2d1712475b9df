package local

import (
	"slices"

	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/model"
)

// phase is a part of a round.
type phase uint8

const (
	pause phase = iota
	hellos
	ticks
	phases
)

// timerOf holds the timer that fires in each phase but the pause.
var timerOf = [phases]model.EventKind{hellos: model.Hello, ticks: model.Tick}

// disturbances is what disturbs a stage. Noisy allows lost, duplicated and reordered messages, and
// freeTimers may fire at any moment.
type disturbances struct {
	*failureSequence
	noisy      bool
	freeTimers []model.EventKind
}

// stage is all that can happen in one phase, from one start set, under one failure sequence.
type stage struct {
	*engine
	disturbances
	from   *startSet
	graphs []*graph
	// links is nil for one that is down throughout.
	links []link
}

// link is what is known of the two bridges of a link together. Its relations are by the vertex
// across the link from an end, and hold vertices at that end.
type link interface {
	// pass applies the rules to what the two graphs have now. It reports whether there was anything new.
	pass() bool
	// simultaneous is where the bridges can be at the same time, and drained where they can be while
	// nothing is on its way to the end.
	simultaneous(end int) relation
	drained(end int) relation
	// quiet is at most drained, and has all that goes with both directions being empty at once.
	quiet(end int) relation
	// words measures its memory.
	words() int
}

// newStage returns a stage that is closed under the rules.
func (e *engine) newStage(from *startSet, d disturbances) *stage {
	const linkWork = 4 * stateWork
	s := &stage{engine: e, disturbances: d, from: from, links: make([]link, len(e.sys.Topology.Links))}
	for bridge, values := range from.values {
		g := &graph{bridge: bridge, epochs: e.epochsOf(d.failureSequence, bridge), receiveMoves: map[delivery]*[]int32{}}
		g.firstEnd, _ = e.sys.EndsOf(bridge)
		for _, value := range values {
			g.vertices.Number(vertex{Value: value, Notices: string(g.epochs[0].notices)})
		}
		s.graphs = append(s.graphs, g)
		s.expand(g)
	}
	for i := range s.links {
		if !s.worksAfter(0, e.sys.LinkEnds(i)[0]) && d.toggles[i] == 0 {
			continue
		}
		e.spend(linkWork)
		if e.useTuples {
			s.links[i] = s.newTuples(i)
		} else {
			s.links[i] = s.newChannels(i)
		}
	}
	s.close()
	return s
}

// works reports whether the link at an end is up once the failure sequence is over.
func (s *stage) works(end int) bool { return s.runner.Working(s.after[s.sys.QueueSlot(end)]) }

// worksAfter reports whether it is up after so many of the failure sequence's toggles.
func (s *stage) worksAfter(toggles, end int) bool {
	return s.runner.Working(s.before[s.sys.QueueSlot(end)]) == (toggles%2 == 0)
}

func (s *stage) linkAt(end int) link { return s.links[s.sys.Ends[end].Link] }

// firstPairs returns, by the vertex across the link, those that an end's bridge may begin at.
func (s *stage) firstPairs(end int) relation {
	if pairs := s.from.pairs[end]; pairs != nil {
		return pairs
	}
	all := upTo(len(s.from.values[s.sys.Ends[end].Bridge]))
	return slices.Repeat(relation{all}, len(s.from.values[s.sys.Across(end)]))
}

func (s *stage) close() {
	const firstLook, lookGrowth = 10_000, 4
	s.closing = s
	defer func() { s.closing = nil }()
	checked, lookAt := make([]int, len(s.graphs)), firstLook
	for busy := true; busy; {
		busy = false
		for _, l := range s.links {
			busy = l != nil && l.pass() || busy
		}
		// Where routes count to infinity the sets explode, so candidates are looked for as they grow.
		moves := 0
		for i, g := range s.graphs {
			s.checkBridge(g, checked[i])
			checked[i], moves = g.size(), moves+len(g.moves)
		}
		if busy && moves >= lookAt {
			s.checkStates()
			lookAt = moves * lookGrowth
		}
	}
}

// tooLarge reports whether the stage takes more than about 500 MB.
func (s *stage) tooLarge() bool {
	const mostWords, perMove, perVertex = 64 << 20, 50, 300
	words := 0
	for _, l := range s.links {
		if l != nil {
			words += l.words()
		}
	}
	for _, g := range s.graphs {
		words += perMove*len(g.moves) + perVertex*g.size()
	}
	return words > mostWords
}

// idle reports whether the network takes the timers of this undisturbed stage all in one step.
func (s *stage) idle() bool {
	stepwise := s.sys.Scenario.FullRounds || s.from.noise > 0
	return s.from.phase != pause && !s.anyMove(func(g *graph, m *move) bool {
		from, to := g.vertex(int(m.from)).Value, g.vertex(int(m.to)).Value
		return s.runner.View(from) != s.runner.View(to) || len(m.sent) > 0 && (stepwise || m.end != noEnd) ||
			s.sys.Scenario.EachTurn && (from != to || len(m.sent) > 0)
	})
}

func (s *stage) anyMove(is func(*graph, *move) bool) bool {
	for _, g := range s.graphs {
		for i := range g.moves {
			if is(g, &g.moves[i]) {
				return true
			}
		}
	}
	return false
}

// product returns the states in which each bridge is at an admitted vertex, and both
// directions of each working link allow what is at its ends.
func (s *stage) product(admits func(*graph, *vertex) bool, allowed func(l link, end int) relation) (*product, domains) {
	p := &product{base: s.after, pairs: make([]relation, len(s.sys.Ends))}
	var d domains
	for _, g := range s.graphs {
		values := make([]uint32, g.size())
		for i := range values {
			values[i] = g.vertex(i).Value
		}
		p.values = append(p.values, values)
		d = append(d, upTo(g.size()).where(func(i int) bool { return admits(g, g.vertex(i)) }))
	}
	for end, at := range s.sys.Ends {
		if !s.works(end) || p.pairs[end] != nil {
			continue
		}
		there, back := allowed(s.linkAt(end), end), allowed(s.linkAt(end), at.Peer)
		both, reversed := make(relation, len(there)), make(relation, len(back))
		for u := range d[s.sys.Across(end)].all() {
			s.spend(len(there[u]) + 4*there[u].size())
			for v := range there[u].all() {
				if back[v].has(u) {
					both[u].add(v)
					reversed[v].add(u)
				}
			}
		}
		p.pairs[end], p.pairs[at.Peer] = both, reversed
	}
	return p, d
}

// states returns all the states that come after the failure sequence's last step.
func (s *stage) states() (*product, domains) {
	return s.product((*graph).inLastEpoch, link.simultaneous)
}

// quiet returns the quiet ones among them.
func (s *stage) quiet() (*product, domains) {
	return s.product((*graph).knowsAll, link.quiet)
}

// finished narrows quiet states to those in which the phase is over. A bridge that was down for a
// while may have missed its turn.
func (s *stage) finished(quiet domains) domains {
	d := slices.Clone(quiet)
	for bridge, g := range s.graphs {
		if s.from.phase != pause && len(g.epochs) == 1 && g.epochs[0].alive {
			d[bridge] = d[bridge].where(func(i int) bool { return g.vertex(i).Fired })
		}
	}
	return d
}

// reaction is what a bridge does on an input.
type reaction struct {
	next uint32
	sent []system.Input
}

type reactionKey struct {
	value uint32
	system.Input
}

func (e *engine) reaction(value uint32, in system.Input) reaction {
	const knownWork, newWork = stateWork / 4, 30 * stateWork
	e.spend(knownWork)
	r, known := e.reactions[reactionKey{value, in}]
	if !known {
		e.spend(newWork)
		var err error
		r.next, r.sent, err = e.pieces.React(value, in)
		e.giveUpOnError(err)
		e.reactions[reactionKey{value, in}] = r
	}
	return r
}
