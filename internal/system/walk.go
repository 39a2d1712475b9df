package system

import "slices"

// Walk follows one run at a time. It keeps track of what is enabled and what has changed, so that
// a delivery costs the same on a network of any size. Nothing that it reports depends on the
// order in which values were interned. Each goroutine needs its own.
type Walk struct {
	runner *Runner
	// state is the present, and known is the state that the fields below describe.
	state, known State
	ready        []int32
	place        []int32 // by slot: its position in ready, plus one
	startsQuiet  bool

	// steps counts since the restart. Moves lists those changes of bridges that may come after the step
	// lastUnsettled, and the latest step's begin at latest.
	steps, lastUnsettled, latest int
	moves                        []move

	shifts []Shift
	links  []int
	prints fingerprints
	rounds roundMemo
}

// move is a change of a bridge's value. What shows of it is worked out only when asked for.
type move struct {
	step, bridge int32
	was, is      uint32
}

// Shift says that a step changed a bridge's state, and how much of that shows.
type Shift struct {
	Bridge int
	// View covers the observers' memory too. Plane is what [PlanesOnly] shows. Settled is what must
	// stop changing for the network to converge.
	View, Plane, Settled bool
}

// NewWalk returns a walk in the first state. It interns into a copy of sys, which it can renew.
// On a large network, where most steps are new, it checks few of them for purity.
func (sys *System) NewWalk() (*Walk, error) {
	w := &Walk{runner: sys.NewRunner(), state: sys.Start(), place: make([]int32, sys.ControlSlot())}
	if err := w.Renew(); err != nil {
		return nil, err
	}
	w.startsQuiet = w.runner.Quiet(w.state)
	w.Restart()
	return w, nil
}

// System returns the walk's copy of the system. Like the runner, it is replaced by [Walk.Renew].
func (w *Walk) System() *System { return w.runner.sys }

// Runner returns the runner that reads the walk's state.
func (w *Walk) Runner() *Runner { return w.runner }

// State returns the present state, which the caller must not change.
func (w *Walk) State() State { return w.state }

// Restart goes back to the first state.
func (w *Walk) Restart() {
	copy(w.state, w.runner.sys.start)
	copy(w.known, w.state)
	for _, end := range w.ready {
		w.place[end] = 0
	}
	w.ready, w.moves, w.links = w.ready[:0], w.moves[:0], w.links[:0]
	w.steps, w.lastUnsettled, w.latest, w.runner.sys.lateFault = 0, 0, 0, nil
	if !w.startsQuiet {
		for slot := range int32(len(w.place)) {
			w.list(slot)
		}
	}
}

// Do performs an enabled action. After an error, which is that of [Runner.Do], the walk must restart.
func (w *Walk) Do(a Action) error {
	r := w.runner
	w.steps, w.latest, w.links = w.steps+1, len(w.moves), w.links[:0]
	if err := w.perform(a); err != nil {
		return err
	}
	for _, change := range r.changes {
		slot := int(change.Slot)
		was, is := w.known[slot], w.state[slot]
		if was == is {
			continue
		}
		w.known[slot] = is
		switch ends := len(r.sys.Ends); {
		case slot < ends:
			w.list(change.Slot)
			if a.Kind.Disturbs() && r.queue(is).down != r.queue(was).down && slot < r.sys.Ends[slot].Peer {
				w.links = append(w.links, r.sys.Ends[slot].Link)
			}
		case slot < len(w.place):
			if r.sys.hasTimers() {
				w.list(change.Slot)
			}
			w.moves = append(w.moves, move{int32(w.steps), int32(slot - ends), was, is})
		}
	}
	return nil
}

// list notes whether a queue has something to deliver or notice, or a bridge a timer that is due.
func (w *Walk) list(slot int32) {
	var ready bool
	if int(slot) < len(w.runner.sys.Ends) {
		q := w.runner.queue(w.state[slot])
		ready = q.unnoticed > 0 || len(q.messages) > 0
	} else {
		least, _ := timerRange(w.runner.timers(w.state[slot]), never, 0)
		ready = least == 0
	}
	switch place := w.place[slot]; {
	case ready && place == 0:
		w.ready = append(w.ready, slot)
		w.place[slot] = int32(len(w.ready))
	case !ready && place != 0:
		last := w.ready[len(w.ready)-1]
		w.ready[place-1], w.place[last] = last, place
		w.ready, w.place[slot] = w.ready[:len(w.ready)-1], 0
	}
}

