package system

import "slices"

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
	sys, r := run.System, run.System.NewRunner()
	var all []Transmission
	add := func(step, to int, message uint32) {
		all = append(all, Transmission{step, sys.Ends[to].Peer, sys.store.messages.all()[message].body})
	}
	for end := range sys.Ends {
		for _, message := range r.queue(run.Moments[0].State[end]).messages {
			add(0, end, message)
		}
	}
	for i, action := range run.Actions {
		state := slices.Clone(run.Moments[i].State)
		if len(run.Trace.Steps[i].Sent) == 0 || r.Do(state, action) != nil {
			continue
		}
		for _, send := range r.transition(r.last.transition).sends {
			if r.Working(state[send.to]) {
				add(i+1, int(send.to), send.message)
			}
		}
	}
	return all
}
