package explicit

import (
	"math"
	"math/bits"

	"github.com/loopfree/loopfree/internal/system"
)

// cursor holds one state with its nodes' numbers, for one goroutine.
type cursor struct {
	*tree
	// at is the present state. The rest is brought up to it only by load.
	at    halves
	state system.State
	// values has an entry for each place, so it begins with the state. While a successor is worked
	// out, loaded keeps the nodes' numbers.
	values []uint32
	loaded []uint32
	// A node is marked by a bit. On a small network all fit one word, and masks has it for each slot.
	masks []uint64
	marks []uint64

	staged  []staged
	lookups []lookup
	// touched takes the sum of loads that only warm the cache, so that the compiler keeps them.
	touched uint64
}

func (t *tree) newCursor(start system.State) *cursor {
	c := &cursor{
		tree: t, values: make([]uint32, t.slots+len(t.nodes)), loaded: make([]uint32, len(t.nodes)),
		marks: make([]uint64, len(t.nodes)/64+1),
	}
	c.state = c.values[:t.slots:t.slots]
	copy(c.state, start)
	for i := range t.nodes {
		c.renumber(i/64, 1<<(i%64))
	}
	copy(c.loaded, c.values[t.slots:])
	c.at = halves{c.loaded[c.halves[0]], c.loaded[c.halves[1]]}
	if len(c.marks) == 1 {
		c.masks = make([]uint64, t.slots)
		for slot, nodes := range t.above {
			for _, i := range nodes {
				c.masks[slot] |= 1 << i
			}
		}
	}
	return c
}

// halves is a state as the numbers of the tree's two topmost nodes.
// It is a struct because an array would not be kept in registers.
type halves struct{ left, right uint32 }

func (h halves) numbers() [2]uint32 { return [2]uint32{h.left, h.right} }

// key joins the halves into a number that is never zero, and has no more bits than it must. This is
// the pairing function of M. Szudzik, "An Elegant Pairing Function".
func (h halves) key() uint64 {
	a, b := uint64(h.left), uint64(h.right)
	larger := max(a, b)
	return larger*larger + a + b&-uint64(oneIf(a >= b)) + 1
}

func halvesOf(key uint64) halves {
	key--
	larger := min(uint64(math.Sqrt(float64(key))), math.MaxUint32)
	if larger*larger > key { // A float has too few digits.
		larger--
	}
	rest := key - larger*larger
	if rest < larger {
		return halves{uint32(rest), uint32(larger)}
	}
	return halves{uint32(larger), uint32(rest - larger)}
}

// load unpacks the present state, but only the nodes that differ from the previous one's.
func (c *cursor) load() {
	c.assign(int32(c.slots)+c.halves[0], c.at.left)
	c.assign(int32(c.slots)+c.halves[1], c.at.right)
}

// prefetch brings the halves of states that are about to be loaded into the processor's cache.
func (c *cursor) prefetch(states []halves) {
	left, right := c.nodes[c.halves[0]].table.current.Load().quads, c.nodes[c.halves[1]].table.current.Load().quads
	var touched uint64
	for _, s := range states {
		touched += left[s.left].low + right[s.right].low
	}
	c.touched = touched
}

func (c *cursor) assign(place int32, value uint32) {
	i := int(place) - c.slots
	if i < 0 {
		c.values[place] = value
	} else if c.loaded[i] != value {
		c.unpack(i, value)
	}
}

func (c *cursor) unpack(i int, number uint32) {
	node := &c.nodes[i]
	c.loaded[i], c.values[c.slots+i] = number, number
	q := node.table.quad(number)
	c.assign(node.children[0], uint32(q.low))
	c.assign(node.children[1], uint32(q.low>>32))
	c.assign(node.children[2], uint32(q.high))
	c.assign(node.children[3], uint32(q.high>>32))
}

// staged is a successor whose key lacks the numbers of the halves that changed.
type staged struct {
	halves [2]uint32
	// successor is the caller's number for it.
	successor int
}

// lookup is a changed half of a staged successor.
type lookup struct {
	quad
	successor, half int32
}

// stage begins to work out the key of the state as a step has changed it. The caller then undoes
// the step. The halves' tables are the only large ones, so their lookups wait for resolve.
func (c *cursor) stage(changes []system.Change, successor int) {
	var changed uint8
	if c.masks != nil {
		var marked uint64
		for _, change := range changes {
			marked |= c.masks[change.Slot]
			changed |= c.halfOf[change.Slot]
		}
		c.renumber(0, marked)
	} else {
		for _, change := range changes {
			for _, i := range c.above[change.Slot] {
				c.marks[i/64] |= 1 << (i % 64)
			}
			changed |= c.halfOf[change.Slot]
		}
		for word, marked := range c.marks {
			c.renumber(word, marked)
		}
		clear(c.marks)
	}
	for ; changed != 0; changed &= changed - 1 {
		half := bits.TrailingZeros8(changed) & 1
		c.lookups = append(c.lookups, lookup{c.quadOf(&c.nodes[c.halves[half]]), int32(len(c.staged)), int32(half)})
	}
	c.staged = append(c.staged, staged{c.at.numbers(), successor})
	copy(c.values[c.slots:], c.loaded)
}

// resolve completes the staged successors and returns them. They are valid until the next stage.
func (c *cursor) resolve() []staged {
	tables := [2]*quadTable{c.nodes[c.halves[0]].table, c.nodes[c.halves[1]].table}
	slots := [2]*quadSlots{tables[0].current.Load(), tables[1].current.Load()}
	// Guess each number from the first slot, with no branch, so that the cache misses overlap.
	for _, l := range c.lookups {
		s := slots[l.half&1]
		c.staged[l.successor].halves[l.half&1] = s.ids[s.home(l.quad)].Load()
	}
	for _, l := range c.lookups {
		c.touched += slots[l.half&1].quads[max(c.staged[l.successor].halves[l.half&1], 1)-1].low
	}
	for _, l := range c.lookups {
		number := &c.staged[l.successor].halves[l.half&1]
		if *number != 0 && slots[l.half&1].quads[*number-1] == l.quad {
			*number--
		} else {
			*number = tables[l.half&1].id(l.quad)
		}
	}
	resolved := c.staged
	c.staged, c.lookups = c.staged[:0], c.lookups[:0]
	return resolved
}

func (c *cursor) quadOf(node *treeNode) quad {
	values := c.values
	return quad{
		low:  uint64(values[node.children[0]]) | uint64(values[node.children[1]])<<32,
		high: uint64(values[node.children[2]]) | uint64(values[node.children[3]])<<32,
	}
}

// renumber looks up the nodes that are marked in one word, children first.
func (c *cursor) renumber(word int, marked uint64) {
	for ; marked != 0; marked &= marked - 1 {
		i := word*64 + bits.TrailingZeros64(marked)
		c.values[c.slots+i] = c.nodes[i].table.id(c.quadOf(&c.nodes[i]))
	}
}
