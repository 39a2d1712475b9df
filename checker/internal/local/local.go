package local

import (
	"context"
	"math/big"

	"github.com/loopfree/loopfree/checker/internal/search"
	"github.com/loopfree/loopfree/model/network"
)

type engine struct {
	search.Question
	ctx context.Context
	// sys is a copy of the question's, since the engine interns values that no run reaches.
	sys       *network.System
	runner    *network.Runner
	pieces    *network.Pieces
	reactions map[stimulus]reaction

	watches  []*watch
	outsets  []*outset
	outsetOf map[outsetKey]*outset
	endings  []*ending
	// examined, if set, is told of each stage that the proof rests on.
	examined func(*stage)

	answer       search.Answer
	work, pollAt uint64
}

// Work is counted in words of a set. stateWork takes about as long as a state of the explicit engine.
const stateWork = 600

// Search is the local [search.Engine]. It counts no states, and finds no witness. It takes MaxStates
// as a budget of work: as much as would let the explicit engine handle that many states.
func Search(ctx context.Context, q search.Question) search.Answer { return newEngine(ctx, q).run() }

func newEngine(ctx context.Context, q search.Question) *engine {
	return &engine{
		Question: q, ctx: ctx, reactions: map[stimulus]reaction{}, outsetOf: map[outsetKey]*outset{},
		answer: search.Answer{Findings: make([]search.Finding, len(q.Properties)), States: new(big.Int)},
	}
}

// halt is the panic that leaves the closure when the search is over. Only run recovers it.
type halt struct{}

func (e *engine) run() (answer search.Answer) {
	defer func() {
		if cause := recover(); cause != nil && cause != (halt{}) {
			panic(cause)
		}
		e.answer.Work = e.work / stateWork
		answer = e.answer
	}()
	e.prove()
	return e.answer
}

func (e *engine) prove() {
	if scenario := e.System.Scenario; scenario.Unordered || scenario.Reorders > 0 {
		e.giveUp("messages may be delivered out of order")
	}
	var err error
	e.sys, err = e.System.Copy()
	e.must(err)
	e.runner, e.pieces = e.sys.NewRunner(), e.sys.NewPieces()
	for i, property := range e.Properties {
		e.watches = append(e.watches, &watch{property, search.NewMonitor(e.sys, e.runner, property), &e.answer.Findings[i]})
	}
	e.explore()
	e.checkConvergence()
	e.settleVacuity()
	e.answer.Copy = e.sys
	for _, w := range e.watches {
		w.finding.Exhausted = w.open()
	}
}

// giveUp ends the search at something that the engine cannot cover.
func (e *engine) giveUp(reason string) {
	for i := range e.answer.Findings {
		if f := &e.answer.Findings[i]; f.Unproved == "" {
			f.Unproved = "the local engine proves nothing where " + reason
		}
	}
	panic(halt{})
}

// must gives up at a fault. It is not reported as one, since no run may lead there.
func (e *engine) must(err error) {
	if err != nil {
		e.giveUp("a step may fail: " + err.Error())
	}
}

func (e *engine) spend(work int) {
	if e.work += uint64(work); e.work >= e.pollAt {
		e.poll()
	}
}

func (e *engine) poll() {
	const pollEvery = 200 * stateWork
	e.pollAt, e.answer.Work = e.work+pollEvery, e.work/stateWork
	for e.ctx.Err() == nil && e.MaxStates > 0 && e.answer.Work >= e.MaxStates {
		if !e.Extend(e.answer) {
			e.answer.Stopped = search.ErrStateBudget
			panic(halt{})
		}
	}
	if e.ctx.Err() != nil {
		e.answer.Stopped = context.Cause(e.ctx)
		panic(halt{})
	}
}
