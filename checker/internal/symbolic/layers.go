package symbolic

import (
	"errors"
	"slices"

	"github.com/loopfree/loopfree/checker/internal/symbolic/mdd"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/invariants"
)

// layer is the states with one control value, and the same bridges and links broken.
type layer struct {
	layerKey
	// sample is one of the layer's states.
	sample system.State
	// Pending holds states whose successors may be missing, and quiet those whose rounds have been run.
	reached, pending, quiet mdd.Node

	// rounds holds, for the states that were first reached by a round, that step.
	rounds    map[string]step
	enteredBy []disturbance
}

type layerKey struct {
	control  uint32
	failures string
}

// point is one state, as its layer and its label at each level.
type point struct {
	*layer
	labels []uint32
}

type pointKey struct {
	layer  *layer
	labels string
}

func (p point) key() pointKey { return pointKey{p.layer, system.State(p.labels).Key()} }

func (e *engine) state(p point) system.State {
	s := make(system.State, len(p.labels)+1)
	for i, label := range p.labels {
		s[e.levels[i].slot] = e.levels[i].Values[label]
	}
	s[e.sys.ControlSlot()] = p.control
	return s
}

func (e *engine) point(s system.State) point {
	p := point{e.layerOf(s), make([]uint32, len(e.levels))}
	for i := range e.levels {
		p.labels[i] = e.levels[i].label(s[e.levels[i].slot])
	}
	return p
}

func (e *engine) layerOf(s system.State) *layer {
	key := layerKey{s[e.sys.ControlSlot()], e.pieces.Failed(s)}
	l := e.layerIDs[key]
	if l == nil {
		l = &layer{layerKey: key, sample: slices.Clone(s), rounds: map[string]step{}}
		e.layerIDs[key], e.layers = l, append(e.layers, l)
	}
	return l
}

// seed adds states that can be reached. A layer is on the worklist while it has pending states.
func (e *engine) seed(l *layer, set mdd.Node) {
	if l.pending == mdd.Empty && set != mdd.Empty {
		e.worklist = append(e.worklist, l)
	}
	l.pending = e.Union(l.pending, set)
}

// explore finds all reachable states: those after no disturbance, then after one, and so on.
func (e *engine) explore() {
	e.start = e.point(e.sys.Start())
	e.seed(e.start.layer, e.Of(e.start.labels))
	for finished := 0; len(e.worklist) > 0; {
		for len(e.worklist) > 0 {
			l := e.worklist[0]
			e.worklist = e.worklist[1:]
			e.advance(l)
		}
		ready := e.layers[finished:]
		finished = len(e.layers)
		for _, l := range ready {
			e.resume()
			e.disturb(l)
		}
	}
}

// advance saturates a layer's pending states, until done or paused, and examines what it found.
func (e *engine) advance(l *layer) {
	e.resume()
	found := e.all.saturate(0, l.pending)
	l.pending = mdd.Empty
	if e.paused {
		e.seed(l, found)
	}
	l.reached = e.Union(l.reached, found)
	if e.Work >= e.countAt {
		e.count()
	}
	e.checkStates(l, found)
	e.reportFailedStep(l, found)
	quiet := e.Difference(e.quiet(found), l.quiet)
	l.quiet = e.Union(l.quiet, quiet)
	e.runRounds(l, quiet)
}

// runRounds examines new quiet states, and runs a round from each.
func (e *engine) runRounds(l *layer, quiet mdd.Node) {
	const mostWaiting, roundWork = 1 << 12, 10
	var targets []*layer
	successors := map[*layer][][]uint32{}
	flush := func(target *layer) {
		e.seed(target, e.Of(successors[target]...))
		successors[target] = nil
	}
	note := func(round step, to point) {
		key := to.key().labels
		if _, known := to.rounds[key]; known || e.Contains(to.reached, to.labels) {
			return
		}
		to.rounds[key] = round
		for level, label := range to.labels {
			e.levels[level].noteSource(round.from.labels[level], label)
		}
		if !slices.Contains(targets, to.layer) {
			targets = append(targets, to.layer)
		}
		successors[to.layer] = append(successors[to.layer], to.labels)
		if len(successors[to.layer]) == mostWaiting {
			flush(to.layer)
		}
	}
	for labels := range e.All(quiet) {
		e.Spend(roundWork * len(labels))
		from := point{l, slices.Clone(labels)}
		e.checkQuiet(from)
		e.eachRound(from, note)
	}
	for _, target := range targets {
		flush(target)
	}
}

// eachRound visits the ways in which time can pass in a quiet state. It reports whether one was cut.
func (e *engine) eachRound(from point, visit func(round step, to point)) (cut bool) {
	for _, a := range e.runner.Progress(e.state(from), nil) {
		s := e.state(from)
		err := e.runner.Do(s, a)
		if e.noteError(err, from, a) {
			visit(step{from, a}, e.point(s))
		}
		cut = cut || errors.Is(err, system.ErrCut)
	}
	return cut
}

// checkQuiet finds out whether a quiet state has converged, if that matters, and checks it if so.
func (e *engine) checkQuiet(p point) {
	const convergedWork = 30
	needsConverged := func(w *propertyCheck) bool { return w.open() && w.monitor.Property.Scope == invariants.ConvergedStates }
	if !e.converges && !slices.ContainsFunc(e.checks, needsConverged) {
		return
	}
	e.Spend(convergedWork * len(p.labels))
	s := e.state(p)
	converged, err := e.runner.Converged(e.Ctx, s)
	if e.noteError(err, p) && !converged && e.converges {
		e.unconverged = append(e.unconverged, p)
	}
	for _, w := range e.checks {
		if converged && needsConverged(w) {
			v, err := w.monitor.Check(s)
			e.handle(w, v, err, func() point { return p })
		}
	}
}

// reportFailedStep ends the search if the protocol has failed in a step from one of a set's states.
func (e *engine) reportFailedStep(l *layer, set mdd.Node) {
	if e.fault == nil {
		return
	}
	in := e.inputs.Values[e.fault.input]
	takesInput := func(o pop) bool { return o.input == e.fault.input }
	set = e.Select(set, in.bridge, func(label uint32) bool { return label == e.fault.from })
	if timer, ok := e.timerFor(e.fault.from, e.fault.input); ok {
		e.fail(e.fault.err, e.nearest(l, set), timer.action)
	}
	p := e.nearest(l, e.Select(set, in.queue, func(label uint32) bool { return slices.ContainsFunc(e.pops(in.queue, label), takesInput) }))
	pops := e.pops(in.queue, p.labels[in.queue])
	e.fail(e.fault.err, p, pops[slices.IndexFunc(pops, takesInput)].action)
}
