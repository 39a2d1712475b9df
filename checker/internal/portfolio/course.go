package portfolio

import (
	"context"
	"math"
	"slices"

	"github.com/loopfree/loopfree/checker/internal/pool"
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
		p.failure, p.question.Workers = &failure, 1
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

func (c *course) plans() []*plan {
	var plans []*plan
	if c.whole != nil {
		plans = append(plans, c.whole)
	}
	plans = append(plans, c.failures...)
	if c.scout != nil {
		plans = append(plans, c.scout.plan)
	}
	return plans
}

// knowledge gathers what the plans of a failure may rely on, or with -1 those of any.
func (c *course) knowledge(failure int) *knowledge {
	n := len(c.Properties)
	known := &knowledge{witnesses: make([]*search.Witness, n), arose: make([]bool, n), closed: make([]bool, n)}
	for _, from := range []*course{c, c.other} {
		for _, p := range from.plansOf(failure) {
			for _, part := range p.parts {
				for i, f := range part.published.findings {
					if from == c {
						known.witnesses[i], known.arose[i] = shorter(known.witnesses[i], f.Witness), known.arose[i] || f.Arose
					} else {
						known.closed[i] = known.closed[i] || f.Witness != nil
					}
				}
			}
		}
	}
	for i := range known.closed {
		known.closed[i] = known.closed[i] || c.racing && c.other.hopeless(i, failure)
	}
	return known
}

func (c *course) plansOf(failure int) []*plan {
	switch {
	case c == nil:
		return nil
	case failure < 0:
		return c.plans()
	}
	return c.failures[failure : failure+1]
}

// hopeless reports whether races are not worth a search: this one has ended without a verdict, or one
// engine was asked for and has no proof yet.
func (c *course) hopeless(property, failure int) bool {
	e := c.evidence(property, failure)
	return !e.holds() && (e.Exhausted || c.Engine != auto)
}

// turnOf returns the turn that brings a part up to an effort, within what is left of the allowance.
func (c *course) turnOf(p *part, known *knowledge, effort uint64) turn {
	p.shortest = p.polishEffort()
	t := turn{part: p, known: known, effort: effort, limit: math.MaxUint64, mayWait: true, sideBySide: c.Workers > 1}
	if c.racing && !p.polishing && p != c.scout {
		t.limit = p.published.work + max(headStart, c.allowance-min(c.allowance, c.work))
	}
	return t
}

// turns lists the parts that need work: those of the failures, or else of the whole.
func (c *course) turns() (turns []turn) {
	plans, known := c.failures, c.knowledge(-1)
	if plans == nil {
		plans = []*plan{c.whole}
	}
	for i, p := range plans {
		if c.EachFailure {
			known = c.knowledge(i)
		}
		for _, part := range p.parts {
			if t := c.turnOf(part, known, c.effort); t.needsWork(known) {
				turns = append(turns, t)
			} else if part.sys != nil {
				part.rest()
			}
		}
	}
	return turns
}

func (c *course) busy(ctx context.Context) bool {
	return ctx.Err() == nil && c.apart.Err() == nil && !c.ended && c.work < c.allowance && len(c.turns()) > 0
}

// pass gives every part that needs it more effort than it has had.
func (c *course) pass(ctx context.Context) {
	const growth, mostParts = 4, 100_000
	if c.effort > 0 && c.maySplit() || c.racing && c.other.failures != nil && c.maySplit() {
		c.split(mostParts)
		if c.failures != nil {
			c.effort = 0
		}
	}
	c.effort = max(headStart, c.effort*growth)
	if c.failures == nil {
		c.searchWhole(ctx, c.effort)
		return
	}
	// New slices come up meanwhile, and have their turn in the next wave.
	for c.busy(ctx) && c.wave(ctx) {
	}
}

// firstTurns gives each row of a table that has had no turn its first, whatever the allowance.
func (c *course) firstTurns(ctx context.Context) {
	reached := max(c.effort, headStart)
	for c.effort = headStart; c.apart.Err() == nil && !c.ended && c.wave(ctx); {
	}
	c.effort = reached
}

// kept returns how many of some parts may wait in memory after an effort. The others start again in
// the next pass.
func kept(effort uint64) int {
	const mostEffort, mostParts = 16_000_000, 32
	return int(min(max(1, mostEffort/effort), mostParts))
}

// searchWhole gives the parts of the whole plan an effort, one after another and each on all cores.
func (c *course) searchWhole(ctx context.Context, effort uint64) {
	waiting := 0
	for i := 0; i < len(c.whole.parts) && !c.ended && ctx.Err() == nil; i++ { // The list grows meanwhile.
		t := c.turnOf(c.whole.parts[i], c.knowledge(-1), effort)
		if t.part.effort >= effort || !t.needsWork(t.known) {
			continue
		}
		t.mayWait = waiting < kept(effort)
		t.take(ctx)
		if t.sys != nil {
			waiting++
		}
		c.takeIn(ctx, t.part)
		if c.work >= c.allowance && !c.whole.polishing {
			return
		}
	}
}

// wave gives the failures' parts the pass's effort, side by side. It reports whether there were any.
func (c *course) wave(ctx context.Context) bool {
	turns := slices.DeleteFunc(c.turns(), func(t turn) bool { return t.part.effort >= c.effort })
	do := func(i int) *part {
		t := turns[i]
		t.mayWait, t.sideBySide = i < kept(c.effort), len(turns) < c.Workers
		t.take(c.apart)
		return t.part
	}
	numbers := func(yield func(int) bool) {
		for i := 0; i < len(turns) && yield(i); i++ {
		}
	}
	for part := range pool.InOrder(c.Workers, numbers, do, c.abandon) {
		refuted := c.takeIn(ctx, part) && !c.EachFailure && c.allRefuted()
		spent := c.work >= c.allowance && (!c.EachFailure || c.effort > headStart)
		if refuted || spent || c.ended {
			break
		}
	}
	return len(turns) > 0
}

// takeIn publishes a part's turn, and gives the scouts their share of its work. It reports whether
// there is a new witness.
func (c *course) takeIn(ctx context.Context, p *part) (witnessed bool) {
	const scoutsOneIn = 8
	witnessed = c.publish(p)
	if c.Engine != auto || c.work < scoutsOneIn*headStart {
		return witnessed
	}
	for _, scouting := range []*course{c, c.other} {
		// With races or without, a run may find what the other search would take too long to reach.
		if scouting != nil && !scouting.ended && (scouting == c || scouting.racing && c.hellos()) {
			witnessed = scouting.sample(ctx, c.work/scoutsOneIn) || witnessed
		}
	}
	return witnessed
}

func (c *course) publish(p *part) (witnessed bool) {
	for i, f := range p.working.findings {
		witnessed = witnessed || f.Witness != p.published.findings[i].Witness
	}
	if p != c.scout {
		c.work += p.working.work - p.published.work
	}
	p.publish()
	// Even if the search ends here, a slice that is known and unsearched must rule out "holds".
	p.addSlices(p.published.met)
	c.ended = c.ended || p.published.endSearch()
	if witnessed {
		c.Meter.Violations.Store(int64(c.refuted()))
	}
	return witnessed
}

// sample lets the scout catch up with an effort, and reports whether it found a witness.
func (c *course) sample(ctx context.Context, effort uint64) (witnessed bool) {
	if c.scout == nil || effort < c.scout.effort+c.scout.effort/4 {
		return false
	}
	c.turnOf(c.scout, c.knowledge(-1), effort).take(ctx)
	return c.publish(c.scout)
}

// refuted counts the properties that have a witness, with races or without.
func (c *course) refuted() (n int) {
	known := c.knowledge(-1)
	for i, w := range known.witnesses {
		if w != nil || c.other != nil && c.other.evidence(i, -1).Witness != nil {
			n++
		}
	}
	return n
}

func (c *course) allRefuted() bool { return c.refuted() == len(c.Properties) }

// polish spends a while on shorter witnesses than those that were found.
func (c *course) polish(ctx context.Context) {
	if c.whole != nil && c.Engine == auto {
		c.whole.polishing = true
		for _, part := range c.whole.parts {
			part.effort = min(part.effort, part.attemptBy(breadthFirst))
		}
		c.searchWhole(ctx, c.whole.polishEffort())
	}
}

func (p *part) attemptBy(e engine) (granted uint64) {
	for _, a := range p.attempts {
		if a.engine == e {
			return a.granted
		}
	}
	return 0
}

// close ends all searches.
func (c *course) close() {
	for _, p := range c.plans() {
		for _, part := range p.parts {
			part.rest()
		}
	}
	c.abandon()
}
