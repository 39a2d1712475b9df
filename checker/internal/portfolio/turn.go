package portfolio

import (
	"context"
	"errors"
	"math"
	"sync"

	"github.com/loopfree/loopfree/checker/internal/memory"
	"github.com/loopfree/loopfree/internal/crash"
)

// turn is a part's next stretch of work. It ends at an effort, or once the work done passes a limit.
type turn struct {
	*part
	known         knowledge
	effort, limit uint64
	// staysInMemory lets the engines stay in memory afterwards, and spareCore lets the local one have a core of its own.
	staysInMemory, spareCore bool
}

// take lets the engines take turns, in growing steps, until the turn is over or the part needs no more.
func (t turn) take(ctx context.Context) {
	const growth = 4 // by one part in so many
	for p := t.part; p.effort < t.effort && p.working.work < t.limit && ctx.Err() == nil && !p.working.endSearch() && p.needsWork(t.known); {
		p.effort = min(max(firstEffort, p.effort+p.effort/growth), t.effort)
		if len(p.engines) == 1 && t.limit == math.MaxUint64 {
			p.effort = t.effort
		}
		t.step(ctx)
	}
	t.noteSystem(t.sys)
	t.noteTurn(ctx)
	if !t.staysInMemory || !t.needsWork(t.known) {
		t.release()
	}
}

// step brings each engine up to the part's effort. The others do not wait for the local engine's
// answer, except at first, when it mostly has a proof. So it makes no difference whether it has a core to itself.
func (t turn) step(ctx context.Context) {
	for _, a := range t.attempts {
		run := t.prepare(ctx, a)
		switch {
		case run == nil:
		case a.engine == localEngine && t.part.effort > firstEffort:
			done := crash.Go(run)
			wait := sync.OnceValue(func() error { return <-done })
			if !t.spareCore {
				_ = wait() // It is merged at the same point either way.
			}
			defer func() { t.merge(a, wait()) }()
		default:
			t.merge(a, run())
		}
	}
}

// endSearch reports whether no engine should have another turn, in this part or any other.
func (r *results) endSearch() bool { return r.fault != nil || errors.Is(r.stopped, memory.ErrRefused) }

// prepare returns an engine's next turn, or nil if it has none. The turn touches only the attempt.
func (t turn) prepare(ctx context.Context, a *attempt) func() error {
	wanted, budget := t.wanted(a, t.known), t.budget(a, t.known)
	switch {
	case len(wanted) == 0 || budget <= a.granted || ctx.Err() != nil || t.working.endSearch():
		return nil
	case a.waiting():
		return func() error { return a.extend(budget) }
	case !t.build(ctx):
		return nil
	}
	q := t.question
	q.System, q.Properties, q.MaxStates, a.asked = t.sys, nil, budget, wanted
	q.OneOfMany = t.failure != nil || t.slice != nil
	q.Seed += a.granted // Walks that start again should be new ones.
	for _, i := range wanted {
		q.Properties = append(q.Properties, t.question.Properties[i])
	}
	return func() error { return a.begin(ctx, q) }
}