// Changed returns the bridges that the latest step changed, and the links that it took down or
// brought up. Both are valid until the next step. Ask before [Walk.LastUnsettled] and [Walk.Renew].
func (w *Walk) Changed() (bridges []Shift, links []int) {
	w.shifts = w.shifts[:0]
	for _, m := range w.moves[w.latest:] {
		before, after := *w.runner.appearance(m.was), w.runner.appearance(m.is)
		w.shifts = append(w.shifts, Shift{
			Bridge: int(m.bridge), View: before.observedID != after.observedID,
			Plane: before.planeID != after.planeID, Settled: before.settledID != after.settledID,
		})
	}
	return w.shifts, w.links
}

// LastUnsettled returns the latest step, counted from 1, that changed what must stop changing for the
// network to converge. It is 0 if none has.
func (w *Walk) LastUnsettled() int {
	for _, m := range slices.Backward(w.moves) {
		if !w.runner.settlesAlike(m.was, m.is) {
			w.lastUnsettled = int(m.step)
			break
		}
	}
	w.moves, w.latest = w.moves[:0], 0
	return w.lastUnsettled
}

// Fault returns the first fault in a view that the run has looked at. A walk runs View on most states only
// when something reads the result, and the bridge looks failed if that goes wrong.
func (w *Walk) Fault() error { return w.runner.sys.lateFault }

// Ready lists the ends with something to deliver or notice, and the slots of the bridges with a timer that
// is due, until the next step. If there are none, time can pass.
func (w *Walk) Ready() []int32 { return w.ready }

// At appends the actions that are enabled at one of [Walk.Ready].
func (w *Walk) At(slot int32, actions []Action) []Action {
	return w.runner.withChoices(w.state, w.at(slot, actions), len(actions))
}

// Rounds appends the actions by which time can pass. There are several if a bridge chooses.
func (w *Walk) Rounds(actions []Action) []Action {
	return w.runner.withChoices(w.state, append(actions, Action{Kind: Round}), len(actions))
}

func (w *Walk) at(end int32, actions []Action) []Action {
	if bridge := int(end) - len(w.runner.sys.Ends); bridge >= 0 {
		return w.runner.timeouts(Timeout, bridge, w.state[end], actions)
	}
	q := w.runner.queue(w.state[end])
	if q.unnoticed > 0 {
		actions = append(actions, Action{Kind: Notice, At: end})
	}
	if len(q.messages) == 0 || !q.believedUp() {
		return actions
	}
	if w.runner.sys.Scenario.Unordered {
		return appendPositions(actions, Deliver, int(end), 0, q)
	}
	return append(actions, Action{Kind: Deliver, At: end})
}

// Disturbances appends the enabled disturbances. It looks at the whole network.
func (w *Walk) Disturbances(actions []Action) []Action {
	return w.runner.withChoices(w.state, w.runner.disturbances(w.state, actions), len(actions))
}

// Allows reports whether an action, at an end, link or bridge that exists, is enabled.
func (w *Walk) Allows(a Action) bool {
	first := a
	first.Choice = 0
	return w.allows(first) && (a == first || slices.Contains(w.runner.withChoices(w.state, []Action{first}, 0), a))
}

func (w *Walk) allows(a Action) bool {
	var few [4]Action
	c := w.runner.control(w.state)
	switch a.Kind {
	case Deliver, Notice:
		return slices.Contains(w.at(a.At, few[:0]), a)
	case Timeout:
		return slices.Contains(w.at(int32(w.System().BridgeSlot(int(a.At))), few[:0]), a)
	case Round:
		return len(w.ready) == 0
	case Lose, Duplicate:
		return c.left[pick(a.Kind == Lose, losses, duplicates)] > 0 && int(a.Position) < len(w.runner.queue(w.state[a.At]).messages)
	case FailBridge, RepairBridge, ExtraHello, ExtraTick, ExtraTimeout, Command, Mishap:
		return slices.Contains(w.runner.bridgeDisturbances(w.state, c, int(a.At), few[:0]), a)
	}
	return slices.Contains(w.runner.disturbances(w.state, nil), a)
}

// BetweenRounds reports whether the network is quiet and no round is under way.
func (w *Walk) BetweenRounds() bool { return len(w.ready) == 0 && w.runner.control(w.state).turn == 0 }
