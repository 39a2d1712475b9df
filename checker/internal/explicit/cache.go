package explicit

import (
	"github.com/loopfree/loopfree/checker/internal/memory"
	"github.com/loopfree/loopfree/internal/system"
)

// deliveryCache remembers what deliveries do to one half of the state, for one worker.
//
// A delivery reads its queue, its bridge and the queues that it sends to. Where all those are in
// one half, the half's next number follows from its present one, whatever the other half holds.
// That spares most steps of a large search from being taken and compressed at all.
type deliveryCache struct {
	// entries is direct-mapped, with a half's ends side by side. Each holds the half's number plus
	// one, and then its next number.
	entries []uint64
	columns uint32
}

const cacheBits = 20

// cacheFrom is the number of states from which the cache is used. Tests lower it.
var cacheFrom = 100_000

func (s *deliveryCache) entry(half, column uint32) *uint64 {
	return &s.entries[(half*s.columns+column)&(1<<cacheBits-1)]
}

// cacheColumn is where an end's deliveries are kept.
type cacheColumn struct{ half, column uint32 }

func (w *worker) startCache(sys *system.System) {
	w.columns = make([]cacheColumn, len(sys.Ends))
	for end := range sys.Ends {
		half := uint32(w.halfOf[sys.QueueSlot(end)] >> 1)
		w.columns[end] = cacheColumn{half, w.caches[half].columns}
		w.caches[half].columns++
	}
	for half := range w.caches {
		w.caches[half].entries = memory.Make[uint64](1 << cacheBits)
	}
}

// try stages the successor that an action leads to.
func (w *worker) try(a system.Action, how stepInfo) error {
	if w.columns == nil || a.Kind != system.Deliver || a.Position > 0 {
		return w.take(a, how)
	}
	at := w.columns[a.At]
	number := w.loaded[w.halves[at.half&1]]
	entry := w.caches[at.half&1].entry(number, at.column)
	if known := *entry; uint32(known>>32) == number+1 {
		w.stageLoaded(how).halves[at.half&1] = uint32(known)
		return nil
	}
	pending := len(w.lookups)
	err := w.take(a, how)
	if err != nil || len(w.lookups) != pending+1 {
		return err
	}
	w.recipients = w.runner.Recipients(w.recipients[:0])
	for _, end := range w.recipients {
		if w.columns[end].half != at.half {
			return nil
		}
	}
	w.pendingEntries = append(w.pendingEntries, pendingEntry{entry, number, at.half, len(w.staged) - 1})
	return nil
}

// pendingEntry is an entry that will be known once a staged successor is resolved.
type pendingEntry struct {
	entry        *uint64
	number, half uint32
	successor    int
}

// resolved completes the staged successors and returns them. They are valid until the next try.
func (w *worker) resolved() []staged {
	successors := w.resolve()
	for _, l := range w.pendingEntries {
		*l.entry = uint64(l.number+1)<<32 | uint64(successors[l.successor].halves[l.half])
	}
	w.pendingEntries = w.pendingEntries[:0]
	return successors
}

// prefetchCache brings the entries of states that are about to be expanded into the processor's cache.
func (w *worker) prefetchCache(keys []uint64) {
	var touched uint64
	for _, key := range keys {
		touched += *w.caches[0].entry(uint32((key-1)>>32), 0) + *w.caches[1].entry(uint32(key-1), 0)
	}
	w.touched = touched
}
