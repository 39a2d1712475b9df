package system

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
)

// Interned counts the distinct states of bridges and contents of queues that a system has met. A nil one has none.
func (sys *System) Interned() int {
	if sys == nil {
		return 0
	}
	return len(sys.store.locals.all()) + len(sys.store.queues.all())
}

// Survey says which fields of states, which queues and which fields of messages took the most distinct values
// in the search of a system. It looks at a sample of a few thousand of each, and returns nil if the context ends.
func Survey(ctx context.Context, sys *System) []Variety {
	const fields, queues, messageFields = 5, 3, 2
	first := func(n int, all []Variety) []Variety { return all[:min(n, len(all))] }
	ofQueues := first(queues, sys.surveyQueues(ctx))
	// With only the samples in hand, the collector can have the rest. The search may have run out of memory.
	w, locals, messages := sys.Wiring, drawSample(sys.store.locals.all()), drawSample(sys.store.messages.all())
	busiestFirst(locals.values)
	ofStates := locals.survey(ctx, w, func(c *census, l local) {
		if l.node != nil && !l.down {
			c.addNode(l.bridge, l.node, nil)
		}
	})
	ofMessages := messages.survey(ctx, w, func(c *census, m message) { c.addMessage(m.body) })
	if ctx.Err() != nil {
		return nil
	}
	return slices.Concat(first(fields, ofStates), ofQueues, first(messageFields, ofMessages))
}

// busiestFirst moves the states of the few bridges that have most to the front. If states are large, a
// census is full before it has two of every bridge.
func busiestFirst(locals []local) {
	const few = 4
	states := map[int]int{}
	for _, l := range locals {
		states[l.bridge]++
	}
	bridges := slices.SortedFunc(maps.Keys(states), func(a, b int) int { return cmp.Or(states[b]-states[a], a-b) })
	rank := func(l local) int { return pick(slices.Contains(bridges[:min(few, len(bridges))], l.bridge), 0, 1) }
	slices.SortStableFunc(locals, func(a, b local) int { return rank(a) - rank(b) })
}

// drawn is some of a list's values, in a random order.
type drawn[T any] struct {
	values  []T
	partial bool
}

// drawSample takes one value from each stretch. A fixed stride could keep in step with the bridges' turns.
func drawSample[T any](all []T) drawn[T] {
	const most = 10_000
	random, n := rand.New(rand.NewPCG(1, 1)), min(most, len(all)) //nolint:gosec // It is to be the same each time.
	d := drawn[T]{values: make([]T, n), partial: n < len(all)}
	for i := range d.values {
		from, to := int64(i)*int64(len(all))/int64(n), int64(i+1)*int64(len(all))/int64(n)
		d.values[i] = all[from+random.Int64N(to-from)]
	}
	random.Shuffle(n, func(i, j int) { d.values[i], d.values[j] = d.values[j], d.values[i] })
	return d
}

func (d drawn[T]) survey(ctx context.Context, w *Wiring, add func(*census, T)) []Variety {
	c, left := w.newCensus(), d.values
	for ; len(left) > 0 && !c.full() && ctx.Err() == nil; left = left[1:] {
		add(c, left[0])
	}
	all := c.varying(nil)
	for i := range all {
		all[i].Sampled = d.partial || len(left) > 0
	}
	return all
}

// surveyQueues counts contents for each end to which all their messages were sent. Contents are interned for
// all ends together, and the engines keep no more than that.
func (sys *System) surveyQueues(ctx context.Context) []Variety {
	queues := sys.store.queues.all()
	contents, longest := drawSample(queues), queues[0]
	for _, q := range queues {
		longest = pick(len(q.messages) > len(longest.messages), q, longest)
	}
	contents.values = append(contents.values, longest)
	sentTo := sys.receivers(ctx, contents.values)
	counts, seen := make([]Variety, len(sys.Ends)), map[string]bool{}
	for _, q := range contents.values {
		key := State(q.messages).Key()
		if len(q.messages) == 0 || seen[key] {
			continue
		}
		seen[key] = true
		for _, end := range sentTo[q.messages[0]] {
			if !slices.ContainsFunc(q.messages, func(m uint32) bool { return !slices.Contains(sentTo[m], end) }) {
				counts[end].Values++
				counts[end].Longest = max(counts[end].Longest, len(q.messages))
			}
		}
	}
	for end := range counts {
		from, v := sys.Ends[sys.Ends[end].Peer], &counts[end]
		v.Kind, v.Sampled = OfQueue, contents.partial
		v.Name = fmt.Sprintf("from %s (port %d) to %s", sys.Name(from.Bridge), from.Port, sys.Name(sys.Ends[end].Bridge))
	}
	// A queue that reached its cap is why the search is unfinished, however few its contents.
	atCap := func(v Variety) int { return pick(v.Longest >= sys.Scenario.queueCap(), 1, 0) }
	counts = slices.DeleteFunc(counts, func(v Variety) bool { return v.Values < 2 && atCap(v) == 0 })
	slices.SortStableFunc(mostValuesFirst(counts), func(a, b Variety) int { return atCap(b) - atCap(a) })
	return counts
}

// receivers lists, for each message in some queues, the ends to which the start or a memoised step sends it.
func (sys *System) receivers(ctx context.Context, queues []queue) map[uint32][]int32 {
	sentTo, wanted := map[uint32][]int32{}, make([]bool, len(sys.store.messages.all()))
	for _, q := range queues {
		for _, m := range q.messages {
			wanted[m] = true
		}
	}
	note := func(s send) {
		if wanted[s.message] && !slices.Contains(sentTo[s.message], s.to) {
			sentTo[s.message] = append(sentTo[s.message], s.to)
		}
	}
	for end := range sys.Ends {
		for _, m := range sys.store.queues.all()[sys.start[end]].messages {
			note(send{int32(end), m})
		}
	}
	for some := range slices.Chunk(sys.store.transitions.all(), 1<<16) {
		for i := 0; i < len(some) && (i > 0 || ctx.Err() == nil); i++ {
			for n := range some[i].outcomes() {
				for _, s := range some[i].outcome(uint8(n)).sends {
					note(s)
				}
			}
		}
	}
	return sentTo
}
