package campaign

import (
	"context"
	"iter"
	"maps"
	"slices"
	"sync/atomic"

	"github.com/loopfree/loopfree/checker"
)

// Agenda hands out the jobs that have no record yet, and takes their records in any order, any
// number of times. It is for one goroutine.
type Agenda struct {
	*Plan
	store        *store
	sum          *sum
	retryUnknown bool

	next      func() (Job, bool)
	stop      func()
	exhausted bool
	// line holds the jobs that were drawn and are not yet in the sum, and open those that are handed out.
	line []Job
	open map[int]Job

	progress atomic.Pointer[Progress]
}

// Progress is how far a campaign has come.
type Progress struct {
	// Counts is of all jobs that have a record, old or new.
	Counts checker.Counts
	// Latest is the job that was last counted.
	Latest Job
}

func (p *Plan) newAgenda(ctx context.Context, s *store, shard Shard) (*Agenda, error) {
	total, err := p.newSum(ctx, s, shard)
	if err != nil {
		return nil, err
	}
	a := &Agenda{Plan: p, store: s, sum: total, open: map[int]Job{}}
	a.progress.Store(new(Progress))
	a.next, a.stop = iter.Pull(func(yield func(Job) bool) {
		for job := range p.kind.jobs() {
			if shard.has(job) && !yield(job) {
				return
			}
		}
	})
	return a, nil
}

// Draw returns new jobs, until so many are open or there are no more for now.
func (a *Agenda) Draw(ctx context.Context, mostOpen int) (jobs []Job, err error) {
	const longestLine = 200_000 // One slow job must not fill the memory with those behind it.
	for len(a.open) < mostOpen && len(a.line) < longestLine && !a.sum.done && !a.exhausted && ctx.Err() == nil {
		job, ok := a.next()
		if a.exhausted = !ok; a.exhausted {
			break
		}
		a.line = append(a.line, job)
		record, found, err := a.store.get(job.Number)
		if err != nil {
			return nil, err
		}
		if !found || a.retryUnknown && record.undecided() {
			a.open[job.Number], jobs = job, append(jobs, job)
			continue
		}
		a.count(job, record)
		if err := a.advance(ctx); err != nil {
			return nil, err
		}
	}
	return jobs, nil
}

// Open returns the jobs that were drawn and still await a record, in order.
func (a *Agenda) Open() []Job {
	return slices.SortedFunc(maps.Values(a.open), func(x, y Job) int { return x.Number - y.Number })
}

// Abandon makes an open job unknown.
func (a *Agenda) Abandon(ctx context.Context, number int, reason string) error {
	job, open := a.open[number]
	if !open {
		return nil
	}
	a.host.Warn("job %d (%s) is unknown: %s", number, a.kind.name(job), reason)
	return a.enter(ctx, []Record{a.giveUp(job, reason)})
}

// Finished reports whether the outcome needs no more records.
func (a *Agenda) Finished() bool { return a.sum.done || a.exhausted && len(a.line) == 0 }

// enter returns once the records are on the disk. One for a job that is not open is dropped.
func (a *Agenda) enter(ctx context.Context, records []Record) error {
	var wanted []Record
	for _, record := range records {
		if job, open := a.open[record.Job]; open {
			delete(a.open, record.Job)
			wanted = append(wanted, record)
			a.count(job, record)
		}
	}
	if err := a.store.add(wanted); err != nil {
		return err
	}
	return a.advance(ctx)
}

func (a *Agenda) count(job Job, record Record) {
	p := *a.progress.Load()
	switch p.Latest = job; record.verdict() {
	case checker.Violated:
		p.Counts.Violated++
	case checker.Unknown:
		p.Counts.Unknown++
	default:
		p.Counts.Holds++
	}
	a.progress.Store(&p)
}

// advance moves the head of the line into the sum, up to the first job that is open.
func (a *Agenda) advance(ctx context.Context) error {
	for ; len(a.line) > 0 && !a.sum.done; a.line = a.line[1:] {
		if _, open := a.open[a.line[0].Number]; open {
			break
		}
		if err := a.sum.take(ctx, a.line[0]); err != nil {
			return err
		}
	}
	return nil
}

// conclude adds up what there is, and counts up to so many missing jobs after the last record.
func (a *Agenda) conclude(ctx context.Context, stopped error, mostCounted int) (Outcome, error) {
	clear(a.open)
	if err := a.advance(ctx); err != nil {
		return Outcome{}, err
	}
	for beyond := 0; !a.sum.done; {
		job, ok := a.next()
		if !ok {
			break
		}
		if stopped == nil && ctx.Err() != nil {
			return Outcome{}, checker.ErrInterrupted
		}
		if job.Number > a.store.lastJob {
			if beyond++; beyond > mostCounted {
				a.sum.jobs.Uncounted = true
				break
			}
		}
		if err := a.sum.take(ctx, job); err != nil {
			return Outcome{}, err
		}
	}
	return a.sum.outcome(stopped), nil
}
