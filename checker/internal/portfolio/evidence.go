package portfolio

import (
	"cmp"
	"context"
	"slices"

	"github.com/loopfree/loopfree/checker/internal/search"
	"github.com/loopfree/loopfree/internal/system"
)

// Evidence is what has been found for one property.
type Evidence struct {
	search.Finding
	// System is that of the witness, which is the shortest of any part's.
	System     *system.System
	Shortest   bool
	Overflowed bool
	// Engines names those that found the witness, or else that exhausted the parts.
	Engines []string
	// Decided counts the failures under which the property is known to hold.
	Decided int
	// Racing is set if the witness has races, or if they too were searched to the end.
	Racing bool
}

// evidence sums up a property under one failure, or under all.
func (s *scheduler) evidence(property, failure int) (e Evidence) {
	var witnessed *part
	for part := range partsOf(s.plansOf(failure)) {
		f := &part.published.findings[property]
		if f.Witness != nil && shorter(e.Witness, f.Witness) == f.Witness {
			e.Witness, e.Engines, witnessed = f.Witness, []string{f.by.String()}, part
		}
		e.Arose, e.Unproved = e.Arose || f.Arose, cmp.Or(e.Unproved, f.Unproved)
		e.Cut, e.Unfinished = e.Cut || f.Cut, e.Unfinished || f.Unfinished
		if !f.proved && (part.plan != s.whole || s.failures == nil) && part != s.sampler {
			e.Doubt = cmp.Or(e.Doubt, f.Doubt)
		}
	}
	if witnessed != nil {
		// The part's own system has been built, so this one is there.
		e.System, _ = witnessed.source.of(context.Background(), witnessed.slice)
		unbeaten := func(f *finding) bool { return !f.mayBeat(e.Witness) && f.Doubt == "" }
		// A doubtful violation nearer the start might have been confirmed by another run.
		e.Shortest = e.Witness.RepeatFrom == 0 && !slices.ContainsFunc(s.covering(failure, s.whole != nil), func(p *plan) bool {
			return !p.all(property, unbeaten)
		})
		return e
	}
	plans := s.covering(failure, s.failures == nil)
	for _, p := range plans {
		if s.addProof(&e, p, property) {
			e.Decided++
		}
	}
	e.Exhausted = e.Decided == len(plans)
	if s.failures == nil {
		e.Decided = 0
	}
	return e
}

// covering returns plans that between them have all the runs under one failure, or under any.
func (s *scheduler) covering(failure int, whole bool) []*plan {
	switch {
	case failure != allFailures:
		return s.plansOf(failure)
	case whole:
		return []*plan{s.whole}
	}
	return s.failures
}

// addProof reports whether a plan has exhausted a property, and if so notes how.
func (s *scheduler) addProof(e *Evidence, p *plan, property int) bool {
	if !p.all(property, func(f *finding) bool { return f.settled(e.Arose) }) {
		if !p.all(property, func(f *finding) bool { return !f.proved || f.settled(e.Arose) }) {
			e.Unproved = cmp.Or(e.Unproved, "the local engine proves it, but cannot tell whether that is vacuous")
		}
		return false
	}
	for _, part := range p.parts {
		if f := &part.published.findings[property]; f.assigned {
			// The local engine's proof is for queues of any length, and hellos can make them that.
			e.Overflowed = e.Overflowed || part.published.overflowed && !f.proved
			if !slices.Contains(e.Engines, f.by.String()) {
				e.Engines = append(e.Engines, f.by.String())
			}
		}
	}
	return true
}

// holds reports whether the evidence is a proof.
func (e *Evidence) holds() bool {
	return e.Witness == nil && e.Exhausted && !e.Overflowed && !e.Unfinished && e.Doubt == ""
}
