package campaign

import (
	"context"
	"iter"
	"maps"
	"slices"
	"sync/atomic"

	"github.com/loopfree/loopfree/checker"
)

// Dispatcher hands out the jobs that have no record yet, and takes their records in any order, any
// number of times. It is for one goroutine.
type Dispatcher struct {
	*Plan
	store        *store
	sum          *sum
	retryUnknown bool

	next      func() (Job, bool)
	stop      func()
	exhausted bool
	// pending holds the jobs that were drawn and are not yet in the sum, and open those that are handed out.
	pending []Job
	open    map[int]Job

	progress atomic.Pointer[Progress]
}

// Progress is how far a campaign has come.
type Progress struct {
	// Counts is of all jobs that have a record, old or new.
	Counts checker.Counts
	// Latest is the job that was last counted.
	Latest Job
}

func (p *Plan) newDispatcher(ctx context.Context, s *store, shard Shard) (*Dispatcher, error) {
	total, err := p.newSum(s, shard)
	if err != nil {
		return nil, err
	}
	jobs, err := total.split.Parts(ctx)
	if err != nil {
		return nil, err
	}
	d := &Dispatcher{Plan: p, store: s, sum: total, open: map[int]Job{}}
	d.progress.Store(new(Progress))
	d.next, d.stop = iter.Pull(func(yield func(Job) bool) {
		for job := range jobs {
			if shard.has(job) && !yield(job) {
				return
			}
		}
	})
	return d, nil
}

// Draw returns new jobs, until so many are open or there are no more for now.
func (d *Dispatcher) Draw(ctx context.Context, mostOpen int) (jobs []Job, err error) {
	const mostPending = 200_000 // One slow job must not fill the memory with those behind it.
	for len(d.open) < mostOpen && len(d.pending) < mostPending && !d.sum.done && !d.exhausted && ctx.Err() == nil {
		job, ok := d.next()
		if !ok {
			d.exhausted = true
			break
		}
		d.pending = append(d.pending, job)
		record, found, err := d.store.get(job.Number)
		if err != nil {
			return nil, err
		}
		if !found || d.retryUnknown && record.undecided() {
			d.open[job.Number], jobs = job, append(jobs, job)
			continue
		}
		d.count(job, record)
		if err := d.advance(ctx); err != nil {
			return nil, err
		}
	}
	return jobs, nil
}

// Open returns the jobs that were drawn and still await a record, in order.
func (d *Dispatcher) Open() []Job {
	return slices.SortedFunc(maps.Values(d.open), func(x, y Job) int { return x.Number - y.Number })
}

// Abandon makes an open job unknown.
func (d *Dispatcher) Abandon(ctx context.Context, number int, reason string) error {
	job, open := d.open[number]
	if !open {
		return nil
	}
	d.host.Warn("job %d (%s) is unknown: %s", number, job.Name, reason)
	return d.enter(ctx, []Record{d.giveUp(job, reason)})
}

// Finished reports whether the outcome needs no more records.
func (d *Dispatcher) Finished() bool { return d.sum.done || d.exhausted && len(d.pending) == 0 }

// enter returns once the records are on the disk. One for a job that is not open is dropped.
func (d *Dispatcher) enter(ctx context.Context, records []Record) error {
	var wanted []Record
	for _, record := range records {
		if job, open := d.open[record.Job]; open {
			delete(d.open, record.Job)
			wanted = append(wanted, record)
			d.count(job, record)
		}
	}
	if err := d.store.add(wanted); err != nil {
		return err
	}
	return d.advance(ctx)
}

func (d *Dispatcher) count(job Job, record Record) {
	p := *d.progress.Load()
	p.Latest = job
	switch record.verdict() {
	case checker.Violated:
		p.Counts.Violated++
	case checker.Unknown:
		p.Counts.Unknown++
	default:
		p.Counts.Holds++
	}
	d.progress.Store(&p)
}

// advance moves the pending jobs into the sum, up to the first job that is open.
func (d *Dispatcher) advance(ctx context.Context) error {
	for ; len(d.pending) > 0 && !d.sum.done; d.pending = d.pending[1:] {
		if _, open := d.open[d.pending[0].Number]; open {
			break
		}
		if err := d.sum.take(ctx, d.pending[0]); err != nil {
			return err
		}
	}
	return nil
}

// conclude adds up what there is, and counts up to so many missing jobs after the last record.
func (d *Dispatcher) conclude(ctx context.Context, stopped error, mostCounted int) (checker.Outcome, error) {
	clear(d.open)
	if err := d.advance(ctx); err != nil {
		return checker.Outcome{}, err
	}
	for beyond := 0; !d.sum.done; {
		job, ok := d.next()
		if !ok {
			break
		}
		if stopped == nil && ctx.Err() != nil {
			return checker.Outcome{}, checker.ErrInterrupted
		}
		if job.Number > d.store.lastJob {
			beyond++
			if beyond > mostCounted {
				d.sum.jobs.Uncounted = true
				break
			}
		}
		if err := d.sum.take(ctx, job); err != nil {
			return checker.Outcome{}, err
		}
	}
	return d.sum.outcome(stopped), nil
}
