package local

import (
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/model"
)

// startSet is the quiet states in which a phase can begin.
type startSet struct {
	*product
	phase phase
	// noise is at least what is left of the budgets of losses, duplicates and reorderings.
	noise int
	// queued holds, by end, the messages of a cold start. No other start set has any.
	queued map[int][]system.Input
	// undisturbed is where the phase leads without disturbances. It is kept for the properties of convergence.
	undisturbed *stageEnd
}

type startSetKey struct {
	product string
	phase   phase
	noise   int
}

func (e *engine) firstStartSet() *startSet {
	start, scenario := e.sys.Start(), e.sys.Scenario
	first := &startSet{
		product: &product{base: start, pairs: make([]relation, len(e.sys.Ends))},
		noise:   scenario.Losses + scenario.Duplicates + scenario.Reorders, queued: map[int][]system.Input{},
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
		e.startSetOf[startSetKey{e.key(first.product), pause, first.noise}] = first
	}
	return first
}

// explore closes and examines every stage of every start set.
func (e *engine) explore() {
	var freeTimers []model.EventKind
	if e.sys.Scenario.HasExtraHellos() {
		freeTimers = append(freeTimers, model.Hello)
	}
	if e.sys.Scenario.EagerTimers {
		freeTimers = append(freeTimers, model.Tick)
	}
	e.startSets = []*startSet{e.firstStartSet()}
	for i := 0; i < len(e.startSets); i++ {
		from := e.startSets[i]
		undisturbed := e.newStage(from, disturbances{failureSequence: &failureSequence{before: from.base, after: from.base}})
		idle := undisturbed.idle()
		// A stage with free timers holds all that the undisturbed one does.
		if idle || freeTimers == nil || e.stillProving(aboutConvergence) {
			from.undisturbed = e.examine(undisturbed)
		}
		if idle {
			continue
		}
		for _, s := range e.failureSequences(from.base) {
			if len(s.actions) > 0 || freeTimers != nil {
				e.examine(e.newStage(from, disturbances{failureSequence: s, freeTimers: freeTimers}))
			}
			if from.noise > 0 {
				e.examine(e.newStage(from, disturbances{failureSequence: s, freeTimers: freeTimers, noisy: true}))
			}
		}
	}
}

// examine checks a stage's states, and finds the start set that it leads to.
func (e *engine) examine(s *stage) *stageEnd {
	s.checkStates()
	quiet, d := s.quiet()
	var to *startSet
	if finished := e.compact(quiet, s.finished(d)); finished != nil {
		to = e.startSetAfter(s, finished)
	}
	if e.examined != nil {
		e.examined(s, to)
	}
	if !e.stillProving(aboutConvergence) {
		return nil
	}
	return e.addStageEnd(s, e.compact(quiet, d), to)
}

func (e *engine) startSetAfter(s *stage, finished *product) *startSet {
	key := startSetKey{e.key(finished), (s.from.phase + 1) % phases, s.from.noise}
	if s.noisy {
		key.noise--
	}
	if e.startSetOf[key] == nil {
		e.startSetOf[key] = &startSet{product: finished, phase: key.phase, noise: key.noise}
		e.startSets = append(e.startSets, e.startSetOf[key])
	}
	return e.startSetOf[key]
}
