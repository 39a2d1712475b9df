package campaign

import (
	"cmp"
	"context"
	"sync"
	"time"
)

// executeHere is the [Executor] that uses this process's cores.
func executeHere(ctx context.Context, a *Agenda) error {
	// A sync costs more than a small job, so the records of a moment share one. Meanwhile the
	// workers have jobs in hand.
	const moment, aheadPerWorker = 20 * time.Millisecond, 256
	type finished struct {
		record Record
		err    error
	}
	mostOpen := aheadPerWorker * a.job.Workers
	jobs, results := make(chan Job, mostOpen), make(chan finished, mostOpen)
	var workers sync.WaitGroup
	defer workers.Wait()
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	defer close(jobs)
	for range a.job.Workers {
		workers.Go(func() {
			for job := range jobs {
				if ctx.Err() == nil {
					record, err := a.do(ctx, job)
					results <- finished{record, err}
				}
			}
		})
	}
	for {
		drawn, err := a.Draw(ctx, mostOpen)
		if err != nil || a.Finished() {
			return err
		}
		for _, job := range drawn {
			jobs <- job
		}
		var records []Record
		take := func(f finished) {
			if err = cmp.Or(err, f.err); f.err == nil {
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
		if err := cmp.Or(a.enter(ctx, records), err); err != nil {
			return err
		}
	}
}
