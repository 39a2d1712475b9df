package system

import (
	"cmp"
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
	case always || whole && sim.sys.mayUseMapOrder() && sim.sys.checkedBytes.Load() < checkedInSimulation:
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
		sim.queues[from.Peer] = enqueue(sim.queues[from.Peer], envelope.Message, sys.Scenario.Queue,
			func(m tagged) stream { return streamOf(m.body) })
	}
}

// In a larger network a queue's turn delivers all that is waiting, not one message, so that the
// bridge's tables are still in the processor's cache for the next.
const largestWithShortTurns = 256

// turn is the messages that one end receives in a row, and what came of them.
type turn struct {
	End
	messages []tagged
	sent     []model.Envelope[tagged]
	err      error
}

// drain lets the queues take turns until all are empty.
func (sim *simulation) drain(ctx context.Context) error {
	var turns []turn
	for left := 20_000 + 100*len(sim.queues)*len(sim.nodes); len(sim.ready) > 0; {
		turns = sim.nextTurns(turns[:0])
		sim.takeTurns(ctx, turns)
		for _, t := range turns {
			left -= len(t.messages)
			if err := cmp.Or(t.err, pick(left < 0, ErrNoConvergence, nil)); err != nil {
				return err
			}
			clear(t.messages)
			sim.send(t.Bridge, t.sent)
		}
	}
	return nil
}

// nextTurns takes the messages of the next turn out of their queue. With long turns it goes on for as long
// as none can affect a later one, so the outcome is the same on any number of cores.
func (sim *simulation) nextTurns(turns []turn) []turn {
	long := len(sim.nodes) > largestWithShortTurns
	for len(sim.ready) > 0 && (long && sim.cores > 1 || len(turns) == 0) {
		end := sim.ready[0]
		at, sender := sim.sys.Ends[end], sim.sys.Across(end)
		if slices.ContainsFunc(turns, func(t turn) bool { return t.Bridge == at.Bridge || t.Bridge == sender }) {
			break
		}
		waiting := sim.queues[end]
		n := pick(long, len(waiting), 1)
		turns = append(turns, turn{End: at, messages: waiting[:n]})
		sim.queues[end], sim.ready = waiting[n:], sim.ready[1:]
		if n < len(waiting) {
			sim.ready = append(sim.ready, end)
		}
	}
	return turns
}

func (sim *simulation) takeTurns(ctx context.Context, turns []turn) {
	if len(turns) == 1 {
		sim.takeTurn(ctx, &turns[0])
		return
	}
	var next atomic.Int64
	work := func() {
		for i := int(next.Add(1)) - 1; i < len(turns); i = int(next.Add(1)) - 1 {
			sim.takeTurn(ctx, &turns[i]) // A panic in the protocol comes back as a fault.
		}
	}
	var helpers sync.WaitGroup
	for range min(sim.cores, len(turns)) - 1 {
		helpers.Go(work)
	}
	work()
	helpers.Wait()
}

func (sim *simulation) takeTurn(ctx context.Context, t *turn) {
	for _, message := range t.messages {
		sent, err := sim.react(ctx, t.Bridge, input{kind: model.Receive, port: t.Port, tagged: message})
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
