package system

import (
	"encoding/binary"
	"errors"
	"slices"

	"github.com/loopfree/loopfree/internal/plain"
	"github.com/loopfree/loopfree/model"
)

// ErrQueueCap says that a step would make a queue longer than the scenario's cap. A search that
// meets it cannot say "holds".
var ErrQueueCap = errors.New("a queue passed its cap")

// queue is one direction of a link, as seen from the end that it arrives at.
type queue struct {
	messages []uint32
	// head and rest, the queue without its head, are worked out once because most steps need them.
	head, rest uint32
	// unnoticed counts the link's failures and repairs that this end has yet to notice.
	unnoticed uint16
	// down is set while the link carries nothing, and cut while the cable itself is the reason.
	down, cut bool
}

// believedUp reports whether the bridge at this end takes the link to be up.
func (q *queue) believedUp() bool { return q.down == (q.unnoticed%2 == 1) }

func bit(set bool) uint32 { return pick[uint32](set, 1, 0) }

func (st *store) internQueue(q queue) uint32 {
	key := binary.LittleEndian.AppendUint16(make([]byte, 0, 64), q.unnoticed)
	key = append(key, byte(bit(q.down)), byte(bit(q.cut)))
	for _, m := range q.messages {
		key = binary.LittleEndian.AppendUint32(key, m)
	}
	if id, ok := st.queues.find(string(key)); ok {
		return id
	}
	if len(q.messages) > 0 {
		rest := q
		rest.messages = q.messages[1:]
		q.head, q.rest = q.messages[0], st.internQueue(rest)
	}
	return st.queues.add(string(key), q)
}

// stream is the series that a snapshot belongs to. It is zero for a message that never merges.
type stream struct {
	model.Stream
	merges bool
	// labels keeps apart the instances of a protocol that a wrapper runs side by side, and the senders
	// whose messages an unmanaged bridge passes on.
	labels string
}

func streamOf(m tagged) stream {
	message, labels, ok := plain.MessageAs[model.Snapshotter](m.body)
	if !ok {
		return stream{}
	}
	switch s, merges := message.Snapshot(); {
	case !merges:
		return stream{}
	case m.via != nil:
		return stream{s, true, plain.Key([]any{labels, m.via})}
	case len(labels) > 0:
		return stream{s, true, plain.Key(labels)}
	default:
		return stream{s, true, ""}
	}
}

// enqueue appends an item, in place. If limit snapshots of its stream are waiting, the newest of
// those gives way. The item still goes last, so it passes no message that was sent before it.
func enqueue[T any](waiting []T, item T, limit int, streamOf func(T) stream) []T {
	if s := streamOf(item); s.merges && limit > 0 {
		count, newest := 0, 0
		for i, other := range waiting {
			if streamOf(other) == s {
				count, newest = count+1, i
			}
		}
		if count >= limit {
			waiting = slices.Delete(waiting, newest, newest+1)
		}
	}
	return append(waiting, item)
}

// edit is a change to a queue.
type edit uint8

const (
	pushMessage      edit = iota // the argument is a message
	removeMessage                // the argument is a position
	duplicateMessage             // the argument is a position
	notice
	setCut      // the argument is 0 or 1
	toggle      // the link goes down or comes up; the argument is 1 if this end can notice that
	resetBelief // the argument is 1 if a bridge starts here, which takes the link to be up
)

// overflow stands in for a queue that passed the cap.
const overflow = 1<<32 - 1

func (sys *System) editQueue(q queue, e edit, argument uint32) uint32 {
	q.messages = append(make([]uint32, 0, len(q.messages)+1), q.messages...)
	switch e {
	case pushMessage:
		if !q.down {
			messages := sys.store.messages.all()
			q.messages = enqueue(q.messages, argument, sys.Scenario.Queue, func(m uint32) stream { return messages[m].stream })
		}
	case removeMessage:
		q.messages = slices.Delete(q.messages, int(argument), int(argument)+1)
	case duplicateMessage:
		q.messages = slices.Insert(q.messages, int(argument), q.messages[argument])
	case notice:
		q.unnoticed--
	case setCut:
		q.cut = argument == 1
	case toggle:
		q.messages, q.down, q.unnoticed = nil, !q.down, q.unnoticed+uint16(argument)
	case resetBelief:
		q.unnoticed = pick(q.down, uint16(argument), 0)
	}
	if len(q.messages) > sys.Scenario.queueCap() && (e == pushMessage || e == duplicateMessage) {
		return overflow
	}
	return sys.store.internQueue(q)
}
