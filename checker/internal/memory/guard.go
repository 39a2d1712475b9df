package memory

import (
	"math"
	"runtime/debug"
	"slices"
	"sync"
)

// The marks on the way to a limit.
const (
	// From pacedFrom on, the garbage collector is told to stay within pacedTo.
	pacedFrom, pacedTo percent = 40, 87
	// At high all garbage is collected, and a search ends if that does not bring it under full.
	high, full percent = 85, 80
	// A table may take the process up to tableMark.
	tableMark percent = 90
	// At urgent there is no time to wait for a collection.
	urgent percent = 92
	// At critical even the work that follows a search must end.
	critical percent = 96
)

// Guard holds the process to a limit while one search runs. It is for one goroutine at a time.
type Guard struct {
	limit uint64
	// collected is closed when the collection that is under way has ended.
	collected chan struct{}
}

// registry knows the guards of all searches, since they share one heap and one collector.
type registry struct {
	mutex  sync.Mutex
	active []*Guard // oldest first
	// paced is the limit that the collector has been given in place of unpaced, or zero.
	paced, unpaced int64
}

var guards registry

// NewGuard starts to guard a limit. One beyond the largest int64 is no limit.
func NewGuard(limit uint64) *Guard {
	g := &Guard{limit: limit}
	if limit > math.MaxInt64 {
		return g
	}
	if InUse() >= high.of(limit) {
		debug.FreeOSMemory() // What an earlier search left must not end this one.
	}
	guards.mutex.Lock()
	defer guards.mutex.Unlock()
	guards.active = append(guards.active, g)
	return g
}

// Exceeded reports whether the search must end. It never waits for the collector, and should be
// asked every few milliseconds.
func (g *Guard) Exceeded() bool {
	inUse := InUse()
	if inUse >= pacedFrom.of(g.limit) {
		guards.pace()
	}
	select {
	case <-g.collected:
		g.collected = nil
		return inUse >= full.of(g.limit)
	default:
	}
	if inUse >= high.of(g.limit) && g.collected == nil && guards.isFirst(g) {
		collected := make(chan struct{})
		g.collected = collected
		go func() { debug.FreeOSMemory(); close(collected) }()
	}
	return inUse >= urgent.of(g.limit)
}

// Release ends the guard. The last one gives the collector its own limit back.
func (g *Guard) Release() {
	if !guards.remove(g) {
		return
	}
	// Left to itself, the collector would now wait until the heap had doubled. If memory is still
	// critical, the search has not stopped, and the caller should not be held up.
	if InUse() < critical.of(g.limit) {
		debug.FreeOSMemory()
	}
	guards.unpace()
}

// Critical reports whether the process is about to pass its limit.
func Critical() bool { return InUse() >= critical.of(Limit()) }

// Limit returns the highest limit that is being guarded, or the largest number if there is none.
func Limit() uint64 {
	guards.mutex.Lock()
	defer guards.mutex.Unlock()
	return guards.highest()
}

func (r *registry) highest() (limit uint64) {
	if len(r.active) == 0 {
		return math.MaxUint64
	}
	for _, g := range r.active {
		limit = max(limit, g.limit)
	}
	return limit
}

// isFirst reports whether it is a guard's turn to end its search. Of several, the oldest is likely
// to hold the most, and its end often leaves the others room to finish.
func (r *registry) isFirst(g *Guard) bool {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	first := slices.IndexFunc(r.active, func(other *Guard) bool { return other.limit <= g.limit })
	return first >= 0 && r.active[first] == g
}

// remove reports whether the collector is now paced for no guard.
func (r *registry) remove(g *Guard) bool {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	r.active = slices.DeleteFunc(r.active, func(other *Guard) bool { return other == g })
	return len(r.active) == 0 && r.paced != 0
}

// pace gives the collector what the mapped tables leave of the limit. That stops the world, so a
// small search never does it, and a large one only when the figure has moved.
func (r *registry) pace() {
	const leastShare, step percent = 10, 1
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if len(r.active) == 0 {
		return
	}
	limit := r.highest()
	share := max(int64(pacedTo.of(limit))-int64(outsideRuntime()), int64(leastShare.of(limit)), 1)
	if r.paced == 0 {
		r.unpaced = debug.SetMemoryLimit(-1)
	} else if max(share-r.paced, r.paced-share) <= int64(step.of(limit)) {
		return
	}
	r.paced = share
	debug.SetMemoryLimit(min(share, r.unpaced))
}

func (r *registry) unpace() {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if len(r.active) == 0 && r.paced != 0 {
		debug.SetMemoryLimit(r.unpaced)
		r.paced = 0
	}
}

// ownGoLimit returns the limit that GOMEMLIMIT or the program has set.
func (r *registry) ownGoLimit() uint64 {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if r.paced != 0 {
		return uint64(r.unpaced)
	}
	return read("/gc/gomemlimit:bytes")[0]
}
