package explicit

import (
	"encoding/binary"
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
	// first is the number of the first state.
	first int
	// buckets holds the successors, by shard.
	buckets [][]successor
	// successors counts the actions of the states, and firstOrders has how many come before each state's.
	successors  int
	firstOrders []uint32
	violations  []violationSite
	overflowed  bool
	// cut says that a step was, and unfinished that the network had yet to converge.
	cut, unfinished bool
	fault           *faultSite
}

type successor struct {
	key uint64
	stepInfo
}

// stepInfo is what is known of the step to a successor.
type stepInfo struct {
	// place is twice the step's order among its chunk's, plus one if it could lie on a fair cycle.
	place  uint32
	asleep sleepSet
}

func (s stepInfo) order() uint32    { return s.place >> 1 }
func (s stepInfo) onFairStep() bool { return s.place&1 == 1 }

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
		*c = chunk{keys: c.keys[:0], first: first, buckets: c.buckets, firstOrders: c.firstOrders[:0], violations: c.violations[:0]}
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

// distributedTogether is about how many successors are handed on at a time.
const distributedTogether = 128

// distribute hands a worker's successors to their shards.
//
// Most successors are found several times in quick succession. A worker takes chunks in order, so
// one that it has distributed lately cannot be new, and is dropped here unless its step is counted.
func (e *engine) distribute(w *worker, c *chunk) {
	const filterFrom = 20_000
	if w.recent == nil && e.states.length > filterFrom {
		w.recent = new([1 << recentBits]uint64)
	}
	successors := w.resolved()
	if recents := w.recent; recents != nil {
		kept := 0
		for _, s := range successors {
			// Whether a key is recent is unpredictable, so it is added up and not branched on.
			recent := &recents[s.key*spread>>(64-recentBits)]
			successors[kept] = s
			kept += oneIf(*recent != s.key) | int(s.place&1)
			*recent = s.key
		}
		successors = successors[:kept]
	}
	for _, s := range successors {
		bucket := &c.buckets[e.seen.shardOf(s.key)]
		*bucket = append(*bucket, s)
	}
}

const recentBits = 15

// filter takes the batch's successors to the key set, and keeps in the buckets those that it
// accepts. One worker takes a shard through the chunks in order, so of equal keys the first is the new one.
func (e *engine) filter(accept func(*shard, successor) bool) {
	e.parallel(len(e.seen.shards), func(_ *worker, shard int) {
		keys := &e.seen.shards[shard]
		for _, c := range e.batch {
			kept := c.buckets[shard][:0]
			for group := range slices.Chunk(c.buckets[shard], probesAhead) {
				for _, s := range e.seen.sift(keys, group) {
					if accept(keys, s) {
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
	next, firstOrigin := e.states.length, len(e.origins)
	for _, c := range e.batch {
		e.origins = append(e.origins, origin{first: c.first, firstChild: next})
		for _, bucket := range c.buckets {
			next += len(bucket)
		}
	}
	if e.independent != nil {
		e.asleep = append(memory.Grow(e.asleep, next-e.states.length), make([]sleepSet, next-e.states.length)...)
	}
	e.states.extend(next - e.states.length)
	e.parallel(len(e.batch), func(w *worker, i int) { e.numberChunk(w, e.batch[i], &e.origins[firstOrigin+i]) })
}

func (e *engine) numberChunk(w *worker, c *chunk, o *origin) {
	w.byOrder = slices.Grow(w.byOrder[:0], c.successors)[:c.successors]
	w.present = append(w.present[:0], make([]uint64, (c.successors+63)/64)...)
	for _, bucket := range c.buckets {
		for _, s := range bucket {
			w.byOrder[s.order()] = s
			w.present[s.order()>>6] |= 1 << (s.order() & 63)
		}
	}
	child, parent, steps := o.firstChild, 0, w.steps[:0]
	for at, word := range w.present {
		for ; word != 0; word &= word - 1 {
			s := &w.byOrder[at<<6+bits.TrailingZeros64(word)]
			*e.states.at(child) = s.key
			if e.independent != nil {
				e.asleep[child-e.firstAsleep] = s.asleep
			}
			child++
			previous := parent
			for parent+1 < len(c.firstOrders) && c.firstOrders[parent+1] <= s.order() {
				parent++
			}
			steps = binary.AppendUvarint(binary.AppendUvarint(steps, uint64(parent-previous)), uint64(s.order()-c.firstOrders[parent]))
		}
	}
	w.steps, o.steps = steps, slices.Clone(steps)
}
