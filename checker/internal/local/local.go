package local

import (
	"cmp"
	"context"
	"slices"

	"github.com/loopfree/loopfree/checker/internal/search"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/invariants"
)

// engine is what the attempts at one question share.
type engine struct {
	search.Task
	sys           *system.System
	runner        *system.Runner
	pieces        *system.Pieces
	reactions     map[reactionKey]reaction
	queueContents map[uint32][]queuedMessage // by queue

	proof
	// examined, if set, is told of each stage that a proof rests on, and where that leads.
	examined func(s *stage, to *startSet)

	work, pollAt uint64
}

// proof is one attempt, with cursors or with tuples.
type proof struct {
	useTuples bool
	// limit, if set, is the work at which it is given up.
	limit      uint64
	goals      []*goal
	startSets  []*startSet
	startSetOf map[startSetKey]*startSet
	stageEnds  []*stageEnd
	// closing is the stage whose sets are growing, if there is one.
	closing *stage
}

// Work is counted in words of a set. stateWork takes about as long as a state of the explicit engine.
const stateWork = 600

// Search is the local [search.Engine]. It counts no states, and finds no witness. It takes MaxStates
// as a budget of work: as much as would let the explicit engine handle that many states. It interns
// values that no run reaches, so it works on a copy of the system.
func Search(ctx context.Context, q search.Question) search.Answer {
	sys, err := q.System.Copy()
	if err != nil {
		return search.Answer{Findings: make([]search.Finding, len(q.Properties)), Fault: err}
	}
	e := newEngine(ctx, q, sys)
	if sys.Scenario.Unordered || sys.Scenario.Reorders > 0 {
		e.attempt(proof{useTuples: true})
		return e.Answer
	}
	e.attempt(proof{})
	// Tuples rule out most false candidates. Where they take far longer than cursors, they seldom end.
	const least, multiple = 1_000_000 * stateWork, 4
	if e.Answer.Stopped == nil && slices.ContainsFunc(e.Answer.Findings, func(f search.Finding) bool { return f.Suspected }) {
		e.attempt(proof{useTuples: true, limit: least + multiple*e.work})
	}
	return e.Answer
}

func newEngine(ctx context.Context, q search.Question, sys *system.System) *engine {
	return &engine{
		Task: search.NewTask(ctx, q), sys: sys, runner: sys.NewRunner(), pieces: sys.NewPieces(),
		reactions: map[reactionKey]reaction{}, queueContents: map[uint32][]queuedMessage{},
	}
}

// attempt tries to prove the properties that have no proof yet.
func (e *engine) attempt(p proof) {
	e.proof, e.startSetOf = p, map[startSetKey]*startSet{}
	for i, property := range e.Properties {
		if f := &e.Answer.Findings[i]; !f.Exhausted {
			e.goals = append(e.goals, &goal{property, search.NewMonitor(e.Ctx, e.sys, e.runner, property), f, f.Unproved})
			f.Unproved = e.refusal(property)
		}
	}
	e.Try(e.prove)
	e.Answer.Work = e.work / stateWork
}

func (e *engine) prove() {
	e.refuse()
	e.explore()
	e.refuse() // The protocol may have done something new since the last poll.
	e.checkConvergence()
	e.decideVacuity()
	e.Answer.Copy = e.sys
	for _, w := range e.goals {
		w.finding.Exhausted = w.open()
	}
}

// refusal says why the sets of links cannot show a property in this system, or returns "".
func (e *engine) refusal(p invariants.Property) string {
	what := system.BeyondLinks(e.sys, p.Lens)
	if search.IsLeadsTo(p) {
		what = search.LeadsTo
	}
	if what == "" {
		return ""
	}
	return search.Refusal("local", what)
}

// refuse ends the attempt if it covers none of the properties.
func (e *engine) refuse() {
	for _, w := range e.goals {
		w.finding.Unproved = cmp.Or(w.finding.Unproved, e.refusal(w.Property))
	}
	if len(e.goals) > 0 && !slices.ContainsFunc(e.goals, (*goal).open) {
		e.Stop(nil)
	}
}

const tooLarge = "the sets of one link grow too large"

// giveUp ends the attempt at something that it cannot cover.
func (e *engine) giveUp(reason string) {
	for _, w := range e.goals {
		w.finding.Unproved = cmp.Or(w.finding.Unproved, w.earlier, "the local engine proves nothing where "+reason)
	}
	e.Stop(nil)
}

// giveUpOnError gives up at a fault. It is not reported as one, since no run may lead there.
func (e *engine) giveUpOnError(err error) {
	if err != nil {
		e.poll()
		e.giveUp("a step may fail: " + err.Error())
	}
}

func (e *engine) spend(work int) {
	e.work += uint64(work)
	if e.work >= e.pollAt {
		e.poll()
	}
}

func (e *engine) poll() {
	const pollEvery = 200 * stateWork
	e.pollAt, e.Answer.Work = e.work+pollEvery, e.work/stateWork
	if e.limit > 0 && e.work > e.limit || e.closing != nil && e.closing.tooLarge() {
		e.giveUp(tooLarge)
	}
	e.refuse()
	e.Poll()
}
