package campaign

import (
	"cmp"
	"context"
	"time"

	"github.com/loopfree/loopfree/internal/crash"
	"github.com/loopfree/loopfree/internal/pool"
)

// executeHere is the [Executor] that uses this process's cores.
func executeHere(ctx context.Context, d *Dispatcher) error {
	// A sync costs more than a small job, so the records of a moment share one. Meanwhile the
	// workers have jobs in hand.
	const moment, aheadPerWorker = 20 * time.Millisecond, 256
	type finished struct {
		record Record
		err    error
	}
	workers := d.split.Job().Workers
	mostOpen := aheadPerWorker * workers
	jobs, results := make(chan Job, mostOpen), make(chan finished, mostOpen)
	ctx, cancel := context.WithCancel(ctx)
	queued := func(yield func(Job) bool) {
		for job := range jobs {
			if !yield(job) {
				return
			}
		}
	}
	ended := crash.Go(func() error {
		return pool.Each(ctx, workers, queued, func(ctx context.Context, job Job) error {
			record, err := d.do(ctx, job)
			results <- finished{record, err}
			return nil
		})
	})
	defer func() {
		cancel()
		close(jobs)
		<-ended
	}()
	for {
		drawn, err := d.Draw(ctx, mostOpen)
		if err != nil || d.Finished() {
			return err
		}
		for _, job := range drawn {
			jobs <- job
		}
		var records []Record
		take := func(f finished) {
			err = cmp.Or(err, f.err)
			if f.err == nil {
				records = append(records, f.record)
			}
		}
		select {
		case f := <-results:
			take(f)
			time.Sleep(moment)
		case <-ctx.Done():
			err = context.Cause(ctx)
		}
		for range len(results) {
			take(<-results)
		}
		if err := cmp.Or(d.enter(ctx, records), err); err != nil {
			return err
		}
	}
}
