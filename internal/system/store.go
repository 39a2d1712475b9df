package system

import (
	"errors"
	"sync"

	"github.com/loopfree/loopfree/internal/plain"
	"github.com/loopfree/loopfree/model"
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
	views       interner[string, *model.View]
	messages    interner[string, message]
	queues      interner[string, queue]
	controls    interner[control, control]
	transitions interner[uint64, transition]
	// pureForwards holds each forwardCall that has had all its runs.
	pureForwards sync.Map
}

// failed is the value of a bridge that is down.
const failed = 0

// local is an interned node. Equal ids of a part of its view mean equal parts at the same bridge.
type local struct {
	*node
	bridge                     int
	view                       *model.View
	viewID, settledID, planeID uint32
	observedID                 uint32 // the view with the observers' memory
}

type message struct {
	tagged
	stream stream
}

// transition is an interned reaction.
type transition struct {
	next  uint32
	sends []send
}

type send struct {
	to      int32 // an end
	message uint32
}

func (st *store) init() {
	st.locals.add("", local{})
	st.views.add("", nil)
	st.internQueue(queue{})
}

func (st *store) internMessage(m tagged) uint32 {
	return st.messages.add(plain.Key(m), message{m, streamOf(m.body)})
}

func (st *store) internControl(c control) uint32 { return st.controls.add(c, c) }

func (sys *System) internNode(bridge int, n node) (id uint32, err error) {
	defer sys.guard(bridge, &err)
	type placed struct {
		bridge int
		value  any
	}
	st, key := &sys.store, plain.Key(placed{bridge, n})
	if id, ok := st.locals.find(key); ok {
		return id, nil
	}
	view, err := sys.viewChecked(bridge, n.state)
	if err != nil {
		return 0, err
	}
	number := func(view *model.View) uint32 { return st.views.add(plain.Key(placed{bridge, view}), view) }
	l := local{node: &n, bridge: bridge, viewID: number(view)}
	settled := settledPart(view)
	l.settledID = number(&settled)
	l.planeID = number(&model.View{Plane: view.Plane, Address: view.Address, Gateway: view.Gateway, Limit: view.Limit})
	l.view, l.observedID = st.views.all()[l.viewID], l.viewID
	if len(n.memory) > 0 {
		l.observedID = st.views.add(plain.Key(placed{int(l.viewID), n.memory}), l.view)
	}
	return st.locals.add(key, l), nil
}

// internReaction runs a step that the memo does not have.
func (sys *System) internReaction(bridge int, from *node, in input) (_ transition, err error) {
	defer sys.guard(bridge, &err) // An unchecked step's messages have not been looked at yet.
	r, err := sys.reactChecked(bridge, sys.runs(), from, in)
	if err != nil {
		return transition{}, err
	}
	t := transition{sends: make([]send, len(r.sent))}
	for i, envelope := range r.sent {
		id := sys.store.internMessage(envelope.Message)
		if id >= firstEventCode {
			return t, ErrTooManyValues
		}
		t.sends[i] = send{int32(sys.Ends[sys.EndAt(bridge, envelope.Port)].Peer), id}
	}
	t.next, err = sys.internNode(bridge, r.next)
	if t.next >= 1<<localBits {
		return t, ErrTooManyValues
	}
	return t, err
}
