package fleet

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/loopfree/loopfree/cmd/verify/internal/campaign"
)

// ErrGone is the error once a server or a coordinator has been away for longer than the patience.
var ErrGone = errors.New("gave up waiting")

// Serve returns an executor that hands jobs to the workers of a server of its own, at an address.
// A job goes to another worker if its own is silent for the lease.
func (o Options) Serve(address string, lease time.Duration) (campaign.Executor, error) {
	if err := errors.Join(o.validate(), validateLease(lease)); err != nil {
		return nil, err
	}
	options, err := o.serverOptions(address)
	if err != nil {
		return nil, err
	}
	return func(ctx context.Context, dispatcher *campaign.Dispatcher) error {
		server, err := o.serve(options)
		if err != nil {
			return err
		}
		defer server.close()
		l, err := o.dial("", nats.InProcessServer(server))
		if err != nil {
			return err
		}
		o.Note("waiting for workers at %s", server.ClientURL())
		return coordinate(ctx, &queues{link: l, dispatcher: dispatcher, lease: lease, storage: jetstream.MemoryStorage})
	}, nil
}

// Use is [Options.Serve] with an existing server or cluster.
func (o Options) Use(url string, lease time.Duration) (campaign.Executor, error) {
	return func(ctx context.Context, dispatcher *campaign.Dispatcher) error {
		l, err := o.connect(ctx, url)
		if err != nil {
			return err
		}
		o.Note("waiting for workers at %s", withoutSecrets(url))
		return coordinate(ctx, &queues{link: l, dispatcher: dispatcher, lease: lease, storage: jetstream.FileStorage})
	}, errors.Join(o.validate(), validateLease(lease))
}

func validateLease(lease time.Duration) error {
	const shortest = 100 * time.Millisecond
	if lease < shortest {
		return fmt.Errorf("a lease must be at least %v, not %v", shortest, lease)
	}
	return nil
}

// fatal marks an error that trying again would not mend.
type fatal struct{ error }

// mostOpen jobs keep thousands of cores busy while the queue stays small.
const mostOpen = 8192

func coordinate(ctx context.Context, q *queues) error {
	defer q.conn.Close()
	if err := q.register(); err != nil {
		return err
	}
	for lastSuccess, wasUp, troubled := time.Now(), false, false; ; {
		drawn, err := q.dispatcher.Draw(ctx, mostOpen)
		if err != nil {
			return err
		}
		if q.dispatcher.Finished() {
			q.dismiss(ctx)
			return nil
		}
		err = q.turn(ctx, drawn)
		wasUp = wasUp || q.workers != nil
		switch cause, isFatal := errors.AsType[fatal](err); {
		case isFatal:
			return cause.error
		case ctx.Err() != nil:
			return context.Cause(ctx)
		case err == nil:
			lastSuccess, troubled = time.Now(), false
		case q.closed() != nil:
			return q.closed()
		case !wasUp: // That is a mistake in the setup, which waiting would not mend.
			return fmt.Errorf("cannot set up the queues, for which the server needs JetStream: %w", err)
		case time.Since(lastSuccess) > q.Patience:
			return fmt.Errorf("%w for the server after %v: %w", ErrGone, q.Patience, err)
		default:
			if !troubled {
				q.Note("trying again after trouble with the server: %v", err)
			}
			troubled = true
			pause(ctx)
		}
	}
}

// register refuses to share the queues with another coordinator, and answers calls from then on.
func (q *queues) register() error {
	// A coordinator whose machine has died stays subscribed for a while, and does not answer.
	if _, err := q.conn.Request(q.subject(calls), nil, requestTimeout/2); err == nil {
		return fmt.Errorf("another coordinator is running the fleet %q on this server; choose another name with --fleet", q.Name)
	}
	known := map[string]bool{"": true}
	_, err := q.conn.Subscribe(q.subject(calls), func(call *nats.Msg) {
		if worker := string(call.Data); !known[worker] {
			known[worker] = true
			q.Note("worker %.80s has joined", worker)
		}
		_ = call.Respond(nil) // The worker will call again.
	})
	if err == nil {
		q.exhausted = make(chan *nats.Msg, 1024)
		_, err = q.conn.ChanSubscribe("$JS.EVENT.ADVISORY.CONSUMER.MAX_DELIVERIES."+q.stream(jobs)+"."+consumer, q.exhausted)
	}
	return err
}

// dismiss lets the workers go, and leaves nothing on the server. The outcome does not depend on it.
func (q *queues) dismiss(ctx context.Context) {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), requestTimeout)
	defer cancel()
	for _, err := range []error{
		q.conn.Publish(q.subject(dismissal), nil),
		q.js.DeleteStream(ctx, q.stream(jobs)),
		q.js.DeleteStream(ctx, q.stream(answers)),
		q.js.DeleteObjectStore(ctx, q.stream(files)),
	} {
		if err != nil && !errors.Is(err, jetstream.ErrStreamNotFound) {
			q.Note("could not clear the queues away: %v", err)
			return
		}
	}
}
