package portfolio

import (
	"context"
	"math"
	"slices"

	"github.com/loopfree/loopfree/checker/internal/pool"
)

// turnOf returns the turn that brings a part up to an effort, within what is left of the allowance.
func (c *course) turnOf(p *part, known knowledge, effort uint64) turn {
	p.shortest = p.polishEffort()
	t := turn{part: p, known: known, effort: effort, limit: math.MaxUint64, mayWait: true, sideBySide: c.Workers > 1}
	if c.racing && !p.polishing && p != c.scout {
		t.limit = p.published.work + max(headStart, c.allowance-min(c.allowance, c.work))
	}
	return t
}

// turns lists the parts that need work: those of the failures, or else of the whole.
func (c *course) turns() (turns []turn) {
	plans, known := c.failures, c.knowledge(allFailures)
	if plans == nil {
		plans = []*plan{c.whole}
	}
	for i, p := range plans {
		if c.EachFailure {
			known = c.knowledge(i)
		}
		for _, part := range p.parts {
			if t := c.turnOf(part, known, max(headStart, c.effort/max(1, p.openParts))); t.needsWork(known) {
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
	// Each failure gets the same effort, however many slices it has open.
	for _, p := range c.failures {
		p.openParts = 0
	}
	for _, t := range c.turns() {
		t.openParts++
	}
	// New slices come up meanwhile, and have their turn in the next wave.
	for c.busy(ctx) && c.wave(ctx) {
	}
}

// firstTurns gives each row of a table that has had no turn its first, whatever the allowance.
func (c *course) firstTurns(ctx context.Context) {
	reached := max(c.effort, headStart)
	c.effort = headStart
	for c.apart.Err() == nil && !c.ended && c.wave(ctx) {
	}
	c.effort = reached
}

// room counts the parts that wait in memory for the next pass. The others start again then.
type room struct {
	parts  int
	effort uint64
}

func (r *room) admits(effort uint64) bool {
	const mostEffort, mostParts = 16_000_000, 32
	r.parts, r.effort = r.parts+1, r.effort+effort
	return r.parts == 1 || r.parts <= mostParts && r.effort <= mostEffort
}

// searchWhole gives the parts of the whole plan an effort, one after another and each on all cores.
func (c *course) searchWhole(ctx context.Context, effort uint64) {
	var waiting room
	for i := 0; i < len(c.whole.parts) && !c.ended && ctx.Err() == nil; i++ { // The list grows meanwhile.
		t := c.turnOf(c.whole.parts[i], c.knowledge(allFailures), effort)
		if t.part.effort >= effort || !t.needsWork(t.known) {
			continue
		}
		t.take(ctx)
		if t.sys != nil && !waiting.admits(effort) {
			t.rest()
		}
		c.takeIn(ctx, t.part)
		if c.work >= c.allowance && !c.whole.polishing {
			return
		}
	}
}

// wave gives the failures' parts the pass's effort, side by side. It reports whether there were any.
func (c *course) wave(ctx context.Context) bool {
	turns := slices.DeleteFunc(c.turns(), func(t turn) bool { return t.part.effort >= t.effort })
	var waiting room
	for i := range turns {
		turns[i].mayWait, turns[i].sideBySide = waiting.admits(turns[i].effort), len(turns) < c.Workers
	}
	do := func(t turn) *part {
		t.take(c.apart)
		return t.part
	}
	for part := range pool.InOrder(c.Workers, slices.Values(turns), do, c.abandon) {
		refuted := c.takeIn(ctx, part) && !c.EachFailure && c.refuted() == len(c.Properties)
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
	c.turnOf(c.scout, c.knowledge(allFailures), effort).take(ctx)
	return c.publish(c.scout)
}

// polish spends a while on shorter witnesses than those that were found.
func (c *course) polish(ctx context.Context) {
	if c.whole != nil && c.Engine == auto {
		c.whole.polishing = true
		for _, part := range c.whole.parts {
			// Only the explicit engine goes on, from the effort that it has had.
			part.effort = min(part.effort, part.attempts[slices.Index(part.engines, breadthFirst)].granted)
		}
		c.searchWhole(ctx, c.whole.polishEffort())
	}
}
