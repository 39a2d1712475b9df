package symbolic

import (
	"slices"

	"github.com/loopfree/loopfree/checker/internal/symbolic/mdd"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/invariants"
)

// layer is the states with one control value, and the same bridges and cables broken.
type layer struct {
	layerKey
	number int
	// sample is one of the layer's states.
	sample system.State
	// Pending holds states whose successors may be missing, and quiet those whose rounds have been run.
	reached, pending, quiet mdd.Node
	onAgenda                bool

	// rounds holds, for the states that were first reached by a round, where that began.
	rounds   map[string]point
	entrance []disturbance
}

type layerKey struct {
	control uint32
	damage  string
}

// point is one state.
type point struct {
	*layer
	labels []uint32
}

type pointKey struct {
	layer  int
	labels string
}

func (p point) key() pointKey { return pointKey{p.number, system.State(p.labels).Key()} }

func (e *engine) state(p point) system.State { return e.stateOf(p.control, p.labels) }

func (e *engine) point(s system.State) point { return point{e.layerOf(s), e.labelsOf(s)} }

func (e *engine) layerOf(s system.State) *layer {
	key := layerKey{s[e.sys.ControlSlot()], e.pieces.Damage(s)}
	l := e.layerIDs[key]
	if l == nil {
		l = &layer{layerKey: key, number: len(e.layers), sample: slices.Clone(s), rounds: map[string]point{}}
		e.layerIDs[key], e.layers = l, append(e.layers, l)
	}
	return l
}

// seed puts states that can be reached on the agenda.
func (e *engine) seed(l *layer, set mdd.Node) {
	if l.pending = e.Union(l.pending, set); l.pending != mdd.Empty && !l.onAgenda {
		l.onAgenda, e.agenda = true, append(e.agenda, l)
	}
}

// explore finds all reachable states: those after no disturbance, then after one, and so on.
func (e *engine) explore() {
	e.start = e.point(e.sys.Start())
	e.seed(e.start.layer, e.Of(e.start.labels))
	for finished := 0; len(e.agenda) > 0; {
		for len(e.agenda) > 0 {
			l := e.agenda[0]
			e.agenda, l.onAgenda = e.agenda[1:], false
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
	if l.pending = mdd.Empty; e.paused {
		e.seed(l, found)
	}
	if l.reached = e.Union(l.reached, found); e.Work >= e.countAt {
		e.count()
	}
	e.checkStates(l, found)
	e.reportFailedStep(l, found)
	quiet := e.Difference(e.quiet(found), l.quiet)
	l.quiet = e.Union(l.quiet, quiet)
	e.passTime(l, quiet)
}

// passTime examines new quiet states, and runs a round from each.
func (e *engine) passTime(l *layer, quiet mdd.Node) {
	const mostWaiting, roundWork = 1 << 12, 10
	var targets []*layer
	successors := map[*layer][][]uint32{}
	flush := func(target *layer) {
		e.seed(target, e.Of(successors[target]...))
		successors[target] = nil
	}
	for labels := range e.All(quiet) {
		e.Spend(roundWork * len(labels))
		from := point{l, slices.Clone(labels)}
		e.checkQuiet(from)
		to, ok := e.round(from)
		if !ok || e.Contains(to.reached, to.labels) {
			continue
		}
		key := to.key().labels
		if _, known := to.rounds[key]; known {
			continue
		}
		to.rounds[key] = from
		for level, label := range to.labels {
			e.levels[level].noteSource(labels[level], label)
		}
		if !slices.Contains(targets, to.layer) {
			targets = append(targets, to.layer)
		}
		if successors[to.layer] = append(successors[to.layer], to.labels); len(successors[to.layer]) == mostWaiting {
			flush(to.layer)
		}
	}
	for _, target := range targets {
		flush(target)
	}
}

var aRound = system.Action{Kind: system.Round}

func (e *engine) round(from point) (point, bool) {
	s := e.state(from)
	if !e.noteError(e.runner.Do(s, aRound), from, aRound) {
		return point{}, false
	}
	return e.point(s), true
}

// checkQuiet finds out whether a quiet state has converged, if that matters, and checks it if so.
func (e *engine) checkQuiet(p point) {
	const convergedWork = 30
	needsConverged := func(w *watch) bool { return w.open() && w.monitor.Property.Scope == invariants.ConvergedStates }
	if !e.converges && !slices.ContainsFunc(e.watches, needsConverged) {
		return
	}
	e.Spend(convergedWork * len(p.labels))
	s := e.state(p)
	converged, err := e.runner.Converged(e.Ctx, s)
	if e.noteError(err, p) && !converged && e.converges {
		e.restless = append(e.restless, p)
	}
	for _, w := range e.watches {
		if converged && needsConverged(w) {
			v, err := w.monitor.Check(s)
			e.consider(w, v, err, func() point { return p })
		}
	}
}

// reportFailedStep ends the search if the protocol has failed in a step from one of a set's states.
func (e *engine) reportFailedStep(l *layer, set mdd.Node) {
	if e.fault == nil {
		return
	}
	in := e.inputs.Values[e.fault.input]
	gives := func(o offer) bool { return o.input == e.fault.input }
	set = e.Select(set, in.bridge, func(label uint32) bool { return label == e.fault.from })
	if in.queue == noQueue {
		e.fail(e.fault.err, e.nearest(l, set), in.firing())
	}
	p := e.nearest(l, e.Select(set, in.queue, func(label uint32) bool { return slices.ContainsFunc(e.offers(in.queue, label), gives) }))
	offers := e.offers(in.queue, p.labels[in.queue])
	e.fail(e.fault.err, p, offers[slices.IndexFunc(offers, gives)].action)
}
