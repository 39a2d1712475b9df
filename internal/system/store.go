package system

import (
	"encoding/binary"
	"errors"
	"sync"
	"sync/atomic"
	"unsafe"

	"github.com/loopfree/loopfree/internal/effect"
	"github.com/loopfree/loopfree/internal/plain"
)

// The widths of ids in a memo key: a bridge's state, a port index of 12 bits, and a message.
const (
	localBits   = 28
	messageBits = 24
)

// ErrTooManyValues says that a search met more distinct bridge states or messages than it can number.
var ErrTooManyValues = errors.New("more distinct bridge states or messages than can be numbered")

// interner numbers values by key. Its list only grows, so a copy of the slice stays valid.
type interner[K comparable, V any] struct {
	mutex  sync.RWMutex
	ids    map[K]uint32
	values []V
}

func (in *interner[K, V]) find(key K) (uint32, bool) {
	in.mutex.RLock()
	defer in.mutex.RUnlock()
	id, ok := in.ids[key]
	return id, ok
}

// add returns the key's id. The value is kept only if the key is new.
func (in *interner[K, V]) add(key K, value V) uint32 {
	in.mutex.Lock()
	defer in.mutex.Unlock()
	id, ok := in.ids[key]
	if !ok {
		if in.ids == nil {
			in.ids = map[K]uint32{}
		}
		id = uint32(len(in.values))
		in.ids[key], in.values = id, append(in.values, value)
	}
	return id
}

func (in *interner[K, V]) all() []V {
	in.mutex.RLock()
	defer in.mutex.RUnlock()
	return in.values
}

// store holds a system's interned values and its memo of the protocol's steps.
type store struct {
	locals      interner[string, local]
	views       interner[string, internedView]
	messages    interner[string, message]
	queues      interner[string, queue]
	controls    interner[control, control]
	transitions interner[uint64, transition]
	alterations interner[alteration, uint32]
	timers      interner[string, struct{}]
	// These are set once some bridge has written to stable storage, set a timer or made a choice.
	keeps, times, chooses atomic.Bool
	// pureForwards holds each forwardCall that has had all its runs.
	pureForwards sync.Map
	// occurrences, if set, is told of each new step and message.
	occurrences *Occurrences
}

// failed is the value of a bridge that is down and has kept nothing.
const failed = 0

// local is an interned node.
type local struct {
	*node
	bridge int
	appearance
}

type message struct {
	tagged
	stream stream
}

// transition is an interned reaction, or if the step chooses only the branches.
type transition struct {
	next uint32
	// cut is set if next is outside a constraint.
	cut      bool
	sends    []send
	branches *branches
}

type send struct {
	to      int32 // an end
	message uint32
}

func (st *store) init() {
	st.locals.add("", local{})
	st.views.add("", internedView{})
	st.internQueue(queue{})
}

// scratchKey is an encoding that is kept only if it turns out to be new.
type scratchKey struct{ bytes []byte }

var scratchKeys = sync.Pool{New: func() any { return new(scratchKey) }}

func newKey() *scratchKey {
	key := scratchKeys.Get().(*scratchKey)
	key.bytes = key.bytes[:0]
	return key
}

func (key *scratchKey) free() { scratchKeys.Put(key) }

// borrow returns the key for a lookup, without a copy.
func (key *scratchKey) borrow() string {
	return unsafe.String(unsafe.SliceData(key.bytes), len(key.bytes))
}

func (st *store) internMessage(m tagged) uint32 {
	key := newKey()
	defer key.free()
	key.bytes = plain.Append(key.bytes, m.body)
	for _, tag := range m.tags {
		key.bytes = binary.AppendUvarint(key.bytes, uint64(tag))
	}
	if m.via != nil {
		key.bytes = plain.Append(key.bytes, m.via)
	}
	if id, ok := st.messages.find(key.borrow()); ok {
		return id
	}
	st.occurrences.noteMessage(m.body)
	return st.messages.add(string(key.bytes), message{m, streamOf(m)})
}

func (st *store) internControl(c control) uint32 { return st.controls.add(c, c) }

// internNode runs the protocol's View so many times on a new node. A [Walk] leaves a single run until it is needed.
func (sys *System) internNode(bridge, runs int, n node) (id uint32, err error) {
	defer sys.guard(bridge, &err)
	key := newKey()
	defer key.free()
	key.bytes = plain.Append(binary.AppendUvarint(key.bytes, uint64(bridge)), n.state)
	for _, memory := range n.memory {
		key.bytes = plain.Append(key.bytes, memory)
	}
	if n.timers != nil || n.kept != nil || n.damage != nil {
		key.bytes = plain.Append(key.bytes, node{timers: n.timers, kept: n.kept, down: n.down, damage: n.damage})
	}
	if id, ok := sys.store.locals.find(key.borrow()); ok {
		return id, nil
	}
	l := local{node: new(n), bridge: bridge}
	if n.kept != nil {
		sys.store.keeps.Store(true)
	}
	if n.timers != nil {
		sys.store.times.Store(true)
	}
	if !n.down && (runs > 1 || !sys.walking) {
		l.appearance, err = sys.appearanceOf(bridge, runs, l.node)
		if err != nil {
			return 0, err
		}
	}
	id = sys.store.locals.add(string(key.bytes), l)
	return id, pick(id >= 1<<localBits, ErrTooManyValues, nil)
}

// internReaction runs a step, and returns the choices that it made too.
func (sys *System) internReaction(bridge int, from *node, in input) (_ transition, _ []effect.Choice, err error) {
	defer sys.guard(bridge, &err) // An unchecked step's messages have not been looked at yet.
	runs := sys.runs()
	r, err := sys.reactChecked(bridge, runs, from, in)
	if err != nil {
		return transition{}, nil, err
	}
	sys.store.occurrences.noteStep(from, in, r.choices)
	t := transition{sends: make([]send, len(r.sent)), cut: sys.brokenConstraint(r.next.state) >= 0}
	for i, envelope := range r.sent {
		id := sys.store.internMessage(envelope.Message)
		if id >= firstEventCode {
			return t, nil, ErrTooManyValues
		}
		t.sends[i] = send{int32(sys.Ends[sys.EndAt(bridge, envelope.Port)].Peer), id}
	}
	t.next, err = sys.internNode(bridge, runs, r.next)
	return t, r.choices, err
}
