// Package random searches by seeded walks. It finds deep violations on networks of any size, and
// never shows that a property holds.
//
// Runs are made in batches. A batch depends only on the seed and its own number, and batches are
// added up by number, so the outcome is the same for any number of workers.
//
// In a run, a schedule chooses each delivery, an injector chooses the disturbances, and a player
// takes the steps and checks the properties. A walker puts the three together.
package random

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/loopfree/loopfree/internal/crash"
	"github.com/loopfree/loopfree/internal/pool"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/invariants"
)

// Campaign is a series of walks. It ends when the context does, when every property is violated,
// at a fault, or when Enough says so.
type Campaign struct {
	// System returns the system for a batch. It is called from several goroutines.
	System     func(ctx context.Context, batch int) (*system.System, error)
	Properties invariants.Catalogue
	Seed       uint64
	Workers    int
	// Memory bounds what all workers together keep interned, in bytes.
	Memory uint64
	// A batch has BatchRuns runs. If BatchSteps is set, it ends early with the run that passes that.
	// SliceSteps, if set, takes its place where the system is a slice.
	BatchRuns              int
	BatchSteps, SliceSteps uint64
	// Runs, if set, is the number of runs over all batches.
	Runs int
	// FirstBatch leaves out the batches before it, although Runs counts theirs.
	FirstBatch int
	// Earlier, if set, is what is known already. The outcome adds to it.
	Earlier *Outcome
	// Enough is asked after each batch.
	Enough func(*Outcome) bool
	// Found, if set, is told of a property's witness before its batch ends, from any goroutine.
	Found func(property int)
}

// collector adds up batches by number, in whatever order they are finished.
type collector struct {
	Campaign
	stop func()
	// violated says, by property, that later batches need not check it.
	violated []atomic.Bool

	mutex   sync.Mutex
	outcome *Outcome
	waiting map[int]*Outcome
	next    int
	closed  bool
}

func newCollector(c Campaign, stop func()) *collector {
	l := &collector{Campaign: c, stop: stop, violated: make([]atomic.Bool, len(c.Properties)), waiting: map[int]*Outcome{}, next: c.FirstBatch}
	l.outcome = NewOutcome(len(c.Properties))
	if c.Earlier != nil {
		l.take(c.Earlier)
	}
	return l
}

// Run makes the walks. The witnesses are as found, not shrunk.
func (c Campaign) Run(ctx context.Context) *Outcome {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	c.Workers = max(1, c.Workers)
	l := newCollector(c, stop)
	var issued atomic.Int64
	err := pool.Each(ctx, c.Workers, slices.Values(make([]worker, c.Workers)), func(ctx context.Context, w worker) error {
		w.collector, w.slices = l, map[*system.System]*walker{}
		for ctx.Err() == nil {
			number := c.FirstBatch + int(issued.Add(1)-1)
			if c.runsIn(number) <= 0 {
				break
			}
			l.enter(number, w.batch(ctx, number))
		}
		return nil
	})
	if crash.Is(err) {
		l.outcome.Fault, l.outcome.FaultSystem, l.outcome.FaultPath = err, nil, nil
	}
	return l.outcome
}

func (c Campaign) runsIn(batch int) int {
	if c.Runs == 0 {
		return c.BatchRuns
	}
	return min(c.BatchRuns, c.Runs-batch*c.BatchRuns)
}

func (l *collector) enter(number int, batch *Outcome) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	l.waiting[number] = batch
	for ; !l.closed && l.waiting[l.next] != nil; l.next++ {
		l.take(l.waiting[l.next])
		delete(l.waiting, l.next)
	}
}

func (l *collector) take(batch *Outcome) {
	o := l.outcome
	o.Add(batch)
	for i, f := range o.Findings {
		l.violated[i].Store(f.Witness != nil)
	}
	if l.Enough != nil && l.Enough(o) || o.Fault != nil || o.Violations() == len(o.Findings) {
		l.closed = true
		l.stop()
	}
}
