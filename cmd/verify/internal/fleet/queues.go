package fleet

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"strconv"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/loopfree/loopfree/cmd/verify/internal/campaign"
)

// queues is the coordinator's end of the two work queues.
type queues struct {
	*link
	dispatcher *campaign.Dispatcher
	lease      time.Duration
	storage    jetstream.StorageType
	// exhausted has JetStream's word of the jobs that have used up their attempts.
	exhausted chan *nats.Msg

	// These are nil until they are set up, and again once they turn out to be lost.
	answerStream, jobStream jetstream.Stream
	reader, workers         jetstream.Consumer
	manifestDigest          string
	unsent                  []campaign.Job
	lastNews                time.Time
}

// turn sends the jobs that were drawn, and takes in the answers of a moment.
func (q *queues) turn(ctx context.Context, drawn []campaign.Job) error {
	const auditAfter = 2 * time.Second
	q.unsent = append(q.unsent, drawn...)
	if time.Since(q.lastNews) > auditAfter && q.workers != nil {
		if err := q.audit(ctx); err != nil {
			return err
		}
	}
	if q.workers == nil {
		if err := q.setUp(ctx); err != nil {
			return err
		}
	}
	if err := q.send(ctx); err != nil {
		return err
	}
	if _, err := q.collect(ctx); err != nil {
		return err
	}
	for range len(q.exhausted) {
		var advisory struct {
			Sequence uint64 `json:"stream_seq"`
		}
		if json.Unmarshal((<-q.exhausted).Data, &advisory) == nil {
			if err := q.abandon(ctx, advisory.Sequence); err != nil {
				return err
			}
		}
	}
	return nil
}

// setUp takes the answers that an earlier coordinator left, and then queues every open job afresh.
func (q *queues) setUp(ctx context.Context) (err error) {
	manifest := q.dispatcher.Manifest()
	q.manifestDigest, q.lastNews = digest(manifest), time.Now()
	if _, err := q.js.CreateOrUpdateObjectStore(ctx, jetstream.ObjectStoreConfig{Bucket: q.stream(files), Storage: q.storage}); err != nil {
		return err
	}
	if err := q.putFile(ctx, manifestFile, manifest); err != nil {
		return err
	}
	if q.answerStream, err = q.js.CreateOrUpdateStream(ctx, q.streamConfig(answers)); err != nil {
		return err
	}
	// A new consumer gets at once what the old one was given and never acknowledged.
	if err := q.answerStream.DeleteConsumer(ctx, consumer); err != nil && !errors.Is(err, jetstream.ErrConsumerNotFound) {
		return err
	}
	if q.reader, err = q.answerStream.CreateConsumer(ctx, jetstream.ConsumerConfig{Durable: consumer}); err != nil {
		return err
	}
	if err := q.js.DeleteStream(ctx, q.stream(jobs)); err != nil && !errors.Is(err, jetstream.ErrStreamNotFound) {
		return err
	}
	for left := q.answerStream.CachedInfo().State.Msgs; left > 0; {
		if left, err = q.collect(ctx); err != nil {
			return err
		}
	}
	// A worker may yet acknowledge a job of the old stream. Its number must not be another job's here.
	config := q.streamConfig(jobs)
	config.FirstSeq = uint64(time.Now().UnixMicro())
	if q.jobStream, err = q.js.CreateStream(ctx, config); err != nil {
		return err
	}
	workers, err := q.jobStream.CreateConsumer(ctx, jetstream.ConsumerConfig{
		Durable: consumer, AckWait: q.lease, MaxDeliver: mostAttempts,
		// The defaults would stop at 1,000 busy cores, and at 512 idle workers.
		MaxAckPending: mostOpen, MaxWaiting: mostOpen,
	})
	if err == nil {
		q.workers, q.unsent = workers, q.dispatcher.Open()
	}
	return err
}

func (q *queues) streamConfig(kind string) jetstream.StreamConfig {
	return jetstream.StreamConfig{
		Name: q.stream(kind), Subjects: []string{q.subject(kind)}, Retention: jetstream.WorkQueuePolicy,
		Storage: q.storage, Discard: jetstream.DiscardNew,
	}
}

