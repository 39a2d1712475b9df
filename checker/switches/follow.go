package switches

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/loopfree/loopfree/algorithms/rstp"
	"github.com/loopfree/loopfree/internal/system"
)

// helloTime is in seconds.
const helloTime = 2

// follower has real bridges take the steps of a trace by their meaning, and notes where the two part.
type follower struct {
	*session
	trace   *system.Trace
	actions []system.Action
	// sentIn holds, by end, the step of the trace during which each waiting frame was sent.
	sentIn [][]int
	// number is the trace's step under way, and seen counts the steps of the real run that have been taken in.
	number, seen int
	// facts holds, by bridge, what has changed in its view, in the trace or on the real bridge.
	facts map[string]map[string]*fact
	// differentBPDU tells of the first one, which may be why the two part later.
	differentBPDU string
	departure     *system.Departure
}

type fact struct{ traced, actual string }

func newFollower(s *session, trace *system.Trace) *follower {
	actions, _ := trace.Actions() // They have been checked.
	f := &follower{session: s, trace: trace, actions: actions, facts: map[string]map[string]*fact{}}
	for _, waiting := range s.Run().Last().InFlight {
		f.sentIn = append(f.sentIn, make([]int, len(waiting)))
	}
	return f
}

// compareStart holds converged bridges to the tree that every model of RSTP converges to.
func (f *follower) compareStart(ctx context.Context) {
	if f.trace.On != "" || f.trace.Scenario.Cold {
		return
	}
	machine, err := rstp.Definition().Configure(f.sys.Machine.Settings)
	if err != nil {
		return
	}
	converged, err := system.Converge(ctx, system.Setup{Machine: machine, Topology: f.trace.Topology, Scenario: system.Scenario{Queue: 2}})
	if err != nil {
		return
	}
	for bridge, view := range f.Run().Moments[0].Views {
		if differences := f.live.differences(bridge, view.Tree, converged.Views[bridge].Tree); differences != "" {
			f.depart(differences)
		}
	}
}

// follow takes so many steps, as well as it can even after a departure.
func (f *follower) follow(steps int) error {
	for f.number < steps && !f.allFound() {
		step, a := f.trace.Steps[f.number], f.actions[f.number]
		f.number++
		if err := f.imitate(step, a); err != nil {
			return err
		}
		for _, change := range step.Changes {
			f.factOf(step.Bridge, change).traced = change.To
		}
		f.compare(step.Bridge)
	}
	return nil
}

func (f *follower) imitate(step system.Step, a system.Action) error {
	switch a.Kind {
	case system.Deliver, system.Overtake, system.Lose, system.Duplicate:
		return f.handle(step, a)
	case system.Second, system.EarlySecond:
		return f.passSecond(a.Kind == system.EarlySecond)
	case system.SameSecond:
		return nil
	case system.Round, system.ExtraHello, system.ExtraTick:
		return f.awaitTimer(step, a.Kind != system.Round)
	}
	return f.do(a)
}

// do takes one action for a step of the trace.
func (f *follower) do(a system.Action) error {
	if f.allFound() {
		return nil
	}
	if !slices.Contains(f.Enabled(), a) {
		f.depart("a " + a.Kind.String() + " cannot happen there")
		return nil
	}
	err := f.take(a)
	run := f.Run()
	for _, step := range run.Trace.Steps[f.seen:] {
		for _, change := range step.Changes {
			f.factOf(step.Bridge, change).actual = change.To
		}
	}
	for _, sent := range run.Transmissions() {
		if to := f.sys.Ends[sent.From].Peer; sent.Step > f.seen {
			f.sentIn[to] = append(f.sentIn[to], f.number)
		}
	}
	for end, waiting := range run.Last().InFlight {
		if missing := len(waiting) - len(f.sentIn[end]); missing > 0 { // A duplicate.
			f.sentIn[end] = append(make([]int, missing), f.sentIn[end]...)
		}
		f.sentIn[end] = f.sentIn[end][len(f.sentIn[end])-len(waiting):]
	}
	f.seen = len(run.Actions)
	return err
}

// handle delivers, loses or doubles the real counterpart of a message. Where the trace has one BPDU for a
// burst, that is the burst's last, and the others are delivered before it.
func (f *follower) handle(step system.Step, a system.Action) error {
	waiting := f.Run().Last().InFlight[a.At]
	due := 0
	for due < len(waiting) && f.sentIn[a.At][due] <= step.Cause {
		due++
	}
	hasBursts := f.trace.On != "" || sendsBursts(f.trace.Options)
	position := due - 1
	switch same := slices.Index(waiting, step.Message); {
	case hasBursts && int(a.Position) < len(waiting) && waiting[a.Position] == step.Message:
		position = int(a.Position)
	case same >= 0 && (hasBursts || due == 0):
		position = same
	case due == 0:
		f.depart(fmt.Sprintf("%s has not sent %s the %s that the trace delivers", step.Peer, step.Bridge, step.Message))
		return nil
	case waiting[position] != step.Message && f.differentBPDU == "":
		f.differentBPDU = fmt.Sprintf("; at step %d, %s had sent %s where the trace has %s", f.number, step.Peer, waiting[position], step.Message)
	}
	if a.Kind == system.Deliver && a.Position == 0 {
		for ; position > 0; position-- {
			if err := f.do(a); err != nil {
				return err
			}
		}
	}
	a.Position = uint16(position)
	return f.do(a)
}

// passSecond first delivers all that is in flight, unless the second may come early.
func (f *follower) passSecond(early bool) error {
	for !f.allFound() {
		progress, disturbances := f.options()
		a := progress[0]
		if second := (system.Action{Kind: system.EarlySecond}); early && slices.Contains(disturbances, second) {
			a = second
		}
		if _, err := f.converged(progress); err != nil {
			return err
		}
		if err := f.do(a); err != nil || a.Kind == system.Second || a.Kind == system.EarlySecond {
			return err
		}
	}
	return nil
}

// awaitTimer stands for a model's hello or tick. It lets up to a hello time pass, until the bridge has done something.
func (f *follower) awaitTimer(step system.Step, early bool) error {
	for range helloTime {
		before := f.seen
		if err := f.passSecond(early); err != nil {
			return err
		}
		for _, actual := range f.Run().Trace.Steps[before:] {
			if actual.Event == "tick" && actual.Bridge == step.Bridge {
				return nil
			}
		}
	}
	return nil
}

// factOf takes a thing that changes for the first time to have been the same on both sides.
func (f *follower) factOf(bridge string, change system.Difference) *fact {
	if f.facts[bridge] == nil {
		f.facts[bridge] = map[string]*fact{}
	}
	if f.facts[bridge][change.What] == nil {
		f.facts[bridge][change.What] = &fact{change.From, change.From}
	}
	return f.facts[bridge][change.What]
}

func (f *follower) compare(bridge string) {
	var differences []string
	for _, what := range slices.Sorted(maps.Keys(f.facts[bridge])) {
		if fact := f.facts[bridge][what]; fact.traced != fact.actual {
			differences = append(differences, fmt.Sprintf("%s's %s is %s, where the trace has %s", bridge, what, fact.actual, fact.traced))
		}
	}
	if differences != nil {
		f.depart(strings.Join(differences, "; "))
	}
}

func (f *follower) depart(reason string) {
	f.departure = cmp.Or(f.departure, &system.Departure{Step: f.number, Reason: reason + f.differentBPDU})
}
