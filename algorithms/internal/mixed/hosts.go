package mixed

import (
	"slices"

	"github.com/loopfree/loopfree/model"
)

// stepHost moves a host to the lowest port that works, and has it send once in every round.
func (st *step) stepHost(e model.Event[any]) {
	plug := st.next.plug(st.bridge)
	switch i := st.bridge.Index(e.Port); e.Kind {
	case model.LinkDown, model.LinkUp:
		st.next.sides = slices.Clone(st.next.sides)
		st.next.sides[i] = down
		if e.Kind == model.LinkUp {
			st.next.sides[i] = st.firstGuess(i)
		}
		st.next.moved = st.next.moved || st.next.plug(st.bridge) != plug
	case model.Hello:
		if plug != model.NoPort && (!st.next.moved || !st.silentMoves) {
			st.speak(plug)
		}
	case model.Receive:
		if m, ok := e.Message.(bare); ok && e.Port == plug && m.source != st.bridge.ID {
			st.hear(plug, m)
		}
	}
}

// speak asks for each host that this one has heard of. If there is none it only makes itself known.
func (st *step) speak(plug model.Port) {
	if len(st.next.peers) == 0 {
		st.out.Send(plug, bare{source: st.bridge.ID})
	}
	for _, peer := range st.next.peers {
		st.out.Send(plug, bare{st.bridge.ID, request, peer})
	}
}

// hear replies to a request for this host. That begins a conversation, so a silent host speaks from then on.
func (st *step) hear(plug model.Port, m bare) {
	if i, known := slices.BinarySearch(st.next.peers, m.source); !known {
		st.next.peers = slices.Insert(slices.Clone(st.next.peers), i, m.source)
	}
	if m.kind == request && m.peer == st.bridge.ID {
		st.next.moved = false
		st.out.Send(plug, bare{st.bridge.ID, reply, m.source})
	}
}

// plug returns the port that a host uses, or [model.NoPort].
func (s *State) plug(b model.Bridge) model.Port {
	if i := slices.IndexFunc(s.sides, func(s side) bool { return s != down }); i >= 0 {
		return b.Ports[i].Port
	}
	return model.NoPort
}
