package convergence

import (
	"context"
	"errors"
	"time"

	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/model"
)

// warmUpRounds come before the failure, to put the timers and the counts where the phases have them.
const warmUpRounds = 2

// errEndless says that a run has sent more than any that settles would.
var errEndless = errors.New("the messages do not stop")

// run is a discrete-event simulation of one protocol through one failure.
type run struct {
	*system.Stepper
	timing Timing
	agenda agenda
	// inboxes holds each bridge's events. It is busy with the first.
	inboxes [][]task
	// ports is by end.
	ports []port
	meter *meter
	// budget is how many more messages may be sent.
	budget int
}

// task is an event that waits for its bridge.
type task struct {
	model.Event[any]
	// routine marks a timer or a routine message.
	routine bool
}

func newRun(start *system.Stepper, timing Timing, phases []time.Duration) *run {
	r := &run{Stepper: start.Copy(), timing: timing, inboxes: make([][]task, len(phases)), ports: make([]port, len(start.Ends))}
	r.meter = newMeter(r.Snapshot)
	for end := range r.ports {
		r.ports[end].txCount = map[string]int{}
	}
	r.agenda.now = -warmUpRounds * r.period()
	for bridge, phase := range phases {
		r.agenda.plan(phase%time.Second, entry{what: newSecond, where: bridge})
		r.agenda.plan(phase, entry{what: firstHello, where: bridge})
	}
	// Each round may take a message for every bridge on every port, as with a tree for each.
	rounds := 200 + int((timing.Detection+10*r.period())/timing.Hello)
	r.budget = 100_000 + rounds*len(r.Ends)*len(r.Bridges)
	return r
}

// period is the time after which all timers are where they were.
func (r *run) period() time.Duration { return max(r.timing.Hello, time.Second) }

// through runs until the whole state repeats, since only then is it sure that no view will change again.
func (r *run) through(ctx context.Context, failure system.Failure) (Outcome, error) {
	r.Until(ctx)
	err := r.advance(ctx, 0)
	if err == nil {
		err = r.fail(failure)
	}
	seen := map[[2]uint64]reading{}
	for periods := 1000 + 4*len(r.Bridges) + int(r.timing.Detection/r.period()); periods > 0 && err == nil; periods-- {
		state, fault := r.Digest([]any{r.agenda.ahead(), r.inboxes, r.ports})
		if fault != nil {
			return Outcome{}, fault
		}
		if first, repeats := seen[state]; repeats {
			return r.meter.outcome(first, r.agenda.now, r.timing.Hello), nil
		}
		seen[state] = r.meter.read(r.agenda.now)
		err = r.advance(ctx, r.agenda.now+r.period())
	}
	if err != nil && !errors.Is(err, errEndless) {
		return Outcome{}, err
	}
	return unsettled(), nil
}

func (r *run) fail(failure system.Failure) error {
	for _, end := range r.Fail(failure) {
		r.agenda.plan(r.timing.Detection, entry{what: detection, where: end})
	}
	return r.meter.begin()
}

// advance lets all happen that is due before a time.
func (r *run) advance(ctx context.Context, before time.Duration) error {
	for e, ok := r.agenda.next(before); ok; e, ok = r.agenda.next(before) {
		if err := r.happen(e); err != nil {
			return err
		}
		if r.budget < 0 {
			return errEndless
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		// No frame sees a state that lasts no time.
		if r.agenda.dueNow() {
			continue
		}
		if err := r.meter.follow(r.agenda.now); err != nil {
			return err
		}
	}
	return ctx.Err()
}

func (r *run) happen(e entry) error {
	switch {
	case e.what == arrival:
		if end := r.Ends[e.where]; r.Working[end.Link] {
			r.give(end.Bridge, task{model.Event[any]{Kind: model.Receive, Port: end.Port, Message: e.Body}, e.routine})
		}
	case e.what == detection:
		r.ports[e.where].held = nil
		r.give(r.Ends[e.where].Bridge, task{Event: model.Event[any]{Kind: model.LinkDown, Port: r.Ends[e.where].Port}})
	case r.Views[e.where] == nil: // The bridge has failed.
	case e.what == finish:
		return r.step(e.where)
	case e.what == newSecond:
		for end, limit := r.EndsOf(e.where); end < limit; end++ {
			r.ports[end].tick()
			r.transmit(end)
		}
		r.agenda.plan(time.Second, e)
	default:
		if e.what == newRound {
			r.give(e.where, task{model.Event[any]{Kind: model.Tick}, true})
		}
		r.give(e.where, task{model.Event[any]{Kind: model.Hello}, true})
		r.agenda.plan(r.timing.Hello, entry{what: newRound, where: e.where})
	}
	return nil
}

// give puts an event in a bridge's inbox.
func (r *run) give(bridge int, t task) {
	r.inboxes[bridge] = append(r.inboxes[bridge], t)
	if len(r.inboxes[bridge]) == 1 {
		r.agenda.plan(r.timing.Processing, entry{what: finish, where: bridge})
	}
}

// step ends the handling of an event. Only now does the view change, and do the messages leave.
func (r *run) step(bridge int) error {
	t, rest := r.inboxes[bridge][0], r.inboxes[bridge][1:]
	r.inboxes[bridge] = nil
	if len(rest) > 0 {
		r.inboxes[bridge] = rest
		r.agenda.plan(r.timing.Processing, entry{what: finish, where: bridge})
	}
	sent, changed, err := r.Step(bridge, t.Event)
	if err != nil {
		return err
	}
	if changed {
		r.meter.noteChange(r.agenda.now, bridge)
	}
	r.budget -= len(sent)
	for _, out := range sent {
		r.ports[out.End].offer(message{out, t.routine && !changed})
		r.transmit(out.End)
	}
	return nil
}

// transmit sends what the hold count lets go. On a link that is down it is lost.
func (r *run) transmit(end int) {
	for _, m := range r.ports[end].release(r.timing.HoldCount) {
		r.meter.noteMessage(m.routine)
		r.agenda.plan(r.timing.LinkDelay, entry{what: arrival, where: r.Ends[end].Peer, message: m})
	}
}
