package portfolio

import (
	"cmp"
	"context"
	"errors"
	"math/big"
	"slices"

	"github.com/loopfree/loopfree/checker/internal/crash"
	"github.com/loopfree/loopfree/checker/internal/explicit"
	"github.com/loopfree/loopfree/checker/internal/random"
	"github.com/loopfree/loopfree/checker/internal/search"
	"github.com/loopfree/loopfree/checker/internal/symbolic"
)

// engine is one way to search. Effort is counted in states of the explicit engine, never in time,
// so the engines take the same turns in every run and with any number of workers.
type engine struct {
	name   string
	search search.Engine
	// budget returns the engine's MaxStates once a part has been given some effort. Zero keeps it waiting.
	budget       func(effort uint64) uint64
	breadthFirst bool
}

const (
	// headStart is the first effort. The explicit engine goes first, and most searches need no more.
	headStart = 20_000
	// shortestEffort is what "auto" spends, over all parts, on the shortest witness once it has some witness.
	shortestEffort = 400_000
)

// enginesOf returns the engines that one of [Names] stands for, in the order of their turns.
func enginesOf(name string) []engine {
	all := func(effort uint64) uint64 { return effort }
	breadthFirst := engine{name: "explicit", search: explicit.Search, budget: all, breadthFirst: true}
	saturation := engine{name: "symbolic", search: symbolic.Search, budget: all}
	switch name {
	case breadthFirst.name:
		return []engine{breadthFirst}
	case saturation.name:
		return []engine{saturation}
	}
	return []engine{breadthFirst, saturation, {name: "random", search: random.Search, budget: walkingSteps}}
}

// walkingSteps gives the random walks a small share, since they can only ever find a violation and
// mostly do so at once. It grows in large steps, because each turn starts with an empty memo.
func walkingSteps(effort uint64) (steps uint64) {
	const firstAt, firstSteps = 8 * headStart, 4000
	for at, next := uint64(firstAt), uint64(firstSteps); at <= effort; at, next = 4*at, 3*next {
		steps = next
	}
	return steps
}

// attempt is one engine's search of one part. Between turns it waits in a goroutine, and loses nothing.
type attempt struct {
	engine
	// asked lists the properties that the answer's findings are for.
	asked   []int
	granted uint64
	answer  search.Answer
	// over is set once the engine has returned for a reason other than its budget.
	over bool

	budgets chan uint64 // nil unless the engine is waiting
	// pauses has the answer so far, each time that the engine has spent its budget.
	pauses chan search.Answer
	ended  <-chan error
}

func (a *attempt) begin(ctx context.Context, q search.Question) {
	a.budgets, a.pauses, a.granted = make(chan uint64), make(chan search.Answer), q.MaxStates
	q.More = func(soFar search.Answer) uint64 {
		a.pauses <- soFar
		return <-a.budgets
	}
	a.ended = crash.Go(func() error {
		a.answer = a.search(ctx, q)
		return nil
	})
	a.await()
}

func (a *attempt) waiting() bool { return a.budgets != nil }

func (a *attempt) extend(budget uint64) {
	a.granted = max(a.granted, budget)
	a.budgets <- budget
	a.await()
}

// end makes a waiting engine return and free its memory.
func (a *attempt) end() {
	for a.waiting() {
		a.extend(0)
	}
}

func (a *attempt) await() {
	select {
	case soFar := <-a.pauses:
		a.answer = soFar
	case err := <-a.ended:
		a.budgets, a.over = nil, !errors.Is(a.answer.Stopped, search.ErrStateBudget)
		if err = cmp.Or(err, a.answer.Fault); crash.Is(err) {
			panic(err)
		}
	}
}

// work lets the engines take turns on a part, in growing steps, until it has had an effort or needs no more.
func (p *plan) work(ctx context.Context, part *part, effort uint64) {
	const growth = 4 // by one part in so many
	for step := part.effort; step < effort && p.needsWork(part); part.effort = step {
		if step = min(max(headStart, step+step/growth), effort); len(p.engines) == 1 && len(p.parts) > 1 {
			step = effort
		}
		for i := range part.attempts {
			if p.takeTurn(ctx, part, &part.attempts[i], step); part.endsSearch(ctx) {
				return
			}
		}
	}
}

