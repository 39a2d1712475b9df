package random

import (
	"cmp"
	"context"
	"slices"

	"github.com/loopfree/loopfree/checker/internal/search"
	"github.com/loopfree/loopfree/checker/internal/shrink"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/invariants"
)

// Goal is what shrinking must keep: a violation of its one property with the same
// Limit or, if Fault is set, that fault.
type Goal struct {
	Properties invariants.Catalogue
	Limit      string
	Fault      error
}

// ShrinkBudget is a good amount of work for shrinking one witness.
const ShrinkBudget = 300_000

// shrinker looks for simple runs of one system that reach a goal. It is a [shrink.Trial].
type shrinker struct {
	*walker
	goal   Goal
	budget uint64
}

// newShrinker returns a shrinker that does about budget steps of work.
func newShrinker(ctx context.Context, sys *system.System, goal Goal, seed, budget uint64) (*shrinker, error) {
	p, err := newPlayer(ctx, sys, goal.Properties, affordable(DefaultMemory/2))
	if err != nil {
		return nil, err
	}
	s := &shrinker{walker: newWalker(p), goal: goal, budget: budget}
	s.reseed(seed, 0)
	return s, nil
}

// Spent reports whether the budget or the time is used up.
func (s *shrinker) Spent() bool { return s.work >= s.budget || s.ctx.Err() != nil }

// Play returns the run of those actions that are enabled, if it reaches the goal.
func (s *shrinker) Play(actions []system.Action) *search.Witness {
	s.resetChecks()
	s.Restart()
	for i := 0; i < len(actions) && !s.over() && s.reached() == nil; i++ {
		s.Try(actions[i])
	}
	s.work += uint64(len(actions) / 8)
	if s.reached() == nil && s.needsEnd() {
		s.finish()
	}
	return s.reached()
}

// Causes returns the actions of a run that its violation depends on. For one that must converge, that is all.
func (s *shrinker) Causes(w *search.Witness) []system.Action {
	if s.needsEnd() && s.goal.Fault == nil || s.Play(w.Actions) == nil {
		return w.Actions
	}
	s.work += uint64(len(s.path))
	return system.Causes(s.System(), s.path, s.checks[0].violation.Scene())
}

// cut returns a run without the steps that do not cause its violation.
func (s *shrinker) cut(w *search.Witness) *search.Witness {
	return cmp.Or(s.Play(s.Causes(w)), w)
}

// focus is for a long run, in which the whole network stirs and so nearly every step is some cause of the last.
// It makes short runs that begin alike, and mostly deliver what is nearest to the scene of the violation.
func (s *shrinker) focus(best *search.Witness) *search.Witness {
	const shortEnough, shortestTry, longestTry, workPerStep = 64, 64, 512, 2000
	usual := s.mix
	defer func() { s.mix = usual }()
	s.mix.strategies = []strategy{aimed, aimed, priorities}
	var target *search.Witness
	for n := 0; len(best.Actions) > shortEnough && !s.Spent() && s.work < workPerStep*uint64(len(best.Actions)); n++ {
		if target != best {
			s.Play(best.Actions)
			s.schedule.aimAt(s.System().Wiring, s.checks[0].violation.Scene())
			target = best
		}
		prefix := best.Actions[:min(logUniform(s.rng, shortEnough), shortEnough)]
		if w := s.branch(prefix, n, shortestTry+logUniform(s.rng, longestTry)); w != nil {
			w = s.cut(w)
			if shrink.Simpler(w, best) {
				best = w
			}
		}
	}
	return best
}

func (s *shrinker) needsEnd() bool {
	return slices.ContainsFunc(s.goal.Properties, func(p invariants.Property) bool { return p.Scope != invariants.EveryState })
}

func (s *shrinker) resetChecks() {
	for _, c := range s.checks {
		c.reset(true)
	}
}

func (s *shrinker) reached() *search.Witness {
	switch {
	case s.goal.Fault == nil && s.checks[0].Limit == s.goal.Limit:
		return s.checks[0].Witness
	case s.goal.Fault != nil && s.fault != nil && s.fault.Error() == s.goal.Fault.Error():
		return &search.Witness{Actions: slices.Clone(s.path)}
	}
	return nil
}

