package explicit

import "github.com/loopfree/loopfree/checker/internal/memory"

// keyList is the keys in the order they were found. It grows without copying.
type keyList struct {
	blocks [][]uint64
	length int
	frees  []func()
}

const blockBits = 18 // one huge page

func (l *keyList) at(i int) *uint64 { return &l.blocks[i>>blockBits][i&(1<<blockBits-1)] }

func (l *keyList) extend(n int) {
	l.length += n
	// The first block grows gradually, because most searches of a sweep are tiny.
	memory.Pad(&l.blocks, 1)
	memory.Pad(&l.blocks[0], min(l.length, 1<<blockBits))
	for len(l.blocks)<<blockBits < l.length {
		block, free := memory.Words(1 << blockBits)
		l.blocks, l.frees = append(l.blocks, block), append(l.frees, free)
	}
}

func (l *keyList) release() {
	for _, free := range l.frees {
		free()
	}
}
