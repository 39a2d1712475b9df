package local

import (
	"github.com/loopfree/loopfree/checker/internal/memory"
	"github.com/loopfree/loopfree/checker/internal/search"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/model"
)

// channel is one direction of a link in a stage, kept as cursors. It applies rules 5 to 8 of the package comment.
type channel struct {
	*stage
	// end is where it arrives.
	end              int
	sender, receiver *graph
	back             *channel
	// flaps says that the link comes up during the stage, and works that it is up at the end.
	flaps, works bool

	cursors  search.Numbering[cursor]
	rows     []row // by cursor
	bursts   search.Numbering[burst]
	streams  search.Numbering[model.Stream]
	worklist []int32

	// otherMoves is where the receiver can get without taking anything from this channel.
	otherMoves closure
	// afterSending holds, by the receiver's move, the sender's vertices at or after one at which it had
	// just sent the message that the move takes.
	afterSending []set
	// stale is set if the other direction's afterSending has grown after the last pass.
	stale bool
	// The numbers of the two graphs' moves that the last pass began with.
	senderMoves, receiverMoves int
}

// cursor is a place in what the sender sends.
type cursor struct {
	at, burst int32
	// skipped and seen have a bit for each stream: a message of it was skipped and none has come since,
	// and one has been sent in this stage.
	skipped, seen uint64
}

// burst is a list of messages that one move sent. Number 0 is the empty list.
type burst struct {
	message uint32
	rest    int32
	// stream is the bit of the message's stream, or 0 if it never merges.
	stream uint64
}

// row is what is known of one cursor.
type row struct {
	// with holds the receiver's vertices that the cursor is paired with, and served those among
	// them that have taken its next message.
	with, served set
	// onward holds the cursor that each of the sender's moves leads to, as far as that was needed.
	onward     []int32
	inWorklist bool
}

const dropped = -1

// channels is a link as its two directions.
type channels [2]*channel

func (s *stage) newChannels(link int) (l channels) {
	for side, end := range s.sys.LinkEnds(link) {
		c := &channel{
			stage: s, end: end, sender: s.graphs[s.sys.Across(end)], receiver: s.graphs[s.sys.Ends[end].Bridge],
			flaps: s.toggles[link] > 1 || !s.worksAfter(0, end), works: s.works(end),
		}
		c.bursts.Number(burst{rest: dropped})
		for at, with := range s.firstPairs(end) {
			c.pair(cursor{at: int32(at), burst: c.burstOf(s.from.queued[end])}, with)
		}
		l[side] = c
	}
	l[0].back, l[1].back = l[1], l[0]
	return l
}

func (l channels) into(end int) *channel {
	if l[0].end == end {
		return l[0]
	}
	return l[1]
}

func (l channels) pass() bool {
	busy := l[0].pass()
	return l[1].pass() || busy
}

func (l channels) simultaneous(end int) relation { return l.into(end).simultaneous() }
func (l channels) drained(end int) relation      { return l.into(end).drained() }
func (l channels) quiet(end int) relation        { return l.drained(end) }
func (l channels) words() int                    { return l[0].words() + l[1].words() }

func (c *channel) burstOf(sent []system.Input) (list int32) {
	const mostStreams = 64
	for i := len(sent) - 1; i >= 0; i-- {
		if sent[i].End != c.end {
			continue
		}
		b := burst{message: sent[i].Message, rest: list}
		if stream, merges := c.pieces.Stream(b.message); merges {
			b.stream = 1 << c.streams.Number(stream)
			if len(c.streams.Values) > mostStreams {
				c.giveUp("a link carries more than 64 streams")
			}
		}
		list = int32(c.bursts.Number(b))
	}
	return list
}

func (c *channel) number(at cursor) int {
	i := c.cursors.Number(at)
	if i == len(c.rows) {
		const cursorWork = 100
		c.spend(cursorWork)
		c.rows = append(c.rows, row{})
	}
	return i
}

func (c *channel) schedule(i int) {
	if !c.rows[i].inWorklist {
		c.rows[i].inWorklist, c.worklist = true, append(c.worklist, int32(i))
	}
}

func (c *channel) pair(at cursor, with set) {
	i := c.number(at)
	if c.rows[i].with.join(with) {
		c.schedule(i)
	}
	c.spend(len(with))
}

func (c *channel) pass() bool {
	if c.senderMoves == len(c.sender.moves) && c.receiverMoves == len(c.receiver.moves) && !c.stale && len(c.worklist) == 0 {
		return false
	}
	c.updateClosure(&c.sender.later, c.sender, func(*move) bool { return true })
	c.updateClosure(&c.otherMoves, c.receiver, func(m *move) bool { return int(m.end) != c.end })
	senderGrown, receiverGrown := c.sender.later.grownSince(c.senderMoves), c.otherMoves.grownSince(c.receiverMoves)
	c.senderMoves, c.receiverMoves, c.stale = len(c.sender.moves), len(c.receiver.moves), false
	for id := range c.afterSending {
		if c.extendRow(&c.afterSending[id], senderGrown, c.sender.later.relation) {
			c.back.stale = true
		}
	}
	for i, at := range c.cursors.Values {
		if c.extendRow(&c.rows[i].with, receiverGrown, c.otherMoves.relation) || at.burst == 0 {
			c.schedule(i)
		}
	}
	for n := 0; n < len(c.worklist); n++ {
		i := int(c.worklist[n])
		c.rows[i].inWorklist = false
		if c.cursors.Values[i].burst == 0 {
			c.follow(i)
		} else {
			c.deliver(i)
			c.skip(i)
		}
	}
	c.worklist = c.worklist[:0]
	return true
}

