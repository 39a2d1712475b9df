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
	BatchRuns  int
	BatchSteps uint64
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
		w.collector = l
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

// worker keeps its walker, and with it the memo of the protocol's steps, while the system is the same.
type worker struct {
	*collector
	sys    *system.System
	walker *walker
}

func (w *worker) prepare(ctx context.Context, batch int) error {
	sys, err := w.System(ctx, batch)
	if err != nil {
		return err
	}
	if sys != w.sys {
		p, err := newPlayer(ctx, sys, w.Properties, w.Memory/uint64(w.Workers))
		if err != nil {
			return err
		}
		w.sys, w.walker = sys, newWalker(p)
	}
	w.walker.reseed(w.Seed, uint64(batch))
	for i, c := range w.walker.checks {
		c.reset(!w.violated[i].Load())
		c.shortRunsOnly = batch&(batch-1) != 0 // A network that outgrows a limit has doubtful violations in most runs.
	}
	return nil
}

func (w *worker) batch(ctx context.Context, number int) *Outcome {
	err := w.prepare(ctx, number)
	if ctx.Err() != nil {
		return &Outcome{}
	}
	if err != nil {
		return &Outcome{Fault: err}
	}
	coverage, foundAt := Coverage{Failed: map[system.Action]bool{}}, make([]Coverage, len(w.Properties))
	work, learnt := w.walker.work, w.walker.NewSteps()
	w.walker.fault = nil
	for w.walker.fault == nil && ctx.Err() == nil {
		wanted := w.walker.wanted()
		w.walker.run(number + coverage.Runs)
		if w.walker.status != cancelled || w.walker.wanted() < wanted { // A run that is cut short counts if it found something.
			coverage.addRun(w.walker.player)
		}
		for i, c := range w.walker.checks {
			if c.Witness != nil && foundAt[i].Runs == 0 {
				foundAt[i] = coverage
				if w.Found != nil {
					w.Found(i)
				}
			}
		}
		if coverage.Runs == w.runsIn(number) || w.BatchSteps > 0 && coverage.Steps >= w.BatchSteps {
			break
		}
	}
	const learningWork = 30
	coverage.work = w.walker.work - work + learningWork*uint64(max(0, w.walker.NewSteps()-learnt))
	o := w.walker.Outcome()
	o.Coverage = coverage
	for i := range o.Findings {
		o.Findings[i].Run, o.Findings[i].Steps = foundAt[i].Runs, foundAt[i].Steps
	}
	return o
}
