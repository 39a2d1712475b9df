package fleet

import (
	"context"
	"encoding/json"
	"errors"
	"strconv"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/loopfree/loopfree/cmd/verify/internal/campaign"
	"github.com/loopfree/loopfree/internal/tick"
)

// leased is a job in a worker's hands. It stays there for as long as the worker lives.
type leased struct {
	campaign.Job
	message jetstream.Msg
	// id is the same for each attempt at a job that was queued once.
	id      string
	attempt uint64
	release func()
}

func lease(message jetstream.Msg) (*leased, error) {
	const renewalsPerLease = 4
	job := &leased{message: message}
	meta, errMeta := message.Metadata()
	period, errPeriod := time.ParseDuration(message.Headers().Get(leaseHeader))
	if err := errors.Join(errMeta, errPeriod, validateLease(period), json.Unmarshal(message.Data(), &job.Job)); err != nil {
		return nil, errors.Join(err, message.Term())
	}
	job.id, job.attempt = strconv.FormatUint(meta.Sequence.Stream, 10), meta.NumDelivered
	job.release = tick.Start(period/renewalsPerLease, func(time.Duration) {
		_ = message.InProgress() // At worst the job is done twice.
	})
	return job, nil
}

// finish takes the job out of the queue.
func (job *leased) finish() {
	job.release()
	_ = job.message.Ack() // At worst the job is done twice.
}

// do acknowledges a job only once the server has its answer.
func (w *worker) do(ctx context.Context, plan *campaign.Plan, job *leased) {
	answer, err := plan.Answer(ctx, job.Job, w.name)
	if err != nil {
		w.giveBack(ctx, job)
		return
	}
	for began := time.Now(); ; pause(ctx) {
		switch err := w.send(ctx, job.id, answer); {
		case err == nil:
			w.done.Add(1)
			job.finish()
		case ctx.Err() != nil:
			w.giveBack(ctx, job)
		case time.Since(began) > w.Patience || w.closed() != nil:
			w.Note("cannot send the answer to job %d: %v", job.Number, err)
			job.release()
		default:
			continue
		}
		return
	}
}

// send may repeat an answer, or another worker's to the same job. JetStream knows both by their id.
func (w *worker) send(ctx context.Context, id string, answer campaign.Answer) error {
	if !w.conn.IsConnected() {
		return nats.ErrDisconnected
	}
	data, err := json.Marshal(answer)
	if err != nil {
		return err
	}
	message := nats.NewMsg(w.subject(answers))
	message.Data = data
	if len(data) > w.roomInMessage() {
		name := id + "-" + digest(data)
		if err := w.putFile(ctx, name, data); err != nil {
			return err
		}
		message.Header.Set(fileHeader, name)
		message.Data = nil
	}
	_, err = w.js.PublishMsg(ctx, message, jetstream.WithMsgID(id))
	return err
}

// giveBack queues a copy of a job. Refusing it would use up an attempt, through no fault of the job's.
func (w *worker) giveBack(ctx context.Context, job *leased) {
	job.release()
	if errors.Is(context.Cause(ctx), errDismissed) || !w.conn.IsConnected() {
		return
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), pullTimeout)
	defer cancel()
	again := &nats.Msg{Subject: w.subject(jobs), Header: job.message.Headers(), Data: job.message.Data()}
	if _, err := w.js.PublishMsg(ctx, again, jetstream.WithMsgID("again-"+job.id)); err == nil {
		_ = job.message.DoubleAck(ctx) // At worst the job is done twice.
	}
}