// carry adds to a set those of the receiver's vertices that one of the sender's moves can have come before.
func (c *channel) carry(into *set, from set, id int32) (grew bool) {
	if int(c.sender.moves[id].end) == c.back.end {
		return into.joinWithin(from, c.back.afterSending[id])
	}
	return into.join(from)
}

// follow takes a cursor with nothing left along each of the sender's moves.
func (c *channel) follow(i int) {
	at := c.cursors.Values[i]
	for _, id := range c.sender.out[at.at][len(c.rows[i].onward):] {
		m, next := &c.sender.moves[id], dropped
		if c.works || !c.sender.knowsLink(c.sender.vertex(int(m.to)), c.back.end) {
			next = c.number(cursor{m.to, c.burstOf(m.sent), at.skipped, at.seen})
		}
		c.rows[i].onward = append(c.rows[i].onward, int32(next))
	}
	for n, next := range c.rows[i].onward {
		if next != dropped && c.carry(&c.rows[next].with, c.rows[i].with, c.sender.out[at.at][n]) {
			c.schedule(int(next))
		}
	}
	c.spend(len(c.rows[i].onward) * (4 + len(c.rows[i].with)))
}

// past returns the cursor after the next message, which makes up for any that its stream skipped.
func (c *channel) past(at cursor) (cursor, burst) {
	b := c.bursts.Values[at.burst]
	at.burst, at.skipped = b.rest, at.skipped&^b.stream
	if c.sys.Scenario.Queue > 1 {
		at.seen |= b.stream
	}
	return at, b
}

// deliver hands a cursor's next message to the vertices that have not had it yet.
func (c *channel) deliver(i int) {
	const pairWork = 4
	at := c.cursors.Values[i]
	next, b := c.past(at)
	fresh, receiveMoves := c.rows[i].with.without(c.rows[i].served), c.receiver.receiveMovesOf(delivery{c.end, b.message})
	c.rows[i].served.join(fresh)
	var after set
	work := 0
	for from := range fresh.all() {
		if !c.seesLinkUp(c.receiver, c.receiver.vertex(from), c.end) {
			continue
		}
		id := c.receive(c.receiver, from, delivery{c.end, b.message}, receiveMoves)
		memory.Pad(&c.afterSending, int(id)+1)
		advanced := c.sender.later.addTo(&c.afterSending[id], int(at.at))
		if advanced > 0 {
			c.back.stale = true
		}
		work += pairWork + advanced + c.otherMoves.addTo(&after, int(c.receiver.moves[id].to))
	}
	c.spend(work)
	c.pair(next, after)
	if c.noisy && c.sys.Scenario.Duplicates > 0 {
		c.pair(at, after)
	}
}

// skip passes over a cursor's next message, if that may have been lost or merged.
func (c *channel) skip(i int) {
	at := c.cursors.Values[i]
	next, b := c.past(at)
	switch {
	case c.noisy && c.sys.Scenario.Losses > 0,
		c.flaps && !c.sender.knowsLink(c.sender.vertex(int(at.at)), c.back.end):
		c.pair(next, c.rows[i].with)
	// A queue with room for two drops a message only if an earlier one of its stream is waiting.
	case b.stream != 0 && (c.sys.Scenario.Queue == 1 || at.seen&b.stream != 0):
		next.skipped |= b.stream
		c.pair(next, c.rows[i].with)
	}
}

// drained returns, by the sender's vertex, those of the receiver with which the channel can be empty.
func (c *channel) drained() relation {
	r := make(relation, c.sender.size())
	for i, at := range c.cursors.Values {
		if at.burst == 0 && at.skipped == 0 {
			r[at.at].join(c.rows[i].with)
		}
	}
	return r
}

// simultaneous returns, by the sender's vertex, those that the receiver can be at, whatever is queued.
func (c *channel) simultaneous() relation {
	g, r := c.sender, make(relation, c.sender.size())
	for i, at := range c.cursors.Values {
		r[at.at].join(c.rows[i].with)
	}
	for grown := upTo(g.size()); !grown.empty(); {
		for from := range g.size() {
			if !grown.has(from) {
				continue
			}
			grown.remove(from)
			for _, id := range g.out[from] {
				if to := g.moves[id].to; c.carry(&r[to], r[from], id) {
					grown.add(int(to))
				}
			}
			c.spend(len(g.out[from]) * (1 + len(r[from])))
		}
	}
	return r
}

// words measures the channel's memory.
func (c *channel) words() int {
	const perCursor = 20
	width := c.receiver.size()/64 + 1
	return len(c.rows)*(perCursor+2*width) + len(c.otherMoves.relation)*width + len(c.afterSending)*(c.sender.size()/64+3)
}
