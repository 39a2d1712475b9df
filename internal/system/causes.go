package system

import "slices"

// provenance follows a run, and keeps beside the state which step caused what. Steps count from 1.
type provenance struct {
	runner    *Runner
	state     State
	queues    [][]queued    // by end, in step with its queue
	unnoticed [][]int       // by end: the steps that it has yet to notice
	replaced  []Replacement // by the latest step
}

// queued is a waiting message and the step that sent it, which is 0 if it was there from the start.
type queued struct {
	message uint32
	step    int
}

// Replacement is a waiting message that gave way to a newer one of its stream, and so never arrives.
type Replacement struct {
	// End is where it was going. Step sent it, or is 0 if it was in flight from the start.
	End, Step int
}

func (sys *System) newProvenance() provenance {
	p := provenance{runner: sys.NewRunner(), state: sys.Start(), queues: make([][]queued, len(sys.Ends)), unnoticed: make([][]int, len(sys.Ends))}
	for end := range p.queues {
		p.unnoticed[end] = make([]int, p.runner.queue(p.state[end]).unnoticed) // There may be some after [After].
		for _, message := range p.runner.queue(p.state[end]).messages {
			p.queues[end] = append(p.queues[end], queued{message: message})
		}
	}
	return p
}

// do performs an enabled action. It returns the message that this acts on, or for a notice only the step.
// After an error the state is as it was.
func (p *provenance) do(a Action, number int) (cause queued, err error) {
	r, position := p.runner, int(a.Position)
	p.replaced = nil
	switch a.Kind {
	case Notice:
		cause.step, p.unnoticed[a.At] = p.unnoticed[a.At][0], p.unnoticed[a.At][1:]
	case Duplicate:
		cause = p.queues[a.At][position]
		p.queues[a.At] = slices.Insert(p.queues[a.At], position, cause)
	case Deliver, Overtake, Lose:
		cause = p.queues[a.At][position]
		p.queues[a.At] = slices.Delete(p.queues[a.At], position, position+1)
	}
	if err := r.Do(p.state, a); err != nil {
		r.Undo(p.state)
		return cause, err
	}
	for _, send := range r.lastSends() {
		if r.Working(p.state[send.to]) {
			p.push(int(send.to), queued{send.message, number})
		}
	}
	for _, change := range r.changes {
		if end := int(change.Slot); end < len(p.queues) {
			p.followQueue(end, number)
		}
	}
	return cause, nil
}

// push adds a message to a queue, and notes the one that it replaces.
func (p *provenance) push(end int, sent queued) {
	sys, before := p.runner.sys, p.queues[end]
	messages := sys.store.messages.all()
	after := enqueue(slices.Clone(before), sent, sys.Scenario.Queue, func(q queued) stream { return messages[q.message].stream })
	p.queues[end] = after
	if len(after) > len(before) {
		return
	}
	gone := 0
	for gone < len(before)-1 && before[gone] == after[gone] {
		gone++
	}
	p.replaced = append(p.replaced, Replacement{end, before[gone].step})
}

// followQueue takes in what a link's failure or repair has done at an end.
func (p *provenance) followQueue(end, number int) {
	q := p.runner.queue(p.state[end])
	p.queues[end] = p.queues[end][len(p.queues[end])-len(q.messages):]
	if int(q.unnoticed) > len(p.unnoticed[end]) {
		p.unnoticed[end] = append(p.unnoticed[end], number)
	}
	p.unnoticed[end] = p.unnoticed[end][:q.unnoticed]
}

// lastSends returns what the latest action made a bridge send.
func (r *Runner) lastSends() []send {
	if r.last.bridge < 0 {
		return nil
	}
	return r.lastOutcome().sends
}

// Causes returns those of a run's actions that led to its last step, and to the states in which some
// bridges end. They can be played by themselves.
func Causes(sys *System, actions []Action, bridges []int) (kept []Action) {
	for _, step := range CausingSteps(sys, actions, Effect{Bridges: bridges, LastSteps: 1, Playable: true}) {
		kept = append(kept, actions[step-1])
	}
	return kept
}

// Effect is a part of a run's end: the states of some bridges, and so many of the last steps.
type Effect struct {
	Bridges   []int
	LastSteps int
	// Playable also asks for the steps that only have to be over before time can pass.
	Playable bool
}

// CausingSteps returns the steps that led to an effect, in order and counted from 1. That is a backward slice: a step
// needs the one that sent its message, those before it in its queue, and those that changed its bridge. All failures,
// repairs and mishaps are kept.
func CausingSteps(sys *System, actions []Action, effect Effect) (kept []int) {
	neededSteps, neededEnds, neededBridges := map[int]bool{}, map[int32]bool{}, map[int]bool{}
	for _, bridge := range effect.Bridges {
		neededBridges[bridge] = true
	}
	timed := false // Whether a timer is needed, which some round may have made due.
	quiet := false // Whether time is to pass, which it does only once all else has happened.
	for i, f := range slices.Backward(footprints(sys, actions)) {
		a := actions[i]
		inQueue := a.Kind.place() == atEnd
		// A shrinker plays what is kept, and sees whether it can do without a loss or an idle round. A reader cannot.
		touches := (f.bridge >= 0 || !effect.Playable) && slices.ContainsFunc(f.touched, func(bridge int) bool { return neededBridges[bridge] })
		needed := quiet || i >= len(actions)-effect.LastSteps || neededSteps[i+1] || touches ||
			inQueue && neededEnds[a.At] || Breaks(a.Kind) || timed && a.Kind == Round
		if !needed {
			continue
		}
		kept, neededSteps[f.cause], neededBridges[f.bridge] = append(kept, i+1), true, f.bridge >= 0
		timed = timed || a.Kind == Timeout
		quiet = quiet || effect.Playable && a.Kind.place() == nowhere
		if inQueue {
			neededEnds[a.At] = true
		}
	}
	slices.Reverse(kept)
	return kept
}

// footprint is a step's cause and the bridge that took it, or -1. Touched lists those that it changed, or cost a message.
type footprint struct {
	cause, bridge int
	touched       []int
}

func footprints(sys *System, actions []Action) []footprint {
	p, all := sys.newProvenance(), make([]footprint, len(actions))
	for i, a := range actions {
		cause, err := p.do(a, i+1)
		f := footprint{cause: cause.step, bridge: int(p.runner.last.bridge)}
		for _, change := range p.runner.changes {
			if bridge := int(change.Slot) - sys.BridgeSlot(0); bridge >= 0 && bridge < len(sys.Bridges) && (f.bridge < 0 || bridge == f.bridge) {
				f.touched = append(f.touched, bridge)
			}
		}
		if a.Kind == Lose {
			f.touched = append(f.touched, sys.Ends[a.At].Bridge)
		}
		all[i] = f
		if err != nil {
			break
		}
	}
	return all
}
