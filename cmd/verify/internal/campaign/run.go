package campaign

import (
	"context"
	"errors"
	"os"
	"time"

	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/internal/tick"
)

// Executor has a dispatcher's jobs done until it is finished, or the context ends.
type Executor func(context.Context, *Dispatcher) error

// Options say how to run a plan.
type Options struct {
	// Folder keeps the results, and may hold earlier ones. If it is empty they are not kept.
	Folder string
	Shard  Shard
	// RetryUnknown runs the jobs again whose record has no verdict.
	RetryUnknown bool
	// Execute defaults to running the jobs in this process.
	Execute Executor
	// Report, if set, is called a few times a second from another goroutine.
	Report func(elapsed time.Duration, p Progress)
}

// Run does the jobs that have no record yet, and adds up all. Running out of time and an interrupt
// are in the outcome, whose time is the sum of the jobs' times.
func (p *Plan) Run(ctx context.Context, o Options) (_ checker.Outcome, err error) {
	temporary := o.Folder == ""
	if temporary {
		if o.Folder, err = os.MkdirTemp("", "loopfree-results-"); err != nil {
			return checker.Outcome{}, err
		}
		defer os.RemoveAll(o.Folder) //nolint:errcheck // It is only a temporary folder.
	}
	if o.Execute == nil {
		o.Execute = executeHere
	}
	if timeout := p.host.Limits.Timeout; timeout > 0 {
		var cancel func()
		ctx, cancel = context.WithTimeoutCause(ctx, timeout, checker.ErrTimeout)
		defer cancel()
	}
	s := newStore(p.host.Warn)
	s.header, s.source = p.header, "this command"
	defer func() { err = errors.Join(err, s.close()) }()
	// This comes first, so that a mistake in the job leaves nothing in the folder.
	d, err := p.newDispatcher(ctx, s, o.Shard)
	if err != nil {
		return checker.Outcome{}, err
	}
	defer d.stop()
	d.retryUnknown = o.RetryUnknown
	if err := s.resume(o.Folder, o.Shard); err != nil {
		return checker.Outcome{}, err
	}
	if temporary {
		_ = os.RemoveAll(o.Folder) // Where an open file outlives its name, not even a kill leaves it behind.
	}

	stopReporting := tick.Start(200*time.Millisecond, func(elapsed time.Duration) {
		if o.Report != nil {
			o.Report(elapsed, *d.progress.Load())
		}
	})
	err = o.Execute(ctx, d)
	stopReporting()
	if err != nil && !errors.Is(err, context.Cause(ctx)) {
		return checker.Outcome{}, err
	}
	stopped := checker.ErrInterrupted
	if errors.Is(context.Cause(ctx), checker.ErrTimeout) {
		stopped = checker.ErrTimeout
	}
	return d.conclude(ctx, stopped, 0) // Whoever stops a campaign does not want to wait for a count.
}
