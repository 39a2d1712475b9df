// Package portfolio splits a question into parts, and lets the engines take turns on them.
//
// From the top down:
//
//   - A scheduler runs the search of one scenario: the one that was asked, or that with races.
//   - It has a plan for all runs and, if that is not soon done, one for each failure.
//   - A plan has a part for each slice.
//   - A part has an attempt by each engine.
//
// The scheduler goes in passes. Each gives every open part a turn, in which its engines are run up to
// their shares of a larger effort. What the parts have found adds up to the [Evidence].
package portfolio

import (
	"cmp"
	"context"
	"errors"
	"math/big"
	"slices"

	"github.com/loopfree/loopfree/checker/internal/search"
	"github.com/loopfree/loopfree/internal/system"
)

// Request is a question, and how to go about it.
type Request struct {
	search.Question
	// Engine is one of [Names].
	Engine string
	// Races asks for a second search, in which hellos fire at any moment.
	Races bool
	// EachFailure asks for evidence under each failure, whatever is found under the others.
	EachFailure bool
	// Mishaps are taken after the failures, if each is asked for.
	Mishaps []system.Failure
	// Effort, if set, is about the most work that the search may do. It then does not shorten its witnesses.
	Effort uint64
	// UntilWitness has the search end soon after its first witness, unless each failure is asked for.
	UntilWitness bool
}

// Outcome is what all engines together have found in all parts.
type Outcome struct {
	// Evidence has an entry for each property.
	Evidence []Evidence
	// Failures is set if the request was for each.
	Failures []FailureOutcome
	// Sliced is set if some property was searched one destination at a time.
	Sliced bool
	// Hellos is set if some hello has an effect in a state that the search has met.
	Hellos bool
	// States is the sum over the parts of the search that was asked, and Counters names the engines that found them.
	States   *big.Int
	Counters []string
	// Stopped is why some part was given up, if one was.
	Stopped error
	// Fault is a bug in code. FaultSystem is nil if it is met at power-on.
	Fault       error
	FaultSystem *system.System
	FaultPath   []system.Action
	// RaceFault is a bug in code that only the added races reach. It takes no verdict away.
	RaceFault error
	// NeverOccurred is as [system.Occurrences.Missing]. Unfinished is the largest system whose search met a limit, if any.
	NeverOccurred []string
	Unfinished    *system.System
}

// FailureOutcome is the evidence under one failure, by property.
type FailureOutcome struct {
	system.Failure
	Evidence []Evidence
}

// Search answers a request. When the context ends, it returns what it has.
func Search(ctx context.Context, r Request) (Outcome, error) {
	asked := newScheduler(ctx, &r, &source{whole: r.System})
	defer asked.close()
	asked.workLimit = cmp.Or(r.Effort*uint64(max(1, len(asked.failures))), asked.workLimit)
	if r.Races {
		sys, err := r.System.Racing()
		if err != nil {
			return Outcome{}, err
		}
		asked.other = newScheduler(ctx, &r, &source{whole: sys, withoutRaces: asked.source})
		defer asked.other.close()
		asked.other.other = asked
	}
	asked.search(ctx)
	return asked.outcome(), nil
}

// search searches the scenario that was asked, and then the one with races.
func (s *scheduler) search(ctx context.Context) {
	// A long search lets the races begin meanwhile, for the sake of what it has decided so far.
	const longSearch = 8_000_000
	racing := s.other
	for s.busy(ctx) {
		s.pass(ctx)
		if racing == nil || !s.hellosMatter() {
			continue
		}
		racing.workLimit = s.raceWorkLimit()
		if s.EachFailure {
			racing.firstTurns(ctx)
		}
		if s.Engine == auto && s.work >= longSearch && s.busy(ctx) && racing.busy(ctx) {
			racing.pass(ctx)
		}
	}
	s.shorten(ctx)
	if racing == nil || !s.hellosMatter() || s.work >= s.workLimit && len(s.turns()) > 0 && !s.anyHolds() {
		return
	}
	racing.workLimit = s.raceWorkLimit()
	for !s.ended && racing.busy(ctx) {
		racing.pass(ctx)
	}
	racing.sampleRest(ctx)
	racing.shorten(ctx)
}

