// Package pool runs jobs on several cores.
package pool

import (
	"cmp"
	"context"
	"iter"

	"golang.org/x/sync/errgroup"

	"github.com/loopfree/loopfree/internal/crash"
)

// Each does the jobs, so many at a time, and returns once those that it began have ended. The first
// error, or the end of ctx, stops it and is returned. So is a panic in a job or in their source.
func Each[Job any](ctx context.Context, workers int, jobs iter.Seq[Job], do func(context.Context, Job) error) error {
	group, running := errgroup.WithContext(ctx)
	group.SetLimit(workers)
	issuing := <-crash.Go(func() error {
		for job := range jobs {
			if running.Err() != nil {
				break
			}
			group.Go(crash.Caught(func() error { return do(running, job) }))
		}
		return nil
	})
	return cmp.Or(group.Wait(), issuing, ctx.Err())
}

// InOrder is [Each] with the results in the jobs' order, so that what is made of them does not depend
// on the number of cores. Workers run a limited way ahead. If the caller stops early, cancel is called.
// A panic is raised in the caller.
func InOrder[Job, Result any](workers int, jobs iter.Seq[Job], do func(Job) Result, cancel func()) iter.Seq[Result] {
	const aheadPerWorker = 32
	type task struct {
		job    Job
		result Result
		done   chan error
	}
	return func(yield func(Result) bool) {
		waiting, abandon := context.WithCancel(context.Background())
		defer abandon()
		inOrder := make(chan *task, aheadPerWorker*workers)
		tasks := func(yield func(*task) bool) {
			defer close(inOrder)
			for job := range jobs {
				t := &task{job: job, done: make(chan error, 1)}
				select {
				case inOrder <- t:
				case <-waiting.Done():
				}
				if !yield(t) {
					return
				}
			}
		}
		ended := crash.Go(func() error {
			return Each(waiting, workers, tasks, func(_ context.Context, t *task) error {
				t.done <- <-crash.Go(func() error {
					t.result = do(t.job)
					return nil
				})
				return nil
			})
		})
		finished := false
		defer func() {
			if !finished {
				abandon()
				cancel()
				<-ended
			}
		}()
		for t := range inOrder {
			if err := <-t.done; err != nil {
				panic(err)
			}
			if !yield(t.result) {
				return
			}
		}
		finished = true
		if err := <-ended; err != nil {
			panic(err)
		}
	}
}