// share returns an engine's budget at some effort. The symbolic engine gets less while it is behind
// in a long search, as it is where routes count to infinity and diagrams compress nothing.
func (a *attempt) share(effort uint64, alone bool) uint64 {
	const longSearch, penalty = 2_000_000, 3
	if !alone && a.name == "symbolic" && effort > longSearch && a.answer.States != nil &&
		a.answer.States.Cmp(new(big.Int).SetUint64(effort)) < 0 {
		effort = max(longSearch, effort/penalty)
	}
	return a.budget(effort)
}

func (p *plan) takeTurn(ctx context.Context, part *part, a *attempt, effort uint64) {
	wanted, budget := p.wanted(part, a), a.share(effort, len(p.engines) == 1)
	switch {
	case len(wanted) == 0 || budget <= a.granted:
		return
	case a.waiting():
		a.extend(budget)
	case !p.build(ctx, part):
		return
	default:
		q := p.question
		q.System, q.MaxStates, a.asked = part.sys, budget, wanted
		q.Seed += a.granted // Walks that start again should be new ones.
		for _, i := range wanted {
			q.Properties = append(q.Properties, p.properties[i])
		}
		a.leaveMeter(q.Meter)
		a.begin(ctx, q)
	}
	p.takeIn(part, a)
}

// leaveMeter takes back the states that an engine is about to find again.
func (a *attempt) leaveMeter(meter *search.Meter) {
	switch {
	case a.answer.States == nil:
	case a.breadthFirst:
		meter.States.Add(-a.answer.States.Int64())
	default:
		meter.AddInSets(new(big.Int).Neg(a.answer.States))
	}
}

// wanted lists the properties on which an engine can still add something in a part.
func (p *plan) wanted(part *part, a *attempt) []int {
	if a.over || part.stopped != nil {
		return nil
	}
	// The breadth-first engine goes on for a while for a better answer, or to the end if it is alone.
	polishes := a.breadthFirst && (len(p.engines) == 1 || a.granted < max(headStart, shortestEffort/uint64(len(p.parts))))
	var wanted []int
	for i := range p.properties {
		own, responsible := part.findings[i]
		if !responsible || a.waiting() && !slices.Contains(a.asked, i) {
			continue
		}
		best := p.evidence(i).Witness
		if best == nil && (!own.Exhausted || polishes && own.Doubt != "") ||
			best != nil && polishes && best.RepeatFrom == 0 && own.mayBeat(best) {
			wanted = append(wanted, i)
		}
	}
	return wanted
}

func (p *plan) needsWork(part *part) bool {
	for i := range part.attempts {
		if len(p.wanted(part, &part.attempts[i])) > 0 {
			return true
		}
	}
	return false
}

// takeIn adds an engine's latest answer to what is known of a part.
func (p *plan) takeIn(part *part, a *attempt) {
	answer := a.answer
	for n, i := range a.asked {
		own, f := part.findings[i], answer.Findings[n]
		switch {
		// Of two equally short witnesses the breadth-first one counts, as it does when it is alone.
		case f.Witness != nil && (own.Witness == nil || len(f.Witness.Actions) < len(own.Witness.Actions) ||
			a.breadthFirst && len(f.Witness.Actions) == len(own.Witness.Actions)):
			own.Witness, own.engine = f.Witness, a.name
		case f.Exhausted && own.Witness == nil && !own.Exhausted:
			own.Exhausted, own.engine = true, a.name
		}
		own.Arose, own.Doubt, own.depth = own.Arose || f.Arose, cmp.Or(own.Doubt, f.Doubt), max(own.depth, answer.Depth)
		part.findings[i] = own
	}
	if answer.States != nil && answer.States.Cmp(part.states) > 0 {
		part.states, part.countedBy = answer.States, a.name
	}
	part.overflowed = part.overflowed || answer.Overflowed
	if part.fault == nil {
		part.fault, part.faultPath = answer.Fault, answer.FaultPath
	}
	violated := 0
	for i := range p.properties {
		if p.evidence(i).Witness != nil {
			violated++
		}
	}
	p.question.Meter.Violations.Store(int64(violated))
}
