package system

import (
	"context"
	"fmt"
	"slices"

	"github.com/loopfree/loopfree/model"
)

// Run is a list of actions played out from a system's first state.
type Run struct {
	System  *System
	Trace   *Trace
	Actions []Action
	// Moments holds the first state, and the state after each step.
	Moments []Moment

	sent []Transmission
}

// Moment is one state of a run.
type Moment struct {
	*Snapshot
	State State
	// InFlight describes, by end, the messages on their way there.
	InFlight [][]string
	// Unnoticed says, by end, whether its bridge has yet to notice a failure or repair.
	Unnoticed []bool
	// Replaced lists the waiting messages that gave way to those of the step that led here.
	Replaced []Replacement
}

// Last returns the state that the run ends in.
func (run *Run) Last() Moment { return run.Moments[len(run.Moments)-1] }

// Transmission is a message that was put on a working link.
type Transmission struct {
	// Step is the step that sent it, counted from 1, or 0 if it was in flight from the start.
	Step int
	// From is the end that it left by.
	From int
	// Body is the protocol's own value. It is read-only.
	Body any
}

// Transmissions lists a run's messages in the order in which they were sent.
func (run *Run) Transmissions() []Transmission {
	// The run may have been cut short since it was recorded.
	return slices.DeleteFunc(slices.Clone(run.sent), func(t Transmission) bool { return t.Step > len(run.Actions) })
}

// Departure says that a run cannot go as it was recorded.
type Departure struct {
	// Step counts from 1.
	Step   int
	Reason string
}

func (d *Departure) Error() string {
	return fmt.Sprintf("the run departs from the trace at step %d: %s", d.Step, d.Reason)
}

// Record plays actions from the first state. If one is not enabled, the error is a [*Departure].
// If one fails, the error is that of [Runner.Do], and it is the run's last step. Either way the
// run so far is returned.
func (sys *System) Record(actions []Action) (*Run, error) {
	return sys.RecordWithin(context.Background(), actions)
}

// RecordWithin is [System.Record] for a run that may be long. It also stops with the context's error.
func (sys *System) RecordWithin(ctx context.Context, actions []Action) (*Run, error) {
	rec := &recorder{provenance: sys.newProvenance(), sys: sys, texts: map[uint32]string{}}
	for end, waiting := range rec.queues {
		for _, q := range waiting {
			rec.transmit(0, end, q.message)
		}
	}
	run := &Run{System: sys, Moments: []Moment{rec.moment()}, sent: rec.sent, Trace: &Trace{
		Format: traceFormat.Name, Version: traceFormat.Version, Protocol: sys.Machine.Info.Name, Options: sys.Machine.Settings,
		Topology: sys.Topology, Scenario: sys.Scenario, Slice: sys.SliceName(), Steps: []Step{}, IdleHosts: sys.unheard != nil,
	}}
	if sys.live != nil {
		run.Trace.On = sys.live.On()
	}
	for i, a := range actions {
		if err := ctx.Err(); err != nil {
			return run, err
		}
		rec.omitsState = sys.Machine.Info.Terse && i < len(actions)-sys.lastStepsWithState()
		if err := rec.extend(run, a); err != nil {
			return run, err
		}
	}
	return run, nil
}

// extend adds a step to the run that the recorder has followed.
func (rec *recorder) extend(run *Run, a Action) error {
	number := len(run.Actions) + 1
	if !slices.Contains(rec.runner.Enabled(rec.state, nil), a) {
		return &Departure{number, whyDisabled(a)}
	}
	step, err := rec.play(a, number)
	run.Actions, run.Trace.Steps = append(run.Actions, a), append(run.Trace.Steps, step)
	run.Moments, run.sent = append(run.Moments, rec.moment()), rec.sent
	return err
}

func whyDisabled(a Action) string {
	if a.Choice > 0 {
		return "the step is not enabled, or has fewer ways to choose"
	}
	switch a.Kind {
	case Timeout, ExtraTimeout:
		return "that timer is not running, or cannot expire yet"
	case Deliver, Overtake, Lose, Duplicate:
		return "that message is not waiting, or the bounds do not allow the step"
	case Notice:
		return "there is nothing to notice"
	case Round:
		return "time cannot pass, because the network is not quiet"
	}
	return "the bounds do not allow a " + a.Kind.String() + " there"
}

// lastStepsWithState is how many steps of a terse protocol's run have private changes. In all of a long run
// they would double the time and the trace, and most of all where a state has a table of every bridge.
func (sys *System) lastStepsWithState() int { return max(20, 3000/max(1, len(sys.Bridges))) }

// recorder puts a run into words.
type recorder struct {
	provenance
	sys   *System
	texts map[uint32]string
	sent  []Transmission
	// omitsState leaves out the private changes of the step under way.
	omitsState bool
}

func (rec *recorder) text(message uint32) string {
	if _, ok := rec.texts[message]; !ok {
		rec.texts[message] = rec.sys.describe(rec.sys.store.messages.all()[message].body)
	}
	return rec.texts[message]
}

