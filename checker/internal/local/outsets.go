package local

import (
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/model"
)

// outset is the quiet states in which a phase can begin.
type outset struct {
	*product
	phase phase
	// noise is at least what is left of the budgets of losses, duplicates and reorderings.
	noise int
	// queued holds, by end, the messages of a cold start. No other outset has any.
	queued [][]system.Input
	// undisturbed is where the phase leads if nothing strikes. It is kept for the properties of convergence.
	undisturbed *ending
}

func (o *outset) queuedAt(end int) []system.Input {
	if o.queued == nil {
		return nil
	}
	return o.queued[end]
}

type outsetKey struct {
	product string
	phase   phase
	noise   int
}

func (e *engine) firstOutset() *outset {
	start, scenario := e.sys.Start(), e.sys.Scenario
	first := &outset{
		product: &product{damage: start, pairs: make([]relation, len(e.sys.Ends))},
		noise:   scenario.Losses + scenario.Duplicates + scenario.Reorders, queued: make([][]system.Input, len(e.sys.Ends)),
	}
	for bridge := range e.sys.Bridges {
		first.values = append(first.values, []uint32{start[e.sys.BridgeSlot(bridge)]})
	}
	for end := range e.sys.Ends {
		_, first.queued[end] = e.drain(start, end)
		first.pairs[end] = relation{upTo(1)}
	}
	if !scenario.Cold {
		first.queued = nil
		e.outsetOf[outsetKey{e.key(first.product), pause, first.noise}] = first
	}
	return first
}

// explore closes and examines every stage of every outset.
func (e *engine) explore() {
	var freeTimers []model.EventKind
	if e.sys.Scenario.HasExtraHellos() {
		freeTimers = append(freeTimers, model.Hello)
	}
	if e.sys.Scenario.EagerTimers {
		freeTimers = append(freeTimers, model.Tick)
	}
	e.outsets = []*outset{e.firstOutset()}
	for i := 0; i < len(e.outsets); i++ {
		from := e.outsets[i]
		undisturbed := e.newStage(from, disturbances{script: &script{before: from.damage, after: from.damage}})
		idle := undisturbed.idle()
		// A stage with free timers holds all that the undisturbed one does.
		if idle || freeTimers == nil || e.minds(aboutConvergence) {
			from.undisturbed = e.examine(undisturbed)
		}
		if idle {
			continue
		}
		for _, s := range e.scripts(from.damage) {
			if len(s.faults) > 0 || freeTimers != nil {
				e.examine(e.newStage(from, disturbances{script: s, freeTimers: freeTimers}))
			}
			if from.noise > 0 {
				e.examine(e.newStage(from, disturbances{script: s, freeTimers: freeTimers, noisy: true}))
			}
		}
	}
}

// examine checks a stage's states, and finds the outset that it leads to.
func (e *engine) examine(s *stage) *ending {
	s.checkStates()
	quiet, d := s.quiet()
	var to *outset
	if finished := e.compact(quiet, s.finished(d)); finished != nil {
		to = e.outsetAfter(s, finished)
	}
	if e.examined != nil {
		e.examined(s, to)
	}
	if !e.minds(aboutConvergence) {
		return nil
	}
	return e.noteEnding(s, e.compact(quiet, d), to)
}

func (e *engine) outsetAfter(s *stage, finished *product) *outset {
	key := outsetKey{e.key(finished), (s.from.phase + 1) % phases, s.from.noise}
	if s.noisy {
		key.noise--
	}
	if e.outsetOf[key] == nil {
		e.outsetOf[key] = &outset{product: finished, phase: key.phase, noise: key.noise}
		e.outsets = append(e.outsets, e.outsetOf[key])
	}
	return e.outsetOf[key]
}
