package local

import (
	"strings"

	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/network"
)

// graph is all that one bridge can do in a stage. Its first vertices are those of the outset.
type graph struct {
	bridge, firstEnd int
	lives            []life
	vertices         numbering[vertex]
	moves            []move
	out              [][]int32 // by vertex: its moves
	// later holds, by vertex, those at or after it.
	later reach
}

// vertex is a bridge's state, and how far the bridge has come through a stage.
type vertex struct {
	value uint32
	life  int32
	// fired is set once the phase's timer has.
	fired bool
	// notices holds, by port, how many are still to come in this life.
	notices string
}

// move is one step of a bridge.
type move struct {
	from, to int32
	// end is where the message was taken from, or noEnd if the step took none.
	end     int32
	message uint32
	sent    []network.Input
}

const noEnd = -1

func (g *graph) size() int { return len(g.vertices.values) }

func (g *graph) vertex(i int) *vertex { return &g.vertices.values[i] }

// inLastLife reports whether the script has no more deaths or restarts for the bridge.
func (g *graph) inLastLife(v *vertex) bool { return int(v.life) == len(g.lives)-1 }

// knowsAll reports whether the script has nothing more for the bridge.
func (g *graph) knowsAll(v *vertex) bool {
	return g.inLastLife(v) && strings.Trim(v.notices, "\x00") == ""
}

// knowsLink reports whether the link at an end has changed for the last time, to the bridge's knowledge.
func (g *graph) knowsLink(v *vertex, end int) bool {
	return g.inLastLife(v) && v.notices[end-g.firstEnd] == 0
}

func (g *graph) believesUp(v *vertex, end int) bool {
	l, port := &g.lives[v.life], end-g.firstEnd
	return l.alive && l.working[port] != (v.notices[port]%2 == 1)
}

func (g *graph) addMove(m move, to vertex) {
	m.to = int32(g.vertices.number(to))
	g.out[m.from] = append(g.out[m.from], int32(len(g.moves)))
	g.moves = append(g.moves, m)
}

// react adds the move in which a bridge gets an input. Next has the marks that it is left with.
func (s *stage) react(g *graph, from int, in network.Input, next vertex) {
	m := move{from: int32(from), end: noEnd}
	if in.Event == model.Receive {
		m.end, m.message = int32(in.End), in.Message
	}
	r := s.reaction(next.value, in)
	next.value, m.sent = r.next, r.sent
	g.addMove(m, next)
}

// expand gives each new vertex the moves that need no message.
func (s *stage) expand(g *graph) {
	for from := len(g.out); from < g.size(); from++ {
		g.out = append(g.out, nil)
		v := *g.vertex(from)
		if !g.inLastLife(&v) {
			l := &g.lives[v.life+1]
			g.addMove(move{from: int32(from), end: noEnd, sent: l.greetings}, vertex{l.born, v.life + 1, v.fired, string(l.notices)})
		}
		if g.lives[v.life].alive {
			s.addNotices(g, from, v)
			s.addTimers(g, from, v)
		}
	}
}

func (s *stage) addNotices(g *graph, from int, v vertex) {
	for port := range len(v.notices) {
		if v.notices[port] == 0 {
			continue
		}
		in := network.Input{Bridge: g.bridge, End: g.firstEnd + port, Event: model.LinkUp}
		if g.believesUp(&v, in.End) {
			in.Event = model.LinkDown
		}
		next, notices := v, []byte(v.notices)
		notices[port]--
		next.notices = string(notices)
		s.react(g, from, in, next)
	}
}

func (s *stage) addTimers(g *graph, from int, v vertex) {
	for _, timer := range s.freeTimers {
		s.react(g, from, network.Input{Bridge: g.bridge, End: noEnd, Event: timer}, v)
	}
	if timer, has := s.from.phase.timer(); has && !v.fired {
		v.fired = true
		s.react(g, from, network.Input{Bridge: g.bridge, End: noEnd, Event: timer}, v)
	}
}