// send may repeat a job after an error, and JetStream then knows it by its number.
func (q *queues) send(ctx context.Context) error {
	const batch = 256
	for len(q.unsent) > 0 {
		var sent []jetstream.PubAckFuture
		for _, job := range q.unsent[:min(batch, len(q.unsent))] {
			data, err := json.Marshal(job)
			if err != nil {
				return fatal{err}
			}
			header := nats.Header{manifestHeader: {q.manifestDigest}, leaseHeader: {q.lease.String()}}
			future, err := q.js.PublishMsgAsync(&nats.Msg{Subject: q.subject(jobs), Header: header, Data: data}, jetstream.WithMsgID(strconv.Itoa(job.Number)))
			if errors.Is(err, nats.ErrMaxPayload) {
				return fatal{fmt.Errorf("job %d has %d bytes, and the server's max_payload is %d", job.Number, len(data), q.conn.MaxPayload())}
			} else if err != nil {
				return err
			}
			sent = append(sent, future)
		}
		for _, future := range sent {
			select {
			case <-future.Ok():
				q.unsent = q.unsent[1:]
			case err := <-future.Err():
				return err
			case <-ctx.Done():
				return ctx.Err()
			}
		}
	}
	return nil
}

// collect acknowledges answers only once they are on the disk. Those of a moment share one write.
func (q *queues) collect(ctx context.Context) (taken uint64, err error) {
	const most, moment = 512, 200 * time.Millisecond
	batch, err := q.reader.Fetch(most, jetstream.FetchMaxWait(moment))
	if err != nil {
		return 0, err
	}
	var messages []jetstream.Msg
	var received []campaign.Answer
	for message := range batch.Messages() {
		answer, err := q.open(ctx, message)
		if err != nil {
			q.Note("an answer cannot be read, so its job will be done again: %v", err)
		}
		messages, received, q.lastNews = append(messages, message), append(received, answer), time.Now()
	}
	if err := q.dispatcher.Receive(ctx, received); err != nil {
		return 0, fatal{err}
	}
	for _, message := range messages {
		_ = message.Ack() // An answer that comes again is dropped.
		if name := message.Headers().Get(fileHeader); name != "" {
			q.deleteFile(ctx, name)
		}
	}
	return uint64(len(messages)), batch.Error()
}

func (q *queues) open(ctx context.Context, message jetstream.Msg) (answer campaign.Answer, err error) {
	data := message.Data()
	if name := message.Headers().Get(fileHeader); name != "" {
		if data, err = q.getFile(ctx, name); err != nil {
			return answer, err
		}
	}
	if err := json.Unmarshal(data, &answer); err != nil {
		return campaign.Answer{}, err
	}
	return answer, nil
}

// abandon is for a job that has used up its attempts, which JetStream leaves in the stream.
func (q *queues) abandon(ctx context.Context, sequence uint64) error {
	message, err := q.jobStream.GetMsg(ctx, sequence)
	if errors.Is(err, jetstream.ErrMsgNotFound) {
		return nil
	} else if err != nil {
		return err
	}
	var job campaign.Job
	if json.Unmarshal(message.Data, &job) == nil {
		reason := fmt.Sprintf("%d workers in turn died or fell silent during this job", mostAttempts)
		if err := q.dispatcher.Abandon(ctx, job.Number, reason); err != nil {
			return fatal{err}
		}
	}
	return q.jobStream.DeleteMsg(ctx, sequence)
}

// audit is for a quiet spell. If no job is waiting or running and no answer is waiting, the server
// has lost the open jobs, or its word of one that was exhausted. A worker answers before it
// acknowledges, so the jobs are counted first.
func (q *queues) audit(ctx context.Context) error {
	waiting, err := q.workers.Info(ctx)
	var left, unread *jetstream.StreamInfo
	if err == nil {
		left, err = q.jobStream.Info(ctx)
	}
	if err == nil {
		unread, err = q.answerStream.Info(ctx)
	}
	if err == nil {
		_, err = q.reader.Info(ctx)
	}
	switch {
	case errors.Is(err, jetstream.ErrStreamNotFound), errors.Is(err, jetstream.ErrConsumerNotFound):
	case err != nil:
		return err
	case waiting.NumPending > 0 || waiting.NumAckPending > 0 || unread.State.Msgs > 0 || len(q.unsent) > 0:
		q.lastNews = time.Now()
		return nil
	case left.State.Msgs > 0:
		return q.abandon(ctx, left.State.FirstSeq)
	}
	q.Note("the server has lost jobs, which are being queued again")
	q.workers = nil
	return nil
}