// findRun walks until a run reaches the goal. It returns nil if the budget is spent first.
func (s *shrinker) findRun() *search.Witness {
	for n := 0; !s.Spent(); n++ {
		if w := s.branch(nil, n, s.longestRun()); w != nil {
			return w
		}
	}
	return nil
}

func (s *shrinker) branch(prefix []system.Action, n, longest int) *search.Witness {
	s.resetChecks()
	s.work++
	s.runFrom(prefix, n, func() bool { return len(s.path) < longest && s.reached() == nil })
	return s.reached()
}

// minimise shrinks a run that reaches the goal. Leaving steps out is slow on a long run and soon
// gets stuck, because a short run often takes other steps. So it first looks for shorter branches
// of the run, and afterwards for any whose steps can be left out to better effect.
func (s *shrinker) minimise(failing *search.Witness) *search.Witness {
	// On a large network one try can cost the whole budget, so the likeliest go first.
	disturbances := slices.DeleteFunc(slices.Clone(failing.Actions), func(a system.Action) bool { return !a.Kind.Disturbs() })
	for _, actions := range [][]system.Action{nil, disturbances, s.Causes(failing)} {
		if w := s.Play(actions); w != nil && shrink.Simpler(w, failing) {
			failing = w
		}
	}
	whole := s.budget
	if !s.needsEnd() {
		const focusShare = 8 // A run of thousands of steps is of little use to anyone.
		s.budget = focusShare * whole
		failing, s.work = s.focus(failing), 0
	}
	s.budget = whole / 3
	best := s.improve(failing, 1, func(w *search.Witness) *search.Witness { return w })
	s.budget = whole
	return s.improve(shrink.Steps(s, best), 3, func(w *search.Witness) *search.Witness { return shrink.Steps(s, w) })
}

// improve branches off the best run at random, for up to stretch times its length, until that
// has long found nothing simpler.
func (s *shrinker) improve(best *search.Witness, stretch int, simplify func(*search.Witness) *search.Witness) *search.Witness {
	const patiencePerStep, mostPatience = 20, 500
	for n, idle := 0, 0; idle < min(mostPatience, patiencePerStep*len(best.Actions)) && !s.Spent(); n, idle = n+1, idle+1 {
		prefix := best.Actions[:(1+logUniform(s.rng, len(best.Actions)))%len(best.Actions)]
		if w := s.branch(prefix, n, stretch*len(best.Actions)); w != nil {
			w = simplify(w)
			if shrink.Simpler(w, best) {
				best, idle = w, 0
			}
		}
	}
	return best
}

// Shrink replaces the witness with the simplest run found that reaches the goal.
func (f *Finding) Shrink(ctx context.Context, goal Goal, seed, budget uint64) {
	if budget == 0 {
		return
	}
	if s, err := newShrinker(ctx, f.System, goal, seed, budget); err == nil {
		f.Witness = s.minimise(f.Witness)
	}
}

// Goal returns what the finding for one of a campaign's properties must keep.
func (o *Outcome) Goal(properties invariants.Catalogue, i int) Goal {
	return Goal{Properties: properties[i : i+1], Limit: o.Findings[i].Limit}
}

// Shrink shrinks each witness, and the path to the fault, with budget steps of work for each.
func (o *Outcome) Shrink(ctx context.Context, properties invariants.Catalogue, seed, budget uint64) {
	for i := range o.Findings {
		if f := &o.Findings[i]; f.Witness != nil {
			f.Shrink(ctx, o.Goal(properties, i), seed, budget)
		}
	}
	if o.Fault != nil && o.FaultSystem != nil {
		found := Finding{System: o.FaultSystem, Finding: search.Finding{Witness: &search.Witness{Actions: o.FaultPath}}}
		found.Shrink(ctx, Goal{Properties: properties, Fault: o.Fault}, seed, budget)
		o.FaultPath = found.Witness.Actions
	}
}
