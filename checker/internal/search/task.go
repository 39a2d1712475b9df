package search

import (
	"cmp"
	"context"
	"errors"
	"math/big"

	"github.com/loopfree/loopfree/checker/internal/memory"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/invariants"
)

// Task is a question that an engine is working on, with the answer so far. A search can end deep
// inside a recursion, so the methods that end it panic, and must be called within [Task.Try].
type Task struct {
	Question
	Ctx    context.Context
	Answer Answer
	// unconfirmed counts, by property, the doubtful violations that their runs did not confirm.
	unconfirmed []int
}

// NewTask returns a task of which nothing is known yet.
func NewTask(ctx context.Context, q Question) Task {
	q.Workers, q.Meter = max(1, q.Workers), cmp.Or(q.Meter, new(Meter))
	answer := Answer{Findings: make([]Finding, len(q.Properties)), States: new(big.Int)}
	return Task{Question: q, Ctx: ctx, Answer: answer, unconfirmed: make([]int, len(q.Properties))}
}

// stop is the panic that leaves a search.
type stop struct{}

// Try does work until it returns, is refused memory or is stopped. It reports whether it was stopped.
func (t *Task) Try(work func()) (stopped bool) {
	defer func() {
		cause := recover()
		stopped = cause == stop{}
		if cause != nil && !stopped {
			panic(cause)
		}
	}()
	if err := memory.Try(work); err != nil {
		t.Answer.Stopped = err
	}
	return false
}

// Stop ends the search. The reason is nil if there is nothing left to look for.
func (t *Task) Stop(reason error) {
	t.Answer.Stopped = reason
	panic(stop{})
}

// StopIfCancelled ends the search if its context has ended.
func (t *Task) StopIfCancelled() {
	if t.Ctx.Err() != nil {
		t.Stop(context.Cause(t.Ctx))
	}
}

// Fail ends the search with a fault and the path to it, unless the error is only the context's.
func (t *Task) Fail(err error, path func() []system.Action) {
	if errors.Is(err, t.Ctx.Err()) {
		t.StopIfCancelled()
	}
	t.Answer.Fault, t.Answer.FaultPath = err, path()
	t.Stop(nil)
}

// Poll ends the search if it is cancelled, or if its budget is spent and it is given no more.
// The engine must bring the answer, and above all its Work, up to date first.
func (t *Task) Poll() {
	for t.Ctx.Err() == nil && t.BudgetSpent(t.Answer.Work) {
		if !t.Extend(t.Answer) {
			t.Stop(ErrStateBudget)
		}
	}
	t.StopIfCancelled()
}

// AddViolation records a state's violation of a property, and reports whether that gave the
// property its witness. A doubtful violation does so only if the run along the path confirms it.
func (t *Task) AddViolation(property int, v *invariants.Violation, path func() []system.Action) bool {
	const mostUnconfirmed = 64
	finding := &t.Answer.Findings[property]
	if finding.Witness != nil || v.Doubtful && t.unconfirmed[property] == mostUnconfirmed {
		return false
	}
	w := &Witness{Actions: path()}
	if v.Doubtful && JudgeWitness(t.Ctx, t.System, w, t.Properties[property]) == nil {
		t.unconfirmed[property]++
		finding.Doubt = cmp.Or(finding.Doubt, v.Summary)
		return false
	}
	finding.Witness = w
	t.Meter.Violations.Add(t.Meter.ViolationsAmong(t.Properties[property]))
	return true
}

// NoteCut records that a run was cut, and whether the network had converged by then.
func (t *Task) NoteCut(converged bool) {
	for i, property := range t.Properties {
		f := &t.Answer.Findings[i]
		f.Cut, f.Unfinished = true, f.Unfinished || !converged && IsConverges(property)
	}
}

// Refusal words why an engine leaves a property to the others.
func Refusal(engine, what string) string { return "the " + engine + " engine does not cover " + what }
