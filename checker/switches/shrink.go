package switches

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/loopfree/loopfree/algorithms/rstp"
	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/checker/internal/search"
	"github.com/loopfree/loopfree/checker/internal/shrink"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model"
)

// shrinker tries shorter runs on the implementation. It is a [shrink.Trial].
type shrinker struct {
	*bench
	ctx      context.Context
	property invariants.Property
	first    *finding
	findings map[*search.Witness]*finding
	tried    map[string]bool
	trials   int
	err      error
}

// These are small because each trial needs a reset, which takes as long as some hundred steps.
const randomTrials, mostTrials = 8, 32

// shrink returns the simplest finding that it has seen, even with an error.
func (b *bench) shrink(ctx context.Context, f *finding, property invariants.Property) (*finding, error) {
	s := &shrinker{bench: b, ctx: ctx, property: property, first: f, findings: map[*search.Witness]*finding{}, tried: map[string]bool{}}
	for _, like := range []string{"ovs", "mstpd"} {
		if found := s.tryModel(like); found != nil {
			return found, s.err
		}
	}
	for ; s.trials < randomTrials && !s.Spent(); s.trials++ {
		found := s.attempt(func(run *session) error {
			run.mostSteps = 2 * len(f.Actions)
			return run.wander(^b.job.Seed, 1+s.trials*patientEvery) // None is patient.
		})
		if found != nil && shrink.Simpler(found.essence(), f.essence()) {
			f = found
		}
	}
	return s.findings[shrink.Steps(s, s.witnessOf(f))], s.err
}

// tryModel has a model, which is far faster, find a short run with the same failures. It returns
// that run if it is no longer than the first, and the real bridges violate the property in it too.
func (s *shrinker) tryModel(like string) *finding {
	const runs = 1000
	machine, err := rstp.Definition().Configure(model.Settings{"like": like, "max-age": fmt.Sprint(s.maxAge)})
	if err != nil || s.Spent() || s.first.converged {
		return nil
	}
	job := checker.Job{
		Machine: machine, Topology: s.first.System.Topology, Scenario: confine(s.first.Trace, s.first.Actions),
		Properties: invariants.Catalogue{s.property}, NoRaces: true,
	}
	job.Scenario.Queue, job.Seed = s.job.Scenario.Queue, s.job.Seed
	if !s.deadline.IsZero() {
		job.Timeout = max(time.Millisecond, time.Until(s.deadline)/3)
	}
	fuzzed, err := checker.Fuzz(s.ctx, checker.FuzzJob{Job: job, Runs: runs})
	if err != nil || fuzzed.FirstCounterexample() == nil {
		return nil
	}
	trace := fuzzed.FirstCounterexample().Trace
	found := s.attempt(func(run *session) error { return newFollower(run, trace).follow(len(trace.Steps)) })
	if found == nil || shrink.Simpler(s.first.essence(), found.witness()) {
		return nil
	}
	return found
}

// attempt makes one run, and returns its violation if that has the cause of the first.
func (s *shrinker) attempt(steps func(*session) error) *finding {
	run, err := s.begin(s.ctx, s.first.System.Topology, invariants.Catalogue{s.property})
	if err != nil {
		s.err = err
		return nil
	}
	defer run.end()
	if err := steps(run); !isFinished(err) {
		s.err = err
	}
	if found := run.found[0]; found != nil && found.violation.Limit == s.first.violation.Limit {
		return found
	}
	return nil
}

func (s *shrinker) witnessOf(f *finding) *search.Witness {
	if f == nil {
		return nil
	}
	w := f.witness()
	s.findings[w] = f
	return w
}

func (f *finding) witness() *search.Witness { return &search.Witness{Actions: f.Actions} }

func (s *shrinker) Spent() bool { return s.err != nil || s.trials >= mostTrials }

func (s *shrinker) Play(actions []system.Action) *search.Witness {
	key := fmt.Sprint(actions)
	if s.tried[key] || s.isKnown(actions) {
		return nil
	}
	s.tried[key] = true
	s.trials++
	return s.witnessOf(s.attempt(func(run *session) error { return run.play(actions) }))
}

// isKnown reports whether some run has begun with these actions, and has not failed before their end.
func (s *shrinker) isKnown(actions []system.Action) bool {
	for w := range s.findings {
		if !s.first.converged && len(actions) <= len(w.Actions) && slices.Equal(actions, w.Actions[:len(actions)]) {
			return true
		}
	}
	return false
}

func (s *shrinker) Causes(w *search.Witness) []system.Action { return s.findings[w].essence().Actions }

// essence returns the steps that a violation depends on. For one in a converged state, that is all.
func (f *finding) essence() *search.Witness {
	if f.converged {
		return f.witness()
	}
	return &search.Witness{Actions: system.Causes(f.System, f.Actions, f.violation.Scene())}
}
