package convergence

import (
	"cmp"
	"container/heap"
	"slices"
	"time"
)

// happening is a kind of entry in the agenda.
type happening uint8

const (
	arrival    happening = iota // a message reaches an end
	detection                   // an end notices that its link is down
	finish                      // a bridge has handled the first event in its inbox
	firstHello                  // a bridge's first round begins
	newRound                    // a bridge's round ends, and its next begins
	newSecond                   // a bridge's counts of sent messages fall
)

// entry is something that is due to happen.
type entry struct {
	at time.Duration
	// order makes entries of one instant happen as they were planned, which keeps a link's order.
	order int
	what  happening
	// where is an end for an arrival or a detection, and else a bridge.
	where int
	message
}

func compareEntries(a, b entry) int { return cmp.Or(cmp.Compare(a.at, b.at), a.order-b.order) }

// agenda is a heap of entries, with the clock. The failure is at time 0.
type agenda struct {
	entries []entry
	now     time.Duration
	planned int
}

func (a *agenda) Len() int           { return len(a.entries) }
func (a *agenda) Less(i, j int) bool { return compareEntries(a.entries[i], a.entries[j]) < 0 }
func (a *agenda) Swap(i, j int)      { a.entries[i], a.entries[j] = a.entries[j], a.entries[i] }
func (a *agenda) Push(e any)         { a.entries = append(a.entries, e.(entry)) }

func (a *agenda) Pop() any {
	last := a.entries[a.Len()-1]
	a.entries = a.entries[:a.Len()-1]
	return last
}

func (a *agenda) plan(after time.Duration, e entry) {
	a.planned++
	e.at, e.order = a.now+after, a.planned
	heap.Push(a, e)
}

// next takes the first entry that is due before a time. The clock moves to it, or else to that time.
func (a *agenda) next(before time.Duration) (e entry, ok bool) {
	if a.Len() == 0 || a.entries[0].at >= before {
		a.now = before
		return e, false
	}
	e = heap.Pop(a).(entry)
	a.now = e.at
	return e, true
}

// dueNow reports whether more is to happen at this instant.
func (a *agenda) dueNow() bool { return a.Len() > 0 && a.entries[0].at == a.now }

// ahead returns the entries in a form that is the same whenever the same is to come.
func (a *agenda) ahead() []entry {
	entries := slices.SortedFunc(slices.Values(a.entries), compareEntries)
	for i := range entries {
		entries[i].at -= a.now
		entries[i].order = 0
	}
	return entries
}
