package portfolio

import (
	"cmp"
	"context"
	"errors"
	"math/big"

	"github.com/loopfree/loopfree/checker/internal/search"
	"github.com/loopfree/loopfree/internal/crash"
)

// attempt is one engine's search of one part. Between turns it waits in a goroutine, and loses nothing.
type attempt struct {
	engine
	// asked lists the properties that the answer's findings are for.
	asked   []int
	granted uint64
	answer  search.Answer
	// counted is how much of the answer's work the part has been charged.
	counted uint64
	// over is set once the engine has returned for a reason other than its budget.
	over bool

	budgets chan uint64 // nil unless the engine is waiting
	// pauses has the answer so far, each time that the engine has spent its budget.
	pauses chan search.Answer
	ended  <-chan error
}

// begin starts the engine, and waits until it has spent its budget. The error, here and below, is its panic.
func (a *attempt) begin(ctx context.Context, q search.Question) error {
	a.uncount(q.Meter)
	a.budgets, a.pauses, a.granted, a.counted = make(chan uint64), make(chan search.Answer), q.MaxStates, 0
	q.More = func(soFar search.Answer) uint64 {
		a.pauses <- soFar
		return <-a.budgets
	}
	a.ended = crash.Go(func() error {
		a.answer = engines[a.engine].search(ctx, q)
		return nil
	})
	return a.await()
}

func (a *attempt) waiting() bool { return a.budgets != nil }

func (a *attempt) extend(budget uint64) error {
	a.granted = max(a.granted, budget)
	a.budgets <- budget
	return a.await()
}

// end makes a waiting engine return and free its memory.
func (a *attempt) end() (err error) {
	for a.waiting() {
		err = a.extend(0)
	}
	return err
}

func (a *attempt) await() error {
	select {
	case soFar := <-a.pauses:
		a.answer = soFar
	case err := <-a.ended:
		a.budgets, a.over = nil, !errors.Is(a.answer.Stopped, search.ErrStateBudget)
		err = cmp.Or(err, a.answer.Fault)
		if crash.Is(err) {
			return err
		}
	}
	return nil
}

// uncount takes back the states that an engine is about to find again.
func (a *attempt) uncount(meter *search.Meter) {
	switch {
	case a.answer.States == nil:
	case a.engine == explicitEngine:
		meter.States.Add(-a.answer.States.Int64())
	default:
		meter.AddInSets(new(big.Int).Neg(a.answer.States))
	}
}
