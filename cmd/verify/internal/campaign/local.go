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
	workers := d.split.Job().Workers
	mostOpen := aheadPerWorker * workers
	jobs, results := make(chan Job, mostOpen), make(chan Record, mostOpen)
	ctx, cancel := context.WithCancelCause(ctx)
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
			if err != nil {
				cancel(err)
			} else {
				results <- record
			}
			return nil
		})
	})
	defer func() {
		cancel(nil)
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
		select {
		case first := <-results:
			records = append(records, first)
			time.Sleep(moment)
		case <-ctx.Done():
		}
		stopped := context.Cause(ctx)
		for range len(results) {
			records = append(records, <-results)
		}
		if err := cmp.Or(d.enter(ctx, records), stopped); err != nil {
			return err
		}
	}
}
