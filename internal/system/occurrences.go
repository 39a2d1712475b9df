package system

import (
	"slices"
	"strings"
	"sync/atomic"
	"unicode"
	"unicode/utf8"

	"github.com/loopfree/loopfree/internal/effect"
	"github.com/loopfree/loopfree/model"
)

// Occurrences notes which kinds of event, choice and message come up. It looks only at steps and messages
// that are new to a memo, so it costs nothing for each state. It is safe for concurrent use.
type Occurrences struct {
	info   *model.Info
	wiring *Wiring
	// Each list says, by place in a list of names, which have occurred.
	common, timers, events, choices, messages []atomic.Bool
}

// commonEvents are those of every protocol. A restart takes the place of [model.Receive].
var commonEvents = []string{
	model.Receive: "restart", model.LinkDown: "link-down", model.LinkUp: "link-up", model.Hello: "hello", model.Tick: "tick",
}

// NewOccurrences returns a record in which nothing has occurred.
func (sys *System) NewOccurrences() *Occurrences {
	info := &sys.Machine.Info
	flags := func(names []string) []atomic.Bool { return make([]atomic.Bool, len(names)) }
	return &Occurrences{info, sys.Wiring, flags(commonEvents), flags(info.Timers), flags(info.Events), flags(info.Choices), flags(info.Messages)}
}

// ReportTo has a system that has taken no step, and its later copies, note what occurs in them.
func (sys *System) ReportTo(o *Occurrences) {
	sys.store.occurrences = o
	for _, m := range sys.store.messages.all() {
		o.noteMessage(m.body)
	}
}

func (o *Occurrences) noteStep(from *node, in input, choices []effect.Choice) {
	switch {
	case o == nil:
		return
	case from == nil || from.down:
		o.common[model.Receive].Store(true)
	case in.kind == model.Timeout:
		o.timers[slices.Index(o.info.Timers, from.timers[in.position].name)].Store(true)
	case in.kind == model.Command:
		o.events[in.position].Store(true)
	case in.kind != model.Receive && in.kind != strike:
		o.common[in.kind].Store(true)
	}
	for _, choice := range choices {
		o.choices[slices.Index(o.info.Choices, choice.Name)].Store(true)
	}
}

func (o *Occurrences) noteMessage(body any) {
	if o == nil {
		return
	}
	var text string
	for i, kind := range o.info.Messages {
		if o.messages[i].Load() {
			continue
		}
		if text == "" {
			text = o.wiring.describe(body)
		}
		if hasWords(text, kind) {
			o.messages[i].Store(true)
		}
	}
}

// hasWords reports whether some words occur in a text, and not merely as part of longer ones.
func hasWords(text, words string) bool {
	inWord := func(r rune, _ int) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) || r == '_' }
	for at := 0; ; at++ {
		skipped := strings.Index(text[at:], words)
		if skipped < 0 {
			return false
		}
		at += skipped
		if !inWord(utf8.DecodeLastRuneInString(text[:at])) && !inWord(utf8.DecodeRuneInString(text[at+len(words):])) {
			return true
		}
	}
}

// Missing names the kinds that have not occurred, as in "link-up", "timer hold" and "message reply".
func (o *Occurrences) Missing() (names []string) {
	add := func(noun string, kinds []string, occurred []atomic.Bool) {
		for i, kind := range kinds {
			if !occurred[i].Load() {
				names = append(names, noun+kind)
			}
		}
	}
	add("", commonEvents, o.common)
	add("timer ", o.info.Timers, o.timers)
	add("event ", o.info.Events, o.events)
	add("choice ", o.info.Choices, o.choices)
	add("message ", o.info.Messages, o.messages)
	return names
}

// InBoth returns the names that two lists of [Occurrences.Missing] share.
func InBoth(a, b []string) []string {
	return slices.DeleteFunc(slices.Clone(a), func(name string) bool { return !slices.Contains(b, name) })
}
