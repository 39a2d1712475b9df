package portfolio

import (
	"context"
	"math"
	"slices"

	"github.com/loopfree/loopfree/checker/internal/search"
)

// course is the search of one scenario. It goes in passes of growing effort, so that one huge part
// can neither starve another nor hide a short counterexample in it.
type course struct {
	*Request
	source *source
	racing bool
	// other is the same search with races, or without them. A witness in either ends both.
	other *course

	// whole is nil if each failure is wanted apart. Failures is nil until the search is split.
	whole    *plan
	failures []*plan
	// scout makes random runs of the whole system. It finds what is common, wherever that is.
	scout *part

	// apart is the context of the failures' searches, which abandon ends.
	apart   context.Context
	abandon func()
	// work is what the turns that were taken in have done, and the course ends at allowance.
	effort, work, allowance uint64
	// ended says that a part has met a fault or run out of memory.
	ended bool
}

func newCourse(ctx context.Context, r *Request, systems *source) *course {
	c := &course{Request: r, source: systems, racing: systems.calm != nil, allowance: math.MaxUint64}
	c.apart, c.abandon = context.WithCancel(ctx)
	if r.EachFailure {
		c.split(math.MaxInt)
		return c
	}
	whole := c.blank()
	whole.polish = shortestEffort
	c.whole = whole.withParts(systems.whole.Slices())
	if c.racing || r.Engine == auto {
		scouting := c.blank()
		scouting.engines, scouting.question.NoReduction = []engine{walks}, true
		c.scout = scouting.withParts(nil).parts[0]
	}
	return c
}

func (c *course) blank() plan {
	p := plan{source: c.source, engines: enginesOf(c.Engine), question: c.Question, racing: c.racing}
	if c.racing {
		p.question.Meter = new(search.Meter) // Its states are not among those that the result counts.
	}
	return p
}

// split gives each failure a plan of its own, unless that would make too many parts.
func (c *course) split(mostParts int) {
	first := c.source.whole.Slices()
	var plans []*plan
	for failure := range c.source.whole.Failures() {
		p := c.blank()
		// Several searches are in memory at once, so each should tidy up sooner.
		const tidyWithin = 1 << 30
		p.failure, p.question.Workers, p.question.Memory = &failure, 1, min(c.Memory, tidyWithin)
		if c.EachFailure {
			p.polish = shortestEffort / 4
			if c.racing && !slices.Contains(p.engines, walks) {
				p.engines = append(p.engines, walks)
			}
		}
		plans = append(plans, p.withParts(first))
		if len(plans)*len(plans[0].parts) > mostParts || c.apart.Err() != nil && !c.EachFailure {
			return
		}
	}
	if c.failures = plans; c.whole != nil {
		c.whole.polishing = true
	}
}

// maySplit reports whether the search gains by a split. After a cold start, all failures share much
// more than their first state.
func (c *course) maySplit() bool {
	return c.whole != nil && c.failures == nil && c.Engine == auto && !c.NoReduction && !c.source.whole.Scenario.Cold
}

// allFailures stands for the whole search where the index of one failure is expected.
const allFailures = -1

// knowledge gathers what the plans of a failure may rely on.
func (c *course) knowledge(failure int) knowledge {
	known := make(knowledge, len(c.Properties))
	for part := range partsOf(c.plansOf(failure)) {
		for i, f := range part.published.findings {
			known[i].witness, known[i].arose = shorter(known[i].witness, f.Witness), known[i].arose || f.Arose
		}
	}
	for part := range partsOf(c.other.plansOf(failure)) {
		for i, f := range part.published.findings {
			known[i].closed = known[i].closed || f.Witness != nil
		}
	}
	for i := range known {
		known[i].closed = known[i].closed || c.racing && c.other.hopeless(i, failure)
	}
	return known
}

// plansOf returns one failure's plan, or all plans. A nil course has none.
func (c *course) plansOf(failure int) (plans []*plan) {
	switch {
	case c == nil:
		return nil
	case failure != allFailures:
		return c.failures[failure : failure+1]
	case c.whole != nil:
		plans = append(plans, c.whole)
	}
	plans = append(plans, c.failures...)
	if c.scout != nil {
		plans = append(plans, c.scout.plan)
	}
	return plans
}

// hopeless reports whether races are not worth a search: this one has ended without a verdict, or one
// engine was asked for and has no proof yet.
func (c *course) hopeless(property, failure int) bool {
	e := c.evidence(property, failure)
	return !e.holds() && (e.Exhausted || c.Engine != auto)
}

// refuted counts the properties that have a witness, with races or without.
func (c *course) refuted() (n int) {
	for i, known := range c.knowledge(allFailures) {
		if known.witness != nil || c.other != nil && c.other.evidence(i, allFailures).Witness != nil {
			n++
		}
	}
	return n
}

// close ends all searches.
func (c *course) close() {
	for part := range partsOf(c.plansOf(allFailures)) {
		part.rest()
	}
	c.abandon()
}
