package local

import (
	"slices"

	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/network"
)

// phase is a part of a round.
type phase uint8

const (
	pause phase = iota
	hellos
	ticks
	phases
)

func (p phase) timer() (_ model.EventKind, has bool) {
	if p == hellos {
		return model.Hello, true
	}
	return model.Tick, p == ticks
}

// disturbances is what strikes during a stage.
type disturbances struct {
	*script
	noisy      bool
	freeTimers []model.EventKind
}

// stage is all that can happen in one phase, from one outset, under one script.
type stage struct {
	*engine
	disturbances
	from   *outset
	graphs []*graph
	// channels is nil at the ends of a link that is down throughout.
	channels []*channel
}

// newStage returns a stage that is closed under the rules.
func (e *engine) newStage(from *outset, d disturbances) *stage {
	const channelWork = 2 * stateWork
	s := &stage{engine: e, disturbances: d, from: from, channels: make([]*channel, len(e.sys.Ends))}
	for bridge, values := range from.values {
		g := &graph{bridge: bridge, lives: e.livesOf(d.script, bridge)}
		g.firstEnd, _ = e.sys.EndsOf(bridge)
		for _, value := range values {
			g.vertices.number(vertex{value: value, notices: string(g.lives[0].notices)})
		}
		s.graphs = append(s.graphs, g)
		s.expand(g)
	}
	for end, at := range e.sys.Ends {
		if slot := e.sys.QueueSlot(end); e.runner.Working(d.before[slot]) || d.revived.has(at.Link) {
			e.spend(channelWork)
			s.channels[end] = s.newChannel(end)
		}
	}
	s.close()
	return s
}

func (s *stage) newChannel(end int) *channel {
	at := s.sys.Ends[end]
	c := &channel{
		stage: s, end: end, sender: s.graphs[s.sys.Across(end)], receiver: s.graphs[at.Bridge],
		flaps: s.revived.has(at.Link), works: s.runner.Working(s.after[s.sys.QueueSlot(end)]),
		receipts: map[uint32]*[]int32{},
	}
	c.bursts.number(burst{rest: dropped})
	var queued []network.Input
	if s.from.queued != nil {
		queued = s.from.queued[end]
	}
	for sender := range s.from.values[c.sender.bridge] {
		with := upTo(len(s.from.values[at.Bridge]))
		if pairs := s.from.pairs[end]; pairs != nil {
			with = pairs[sender]
		}
		c.pair(cursor{at: int32(sender), burst: c.burstOf(queued)}, with)
	}
	return c
}

func (s *stage) close() {
	// mostWords keeps one stage to about 500 MB. The next would be larger still.
	const mostWords = 64 << 20
	checked := make([]int, len(s.graphs))
	for busy := true; busy; {
		busy = false
		words := 0
		for _, c := range s.channels {
			if c == nil {
				continue
			}
			busy = c.pass() || busy
			if words += c.words(); words > mostWords {
				s.giveUp("the sets of one link grew too large")
			}
		}
		// Where routes count to infinity the sets explode, so that is noticed as they grow.
		for i, g := range s.graphs {
			s.checkBridge(g, checked[i])
			checked[i] = g.size()
		}
	}
}

// idle reports whether the network takes the timers of this undisturbed stage all in one step.
func (s *stage) idle() bool {
	stepwise := s.sys.Scenario.FullRounds || s.from.noise > 0
	return s.from.phase != pause && !s.anyMove(func(g *graph, m *move) bool {
		from, to := g.vertex(int(m.from)).value, g.vertex(int(m.to)).value
		return s.runner.View(from) != s.runner.View(to) || len(m.sent) > 0 && (stepwise || m.end != noEnd)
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

// product returns the states in which each bridge is at an admitted vertex, and each working link's
// two channels allow what is at its ends.
func (s *stage) product(admits func(*graph, *vertex) bool, allowed func(*channel) relation) (*product, domains) {
	p := &product{damage: s.after, pairs: make([]relation, len(s.channels))}
	var d domains
	for _, g := range s.graphs {
		values := make([]uint32, g.size())
		for i := range values {
			values[i] = g.vertex(i).value
		}
		p.values = append(p.values, values)
		d = append(d, upTo(g.size()).where(func(i int) bool { return admits(g, g.vertex(i)) }))
	}
	for end, c := range s.channels {
		if c == nil || !c.works || p.pairs[end] != nil {
			continue
		}
		there, back := allowed(c), allowed(c.back())
		both, reversed := make(relation, len(there)), make(relation, len(back))
		for u := range d[c.sender.bridge].all() {
			s.spend(len(there[u]) + 4*there[u].size())
			for v := range there[u].all() {
				if back[v].has(u) {
					both[u].add(v)
					reversed[v].add(u)
				}
			}
		}
		p.pairs[end], p.pairs[c.back().end] = both, reversed
	}
	return p, d
}

// states returns all the states that come after the script's last step.
func (s *stage) states() (*product, domains) {
	return s.product((*graph).inLastLife, (*channel).meanwhile)
}

// quiet returns the quiet ones among them.
func (s *stage) quiet() (*product, domains) {
	return s.product((*graph).knowsAll, (*channel).drained)
}

// finished narrows quiet states to those in which the phase is over. A bridge that was down for a
// while may have missed its turn.
func (s *stage) finished(quiet domains) domains {
	d := slices.Clone(quiet)
	for bridge, g := range s.graphs {
		if s.from.phase != pause && len(g.lives) == 1 && g.lives[0].alive {
			d[bridge] = d[bridge].where(func(i int) bool { return g.vertex(i).fired })
		}
	}
	return d
}

// reaction is what a bridge does on an input.
type reaction struct {
	next uint32
	sent []network.Input
}

type stimulus struct {
	value uint32
	network.Input
}

func (e *engine) reaction(value uint32, in network.Input) reaction {
	const knownWork, newWork = stateWork / 4, 30 * stateWork
	e.spend(knownWork)
	r, known := e.reactions[stimulus{value, in}]
	if !known {
		e.spend(newWork)
		var err error
		r.next, r.sent, err = e.pieces.React(value, in)
		e.must(err)
		e.reactions[stimulus{value, in}] = r
	}
	return r
}
