// Package limit ends work that has run out of time or memory.
package limit

import (
	"context"
	"errors"
	"sync"
	"time"

	"github.com/loopfree/loopfree/checker/internal/memory"
	"github.com/loopfree/loopfree/internal/crash"
	"github.com/loopfree/loopfree/internal/tick"
)

// Why work is stopped.
var (
	ErrTimeout     = errors.New("out of time")
	ErrMemory      = errors.New("out of memory")
	ErrInterrupted = errors.New("interrupted")
)

// sampleEvery is short enough that small allocations cannot fill the last few percent of memory.
const sampleEvery = 10 * time.Millisecond

// Watch returns a context that ends with one of the errors above as its cause, or with a panic in
// report. A timeout of 0 is none. Report may be nil, and is called a few times a second until stop returns.
func Watch(parent context.Context, timeout time.Duration, bytes uint64, report func(elapsed time.Duration)) (ctx context.Context, stop func()) {
	const reportEvery = 200 * time.Millisecond
	ctx, cancel := context.WithCancelCause(context.WithoutCancel(parent))
	if parent.Err() != nil {
		cancel(Reason(parent))
	}
	guard := memory.NewGuard(bytes)
	var watching sync.WaitGroup
	watching.Go(func() {
		tick.Every(ctx, sampleEvery, func(elapsed time.Duration) {
			switch {
			case timeout > 0 && elapsed >= timeout:
				cancel(ErrTimeout)
			case guard.Exceeded():
				cancel(ErrMemory)
			}
		})
	})
	// A report may block on a terminal or a pipe, which must not hold up the limits.
	if report != nil {
		watching.Go(func() {
			cancel(<-crash.Go(func() error {
				tick.Every(ctx, reportEvery, report)
				return nil
			}))
		})
	}
	unhook := context.AfterFunc(parent, func() { cancel(Reason(parent)) })
	return ctx, func() {
		unhook()
		cancel(nil)
		watching.Wait()
		guard.Release()
	}
}

// Reason says why a context has ended.
func Reason(ended context.Context) error {
	switch cause := context.Cause(ended); {
	case errors.Is(cause, ErrTimeout), errors.Is(cause, context.DeadlineExceeded):
		return ErrTimeout
	case errors.Is(cause, ErrMemory):
		return ErrMemory
	case crash.Is(cause):
		return cause
	}
	return ErrInterrupted
}

// OfEngine turns an engine's want of memory into [ErrMemory].
func OfEngine(stopped error) error {
	if errors.Is(stopped, memory.ErrRefused) {
		return ErrMemory
	}
	return stopped
}

const (
	// grace is how long work may go on once its context has ended.
	grace = 5 * time.Second
	// LongOvertime is all that the grace allows. It is for a check, which records its runs only at the end.
	LongOvertime = grace - time.Second
	// ShortOvertime is for work that has had a share of the time already.
	ShortOvertime = 2 * time.Second
)

// WithOvertime returns a context that outlasts ctx by a moment, to write down what was found in time.
// It ends sooner, with ErrMemory as its cause, if the process is about to pass its limit.
func WithOvertime(ctx context.Context, overtime time.Duration) (_ context.Context, stop func()) {
	longer, cancel := context.WithCancelCause(context.WithoutCancel(ctx))
	unhook := context.AfterFunc(ctx, func() {
		tick.Every(longer, sampleEvery, func(elapsed time.Duration) {
			if memory.Critical() {
				cancel(ErrMemory)
			} else if elapsed >= overtime {
				cancel(nil)
			}
		})
	})
	return longer, func() {
		unhook()
		cancel(nil)
	}
}

// Await waits for work that should return soon after ctx ends. It gives up on work that does not,
// such as a protocol's step that never returns. The error is the work's, or its panic.
func Await(ctx context.Context, work func() error) (returned bool, err error) {
	patience, stop := WithOvertime(ctx, grace)
	defer stop()
	select {
	case err := <-crash.Go(work):
		return true, err
	case <-patience.Done():
		return false, nil
	}
}