// anyHolds reports whether some property has a proof, which must not be given before its races are sampled.
func (s *scheduler) anyHolds() bool {
	for i := range s.Properties {
		if e := s.evidence(i, allFailures); e.holds() {
			return true
		}
	}
	return false
}

// raceWorkLimit is the work that the search with races may do.
func (s *scheduler) raceWorkLimit() uint64 {
	const multiple, most = 6, 6_000_000
	perLink := uint64(firstEffort)
	// A mishap often shows only after some rounds, so the search without races is small and its races are deep.
	if len(s.Mishaps)+len(system.NamedMishaps(s.System.Scenario)) > 0 {
		perLink *= 10
	}
	return min(most, perLink*uint64(len(s.System.Topology.Links))+multiple*s.work)
}

// sampleRest makes sure of some random runs for the properties whose races were not searched to the end.
func (s *scheduler) sampleRest(ctx context.Context) {
	if s.sampler == nil || s.ended {
		return
	}
	known, effort := s.knowledge(allFailures), max(2*firstEffort, s.workLimit/8)
	for i := range s.Properties {
		without, with := s.other.evidence(i, allFailures), s.evidence(i, allFailures)
		known[i].closed = !without.holds() || with.holds()
	}
	if ctx.Err() != nil && s.sampler.effort == 0 { // A verdict must not speak of runs that were never made.
		ctx, effort = context.WithoutCancel(ctx), firstEffort
	}
	s.turnOf(s.sampler, known, s.sampler.effort+effort).take(ctx)
	s.publish(s.sampler)
}

// hellosMatter reports whether a hello has an effect in some state that the scheduler has met. If it has
// met them all and none does, there are no races.
func (s *scheduler) hellosMatter() bool {
	for part := range partsOf(s.plansOf(allFailures)) {
		if part.published.hellosMatter {
			return true
		}
	}
	return false
}

func (s *scheduler) outcome() Outcome {
	plans := s.plansOf(allFailures)
	o := Outcome{Evidence: s.evidenceWithRaces(allFailures), Hellos: s.hellosMatter(), Sliced: len(plans[0].sliceable) > 0, States: new(big.Int)}
	if s.EachFailure {
		for i, p := range s.failures {
			o.Failures = append(o.Failures, FailureOutcome{*p.failure, s.evidenceWithRaces(i)})
		}
	} else {
		o.States, o.Counters = count(s.whole)
	}
	if s.failures != nil {
		sum, _ := count(s.failures...)
		o.States, o.Counters = slices.MaxFunc([]*big.Int{o.States, sum}, (*big.Int).Cmp), nil
	}
	for part := range partsOf(slices.Concat(plans, s.other.plansOf(allFailures))) {
		o.addErrors(part)
	}
	o.NeverOccurred, o.Unfinished = s.neverOccurred(), s.largestUnfinished()
	return o
}

func (o *Outcome) addErrors(p *part) {
	switch r := &p.published; {
	case r.fault == nil || errors.Is(r.fault, system.ErrTooManyValues):
		if !p.racing {
			o.Stopped = cmp.Or(o.Stopped, r.fault, r.stopped)
		}
	case p.racing:
		o.RaceFault = cmp.Or(o.RaceFault, r.fault)
	case o.Fault == nil:
		o.Fault, o.FaultPath = r.fault, r.faultPath
		if sys, err := p.source.of(context.Background(), p.slice); err == nil {
			o.FaultSystem = sys
		}
	}
}

// evidenceWithRaces sums up each property over both schedulers.
func (s *scheduler) evidenceWithRaces(failure int) (all []Evidence) {
	for i := range s.Properties {
		e := s.evidence(i, failure)
		if s.other != nil && e.Witness == nil {
			// The runs with races include those without, so their proof is one of both.
			switch racing := s.other.evidence(i, failure); {
			case racing.Witness != nil:
				e, e.Racing = racing, true
			case racing.holds() && !s.other.ended:
				racing.Arose, racing.Engines = racing.Arose || e.Arose, slices.Concat(e.Engines, racing.Engines)
				e, e.Racing = racing, true
			case s.EachFailure && e.holds() && s.hellosMatter() && slices.ContainsFunc(s.other.plansOf(failure), (*plan).untried):
				e.Exhausted = false // No failure is called safe before its races are at least sampled.
			}
		}
		all = append(all, e)
	}
	return all
}
