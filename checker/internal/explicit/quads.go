package explicit

import (
	"math/bits"
	"sync"
	"sync/atomic"

	"github.com/loopfree/loopfree/checker/internal/memory"
)

// quad is the four numbers that the children of a tree node have.
type quad struct{ low, high uint64 }

// quadTable numbers quads. Any number of goroutines may use it, and finding a quad that is there
// takes no lock.
type quadTable struct {
	current atomic.Pointer[quadSlots]
	_       [56]byte // keeps writers off the readers' cache line
	mutex   sync.Mutex
	count   uint32
}

// quadSlots is one generation of a table. It is at most a quarter full, because a second probe
// is a mispredicted branch and costs more than the room.
type quadSlots struct {
	ids   []atomic.Uint32 // an id plus one, or zero
	quads []quad          // by id
	shift uint8
}

func newQuadSlots(bits uint8) *quadSlots {
	return &quadSlots{ids: memory.Slots[atomic.Uint32](1 << bits), quads: memory.Make[quad](1 << (bits - 2)), shift: 64 - bits}
}

func newQuadTable() *quadTable {
	t := new(quadTable)
	t.current.Store(newQuadSlots(5))
	return t
}

func (s *quadSlots) home(q quad) uint64 {
	high, low := bits.Mul64(q.low^0xA0761D6478BD642F, q.high^0xE7037ED1A0B428DB)
	return (high ^ low) * 0x9E3779B97F4A7C15 >> (s.shift & 63)
}

// probe returns the quad's id plus one, or zero and the slot where it belongs.
func (s *quadSlots) probe(q quad) (id uint32, slot uint64) {
	for slot = s.home(q); ; slot = (slot + 1) & uint64(len(s.ids)-1) {
		id = s.ids[slot].Load()
		if id == 0 || s.quads[id-1] == q {
			return id, slot
		}
	}
}

func (t *quadTable) id(q quad) uint32 {
	if id, _ := t.current.Load().probe(q); id != 0 {
		return id - 1
	}
	return t.add(q)
}

func (t *quadTable) add(q quad) uint32 {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	s := t.current.Load()
	if int(t.count) == len(s.quads) {
		s = s.doubled()
		t.current.Store(s)
	}
	id, slot := s.probe(q)
	if id == 0 {
		s.quads[t.count] = q
		t.count++
		id = t.count
		s.ids[slot].Store(id)
	}
	return id - 1
}

func (s *quadSlots) doubled() *quadSlots {
	bigger := newQuadSlots(64 - s.shift + 1)
	copy(bigger.quads, s.quads)
	for i, q := range s.quads {
		_, slot := bigger.probe(q)
		bigger.ids[slot].Store(uint32(i) + 1)
	}
	return bigger
}

func (t *quadTable) quad(id uint32) quad { return t.current.Load().quads[id] }

func (t *quadTable) size() uint32 {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	return t.count
}
