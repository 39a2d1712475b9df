// Package shrink makes a counterexample simpler: fewer disturbances, fewer steps and a smaller
// network. It only proposes. The caller tries each proposal and says whether it is still one.
package shrink

import (
	"cmp"
	"slices"

	"github.com/loopfree/loopfree/checker/internal/search"
	"github.com/loopfree/loopfree/internal/system"
)

// Trial tries out lists of actions.
type Trial interface {
	// Play leaves out the actions that are not enabled. It returns the run if that is a counterexample, or nil.
	Play(actions []system.Action) *search.Witness
	// Causes returns the actions that a counterexample's violation depends on.
	Causes(*search.Witness) []system.Action
	// Spent reports whether shrinking must end.
	Spent() bool
}

// Simpler reports whether a has fewer disturbances than b, or as many and fewer steps.
func Simpler(a, b *search.Witness) bool {
	return cmp.Or(Disturbances(a.Actions)-Disturbances(b.Actions), len(a.Actions)-len(b.Actions)) < 0
}

// Disturbances counts the disturbances among actions.
func Disturbances(actions []system.Action) (n int) {
	for _, a := range actions {
		if a.Kind.Disturbs() {
			n++
		}
	}
	return n
}

// Steps returns the simplest run that it reaches by leaving actions out of a counterexample.
func Steps(trial Trial, failing *search.Witness) *search.Witness {
	s := shrinker{trial, failing}
	s.dropIf(func(a system.Action) bool { return !a.Kind.Disturbs() })
	for before := (*search.Witness)(nil); before != s.best && !trial.Spent(); {
		before = s.best
		s.try(trial.Causes(s.best))
		s.dropDisturbances()
		s.dropSpans()
		s.dropQueues()
	}
	return s.best
}

type shrinker struct {
	Trial
	best *search.Witness
}

func (s *shrinker) try(actions []system.Action) bool {
	if s.Spent() {
		return false
	}
	w := s.Play(actions)
	if w == nil || !Simpler(w, s.best) {
		return false
	}
	s.best = w
	return true
}

func (s *shrinker) dropIf(unwanted func(system.Action) bool) {
	s.try(slices.DeleteFunc(slices.Clone(s.best.Actions), unwanted))
}

func (s *shrinker) dropSpan(from, to int) bool {
	actions := s.best.Actions
	return s.try(slices.Concat(actions[:from], actions[min(to, len(actions)):]))
}

func (s *shrinker) dropDisturbances() {
	for i := 0; i < len(s.best.Actions); i++ {
		if s.best.Actions[i].Kind.Disturbs() && s.dropSpan(i, i+1) {
			i--
		}
	}
}

// dropSpans leaves out ever shorter stretches. Late ones go first, since less depends on them.
func (s *shrinker) dropSpans() {
	for size := len(s.best.Actions); size > 0; size /= 2 {
		for to := len(s.best.Actions); to > 0 && !s.Spent(); to = min(to-size, len(s.best.Actions)) {
			s.dropSpan(max(0, to-size), to)
		}
	}
}

// dropQueues stalls one queue at a time. What that queue set off elsewhere then falls away too.
func (s *shrinker) dropQueues() {
	tried := map[system.Action]bool{}
	for _, a := range s.best.Actions {
		if a.Kind == system.Deliver && !tried[a] && !s.Spent() {
			tried[a] = true
			s.dropIf(func(other system.Action) bool { return other == a })
		}
	}
}
