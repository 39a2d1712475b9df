// Package symbolic searches a system by saturation, with sets of states held as decision diagrams.
// See Ciardo, Marmorstein and Siminiceanu, "Saturation Unbound" (TACAS 2003).
//
// A diagram has a level for each bridge and each queue, and a label numbers one of a level's values.
// The control slot, which holds the budgets and the clock, is the top level. It is kept as a list of
// layers: one for each control value and set of failures. Deliveries and notices stay within a layer,
// and are saturated. Rounds are run on the quiet states one by one. Disturbances lead from a finished
// layer to layers with less budget left.
//
// The transition relation is learnt on the way, as moves: one bridge's step from one value on one input.
//
// The engine uses one goroutine and no clock, so its answers are the same in every run.
package symbolic

import (
	"cmp"
	"context"
	"errors"
	"math/big"
	"slices"

	"github.com/loopfree/loopfree/checker/internal/memory"
	"github.com/loopfree/loopfree/checker/internal/search"
	"github.com/loopfree/loopfree/checker/internal/symbolic/mdd"
	"github.com/loopfree/loopfree/internal/system"
)

type engine struct {
	*space
	search.Task
	tuning

	builders        []builder
	splits          *mdd.Memo
	all, singleStep *stepper

	layers    []*layer
	layerIDs  map[layerKey]*layer
	worklist  []*layer
	start     point
	checks    []*propertyCheck
	converges bool // whether that is among the properties
	// unconverged lists the quiet states that have not converged, if converges is set.
	unconverged []point

	paused           bool
	pauseAt, countAt uint64 // in the forest's Work
	collectAt        uint64 // in bytes
	held             []*mdd.Node
}

// tuning holds the thresholds, which tests lower to reach the paths that only large searches take.
type tuning struct {
	pollEvery uint64
	// firstPause is the work after which a saturation is first paused, to look at what it has found.
	firstPause uint64
	// garbage is how many bytes may pile up between two collections.
	garbage uint64
	// mostTuples is the most views that loop-free is run on one by one.
	mostTuples int64
	// shrinkWork is the budget for shrinking a witness.
	shrinkWork uint64
}

// workPerState is the work that takes about as long as one state does in the explicit engine.
const workPerState = 36

func defaultTuning(q search.Question) tuning {
	const mostGarbage = 768 << 20
	return tuning{pollEvery: 1 << 13, firstPause: 1 << 22, garbage: min(cmp.Or(q.Memory/4, mostGarbage), mostGarbage), mostTuples: 256, shrinkWork: 100_000}
}

// Search is the symbolic [search.Engine]. It takes MaxStates as a budget of work: as much as would
// let the explicit engine handle that many states.
func Search(ctx context.Context, q search.Question) search.Answer {
	return newEngine(ctx, q, defaultTuning(q)).run()
}

func newEngine(ctx context.Context, q search.Question, t tuning) *engine {
	e := &engine{Task: search.NewTask(ctx, q), tuning: t, layerIDs: map[layerKey]*layer{}, pauseAt: t.firstPause, collectAt: t.garbage}
	e.space = newSpace(q.System, mdd.New(t.pollEvery, e.poll))
	e.noteCut = e.NoteCut
	e.builders, e.splits = make([]builder, len(e.levels)), e.NewMemo()
	e.all, e.singleStep = e.newStepper(closedUnderAll), e.newStepper(0)
	e.all.timers = q.System.Scenario.EagerTimers || q.System.Scenario.AnyHellos
	for i, property := range q.Properties {
		switch {
		case q.System.Scenario.MaxDepth > 0:
			e.Answer.Findings[i].Unproved = errDepth.Error()
		case search.IsLeadsTo(property):
			e.Answer.Findings[i].Unproved = search.Refusal("symbolic", search.LeadsTo)
		case search.IsConverges(property):
			e.converges = true
		default:
			e.checks = append(e.checks, e.newCheck(i))
		}
	}
	return e
}

func (e *engine) run() search.Answer {
	if stopped := e.Try(e.decide); stopped {
		_ = memory.Try(e.count) // Without room for that, the last count stands.
	}
	e.updateAnswer()
	return e.Answer
}

// errDepth is the engine's refusal of a bound that it cannot keep, since saturation knows no distances.
var errDepth = errors.New(search.Refusal("symbolic", "a bound on depth"))

func (e *engine) decide() {
	if len(e.Properties) > 0 && len(e.checks) == 0 && !e.converges {
		return
	}
	e.poll()
	e.explore()
	e.count()
	for _, w := range e.checks {
		w.finding.Exhausted = true
	}
	if e.converges {
		e.decideConvergence()
	}
}

func (e *engine) updateAnswer() {
	for _, w := range e.checks {
		w.finding.Arose = w.monitor.Arose
	}
	e.Answer.Work = e.Work / workPerState
}

// fail ends the search with a fault that shows in a state, or in the given action from it.
func (e *engine) fail(err error, at point, action ...system.Action) {
	e.Fail(err, func() []system.Action { return append(e.pathTo(at), action...) })
}

// poll is called every so often from deep within the work.
func (e *engine) poll() {
	e.updateAnswer()
	e.Poll()
	e.paused = e.paused || e.Work >= e.pauseAt || e.Bytes() >= e.collectAt
}

// resume ends a pause. No operation is under way, so this is where garbage is collected.
func (e *engine) resume() {
	const pauseGrowth = 4
	if e.Work >= e.pauseAt {
		e.pauseAt = e.Work * pauseGrowth
	}
	if e.Bytes() >= e.collectAt {
		roots := slices.Clone(e.held)
		for _, l := range e.layers {
			roots = append(roots, &l.reached, &l.pending, &l.quiet)
		}
		e.Collect(roots)
		// Were the room not to grow, a saturation that needs more might lose its memos for ever.
		e.collectAt = max(e.collectAt+e.collectAt/8, 2*e.Bytes())
	}
	e.paused = false
}

// hold keeps nodes through collections until release is called. Holds end in reverse order.
func (e *engine) hold(nodes ...*mdd.Node) (release func()) {
	before := len(e.held)
	e.held = append(e.held, nodes...)
	return func() { e.held = e.held[:before] }
}

// count brings the number of states up to date.
func (e *engine) count() {
	var sets []mdd.Node
	for _, l := range e.layers {
		sets = append(sets, l.reached)
	}
	states := e.Count(sets...)
	e.Meter.AddInSets(new(big.Int).Sub(states, e.Answer.States))
	e.Answer.States, e.countAt = states, e.Work+max(e.Work/2, e.firstPause)
}

// noteError records a full queue or a cut. It reports whether there was no error, and ends the search at any other.
func (e *engine) noteError(err error, at point, action ...system.Action) bool {
	switch {
	case errors.Is(err, system.ErrQueueCap):
		e.Answer.Overflowed = true
	case errors.Is(err, system.ErrCut):
		e.NoteCut(true) // The search for cycles finds out if it had not converged.
	case err != nil:
		e.fail(err, at, action...)
	}
	return err == nil
}
