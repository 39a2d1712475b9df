package system

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/loopfree/loopfree/model"
)

// runs is [System.runs] for a simulation's next step or view, which may be one that is always checked.
// A slice runs the code of the whole system, which has converged first.
func (sim *simulation) runs(always bool) int {
	whole := sim.sys.Slice == nil
	switch {
	case always || sim.sys.live != nil || whole && sim.sys.mayUseMapOrder() && sim.sys.checkedBytes.Load() < checkedInSimulation:
		return sim.sys.runs()
	case whole && len(sim.nodes) <= largestRunTwice:
		return 2
	}
	return 1
}

// step gives a bridge an event, and queues what it sends.
func (sim *simulation) step(ctx context.Context, bridge int, in input) error {
	sent, err := sim.react(ctx, bridge, in)
	sim.send(bridge, sent)
	return err
}

// react touches only the bridge.
func (sim *simulation) react(ctx context.Context, bridge int, in input) ([]model.Envelope[tagged], error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	from := sim.nodes[bridge]
	r, err := sim.sys.reactChecked(bridge, sim.runs(from == nil), from, in)
	if err != nil {
		return nil, err
	}
	sim.nodes[bridge] = new(r.next)
	return r.sent, nil
}

func (sim *simulation) send(bridge int, sent []model.Envelope[tagged]) {
	sys := sim.sys
	for _, envelope := range sent {
		from := sys.Ends[sys.EndAt(bridge, envelope.Port)]
		if !sim.working[from.Link] {
			continue
		}
		if len(sim.queues[from.Peer]) == 0 {
			sim.ready = append(sim.ready, from.Peer)
		}
		sim.queues[from.Peer] = enqueue(sim.queues[from.Peer], envelope.Message, sys.Scenario.Queue, streamOf)
	}
}

// In a larger network a queue's turn delivers all that is waiting, not one message, so that the
// bridge's tables are still in the processor's cache for the next.
const largestWithShortTurns = 256

// turn is a timer of one bridge, or the messages that one end receives in a row, and what came of that.
type turn struct {
	End
	event    model.EventKind
	position uint16
	messages []tagged
	sent     []model.Envelope[tagged]
	err      error
}

// fire has every live bridge take a timer. What one sends waits, so none affects another.
func (sim *simulation) fire(ctx context.Context, timer model.EventKind) error {
	var turns []turn
	for bridge, n := range sim.nodes {
		if n != nil {
			turns = append(turns, turn{End: End{Bridge: bridge}, event: timer, messages: make([]tagged, 1)})
		}
	}
	return sim.takeTurns(ctx, turns)
}

// drain lets the queues take turns until all are empty, and then the timers that are due.
func (sim *simulation) drain(ctx context.Context) error {
	var turns []turn
	for left := 20_000 + 100*len(sim.queues)*len(sim.nodes); ; {
		turns = sim.nextTurns(turns[:0])
		if len(turns) == 0 {
			turns = sim.dueTurns(turns)
		}
		if len(turns) == 0 {
			return nil
		}
		for _, t := range turns {
			left -= len(t.messages)
		}
		if err := sim.takeTurns(ctx, turns); err != nil {
			return err
		}
		if left < 0 {
			return sim.explainTurns(ctx)
		}
	}
}

// dueTurns appends a turn for each bridge's first timer that is due.
func (sim *simulation) dueTurns(turns []turn) []turn {
	for bridge, n := range sim.nodes {
		if n == nil {
			continue
		}
		if i := slices.IndexFunc(n.timers, func(t timer) bool { return t.left == 0 }); i >= 0 {
			turns = append(turns, turn{End: End{Bridge: bridge}, event: model.Timeout, position: uint16(i), messages: make([]tagged, 1)})
		}
	}
	return turns
}

// nextTurns takes the messages of the next turn out of their queue. With long turns it goes on for as long
// as none can affect a later one, so the outcome is the same on any number of cores.
func (sim *simulation) nextTurns(turns []turn) []turn {
	long := len(sim.nodes) > largestWithShortTurns
	for len(sim.ready) > 0 && (sim.cores > 1 || len(turns) == 0) {
		end := sim.ready[0]
		at, sender := sim.sys.Ends[end], sim.sys.Across(end)
		if slices.ContainsFunc(turns, func(t turn) bool { return t.Bridge == at.Bridge || t.Bridge == sender }) {
			break
		}
		waiting := sim.queues[end]
		n := pick(long, len(waiting), 1)
		turns = append(turns, turn{End: at, event: model.Receive, messages: waiting[:n]})
		sim.queues[end], sim.ready = waiting[n:], sim.ready[1:]
		if n < len(waiting) {
			sim.ready = append(sim.ready, end)
		}
	}
	return turns
}

// takeTurns takes turns of different bridges side by side, and queues what they send in their order.
func (sim *simulation) takeTurns(ctx context.Context, turns []turn) error {
	sim.inParallel(len(turns), func(i int) { sim.takeTurn(ctx, &turns[i]) })
	for _, t := range turns {
		if t.err != nil {
			return t.err
		}
		clear(t.messages)
		sim.send(t.Bridge, t.sent)
	}
	clear(turns)
	return nil
}

// inParallel calls do for each number below n. A panic in the protocol must come back from it as a fault.
func (sim *simulation) inParallel(n int, do func(i int)) {
	if n <= 1 || sim.cores == 1 {
		for i := range n {
			do(i)
		}
		return
	}
	var next atomic.Int64
	work := func() {
		for i := int(next.Add(1)) - 1; i < n; i = int(next.Add(1)) - 1 {
			do(i)
		}
	}
	var helpers sync.WaitGroup
	for range min(sim.cores, n) - 1 {
		helpers.Go(work)
	}
	work()
	helpers.Wait()
}

func (sim *simulation) takeTurn(ctx context.Context, t *turn) {
	for _, message := range t.messages {
		sent, err := sim.react(ctx, t.Bridge, input{kind: t.event, port: t.Port, position: t.position, tagged: message})
		if err != nil {
			t.err = err
			return
		}
		if t.sent == nil {
			t.sent = sent
		} else {
			t.sent = append(t.sent, sent...)
		}
	}
}
