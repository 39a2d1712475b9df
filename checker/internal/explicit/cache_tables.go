package explicit

import (
	"math/bits"

	"github.com/loopfree/loopfree/checker/internal/memory"
)

// rowTable is a direct-mapped table of rows.
type rowTable struct {
	words       []uint64
	free        func()
	width, mask uint32
}

func (t *rowTable) row(number uint32) row {
	return t.words[int(number&t.mask)*int(t.width):][:t.width]
}

// fit makes room for so many rows, up to a limit.
func (t *rowTable) fit(rows uint32, mostWords int) {
	old := *t
	size := min(1<<bits.Len32(rows), 1<<(bits.Len(uint(max(1, mostWords/int(t.width))))-1))
	if size*int(t.width) <= len(t.words) {
		return
	}
	t.words, t.free = memory.Words(size * int(t.width))
	t.mask = uint32(size - 1)
	for rest := old.words; len(rest) > 0; rest = rest[t.width:] {
		if rest[rowHead] != 0 {
			copy(t.row(uint32(rest[rowHead]>>32)-1), rest)
		}
	}
	old.release()
}

func (t *rowTable) release() {
	if t.free != nil {
		t.free()
	}
}

// pairTable is a direct-mapped table from two numbers to a third. It doubles while it keeps missing.
type pairTable struct {
	entries []pairEntry
	misses  int
}

type pairEntry struct{ first, second, valuePlusOne uint32 }

// entry keeps pairs with one first number together.
func (t *pairTable) entry(first, second uint32) *pairEntry {
	return &t.entries[int(first*5+second*0x9E3779B1>>12)&(len(t.entries)-1)]
}

func (t *pairTable) get(first, second uint32) (value uint32, ok bool) {
	e := t.entry(first, second)
	return e.valuePlusOne - 1, e.first == first && e.second == second && e.valuePlusOne != 0
}

func (t *pairTable) put(first, second, value uint32) {
	const largest = 1 << 19
	t.misses++
	if old := t.entries; 2*t.misses > len(old) && len(old) < largest {
		t.entries, t.misses = memory.Slots[pairEntry](4*len(old)), 0
		for _, e := range old {
			*t.entry(e.first, e.second) = e
		}
	}
	*t.entry(first, second) = pairEntry{first, second, value + 1}
}
