package mdd

import (
	"unsafe"

	"github.com/loopfree/loopfree/checker/internal/memory"
)

// Table maps pairs of numbers to numbers, in one flat array without pointers. The zero Table is
// empty.
type Table struct {
	entries []entry
	used    int
	shift   uint8
}

// entry holds its value plus one, so that zero is empty.
type entry struct{ a, b, value uint32 }

const golden = 0x9E3779B97F4A7C15

func (t *Table) find(a, b uint32) *entry {
	key := (uint64(a)<<32 | uint64(b)) * golden
	for i := (key ^ key>>32) * golden >> (t.shift & 63); ; i = (i + 1) & uint64(len(t.entries)-1) {
		if e := &t.entries[i]; e.value == 0 || e.a == a && e.b == b {
			return e
		}
	}
}

// Get returns the value for a pair.
func (t *Table) Get(a, b uint32) (uint32, bool) {
	if t.used == 0 {
		return 0, false
	}
	value := t.find(a, b).value
	return value - 1, value != 0
}

// Put sets the value for a pair. It must not be the largest uint32.
func (t *Table) Put(a, b, value uint32) {
	if t.used*3 >= len(t.entries)*2 {
		t.grow()
	}
	e := t.find(a, b)
	if e.value == 0 {
		t.used++
	}
	*e = entry{a, b, value + 1}
}

func (t *Table) bytes() int { return len(t.entries) * int(unsafe.Sizeof(entry{})) }

func (t *Table) grow() {
	const firstBits = 6
	old := t.entries
	t.shift--
	if old == nil {
		t.shift = 64 - firstBits
	}
	t.entries = memory.Make[entry](1 << (64 - t.shift))
	for _, e := range old {
		if e.value != 0 {
			*t.find(e.a, e.b) = e
		}
	}
}
