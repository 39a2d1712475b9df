package local

import (
	"slices"

	"github.com/loopfree/loopfree/checker/internal/memory"
	"github.com/loopfree/loopfree/internal/system"
)

// tuples is a link with its queues stored in full. It keeps the two directions in step, which cursors do
// not, and pays for that with the product of the queues.
type tuples struct {
	*stage
	// These are by side: 0 for the link's first end, and 1 for its second.
	ends   [2]int
	graphs [2]*graph
	// at holds, by vertex, the tuples that have it, and applied how many of its moves those have had.
	at      [2][][]int32
	applied [2][]int32

	// toggled is how often the link goes down or comes up in all.
	toggled uint32
	found   []tuple
	// queuesAt indexes them. Few sorted lists stay in the processor's cache, as one large table does not.
	queuesAt map[tuple]*[]uint64
	// done counts the tuples whose steps have been taken.
	done int
}

// tuple is, for each side, the vertex and the queue that arrives there.
type tuple struct {
	vertices [2]int32
	queues   [2]uint32
	// toggled counts the link's toggles so far.
	toggled uint32
}

func (s *stage) newTuples(link int) *tuples {
	l := &tuples{stage: s, ends: s.sys.LinkEnds(link), toggled: uint32(s.toggles[link]), queuesAt: map[tuple]*[]uint64{}}
	// Doubling a message changes what the queue merges, which taking it twice would not show.
	if s.noisy && s.sys.Scenario.Duplicates > 0 {
		s.giveUp("messages may be both doubled and out of order")
	}
	var first tuple
	for side, end := range l.ends {
		l.graphs[side] = s.graphs[s.sys.Ends[end].Bridge]
		first.queues[side] = l.push(0, end, s.from.queued[end])
	}
	for a, with := range s.firstPairs(l.ends[1]) {
		for b := range with.all() {
			first.vertices = [2]int32{int32(a), int32(b)}
			l.add(first)
		}
	}
	return l
}

func (l *tuples) add(t tuple) {
	const tupleWork, mostTuples = stateWork / 12, 1_000_000
	l.spend(tupleWork)
	rest, queues := tuple{vertices: t.vertices, toggled: t.toggled}, uint64(t.queues[0])<<32|uint64(t.queues[1])
	list := l.queuesAt[rest]
	if list == nil {
		list = new([]uint64)
		l.queuesAt[rest] = list
	}
	if i, known := slices.BinarySearch(*list, queues); !known {
		*list, l.found = slices.Insert(*list, i, queues), append(l.found, t)
	}
	if len(l.found) > mostTuples {
		l.giveUp(tooLarge)
	}
}

func (l *tuples) push(queue uint32, end int, sent []system.Input) uint32 {
	for _, in := range sent {
		if in.End != end {
			continue
		}
		var fits bool
		queue, fits = l.pieces.Push(queue, in.Message)
		if !fits {
			l.giveUp("a queue may pass its cap")
		}
	}
	return queue
}

// pass takes the steps of new tuples, and the new moves of old ones. It reports whether there were any.
func (l *tuples) pass() (busy bool) {
	for side, g := range l.graphs {
		for v := range l.at[side] {
			busy = busy || int(l.applied[side][v]) < len(g.out[v])
			l.applyNewMoves(side, v)
		}
	}
	for ; l.done < len(l.found); l.done++ {
		busy = true
		if t := l.found[l.done]; t.toggled < l.toggled {
			l.add(tuple{vertices: t.vertices, toggled: t.toggled + 1})
		}
		for side := range l.graphs {
			l.takeSteps(l.done, side)
		}
	}
	return busy
}

func (l *tuples) applyNewMoves(side, v int) {
	out := l.graphs[side].out[v]
	for _, id := range out[l.applied[side][v]:] {
		for _, i := range l.at[side][v] {
			l.applyOtherMove(l.found[i], side, id)
		}
	}
	l.applied[side][v] = int32(len(out))
}

func (l *tuples) takeSteps(i, side int) {
	t, g := l.found[i], l.graphs[side]
	v := int(t.vertices[side])
	memory.Pad(&l.at[side], v+1)
	memory.Pad(&l.applied[side], v+1)
	l.applyNewMoves(side, v)
	l.at[side][v] = append(l.at[side][v], int32(i))
	for _, id := range g.out[v] {
		l.applyOtherMove(t, side, id)
	}
	scenario := &l.sys.Scenario
	for position, w := range l.contents(t.queues[side]) {
		rest := t
		rest.queues[side] = w.without
		if l.noisy && scenario.Losses > 0 {
			l.add(rest)
		}
		if (position == 0 || scenario.Unordered || l.noisy && scenario.Reorders > 0) && l.seesLinkUp(g, g.vertex(v), l.ends[side]) {
			taken := delivery{l.ends[side], w.message}
			l.move(rest, side, l.receive(g, v, taken, g.receiveMovesOf(taken)))
		}
	}
}

// applyOtherMove applies a move, unless that takes a message from this link.
func (l *tuples) applyOtherMove(t tuple, side int, id int32) {
	if m := &l.graphs[side].moves[id]; int(m.end) != l.ends[side] && (m.from != m.to || len(m.sent) > 0) {
		l.move(t, side, id)
	}
}

func (l *tuples) move(t tuple, side int, id int32) {
	g := l.graphs[side]
	m := &g.moves[id]
	if g.noticed(g.vertex(int(m.to)), l.ends[side]) > int(t.toggled) {
		return
	}
	t.vertices[side] = m.to
	if l.worksAfter(int(t.toggled), l.ends[side]) {
		t.queues[1-side] = l.push(t.queues[1-side], l.ends[1-side], m.sent)
	}
	l.add(t)
}

func (l *tuples) relation(end int, keep func(t *tuple, side int) bool) relation {
	side := slices.Index(l.ends[:], end)
	r := make(relation, l.graphs[1-side].size())
	l.spend(4 * len(l.found))
	for i := range l.found {
		if t := &l.found[i]; t.toggled == l.toggled && keep(t, side) {
			r[t.vertices[1-side]].add(int(t.vertices[side]))
		}
	}
	return r
}

func (l *tuples) simultaneous(end int) relation {
	return l.relation(end, func(*tuple, int) bool { return true })
}

func (l *tuples) drained(end int) relation {
	return l.relation(end, func(t *tuple, side int) bool { return t.queues[side] == 0 })
}

func (l *tuples) quiet(end int) relation {
	return l.relation(end, func(t *tuple, _ int) bool { return t.queues == [2]uint32{} })
}

func (l *tuples) words() int {
	const perTuple = 8
	return perTuple * len(l.found)
}

// queuedMessage is a message in a queue, and the queue without it.
type queuedMessage struct{ message, without uint32 }

func (e *engine) contents(queue uint32) []queuedMessage {
	list, known := e.queueContents[queue]
	if !known {
		e.spend(stateWork)
		for position := range e.pieces.Length(queue) {
			in, rest := e.pieces.Take(queue, system.Action{Kind: system.Deliver, Position: uint16(position)})
			list = append(list, queuedMessage{in.Message, rest})
		}
		e.queueContents[queue] = list
	}
	return list
}
