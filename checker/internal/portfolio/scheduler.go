package portfolio

import (
	"context"
	"math"
	"slices"

	"github.com/loopfree/loopfree/checker/internal/search"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/invariants"
)

// scheduler runs the search of one scenario. It goes in passes of growing effort, so that one huge part
// can neither starve another nor hide a short counterexample in it.
type scheduler struct {
	*Request
	source *source
	racing bool
	// other is the same search with races, or without them. A witness in either ends both.
	other *scheduler

	// whole is nil if each failure is wanted apart. Failures is nil until the search is split.
	whole    *plan
	failures []*plan
	// sampler makes random runs of the whole system. It finds what is common, wherever that is.
	sampler *part

	// splitCtx is the context of the failures' searches, which cancelSplit ends.
	splitCtx    context.Context
	cancelSplit func()
	// effort is the current pass's. Work is what the accepted turns have done, and the search ends at workLimit.
	effort, work, workLimit uint64
	// ended says that a part has met a fault or run out of memory.
	ended bool
	// unfinished is the largest system whose search has met a limit.
	unfinished *system.System
}

func newScheduler(ctx context.Context, r *Request, systems *source) *scheduler {
	s := &scheduler{Request: r, source: systems, racing: systems.withoutRaces != nil, workLimit: math.MaxUint64}
	s.splitCtx, s.cancelSplit = context.WithCancel(ctx)
	if r.EachFailure {
		s.split(math.MaxInt)
		return s
	}
	whole := s.newPlan()
	if r.Effort == 0 {
		whole.forShortest = shortestEffort
	}
	s.whole = whole.withParts(systems.whole.Slices())
	if s.racing || r.Engine == auto {
		sampling := s.newPlan()
		sampling.engines, sampling.question.NoReduction = []engine{randomEngine}, true
		s.sampler = sampling.withParts(nil).parts[0]
	}
	return s
}

func (s *scheduler) newPlan() plan {
	p := plan{source: s.source, engines: enginesOf(s.Engine), question: s.Question, racing: s.racing}
	if s.racing {
		p.question.Meter = new(search.Meter) // Its states are not among those that the result counts.
	}
	return p
}

// split gives each failure a plan of its own, unless that would make too many parts.
func (s *scheduler) split(mostParts int) {
	first := s.source.whole.Slices()
	var plans []*plan
	for failure := range system.FailuresAnd(s.source.whole, s.Mishaps) {
		p := s.newPlan()
		if failure.Mishap != "" {
			p.source = &source{whole: s.source.whole, mishap: &failure, withoutMishap: s.source}
		}
		// Several searches are in memory at once, so each should collect garbage sooner.
		const partMemory = 1 << 30
		p.failure, p.question.Workers, p.question.Memory = &failure, 1, min(s.Memory, partMemory)
		if s.EachFailure {
			p.forShortest = shortestEffort / 4
			if s.racing && !slices.Contains(p.engines, randomEngine) {
				p.engines = append(p.engines, randomEngine)
			}
		}
		plans = append(plans, p.withParts(first))
		if len(plans)*len(plans[0].parts) > mostParts || s.splitCtx.Err() != nil && !s.EachFailure {
			return
		}
	}
	s.failures = plans
	if s.whole != nil {
		s.whole.onlyShortens = true
	}
}

// maySplit reports whether the search gains by a split. After a cold start, all failures share much
// more than their first state. In the middle of a run, the failures may be spent.
func (s *scheduler) maySplit() bool {
	return s.whole != nil && s.failures == nil && s.Engine == auto && !s.NoReduction && !s.source.whole.Scenario.Cold &&
		!system.IsMidway(s.source.whole)
}

// allFailures stands for the whole search where the index of one failure is expected.
const allFailures = -1

// knowledge gathers what the plans of a failure may rely on.
func (s *scheduler) knowledge(failure int) knowledge {
	known := make(knowledge, len(s.Properties))
	for part := range partsOf(s.plansOf(failure)) {
		for i, f := range part.published.findings {
			known[i].witness, known[i].arose = shorter(known[i].witness, f.Witness), known[i].arose || f.Arose
		}
	}
	for part := range partsOf(s.other.plansOf(failure)) {
		for i, f := range part.published.findings {
			known[i].closed = known[i].closed || f.Witness != nil
		}
	}
	for i := range known {
		known[i].closed = known[i].closed || s.racing && s.other.skipsRaces(i, failure)
	}
	return known
}

// plansOf returns one failure's plan, or all plans. A nil scheduler has none.
func (s *scheduler) plansOf(failure int) (plans []*plan) {
	switch {
	case s == nil:
		return nil
	case failure != allFailures:
		return s.failures[failure : failure+1]
	case s.whole != nil:
		plans = append(plans, s.whole)
	}
	plans = append(plans, s.failures...)
	if s.sampler != nil {
		plans = append(plans, s.sampler.plan)
	}
	return plans
}

// skipsRaces reports whether races are not worth a search: this one has ended without a verdict, or one
// engine was asked for and has no proof yet.
func (s *scheduler) skipsRaces(property, failure int) bool {
	e := s.evidence(property, failure)
	return !e.holds() && (e.Exhausted || s.Engine != auto)
}

// refuted lists the properties that have a witness, with races or without.
func (s *scheduler) refuted() (witnessed invariants.Catalogue) {
	for i, known := range s.knowledge(allFailures) {
		if known.witness != nil || s.other != nil && s.other.evidence(i, allFailures).Witness != nil {
			witnessed = append(witnessed, s.Properties[i])
		}
	}
	return witnessed
}

// close ends all searches.
func (s *scheduler) close() {
	for part := range partsOf(s.plansOf(allFailures)) {
		part.release()
	}
	s.cancelSplit()
}
