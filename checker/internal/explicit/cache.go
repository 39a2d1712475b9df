package explicit

import (
	"encoding/binary"
	"math/bits"
	"slices"

	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/invariants"
)

// cache remembers, for one worker, what follows from each half of a state alone. Few halves make
// up many states, so a large search checks and expands most states without unpacking them.
//
// A delivery reads its queue and its bridge, which are in one half. So that half's next number, and
// what is sent to the other half, follow from its present number. The other's next number follows
// from its own and from what is sent.
type cache struct {
	halves [2]rowTable
	// columns says, by end, where its deliveries are kept.
	columns []column
	// crossings maps a half's number and what is sent to it to the half's next number.
	crossings pairTable
	// passed holds the pairs of looks in which no property of every state is violated.
	passed pairTable
	// sendings numbers the lists of messages for another half, and looks what the properties see of a half.
	sendings, looks map[string]uint32
	lens            system.Lens

	pending []pendingDelivery
	text    []byte
}

// The cache is used from cacheFrom states on, and a table of rows may have leastCacheWords however few
// the states are. Tests lower both.
var cacheFrom, leastCacheWords = 10_000, 3 << 19

type column struct{ half, index uint32 }

// row is what is known of one value of a half.
type row []uint64

// The words of a row.
const (
	// rowHead has the half's number plus one, and then its look.
	rowHead = iota
	// rowEnds has a bit for each end with a delivery, or unusual if anything else may be enabled.
	rowEnds
	// A word for each column follows. It is zero, or has the half's next number plus one and then the sending.
	firstColumn

	unusual = 1 << 63
)

func (r row) describes(number uint32) bool { return uint32(r[rowHead]>>32) == number+1 }

func (e *engine) newCache() *cache {
	const smallestTable = 1 << 11
	c := &cache{columns: make([]column, len(e.System.Ends)), lens: system.PlanesOnly}
	c.halves[0].width, c.halves[1].width = firstColumn, firstColumn
	for end := range c.columns {
		half := uint32(e.tree.halfOf[e.System.QueueSlot(end)] >> 1)
		c.columns[end] = column{half, c.halves[half].width}
		c.halves[half].width++
	}
	c.crossings.entries, c.passed.entries = make([]pairEntry, smallestTable), make([]pairEntry, smallestTable)
	c.sendings, c.looks = map[string]uint32{"": 0}, map[string]uint32{}
	for _, property := range e.open {
		if p := e.Properties[property]; p.Scope == invariants.EveryState && p.Lens != system.PlanesOnly {
			c.lens = wider(c.lens, p.Lens)
		}
	}
	return c
}

// wider returns a lens that shows all that two others do, and at least whole views.
func wider(a, b system.Lens) system.Lens {
	if most := max(a, b); system.IsPrivate(most) {
		return most
	}
	return system.WholeViews
}

// isUsual reports whether an action delivers the head of a queue, with its first outcome.
func isUsual(a system.Action) bool {
	return a.Kind == system.Deliver && a.Position == 0 && a.Choice == 0
}

// prepare brings the rows of states that are about to be expanded into the processor's cache.
// A table of rows may grow to so many words.
func (c *cache) prepare(t *tree, states []halves, mostWords int) (touched uint64) {
	for half := range c.halves {
		c.halves[half].fit(t.nodes[t.halves[half]].table.size(), mostWords)
	}
	for _, s := range states {
		touched += c.halves[0].row(s.left)[rowHead] + c.halves[1].row(s.right)[rowHead]
	}
	return touched
}

func (c *cache) release() {
	c.halves[0].release()
	c.halves[1].release()
}

// usualDeliveries returns the ends with a delivery, if the present state is known to violate nothing
// and to enable nothing else. Otherwise it returns none.
func (w *worker) usualDeliveries() (ends uint64) {
	if w.cache == nil {
		return 0
	}
	left, right := w.cache.halves[0].row(w.at.left), w.cache.halves[1].row(w.at.right)
	w.rows[0], w.rows[1], ends = left, right, left[rowEnds]|right[rowEnds]
	if !left.describes(w.at.left) || !right.describes(w.at.right) || ends&unusual != 0 {
		return 0
	}
	if _, passed := w.cache.passed.get(uint32(left[rowHead]), uint32(right[rowHead])); !passed {
		return 0
	}
	return ends
}

// expandFromCache takes the usual deliveries, and reports whether it knew where they all lead. If not, it
// only lists them as the worker's actions. Most successors come from this loop.
func (e *engine) expandFromCache(w *worker, c *chunk, deliveries uint64, earlier sleepSet) bool {
	n, place := len(w.outgoing), uint32(c.successors<<1+oneIf(e.seeksCycles))
	outgoing := slices.Grow(w.outgoing, 64)[:n+64]
	for ends := deliveries; ends != 0; ends, place = ends&(ends-1), place+2 {
		end := bits.TrailingZeros64(ends)
		if earlier&(1<<end) != 0 {
			continue
		}
		next, known := w.cache.deliver(w.at, &w.rows, end)
		if !known {
			w.actions = w.actions[:0]
			for ; deliveries != 0; deliveries &= deliveries - 1 {
				w.actions = append(w.actions, system.Action{Kind: system.Deliver, At: int32(bits.TrailingZeros64(deliveries))})
			}
			return false
		}
		s := &outgoing[n]
		s.key, s.place, s.asleep = next.key(), place, 0
		if e.independent != nil {
			s.asleep = earlier & e.independent[end]
			earlier |= 1 << end
		}
		n++
	}
	w.outgoing, c.successors = outgoing[:n], int(place>>1)
	return true
}

