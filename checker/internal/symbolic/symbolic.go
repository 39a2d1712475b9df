// Package symbolic searches a system by saturation, with sets of states held as decision diagrams.
// See Ciardo, Marmorstein and Siminiceanu, "Saturation Unbound" (TACAS 2003).
//
// A diagram has a level for each bridge and each queue. The control slot is its top level, which is
// kept as a list of layers: one for each control value and pattern of failures. Deliveries and
// notices stay within a layer, and are saturated. Rounds are run on the quiet states one by one.
// Disturbances lead from a finished layer to layers with less budget left.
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
	"github.com/loopfree/loopfree/invariants"
)

type engine struct {
	*space
	search.Question
	tuning
	ctx    context.Context
	answer search.Answer

	builders  []builder
	splits    *mdd.Memo
	all, once *stepper

	layers    []*layer
	layerIDs  map[layerKey]*layer
	agenda    []*layer
	start     point
	watches   []*watch
	converges bool // whether some property is about fair runs
	// restless lists the quiet states that have not converged, if converges is set.
	restless []point

	paused           bool
	pauseAt, countAt uint64 // on the forest's clock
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
	if q.Meter == nil {
		q.Meter = new(search.Meter)
	}
	e := &engine{
		Question: q, tuning: t, ctx: ctx, layerIDs: map[layerKey]*layer{}, pauseAt: t.firstPause, collectAt: t.garbage,
		answer: search.Answer{Findings: make([]search.Finding, len(q.Properties)), States: new(big.Int)},
	}
	e.space = newSpace(q.System, mdd.New(t.pollEvery, e.poll))
	e.builders, e.splits = make([]builder, len(e.levels)), e.NewMemo()
	e.all, e.once = e.newStepper(closedUnderAll), e.newStepper(0)
	e.all.timers = q.System.Scenario.EagerTimers || q.System.Scenario.AnyHellos
	for i, property := range q.Properties {
		if property.Scope == invariants.FairRuns {
			e.converges = true
		} else {
			e.watches = append(e.watches, e.newWatch(i))
		}
	}
	return e
}

// halt is the panic that leaves the recursion when the search is over. Only attempt recovers it.
type halt struct{}

// attempt does work until it is done, halted or refused memory. It reports whether it was halted.
func (e *engine) attempt(work func()) (halted bool) {
	defer func() {
		cause := recover()
		if halted = cause == (halt{}); !halted && cause != nil {
			panic(cause)
		}
	}()
	if err := memory.Try(work); err != nil {
		e.answer.Stopped = err
	}
	return false
}

func (e *engine) run() search.Answer {
	if halted := e.attempt(e.decide); halted {
		_ = memory.Try(e.count) // Without room for that, the last count stands.
	}
	return e.report()
}

func (e *engine) decide() {
	e.poll()
	e.explore()
	e.count()
	for _, w := range e.watches {
		w.finding.Exhausted = true
	}
	if e.converges {
		e.decideConvergence()
	}
}

func (e *engine) report() search.Answer {
	for _, w := range e.watches {
		w.finding.Arose = w.monitor.Arose
	}
	e.answer.Overflowed, e.answer.Work = e.overflowed, e.Work/workPerState
	return e.answer
}

func (e *engine) stop(reason error) {
	e.answer.Stopped = reason
	panic(halt{})
}

// fail ends the search with a fault that shows in a state, or in the given action from it.
func (e *engine) fail(err error, at point, action ...system.Action) {
	e.answer.Fault, e.answer.FaultPath = err, append(e.pathTo(at), action...)
	panic(halt{})
}

// poll is called every so often from deep within the work.
func (e *engine) poll() {
	for e.ctx.Err() == nil && e.MaxStates > 0 && e.Work/workPerState >= e.MaxStates {
		if !e.Extend(e.report()) {
			e.stop(search.ErrStateBudget)
		}
	}
	if e.ctx.Err() != nil {
		e.stop(context.Cause(e.ctx))
	}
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
	e.Meter.AddInSets(new(big.Int).Sub(states, e.answer.States))
	e.answer.States, e.countAt = states, e.Work+max(e.Work/2, e.firstPause)
}

// noteError records a full queue. It reports whether there was no error, and ends the search at any other.
func (e *engine) noteError(err error, at point, action ...system.Action) bool {
	switch {
	case errors.Is(err, system.ErrQueueCap):
		e.overflowed = true
	case err != nil && errors.Is(err, e.ctx.Err()):
		e.stop(context.Cause(e.ctx))
	case err != nil:
		e.fail(err, at, action...)
	}
	return err == nil
}
