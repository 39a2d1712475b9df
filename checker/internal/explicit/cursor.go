package explicit

import (
	"math/bits"

	"github.com/loopfree/loopfree/internal/system"
)

// cursor holds one state with its nodes' numbers, for one goroutine.
type cursor struct {
	*tree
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

// keyOf joins the numbers of a state's halves. A key is never zero.
func keyOf(halves [2]uint32) uint64 { return uint64(halves[0])<<32 | uint64(halves[1]) + 1 }

// key returns the key of the loaded state.
func (c *cursor) key() uint64 { return keyOf([2]uint32{c.loaded[c.halves[0]], c.loaded[c.halves[1]]}) }

// load moves to a state, unpacking only the nodes that differ from the previous one's.
func (c *cursor) load(key uint64) {
	key--
	c.assign(int32(c.slots)+c.halves[0], uint32(key>>32))
	c.assign(int32(c.slots)+c.halves[1], uint32(key))
}

// prefetch brings the halves of states that are about to be loaded into the cache.
func (c *cursor) prefetch(keys []uint64) {
	left, right := c.nodes[c.halves[0]].table.current.Load().quads, c.nodes[c.halves[1]].table.current.Load().quads
	var touched uint64
	for _, key := range keys {
		touched += left[(key-1)>>32].low + right[uint32(key-1)].low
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
	stepInfo
}

// stepInfo is what is known of the step to a successor.
type stepInfo struct {
	asleep sleepSet
	// onFairStep is set if the step could lie on a fair cycle.
	onFairStep bool
}

// lookup is a changed half of a staged successor.
type lookup struct {
	quad
	successor, half int32
}

// stage begins to work out the key of the state as a step has changed it. The caller then undoes
// the step. The halves' tables are the only large ones, so their lookups wait for resolve.
func (c *cursor) stage(changes []system.Change, how stepInfo) {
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
	c.stageLoaded(how)
	copy(c.values[c.slots:], c.loaded)
}

// stageLoaded stages a successor that so far is the loaded state. It is filled in field by field,
// because copying a struct that has just been written stalls the processor.
func (c *cursor) stageLoaded(how stepInfo) *staged {
	c.staged = append(c.staged, staged{})
	s := &c.staged[len(c.staged)-1]
	s.halves[0], s.halves[1] = c.loaded[c.halves[0]], c.loaded[c.halves[1]]
	s.asleep, s.onFairStep = how.asleep, how.onFairStep
	return s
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
