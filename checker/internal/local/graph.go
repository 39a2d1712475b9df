package local

import (
	"strings"

	"github.com/loopfree/loopfree/checker/internal/memory"
	"github.com/loopfree/loopfree/checker/internal/search"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/model"
)

// graph is all that one bridge can do in a stage. Its first vertices are those of the start set.
type graph struct {
	bridge, firstEnd int
	epochs           []epoch
	vertices         search.Numbering[vertex]
	moves            []move
	out              [][]int32 // by vertex: its moves
	// receiveMoves holds, by vertex, the move that takes a delivery, plus one.
	receiveMoves map[delivery]*[]int32
	// later holds, by vertex, those at or after it.
	later closure
}

type vertex = system.Vertex

// move is one step of a bridge.
type move struct {
	from, to int32
	// end is where the message was taken from, or noEnd if the step took none.
	end     int32
	message uint32
	sent    []system.Input
}

const noEnd = -1

// delivery is a message at the end where it arrives.
type delivery struct {
	end     int
	message uint32
}

func (g *graph) size() int { return len(g.vertices.Values) }

func (g *graph) vertex(i int) *vertex { return &g.vertices.Values[i] }

// inLastEpoch reports whether the failure sequence has no more stops or restarts for the bridge.
func (g *graph) inLastEpoch(v *vertex) bool { return int(v.Life) == len(g.epochs)-1 }

// knowsAll reports whether the failure sequence has nothing more for the bridge.
func (g *graph) knowsAll(v *vertex) bool {
	return g.inLastEpoch(v) && strings.Trim(v.Notices, "\x00") == ""
}

// knowsLink reports whether the link at an end has changed for the last time, to the bridge's knowledge.
func (g *graph) knowsLink(v *vertex, end int) bool {
	return g.inLastEpoch(v) && v.Notices[end-g.firstEnd] == 0
}

// noticed returns how many toggles of the link at an end the bridge has noticed. At least so many
// have happened. A bridge that starts beside a link that is down is one behind.
func (g *graph) noticed(v *vertex, end int) int {
	return g.epochs[v.Life].toggles[end-g.firstEnd] - int(v.Notices[end-g.firstEnd])
}

func (s *stage) seesLinkUp(g *graph, v *vertex, end int) bool {
	return g.epochs[v.Life].alive && s.worksAfter(g.noticed(v, end), end)
}

func (g *graph) addMove(m move, to vertex) {
	m.to = int32(g.vertices.Number(to))
	g.out[m.from] = append(g.out[m.from], int32(len(g.moves)))
	g.moves = append(g.moves, m)
}

// react adds the move in which a bridge gets an input. Next has the marks that it is left with.
func (s *stage) react(g *graph, from int, in system.Input, next vertex) {
	m := move{from: int32(from), end: noEnd}
	if in.Event == model.Receive {
		m.end, m.message = int32(in.End), in.Message
	}
	r := s.reaction(next.Value, in)
	next.Value, m.sent = r.next, r.sent
	g.addMove(m, next)
}

func (g *graph) receiveMovesOf(l delivery) *[]int32 {
	if g.receiveMoves[l] == nil {
		g.receiveMoves[l] = new([]int32)
	}
	return g.receiveMoves[l]
}

// receive returns the move in which a bridge takes a delivery, given the delivery's receiveMoves.
func (s *stage) receive(g *graph, from int, l delivery, receiveMoves *[]int32) (id int32) {
	memory.Pad(receiveMoves, from+1)
	if (*receiveMoves)[from] == 0 {
		s.react(g, from, system.Input{Bridge: g.bridge, End: l.end, Message: l.message}, *g.vertex(from))
		(*receiveMoves)[from] = int32(len(g.moves))
		s.expand(g)
	}
	return (*receiveMoves)[from] - 1
}

// expand gives each new vertex the moves that need no message.
func (s *stage) expand(g *graph) {
	for from := len(g.out); from < g.size(); from++ {
		g.out = append(g.out, nil)
		v := *g.vertex(from)
		if !g.inLastEpoch(&v) {
			l := &g.epochs[v.Life+1]
			g.addMove(move{from: int32(from), end: noEnd, sent: l.firstMessages}, vertex{Value: l.firstValue, Life: v.Life + 1, Fired: v.Fired, Notices: string(l.notices)})
		}
		if g.epochs[v.Life].alive {
			s.addNotices(g, from, v)
			s.addTimers(g, from, v)
		}
	}
}

func (s *stage) addNotices(g *graph, from int, v vertex) {
	for port := range len(v.Notices) {
		if v.Notices[port] == 0 {
			continue
		}
		in := system.Input{Bridge: g.bridge, End: g.firstEnd + port, Event: model.LinkUp}
		if mishap := port - len(s.sys.Bridges[g.bridge].Ports); mishap >= 0 {
			in = system.MishapsAt(s.sys, g.bridge)[mishap]
		} else if s.seesLinkUp(g, &v, in.End) {
			in.Event = model.LinkDown
		}
		next, notices := v, []byte(v.Notices)
		notices[port]--
		next.Notices = string(notices)
		s.react(g, from, in, next)
	}
}

func (s *stage) addTimers(g *graph, from int, v vertex) {
	for _, timer := range s.freeTimers {
		s.react(g, from, system.Input{Bridge: g.bridge, End: noEnd, Event: timer}, v)
	}
	if s.from.phase != pause && !v.Fired {
		v.Fired = true
		s.react(g, from, system.Input{Bridge: g.bridge, End: noEnd, Event: timerOf[s.from.phase]}, v)
	}
}
