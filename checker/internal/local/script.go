package local

import (
	"fmt"
	"maps"
	"slices"

	"github.com/loopfree/loopfree/internal/system"
)

// script is a sequence of failures and repairs, as the bridges see it.
type script struct {
	// before and after hold the budgets and what is broken. Their queues are empty, and of a
	// bridge's slot it matters only whether that has failed.
	before, after system.State
	faults        []system.Action
	// lives has, by bridge, an entry for the start and one more for each death and restart.
	lives map[int][]life
	// toggles counts, by link, how often it goes down or comes up.
	toggles map[int]int
}

// life is a stretch in which a bridge is running, or is not.
type life struct {
	// born and greetings are the bridge's first value and messages. The first life has neither.
	born      uint32
	greetings []system.Input
	alive     bool
	// By port: how many notices the bridge is given, and the link's toggles up to the last of them.
	notices []byte
	toggles []int
}

// livesOf returns the lives of any bridge, touched by the script or not.
func (e *engine) livesOf(s *script, bridge int) []life {
	if lives, touched := s.lives[bridge]; touched {
		return lives
	}
	return []life{e.lifeAt(s.before, nil, bridge)}
}

func (e *engine) lifeAt(damage system.State, toggles map[int]int, bridge int) life {
	first, limit := e.sys.EndsOf(bridge)
	l := life{alive: e.runner.View(damage[e.sys.BridgeSlot(bridge)]) != nil, notices: make([]byte, limit-first)}
	for end := first; end < limit; end++ {
		l.toggles = append(l.toggles, toggles[e.sys.Ends[end].Link])
	}
	return l
}

// scripts lists all that can strike after some damage. The empty script is first.
func (e *engine) scripts(damage system.State) []*script {
	found, seen := []*script{{before: damage, after: damage}}, map[string]bool{}
	for i := 0; i < len(found); i++ {
		for _, a := range e.runner.Enabled(found[i].after, nil) {
			if a.Kind < system.FailLink || a.Kind > system.RepairBridge {
				continue
			}
			longer := e.extend(found[i], a)
			if key := fmt.Sprint(longer.after, longer.lives, longer.toggles); !seen[key] {
				seen[key], found = true, append(found, longer)
			}
		}
	}
	return found
}

// extend learns what one more failure or repair does from the network's own rules.
func (e *engine) extend(s *script, a system.Action) *script {
	const scriptWork, mostNotices = 20 * stateWork, 255
	e.spend(scriptWork)
	next := &script{before: s.before, after: slices.Clone(s.after), lives: map[int][]life{}, toggles: map[int]int{}}
	next.faults = append(slices.Clone(s.faults), a)
	maps.Copy(next.lives, s.lives)
	maps.Copy(next.toggles, s.toggles)
	e.must(e.runner.Do(next.after, a))
	for link := range e.sys.Topology.Links {
		if slot := e.sys.QueueSlot(e.sys.LinkEnds(link)[0]); e.runner.Working(next.after[slot]) != e.runner.Working(s.after[slot]) {
			next.toggles[link]++
		}
	}
	latest := func(bridge int) *life {
		lives := slices.Clone(e.livesOf(next, bridge))
		l := &lives[len(lives)-1]
		next.lives[bridge], l.notices, l.toggles = lives, slices.Clone(l.notices), slices.Clone(l.toggles)
		return l
	}
	if bridge := int(a.At); a.Kind == system.FailBridge || a.Kind == system.RepairBridge {
		l := e.lifeAt(next.after, next.toggles, bridge)
		l.born = next.after[e.sys.BridgeSlot(bridge)]
		next.lives[bridge] = append(slices.Clone(e.livesOf(s, bridge)), l)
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
			sender.greetings = slices.Concat(sender.greetings, messages)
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
		if in, s[slot] = e.pieces.Take(s[slot], offers[0]); offers[0].Kind == system.Notice {
			notices++
		} else {
			messages = append(messages, in)
		}
	}
}
