package mdd

// Memo remembers an operation's results, by a node and one more argument. [Forest.Collect] empties it.
// Until then it forgets nothing, since a recursion that loses its memo can take exponential time.
//
// Most operands were made moments ago, and a probe into one big table would miss the processor's
// cache for each. So a node's first few results are in a list at the node, and only the rest are hashed.
type Memo struct {
	f         *Forest
	operation uint32
	spilled   Table
}

// inlineEntry is one result in a node's own list. They are numbered from 1.
type inlineEntry struct {
	operation, argument uint32
	result              Node
	next                uint32
}

const (
	inlinePerNode   = 6
	inlineChunkBits = 12
	// makeOperation is the operation by which a node leads to those whose newest child it is.
	makeOperation = 0
)

// NewMemo returns an empty memo.
func (f *Forest) NewMemo() *Memo {
	m := &Memo{f: f, operation: uint32(len(f.memos)) + makeOperation + 1}
	f.memos = append(f.memos, m)
	return m
}

func (f *Forest) inlineEntry(number uint32) *inlineEntry {
	return &f.inline[number>>inlineChunkBits][number&(1<<inlineChunkBits-1)]
}

// attach adds an entry to a node's own list, and reports whether there was room.
func (f *Forest) attach(n Node, operation, argument uint32, result Node) bool {
	h := &f.nodes[n]
	if h.inline == inlinePerNode {
		return false
	}
	f.lastInline++
	if int(f.lastInline>>inlineChunkBits) == len(f.inline) {
		f.inline = append(f.inline, new([1 << inlineChunkBits]inlineEntry))
	}
	*f.inlineEntry(f.lastInline) = inlineEntry{operation, argument, result, h.firstInline}
	h.firstInline, h.inline = f.lastInline, h.inline+1
	return true
}

// Get returns the result that was put.
func (m *Memo) Get(n Node, argument uint32) (Node, bool) {
	h := &m.f.nodes[n]
	for number := h.firstInline; number != 0; {
		e := m.f.inlineEntry(number)
		if e.argument == argument && e.operation == m.operation {
			return e.result, true
		}
		number = e.next
	}
	if h.inline < inlinePerNode {
		return Empty, false
	}
	result, ok := m.spilled.Get(uint32(n), argument)
	return Node(result), ok
}

// Put records a result that the memo does not have, and returns it.
func (m *Memo) Put(n Node, argument uint32, result Node) Node {
	if !m.f.attach(n, m.operation, argument, result) {
		m.spilled.Put(uint32(n), argument, uint32(result))
	}
	return result
}
