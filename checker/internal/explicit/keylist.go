package explicit

import "github.com/loopfree/loopfree/checker/internal/memory"

// keyList is the keys in the order they were found. It grows without copying.
type keyList struct {
	// blocks has nil for those that are forgotten, and spare has their memory.
	blocks, spare [][]uint64
	length        int
	forgotten     int
	frees         []func()
}

const blockBits = 18 // one huge page

func (l *keyList) at(i int) *uint64 { return &l.blocks[i>>blockBits][i&(1<<blockBits-1)] }

func (l *keyList) extend(n int) {
	l.length += n
	// The first block grows gradually, because most searches of a sweep are tiny.
	memory.Pad(&l.blocks, 1)
	if l.forgotten == 0 {
		memory.Pad(&l.blocks[0], min(l.length, 1<<blockBits))
	}
	for len(l.blocks)<<blockBits < l.length {
		if len(l.spare) == 0 {
			block, free := memory.Words(1 << blockBits)
			l.spare, l.frees = append(l.spare, block), append(l.frees, free)
		}
		l.blocks, l.spare = append(l.blocks, l.spare[0]), l.spare[1:]
	}
}

// forget says that the first n keys will not be read again.
func (l *keyList) forget(n int) {
	for ; l.forgotten < n>>blockBits; l.forgotten++ {
		l.spare, l.blocks[l.forgotten] = append(l.spare, l.blocks[l.forgotten]), nil
	}
}

func (l *keyList) release() {
	for _, free := range l.frees {
		free()
	}
}
