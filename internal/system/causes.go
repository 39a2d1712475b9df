package system

import "slices"

// provenance follows a run, and keeps beside the state which step caused what. Steps count from 1.
type provenance struct {
	runner    *Runner
	state     State
	queues    [][]queued // by end, in step with its queue
	unnoticed [][]int    // by end: the steps that it has yet to notice
}

// queued is a waiting message and the step that sent it, which is 0 if it was there from the start.
type queued struct {
	message uint32
	step    int
}

func (sys *System) newProvenance() provenance {
	p := provenance{sys.NewRunner(), sys.Start(), make([][]queued, len(sys.Ends)), make([][]int, len(sys.Ends))}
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
	messages := r.sys.store.messages.all()
	for _, send := range r.lastSends() {
		if r.Working(p.state[send.to]) {
			p.queues[send.to] = enqueue(p.queues[send.to], queued{send.message, number}, r.sys.Scenario.Queue,
				func(q queued) stream { return messages[q.message].stream })
		}
	}
	for _, change := range r.changes {
		if end := int(change.Slot); end < len(p.queues) {
			p.followQueue(end, number)
		}
	}
	return cause, nil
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
// bridges end. That is a backward slice: a step needs the one that sent its message, those before it
// in its queue, and those that changed its bridge. All failures, repairs and mishaps are kept.
func Causes(sys *System, actions []Action, bridges []int) []Action {
	type effect struct {
		cause, bridge int
		changed       bool
	}
	p, effects := sys.newProvenance(), make([]effect, len(actions))
	for i, a := range actions {
		cause, err := p.do(a, i+1)
		bridge := int(p.runner.last.bridge)
		changed := slices.ContainsFunc(p.runner.changes, func(c Change) bool { return int(c.Slot) == sys.BridgeSlot(bridge) })
		effects[i] = effect{cause.step, bridge, changed}
		if err != nil {
			break
		}
	}

	neededSteps, neededEnds, neededBridges := map[int]bool{len(actions): true}, map[int32]bool{}, map[int]bool{}
	for _, bridge := range bridges {
		neededBridges[bridge] = true
	}
	var kept []Action
	timed := false // Whether a timer is needed, which some round may have made due.
	for i, a := range slices.Backward(actions) {
		e, inQueue := effects[i], a.Kind.place() == atEnd
		needed := neededSteps[i+1] || e.changed && neededBridges[e.bridge] || inQueue && neededEnds[a.At] || Breaks(a.Kind) || timed && a.Kind == Round
		if !needed {
			continue
		}
		if a.Kind.place() == nowhere { // Time passes only once all else has happened.
			slices.Reverse(kept)
			return slices.Concat(actions[:i+1], kept)
		}
		kept, neededSteps[e.cause], neededBridges[e.bridge] = append(kept, a), true, e.bridge >= 0
		timed = timed || a.Kind == Timeout
		if inQueue {
			neededEnds[a.At] = true
		}
	}
	slices.Reverse(kept)
	return kept
}
