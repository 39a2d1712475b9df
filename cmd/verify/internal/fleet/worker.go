package fleet

import (
	"context"
	"errors"
	"fmt"
	"os"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"golang.org/x/sync/semaphore"

	"github.com/loopfree/loopfree/cmd/verify/internal/campaign"
)

var errDismissed = errors.New("the campaign has ended")

type worker struct {
	*link
	name string
	host campaign.Host
	done atomic.Int64

	// These belong to the goroutine that pulls jobs.
	queue          jetstream.Consumer
	plan           *campaign.Plan
	manifestDigest string
	// lastHeard is when a job or the coordinator was last heard of.
	lastHeard time.Time
	waiting   bool
}

// Work does a fleet's jobs until the campaign ends, and returns how many it did. If ctx ends first,
// the jobs in hand are given back, and the error is its cause.
func (o Options) Work(ctx context.Context, url string, host campaign.Host) (done int, err error) {
	host.Limits.Workers, err = host.Cores()
	if err := errors.Join(err, o.validate()); err != nil {
		return 0, err
	}
	machine, _ := os.Hostname() // The name is only for messages.
	w := &worker{name: fmt.Sprintf("%s/%d", machine, os.Getpid()), host: host, lastHeard: time.Now()}
	if w.link, err = o.connect(ctx, url); err != nil {
		return 0, err
	}
	defer w.conn.Close()
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	if _, err := w.conn.Subscribe(w.subject(dismissal), func(*nats.Msg) { cancel(errDismissed) }); err != nil {
		return 0, err
	}
	var running sync.WaitGroup
	cancel(w.pullJobs(ctx, &running))
	running.Wait()
	err = context.Cause(ctx)
	if errors.Is(err, errDismissed) {
		err = nil
	}
	return int(w.done.Load()), err
}

// wait is for when there is no coordinator.
func (w *worker) wait(ctx context.Context) error {
	if time.Since(w.lastHeard) > w.Patience {
		return fmt.Errorf("%w for a coordinator after %v", ErrGone, w.Patience)
	}
	if !w.waiting {
		w.Note("waiting up to %v for a coordinator", w.Patience)
	}
	w.waiting = true
	pause(ctx)
	return nil
}

func (w *worker) hear() { w.lastHeard, w.waiting = time.Now(), false }

// pullJobs takes a job only when a core is free, so that none waits here while another worker idles.
func (w *worker) pullJobs(ctx context.Context, running *sync.WaitGroup) error {
	all := int64(w.host.Limits.Workers)
	cores := semaphore.NewWeighted(all)
	for cores.Acquire(ctx, 1) == nil {
		job, err := w.next(ctx)
		if err != nil {
			return err
		}
		// A job's last attempt is made alone, so that it is not blamed for a neighbour's crash.
		held := int64(1)
		if job.attempt >= mostAttempts && cores.Acquire(ctx, all-1) == nil {
			held = all
		}
		plan := w.plan
		running.Go(func() {
			defer cores.Release(held)
			w.do(ctx, plan, job)
		})
	}
	return context.Cause(ctx)
}

// next waits for a job of the current campaign, and makes w.plan that campaign's.
func (w *worker) next(ctx context.Context) (*leased, error) {
	for ctx.Err() == nil {
		job, err := w.pull(ctx)
		if job != nil {
			joined, err := w.join(ctx, job)
			if joined || err != nil {
				w.hear()
				return job, err
			}
			continue
		}
		if ctx.Err() != nil {
			break
		}
		if !errors.Is(err, nats.ErrTimeout) && !errors.Is(err, context.DeadlineExceeded) {
			w.queue = nil
			pause(ctx)
		}
		if err := w.closed(); err != nil {
			return nil, err
		}
		if !w.call(ctx) {
			if err := w.wait(ctx); err != nil {
				return nil, err
			}
		}
	}
	return nil, context.Cause(ctx)
}

// pullTimeout is short, because a request that was made before the server restarted is never answered.
const pullTimeout = 2 * time.Second

func (w *worker) pull(ctx context.Context) (_ *leased, err error) {
	ctx, cancel := context.WithTimeout(ctx, pullTimeout)
	defer cancel()
	if !w.conn.IsConnected() {
		return nil, nats.ErrDisconnected
	}
	if w.queue == nil {
		if w.queue, err = w.js.Consumer(ctx, w.stream(jobs), consumer); err != nil {
			return nil, err
		}
		w.call(ctx)
	}
	message, err := w.queue.Next(jetstream.FetchContext(ctx))
	if err != nil {
		return nil, err
	}
	return lease(message)
}

// call reports whether the coordinator is there, and tells it who is calling.
func (w *worker) call(ctx context.Context) bool {
	ctx, cancel := context.WithTimeout(ctx, pullTimeout)
	defer cancel()
	if !w.conn.IsConnected() {
		return false
	}
	_, err := w.conn.RequestWithContext(ctx, w.subject(calls), []byte(w.name))
	if err == nil {
		w.hear()
	}
	return err == nil
}

// join reports whether w.plan is now the job's. If it is not, the job has been dealt with.
func (w *worker) join(ctx context.Context, job *leased) (bool, error) {
	wanted := job.message.Headers().Get(manifestHeader)
	if wanted == w.manifestDigest && w.plan != nil {
		return true, nil
	}
	manifest, err := w.getFile(ctx, manifestFile)
	if err != nil {
		w.giveBack(ctx, job)
		pause(ctx)
		if time.Since(w.lastHeard) > w.Patience {
			return false, fmt.Errorf("%w for the campaign's settings: %w", ErrGone, err)
		}
		return false, context.Cause(ctx)
	}
	if digest(manifest) != wanted { // The job was left over from another campaign.
		job.finish()
		return false, nil
	}
	if w.plan, err = w.host.Join(manifest); err != nil {
		w.giveBack(ctx, job)
		return false, err
	}
	w.manifestDigest = wanted
	return true, nil
}
