package explicit

import (
	"math/bits"
	"slices"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/loopfree/loopfree/checker/internal/memory"
	"github.com/loopfree/loopfree/internal/crash"
)

// chunkStates is how many states one worker expands in one go.
const chunkStates = 2048

// chunk is a run of states that are expanded together, and what came of them.
type chunk struct {
	keys []uint64
	// first is the number of the first state, and firstChild that of the first new successor.
	first, firstChild int
	// buckets holds the successors, by shard.
	buckets    [][]successor
	successors int
	violations []violationSite
	overflowed bool
	fault      *faultSite
}

type successor struct {
	key uint64
	// place is twice the successor's order among its chunk's, plus one if it is on a fair step.
	place  uint32
	asleep sleepSet
}

func (s successor) order() uint32    { return s.place >> 1 }
func (s successor) onFairStep() bool { return s.place&1 == 1 }

// parallel calls task(worker, i) for each i below n, on as many workers as can help.
func (e *engine) parallel(n int, task func(w *worker, i int)) {
	if len(e.batch) == 1 || e.Workers == 1 {
		for i := range n {
			task(e.worker(0), i)
		}
		return
	}
	var next atomic.Int64
	var group errgroup.Group
	for id := range min(n, e.Workers) {
		work := func() {
			w := e.worker(id)
			for i := int(next.Add(1)) - 1; i < n; i = int(next.Add(1)) - 1 {
				task(w, i)
			}
		}
		group.Go(crash.Caught(func() error { return memory.Try(work) }))
	}
	if err := group.Wait(); err != nil {
		panic(err) // It goes on as it would have with one worker.
	}
}

// startBatch cuts n states into chunks. How many it takes depends only on the previous batch, never
// on the workers. It returns that number.
func (e *engine) startBatch(n int, keyAt func(i int) uint64) int {
	const successorsPerBatch, mostChunks = 800_000, 128
	chunks, successors := 0, 1
	for _, c := range e.batch {
		chunks, successors = chunks+1, successors+c.successors
	}
	chunks = min(max(2, successorsPerBatch*chunks/successors), 4*chunks+2, mostChunks)
	n = min(n, chunks*chunkStates)
	e.batch = e.batch[:0]
	for first := 0; first < n; first += chunkStates {
		if len(e.batch) == len(e.chunks) {
			e.chunks = append(e.chunks, &chunk{buckets: make([][]successor, len(e.seen.shards))})
		}
		c := e.chunks[len(e.batch)]
		*c = chunk{keys: c.keys[:0], first: first, buckets: c.buckets, violations: c.violations[:0]}
		for i := first; i < min(n, first+chunkStates); i++ {
			c.keys = append(c.keys, keyAt(i))
		}
		for shard := range c.buckets {
			c.buckets[shard] = c.buckets[shard][:0]
		}
		e.batch = append(e.batch, c)
	}
	return n
}

// stagedTogether is about how many successors have their keys looked up at a time.
const stagedTogether = 64

// distribute hands a worker's staged successors to their shards, if there are at least so many.
//
// Most successors are found several times in quick succession. A worker takes chunks in order, so
// one that it has distributed lately cannot be new, and is dropped here unless its step is counted.
func (e *engine) distribute(w *worker, c *chunk, atLeast int) {
	const recentBits, filterFrom = 17, 20_000
	if len(w.staged) < atLeast {
		return
	}
	if w.recent == nil && e.states.length > filterFrom {
		w.recent = make([]uint64, 1<<recentBits)
	}
	// Whether a key is recent is unpredictable, so it is added up and not branched on.
	resolved, kept := w.resolved(), 0
	w.outgoing = slices.Grow(w.outgoing[:0], len(resolved))[:len(resolved)]
	for i := range resolved {
		from, to := &resolved[i], &w.outgoing[kept]
		key := keyOf(from.halves)
		to.key, to.place, to.asleep = key, uint32((c.successors+i)<<1+oneIf(from.onFairStep)), from.asleep
		if w.recent == nil || from.onFairStep {
			kept++
			continue
		}
		recent := &w.recent[hashKey(key)>>(64-recentBits)]
		kept += oneIf(*recent != key)
		*recent = key
	}
	c.successors += len(resolved)
	for i := range w.outgoing[:kept] {
		bucket := &c.buckets[e.seen.shardIndex(hashKey(w.outgoing[i].key))]
		*bucket = append(*bucket, w.outgoing[i])
	}
}

// filter takes the batch's successors to the key set, and keeps in the buckets those that it
// accepts. One worker takes a shard through the chunks in order, so of equal keys the first is the new one.
func (e *engine) filter(accept func(successor) bool) {
	e.parallel(len(e.seen.shards), func(w *worker, shard int) {
		for _, c := range e.batch {
			kept := c.buckets[shard][:0]
			for group := range slices.Chunk(c.buckets[shard], probesAhead) {
				w.touched = e.seen.prefetch(group)
				for _, s := range group {
					if accept(s) {
						kept = append(kept, s)
					}
				}
			}
			c.buckets[shard] = kept
		}
	})
}

// number appends the kept successors to the list of states, in the order in which a single
// goroutine would have found them.
func (e *engine) number() {
	next := e.states.length
	for _, c := range e.batch {
		c.firstChild = next
		for _, bucket := range c.buckets {
			next += len(bucket)
		}
		e.origins = append(e.origins, origin{c.first, c.firstChild})
	}
	if e.independent != nil {
		e.asleep = append(memory.Grow(e.asleep, next-e.states.length), make([]sleepSet, next-e.states.length)...)
	}
	e.states.extend(next - e.states.length)
	e.parallel(len(e.batch), func(w *worker, i int) {
		c, words := e.batch[i], (e.batch[i].successors+63)/64
		w.byOrder = slices.Grow(w.byOrder[:0], c.successors)[:c.successors]
		w.present = append(w.present[:0], make([]uint64, words)...)
		for _, bucket := range c.buckets {
			for _, s := range bucket {
				w.byOrder[s.order()] = s
				w.present[s.order()>>6] |= 1 << (s.order() & 63)
			}
		}
		child := c.firstChild
		for at, word := range w.present {
			for ; word != 0; word &= word - 1 {
				s := &w.byOrder[at<<6+bits.TrailingZeros64(word)]
				*e.states.at(child) = s.key
				if e.independent != nil {
					e.asleep[child-e.firstAsleep] = s.asleep
				}
				child++
			}
		}
	})
}