func (rec *recorder) moment() Moment {
	m := Moment{
		Snapshot: rec.runner.Snapshot(rec.state, StatesAndMessages),
		InFlight: make([][]string, len(rec.queues)), Unnoticed: make([]bool, len(rec.queues)), Replaced: rec.replaced,
	}
	m.State = m.values
	for end := range m.InFlight {
		q := rec.runner.queue(rec.state[end])
		m.Unnoticed[end] = q.unnoticed > 0
		for _, message := range q.messages {
			m.InFlight[end] = append(m.InFlight[end], rec.text(message))
		}
	}
	return m
}

var eventNames = map[model.EventKind]string{
	model.LinkDown: "link-down", model.LinkUp: "link-up", model.Hello: "hello", model.Tick: "tick",
}

func (rec *recorder) play(a Action, number int) (Step, error) {
	sys, r, before := rec.sys, rec.runner, slices.Clone(rec.state)
	cause, err := rec.do(a, number)
	step := rec.locate(a, cause, before)
	if r.last.waited > 0 {
		step.Waited = r.last.waited.String()
	}
	if bridge := int(r.last.bridge); bridge >= 0 {
		step.Bridge, step.Event = sys.Name(bridge), eventNames[r.last.event]
		if err == nil {
			slot := sys.BridgeSlot(bridge)
			step.Changes = sys.differences(r.View(before[slot]), r.View(rec.state[slot]))
			step.Sent = rec.send(r.lastSends(), number)
			rec.explain(&step, a)
		}
	} else if err == nil && a.Kind == Round && r.control(before).turn == 0 && !rec.omitsState {
		step.State = rec.roundChanges(before)
	}
	return step, err
}

// explain adds what the latest step of a bridge did in private.
func (rec *recorder) explain(step *Step, a Action) {
	sys, r := rec.sys, rec.runner
	if b := r.transition(r.last.transition).branches; b != nil {
		for _, choice := range b.choices[r.last.choice] {
			step.Chose = append(step.Chose, Difference{What: choice.Name, To: sys.Spell(choice.Value)})
		}
	}
	after, timers := r.local(r.lastOutcome().next).node, r.timers(r.last.from)
	if r.last.event == model.Timeout {
		timers = withoutTimer(timers, int(a.Position))
	}
	step.Timers = sys.timerChanges(timers, after.timers)
	switch down := r.isDown(r.last.from); {
	case !down && !rec.omitsState && sys.live == nil:
		step.State = sys.privateChanges("", r.local(r.last.from).node, after)
	case down && r.last.from != failed && r.local(r.last.from).kept != nil:
		step.State = []Difference{{What: "kept", To: sys.Spell(r.local(r.last.from).kept)}}
	}
}

// roundChanges lists what a whole round that changed no view did to the bridges' states.
func (rec *recorder) roundChanges(before State) (changes []Difference) {
	for bridge := range rec.sys.Bridges {
		if was, is := before[rec.sys.BridgeSlot(bridge)], rec.state[rec.sys.BridgeSlot(bridge)]; was != is {
			changes = append(changes, rec.sys.privateChanges(rec.sys.Name(bridge)+"'s ", rec.runner.local(was).node, rec.runner.local(is).node)...)
		}
	}
	return changes
}

// locate says where a step happens, and what it acts on.
func (rec *recorder) locate(a Action, cause queued, before State) Step {
	sys, at := rec.sys, int(a.At)
	step := Step{Action: a.Kind.String(), Position: int(a.Position), Choice: int(a.Choice), Cause: cause.step}
	switch a.Kind.place() {
	case atLink:
		step.Link = sys.Topology.LinkName(at)
	case atBridge:
		step.Bridge = sys.Name(at)
		switch a.Kind {
		case Timeout, ExtraTimeout:
			step.Name = sys.timerName(rec.runner.timers(before[sys.BridgeSlot(at)])[a.Position])
		case Command:
			step.Name = sys.Machine.Info.Events[a.Position]
		case Mishap:
			step.Name = sys.mishapName(int(a.Position))
		}
	case atEnd:
		step.Bridge, step.Port, step.Peer = sys.Name(sys.Ends[at].Bridge), sys.Ends[at].Port, sys.Name(sys.Across(at))
		if a.Kind != Notice {
			step.Message = rec.text(cause.message)
			step.Dropped = slices.Contains(rec.runner.local(before[sys.BridgeSlot(sys.Ends[at].Bridge)]).damaged().Filtered, step.Port)
		}
	}
	return step
}

func (rec *recorder) send(sends []send, number int) []Sent {
	var sent []Sent
	for _, send := range sends {
		to, lost := rec.sys.Ends[send.to], !rec.runner.Working(rec.state[send.to])
		sent = append(sent, Sent{Port: rec.sys.Ends[to.Peer].Port, To: rec.sys.Name(to.Bridge), Message: rec.text(send.message), Lost: lost})
		if !lost {
			rec.transmit(number, int(send.to), send.message)
		}
	}
	return sent
}

func (rec *recorder) transmit(step, to int, message uint32) {
	rec.sent = append(rec.sent, Transmission{step, rec.sys.Ends[to].Peer, rec.sys.store.messages.all()[message].body})
}
