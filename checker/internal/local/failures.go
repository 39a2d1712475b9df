package local

import (
	"fmt"
	"maps"
	"slices"

	"github.com/loopfree/loopfree/internal/system"
)

// failureSequence is a sequence of failures, repairs and mishaps, as the bridges see it.
type failureSequence struct {
	// before and after hold the budgets and what is broken. Their queues are empty, and of a
	// bridge's slot it matters only whether that has failed.
	before, after system.State
	actions       []system.Action
	// epochs has, by bridge, an entry for the start and one more for each failure and restart.
	epochs map[int][]epoch
	// toggles counts, by link, how often it goes down or comes up.
	toggles map[int]int
}

// epoch is a period in which a bridge is running, or is not.
type epoch struct {
	// firstValue and firstMessages are the bridge's first value and messages. The first epoch has neither.
	firstValue    uint32
	firstMessages []system.Input
	alive         bool
	// By port: how many notices the bridge is given, and the link's toggles up to the last of them.
	// After the ports' notices comes a 1 for each of [system.MishapsAt] that strikes.
	notices []byte
	toggles []int
}

// epochsOf returns the epochs of any bridge, touched by the failure sequence or not.
func (e *engine) epochsOf(s *failureSequence, bridge int) []epoch {
	if epochs, touched := s.epochs[bridge]; touched {
		return epochs
	}
	return []epoch{e.epochAt(s.before, nil, bridge)}
}

func (e *engine) epochAt(base system.State, toggles map[int]int, bridge int) epoch {
	first, limit := e.sys.EndsOf(bridge)
	l := epoch{alive: e.runner.View(base[e.sys.BridgeSlot(bridge)]) != nil, notices: make([]byte, limit-first+len(system.MishapsAt(e.sys, bridge)))}
	for end := first; end < limit; end++ {
		l.toggles = append(l.toggles, toggles[e.sys.Ends[end].Link])
	}
	return l
}

// failureSequences lists those that the budgets allow from a state. The empty one is first.
func (e *engine) failureSequences(base system.State) []*failureSequence {
	found, seen := []*failureSequence{{before: base, after: base}}, map[string]bool{}
	for i := 0; i < len(found); i++ {
		for _, a := range e.runner.Enabled(found[i].after, nil) {
			if !system.Breaks(a.Kind) {
				continue
			}
			longer := e.extend(found[i], a)
			if key := fmt.Sprint(longer.after, longer.epochs, longer.toggles); !seen[key] {
				seen[key], found = true, append(found, longer)
			}
		}
	}
	return found
}

// extend learns what one more failure, repair or mishap does from the network's own rules.
func (e *engine) extend(s *failureSequence, a system.Action) *failureSequence {
	const sequenceWork, mostNotices = 20 * stateWork, 255
	e.spend(sequenceWork)
	next := &failureSequence{before: s.before, after: slices.Clone(s.after), epochs: map[int][]epoch{}, toggles: map[int]int{}}
	next.actions = append(slices.Clone(s.actions), a)
	maps.Copy(next.epochs, s.epochs)
	maps.Copy(next.toggles, s.toggles)
	latest := func(bridge int) *epoch {
		epochs := slices.Clone(e.epochsOf(next, bridge))
		l := &epochs[len(epochs)-1]
		next.epochs[bridge], l.notices, l.toggles = epochs, slices.Clone(l.notices), slices.Clone(l.toggles)
		return l
	}
	if in, _ := system.InputOf(a); a.Kind == system.Mishap {
		next.after[e.sys.ControlSlot()] = e.pieces.Paid(s.after, a)
		latest(in.Bridge).notices[len(e.sys.Bridges[in.Bridge].Ports)+slices.Index(system.MishapsAt(e.sys, in.Bridge), in)] = 1
		return next
	}
	e.giveUpOnError(e.runner.Do(next.after, a))
	for link := range e.sys.Topology.Links {
		if slot := e.sys.QueueSlot(e.sys.LinkEnds(link)[0]); e.runner.Working(next.after[slot]) != e.runner.Working(s.after[slot]) {
			next.toggles[link]++
		}
	}
	if a.Kind == system.FailBridge || a.Kind == system.RepairBridge {
		bridge := int(a.At)
		l := e.epochAt(next.after, next.toggles, bridge)
		l.firstValue = next.after[e.sys.BridgeSlot(bridge)]
		next.epochs[bridge] = append(slices.Clone(e.epochsOf(s, bridge)), l)
	}
	for end, at := range e.sys.Ends {
		slot := e.sys.QueueSlot(end)
		if next.after[slot] == s.after[slot] {
			continue
		}
		notices, messages := e.drain(next.after, end)
		first, _ := e.sys.EndsOf(at.Bridge)
		l := latest(at.Bridge)
		if int(l.notices[end-first])+notices > mostNotices {
			e.giveUp("a link fails too often")
		}
		l.notices[end-first] += byte(notices)
		l.toggles[end-first] = next.toggles[at.Link]
		if len(messages) > 0 { // Only a bridge that restarts sends anything.
			sender := latest(int(a.At))
			sender.firstMessages = slices.Concat(sender.firstMessages, messages)
		}
	}
	return next
}

// drain empties the queue at an end, and returns what was in it.
func (e *engine) drain(s system.State, end int) (notices int, messages []system.Input) {
	for slot := e.sys.QueueSlot(end); ; {
		offers := e.pieces.Offers(end, s[slot])
		if len(offers) == 0 {
			return notices, messages
		}
		var in system.Input
		in, s[slot] = e.pieces.Take(s[slot], offers[0])
		if offers[0].Kind == system.Notice {
			notices++
		} else {
			messages = append(messages, in)
		}
	}
}
