package portfolio

import (
	"context"
	"math"
	"slices"

	"github.com/loopfree/loopfree/internal/pool"
)

// turnOf returns the turn that brings a part up to an effort, within what is left of the work limit.
func (s *scheduler) turnOf(p *part, known knowledge, effort uint64) turn {
	p.shortest, p.trustsLocal = p.shorteningEffort(), p.localWon
	t := turn{part: p, known: known, effort: effort, limit: math.MaxUint64, staysInMemory: true, spareCore: s.Workers > 1}
	if s.racing && !p.onlyShortens && p != s.sampler {
		t.limit = p.published.work + max(firstEffort, s.workLimit-min(s.workLimit, s.work))
	}
	return t
}

// turns lists the parts that need work: those of the failures, or else of the whole.
func (s *scheduler) turns() (turns []turn) {
	plans, known := s.failures, s.knowledge(allFailures)
	if plans == nil {
		plans = []*plan{s.whole}
	}
	for i, p := range plans {
		if s.EachFailure {
			known = s.knowledge(i)
		}
		for _, part := range p.parts {
			t := s.turnOf(part, known, max(firstEffort, s.effort/max(1, p.openParts)))
			if t.needsWork(known) {
				turns = append(turns, t)
			} else if part.sys != nil {
				part.release()
			}
		}
	}
	return turns
}

func (s *scheduler) busy(ctx context.Context) bool {
	return ctx.Err() == nil && s.splitCtx.Err() == nil && !s.ended && s.work < s.workLimit && len(s.turns()) > 0
}

// pass gives every part that needs it more effort than it has had.
func (s *scheduler) pass(ctx context.Context) {
	const growth, mostParts = 4, 100_000
	if s.effort > 0 && s.maySplit() || s.racing && s.other.failures != nil && s.maySplit() {
		s.split(mostParts)
		if s.failures != nil {
			s.effort = 0
		}
	}
	s.effort = max(firstEffort, s.effort*growth)
	if s.failures == nil {
		s.searchWhole(ctx, s.effort)
		return
	}
	// Each failure gets the same effort, however many slices it has open.
	for _, p := range s.failures {
		p.openParts = 0
	}
	for _, t := range s.turns() {
		t.openParts++
	}
	// New slices come up meanwhile, and have their turn next time round.
	for s.busy(ctx) && s.searchFailures(ctx) {
	}
}

// firstTurns gives each failure that has had no turn its first, whatever the work limit.
func (s *scheduler) firstTurns(ctx context.Context) {
	reached := max(s.effort, firstEffort)
	s.effort = firstEffort
	for s.splitCtx.Err() == nil && !s.ended && s.searchFailures(ctx) {
	}
	s.effort = reached
}

// memoryBudget counts the parts that wait in memory for the next pass. The others start again then.
type memoryBudget struct {
	parts  int
	effort uint64
}

func (m *memoryBudget) admits(effort uint64) bool {
	const mostEffort, mostParts = 16_000_000, 32
	m.parts, m.effort = m.parts+1, m.effort+effort
	return m.parts == 1 || m.parts <= mostParts && m.effort <= mostEffort
}

// searchWhole gives the parts of the whole plan an effort, one after another and each on all cores.
func (s *scheduler) searchWhole(ctx context.Context, effort uint64) {
	var waiting memoryBudget
	for i := 0; i < len(s.whole.parts) && !s.ended && ctx.Err() == nil; i++ { // The list grows meanwhile.
		t := s.turnOf(s.whole.parts[i], s.knowledge(allFailures), effort)
		if t.part.effort >= effort || !t.needsWork(t.known) {
			continue
		}
		t.take(ctx)
		if t.sys != nil && !waiting.admits(effort) {
			t.release()
		}
		s.accept(ctx, t.part)
		if s.work >= s.workLimit && !s.whole.onlyShortens {
			return
		}
	}
}

// searchFailures gives the failures' parts the pass's effort, side by side. It reports whether there were any.
func (s *scheduler) searchFailures(ctx context.Context) bool {
	turns := slices.DeleteFunc(s.turns(), func(t turn) bool { return t.part.effort >= t.effort })
	var waiting memoryBudget
	for i := range turns {
		turns[i].staysInMemory, turns[i].spareCore = waiting.admits(turns[i].effort), len(turns) < s.Workers
	}
	do := func(t turn) *part {
		t.take(s.splitCtx)
		return t.part
	}
	for part := range pool.InOrder(s.Workers, slices.Values(turns), do, s.cancelSplit) {
		refuted := s.accept(ctx, part) && !s.EachFailure && len(s.refuted()) == len(s.Properties)
		spent := s.work >= s.workLimit && (!s.EachFailure || s.effort > firstEffort)
		if refuted || spent || s.ended {
			break
		}
	}
	return len(turns) > 0
}

// accept publishes a part's turn, and gives the samplers their share of its work. It reports whether
// there is a new witness.
func (s *scheduler) accept(ctx context.Context, p *part) (witnessed bool) {
	const samplerOneIn = 8
	witnessed = s.publish(p)
	if s.Engine != auto || s.work < samplerOneIn*firstEffort {
		return witnessed
	}
	for _, each := range []*scheduler{s, s.other} {
		// With races or without, a run may find what the other search would take too long to reach.
		if each != nil && !each.ended && (each == s || each.racing && s.hellosMatter()) {
			witnessed = each.sample(ctx, s.work/samplerOneIn) || witnessed
		}
	}
	return witnessed
}

func (s *scheduler) publish(p *part) (witnessed bool) {
	for i, f := range p.working.findings {
		witnessed = witnessed || f.Witness != p.published.findings[i].Witness
		p.localWon = p.localWon || f.proved && p.effort > firstEffort && p.slice != nil
	}
	if p != s.sampler {
		s.work += p.working.work - p.published.work
	}
	s.keepUnfinished(p)
	p.publish()
	// Even if the search ends here, a slice that is known and unsearched must rule out "holds".
	p.addSlices(p.published.newSlices)
	s.ended = s.ended || p.published.endSearch()
	if witnessed {
		s.Meter.Violations.Store(s.Meter.ViolationsAmong(s.refuted()...))
	}
	if witnessed && s.UntilWitness && !s.EachFailure {
		asked := s
		if s.racing {
			asked = s.other
		}
		asked.workLimit = min(asked.workLimit, asked.work+shortestEffort)
	}
	return witnessed
}

// sample lets the sampler catch up with an effort, and reports whether it found a witness.
func (s *scheduler) sample(ctx context.Context, effort uint64) (witnessed bool) {
	if s.sampler == nil || effort < s.sampler.effort+s.sampler.effort/4 {
		return false
	}
	s.turnOf(s.sampler, s.knowledge(allFailures), effort).take(ctx)
	return s.publish(s.sampler)
}

// shorten spends a while on shorter witnesses than those that were found.
func (s *scheduler) shorten(ctx context.Context) {
	if s.whole != nil && s.Engine == auto && s.Effort == 0 {
		s.whole.onlyShortens = true
		for _, part := range s.whole.parts {
			// Only the explicit engine goes on, from the effort that it has had.
			part.effort = min(part.effort, part.attempts[slices.Index(part.engines, explicitEngine)].granted)
		}
		s.searchWhole(ctx, s.whole.shorteningEffort())
	}
}
