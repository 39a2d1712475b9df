package system

import (
	"hash/maphash"
	"slices"

	"github.com/loopfree/loopfree/internal/plain"
)

// Renew forgets every interned value but those of the first state and the present one. The walk
// goes on as it would have.
func (w *Walk) Renew() error {
	w.LastUnsettled() // Its moves are of the old values.
	if err := w.Fault(); err != nil {
		return err
	}
	old := w.runner
	sys, err := old.sys.Copy()
	if err != nil {
		return err
	}
	sys.walking = true
	state, err := sys.adopt(old, w.state)
	if err != nil {
		return err
	}
	w.runner, w.state, w.known, w.prints = sys.NewRunner(), state, slices.Clone(state), fingerprints{}
	w.rounds = roundMemo{byState: map[string]rememberedRound{}, written: make([]bool, len(state))}
	return nil
}

// Copy returns the same system with no interned values but those of its first state. What a search
// interns there is freed with the copy.
func (sys *System) Copy() (_ *System, err error) {
	copied := &System{
		Setup: sys.Setup, Wiring: sys.Wiring, Slice: sys.Slice, startViews: sys.startViews, midway: sys.midway, machines: sys.machines,
		linkMayFail: sys.linkMayFail, bridgeMayFail: sys.bridgeMayFail, namedLinks: sys.namedLinks, namedBridges: sys.namedBridges,
		unplugged: sys.unplugged, mishaps: sys.mishaps, named: sys.named, unheard: sys.unheard,
		constraints: sys.constraints, pureCalls: sys.pureCalls, walking: sys.walking,
	}
	copied.store.init()
	copied.store.occurrences = sys.store.occurrences
	copied.start, err = copied.adopt(&Runner{sys: sys}, sys.start)
	return copied, err
}

// adopt interns a state of another copy of the system.
func (sys *System) adopt(from *Runner, s State) (_ State, err error) {
	adopted, messages := make(State, len(s)), from.sys.store.messages.all()
	for end := range sys.Ends {
		q := *from.queue(s[end])
		q.messages = slices.Clone(q.messages)
		for i, id := range q.messages {
			q.messages[i] = sys.store.internMessage(messages[id].tagged)
		}
		adopted[end] = sys.store.internQueue(q)
	}
	for bridge := range sys.Bridges {
		if slot := sys.BridgeSlot(bridge); s[slot] != failed {
			adopted[slot], err = sys.internNode(bridge, 1, *from.local(s[slot]).node)
			if err != nil {
				return nil, err
			}
		}
	}
	adopted[sys.ControlSlot()] = sys.store.internControl(*from.control(s))
	return adopted, nil
}

// NewSteps counts the protocol's steps that the walk has had to run since it was last renewed.
func (w *Walk) NewSteps() int { return len(w.runner.sys.store.transitions.all()) }

// Footprint estimates the bytes that [Walk.Renew] would free.
func (w *Walk) Footprint() uint64 {
	// A bridge's state is kept as a value and a key, and so are up to four parts of its view.
	const perLocal, copiesOfLocal, perMessage, copiesOfMessage, perQueue, perTransition = 700, 8, 200, 3, 200, 150
	st := &w.runner.sys.store
	size := func(value any) int { return len(plain.Append(w.prints.buffer[:0], value)) }
	locals, messages := st.locals.all(), st.messages.all()
	bytes := w.rounds.bytes + len(st.queues.all())*perQueue + len(st.transitions.all())*perTransition +
		sampled(locals, func(l local) int { return perLocal + copiesOfLocal*size(l.node) }) +
		sampled(messages, func(m message) int { return perMessage + copiesOfMessage*size(m.tagged) })
	return uint64(bytes)
}

// sampled estimates a sum from a few of its terms.
func sampled[T any](values []T, term func(T) int) (sum int) {
	const samples = 16
	stride := len(values)/samples + 1
	for i := stride / 2; i < len(values); i += stride {
		sum += term(values[i]) * stride
	}
	return sum
}

// fingerprints holds, by id, hashes of what the values are. Zero is one not yet worked out.
type fingerprints struct {
	locals, queues, messages, controls []uint64
	buffer                             []byte
}

func (f *fingerprints) remember(table *[]uint64, id uint32, value func() any) uint64 {
	if int(id) >= len(*table) {
		*table = append(*table, make([]uint64, int(id)+1-len(*table))...)
	}
	if (*table)[id] == 0 {
		v := value()
		f.buffer = plain.Append(f.buffer[:0], v)
		(*table)[id] = maphash.Bytes(hashSeed, f.buffer) | 1
	}
	return (*table)[id]
}

// Fingerprint hashes the present state. Within one process equal states have equal fingerprints,
// whatever was renewed between them.
func (w *Walk) Fingerprint() uint64 {
	r, f := w.runner, &w.prints
	sum := f.remember(&f.controls, w.state[len(w.state)-1], func() any { return *r.control(w.state) })
	add := func(hash uint64) {
		sum = (sum ^ hash) * 0x9E3779B97F4A7C15
		sum ^= sum >> 32
	}
	for _, id := range w.state[:len(r.sys.Ends)] {
		if id == 0 {
			sum += 0xD1B54A32D192ED03
		} else {
			add(w.queueFingerprint(id))
		}
	}
	for bridge := range r.sys.Bridges {
		add(w.bridgeFingerprint(bridge))
	}
	return sum
}

func (w *Walk) queueFingerprint(id uint32) uint64 {
	f := &w.prints
	return f.remember(&f.queues, id, func() any {
		q := w.runner.queue(id)
		parts := []uint64{uint64(q.unnoticed), uint64(bit(q.down)), uint64(bit(q.cut))}
		for _, m := range q.messages {
			parts = append(parts, f.remember(&f.messages, m, func() any { return w.runner.sys.store.messages.all()[m].tagged }))
		}
		return parts
	})
}

func (w *Walk) bridgeFingerprint(bridge int) uint64 {
	f, id := &w.prints, w.state[w.System().BridgeSlot(bridge)]
	if int(id) < len(f.locals) && f.locals[id] != 0 {
		return f.locals[id]
	}
	return f.remember(&f.locals, id, func() any { return w.runner.local(id).node })
}
