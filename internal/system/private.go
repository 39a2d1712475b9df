package system

import (
	"fmt"
	"reflect"

	"github.com/loopfree/loopfree/internal/plain"
	"github.com/loopfree/loopfree/model"
)

// IsPrivate reports whether a lens shows more than views.
func IsPrivate(lens Lens) bool { return lens == PrivateStates || lens == StatesAndMessages }

// StateOf returns a bridge's private state, or false if the bridge has failed or runs no protocol.
func StateOf[S any](s *Snapshot, bridge int) (state S, alive bool) {
	if !IsPrivate(s.lens) {
		panic("a property that reads states needs the lens PrivateStates or StatesAndMessages")
	}
	n := s.source.store.locals.all()[s.values[s.source.BridgeSlot(bridge)]].node
	if s.Views[bridge] == nil || !s.source.runsProtocol(bridge, n) {
		return state, false
	}
	return typed[S]("state", n.state), true
}

// MessagesTo returns the messages on their way to an end, the next one first.
func MessagesTo[M any](s *Snapshot, end int) (messages []M) {
	if s.lens != StatesAndMessages {
		panic("a property that reads messages needs the lens StatesAndMessages")
	}
	st := &s.source.store
	for _, id := range st.queues.all()[s.values[s.source.QueueSlot(end)]].messages {
		messages = append(messages, typed[M]("message", st.messages.all()[id].body))
	}
	return messages
}

// typed does not pass over a value of another type, since the property would then hold unchecked.
func typed[T any](noun string, value any) T {
	t, ok := value.(T)
	if !ok && value != nil {
		panic(fmt.Sprintf("it asks for a %s of type %v, and the protocol's is %T", noun, reflect.TypeFor[T](), value))
	}
	return t
}

// privateChanges says what a step did to a bridge's state, its stable storage and its timers.
func (w *Wiring) privateChanges(prefix string, before, after *node) (changes []Difference) {
	note := func(whole, within string) func(path, from, to string) {
		return func(path, from, to string) {
			what := pick(path == "" || path[0] == '[', whole, within) + path
			changes = append(changes, Difference{prefix + what, from, to})
		}
	}
	speller := w.speller()
	if before.damaged().Unmanaged == after.damaged().Unmanaged { // Else a whole state has come or gone.
		speller.Diff(before.state, after.state, note(wholeState, ""))
	}
	speller.Diff(before.kept, after.kept, note("kept", "kept."))
	return changes
}

// timerChanges says which timers a step set, and which it stopped.
func (w *Wiring) timerChanges(before, after []timer) (changes []Difference) {
	left := func(timers []timer, wanted timer) string {
		for _, t := range timers {
			if t.is(wanted.name, wanted.about) {
				return t.left.String()
			}
		}
		return ""
	}
	for _, t := range before {
		if left(after, t) == "" {
			changes = append(changes, Difference{What: "timer " + w.timerName(t), From: t.left.String()})
		}
	}
	for _, t := range after {
		if was := left(before, t); was != t.left.String() {
			changes = append(changes, Difference{"timer " + w.timerName(t), was, t.left.String()})
		}
	}
	return changes
}

// Spell puts plain data into words, with bridges by their names.
func (w *Wiring) Spell(value any) string { return w.speller().Spell(value) }

func (w *Wiring) speller() plain.Speller {
	return func(value any) (string, bool) {
		switch value := value.(type) {
		case model.BridgeID:
			return pick(value == 0 && !w.has(0), "none", w.NameOf(value)), true
		case model.Address:
			return pick(value.Valid(), value.String(), "none"), true
		}
		return "", false
	}
}

func (w *Wiring) has(id model.BridgeID) bool {
	bridge, ok := w.Find(id)
	return ok && w.Bridges[bridge].ID == id
}