// deliver returns the state that a delivery leads to, if that is known.
func (c *cache) deliver(s halves, rows *[2]row, end int) (_ halves, known bool) {
	at := c.columns[end]
	// Which half it is cannot be predicted, so this has no branch on that.
	word, other := rows[at.half&1][at.index], uint32((uint64(s.left)<<32|uint64(s.right))>>(at.half&1*32))
	own, known := uint32(word>>32)-1, word != 0
	if sending := uint32(word); sending != 0 {
		other, known = c.crossings.get(other, sending)
	}
	if at.half != 0 {
		own, other = other, own
	}
	return halves{own, other}, known
}

// describe starts the rows of the loaded state's halves, unless it has them. The worker must hold its actions.
func (w *worker) describe(sys *system.System) {
	for half, number := range w.at.numbers() {
		r := w.cache.halves[half].row(number)
		w.rows[half] = r
		if r.describes(number) {
			continue
		}
		clear(r)
		r[rowHead] = uint64(number+1)<<32 | uint64(w.look(sys, half))
		for _, a := range w.actions {
			switch {
			case a.Kind == system.Timeout && w.halfOf[sys.BridgeSlot(int(a.At))] == 1<<half:
				r[rowEnds] |= unusual
			case a.Kind >= system.Round || w.cache.columns[a.At].half != uint32(half):
			case isUsual(a) && a.At < 63:
				r[rowEnds] |= 1 << a.At
			default:
				r[rowEnds] |= unusual
			}
		}
		if w.halfOf[sys.ControlSlot()] == 1<<half && w.runner.MayBeDisturbed(w.state) {
			r[rowEnds] |= unusual
		}
	}
}

// look numbers what the properties can see of a half of the loaded state.
func (w *worker) look(sys *system.System, half int) uint32 {
	c := w.cache
	c.text = c.text[:0]
	for slot, value := range w.state[:sys.ControlSlot()] {
		switch {
		case w.halfOf[slot] != 1<<half:
		case slot >= sys.BridgeSlot(0):
			c.text = binary.AppendUvarint(c.text, uint64(w.runner.Appearance(value, c.lens)))
		default:
			c.text = binary.AppendUvarint(c.text, uint64(w.runner.QueueAppearance(value, c.lens)))
		}
	}
	return c.numberText(c.looks)
}

// notePassed says that the present state violates no property of every state.
func (w *worker) notePassed() {
	w.cache.passed.put(uint32(w.rows[0][rowHead]), uint32(w.rows[1][rowHead]), 0)
}

// try stages the successor that an action leads to.
func (w *worker) try(a system.Action, how stepInfo) error {
	if w.rows[0] == nil || !isUsual(a) {
		return w.take(a, how)
	}
	next, known := w.cache.deliver(w.at, &w.rows, int(a.At))
	if !known {
		return w.learn(a, how)
	}
	w.outgoing = append(w.outgoing, successor{next.key(), how})
	return nil
}

// pendingDelivery is one that will be known once a staged successor is resolved.
type pendingDelivery struct {
	from    [2]uint32
	at      column
	sending uint32
	staged  int
}

// learn takes a delivery that the cache does not have.
func (w *worker) learn(a system.Action, how stepInfo) error {
	if err := w.take(a, how); err != nil {
		return err
	}
	c, at := w.cache, w.cache.columns[a.At]
	c.text = c.text[:0]
	for end, message := range w.runner.Sends {
		if c.columns[end].half != at.half {
			c.text = binary.AppendUvarint(binary.AppendUvarint(c.text, uint64(end)), uint64(message))
		}
	}
	c.pending = append(c.pending, pendingDelivery{w.at.numbers(), at, c.numberText(c.sendings), len(w.staged) - 1})
	return nil
}

func (c *cache) numberText(numbers map[string]uint32) uint32 {
	number, known := numbers[string(c.text)]
	if !known {
		number = uint32(len(numbers))
		numbers[string(c.text)] = number
	}
	return number
}

// complete enters the pending deliveries.
func (c *cache) complete(resolved []staged) {
	for _, p := range c.pending {
		half, next := p.at.half, resolved[p.staged].halves
		if r := c.halves[half].row(p.from[half]); r.describes(p.from[half]) {
			r[p.at.index] = uint64(next[half]+1)<<32 | uint64(p.sending)
		}
		if p.sending != 0 {
			c.crossings.put(p.from[1-half], p.sending, next[1-half])
		}
	}
	c.pending = c.pending[:0]
}
