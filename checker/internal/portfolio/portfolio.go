// Package portfolio splits a question into parts, and lets the engines take turns on them.
//
// A course is the search of one scenario: the one that was asked, or that with races. It has a plan
// for all runs and, if that is not soon done, one for each failure. A plan has a part for each slice,
// and a part has an attempt by each engine.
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
}

// FailureOutcome is the evidence under one failure, by property.
type FailureOutcome struct {
	system.Failure
	Evidence []Evidence
}

// Search answers a request. When the context ends, it returns what it has.
func Search(ctx context.Context, r Request) (Outcome, error) {
	asked := newCourse(ctx, &r, &source{whole: r.System})
	defer asked.close()
	if r.Races {
		sys, err := r.System.Racing()
		if err != nil {
			return Outcome{}, err
		}
		asked.other = newCourse(ctx, &r, &source{whole: sys, calm: asked.source})
		defer asked.other.close()
		asked.other.other = asked
	}
	asked.search(ctx)
	return asked.outcome(), nil
}

// search runs the course that was asked, and then the one with races.
func (c *course) search(ctx context.Context) {
	// A long search lets the races begin meanwhile, for the sake of what it has decided so far.
	const longSearch = 8_000_000
	racing := c.other
	for c.busy(ctx) {
		c.pass(ctx)
		if racing == nil || !c.hellos() {
			continue
		}
		racing.allowance = c.raceAllowance()
		if c.EachFailure {
			racing.firstTurns(ctx)
		}
		if c.Engine == auto && c.work >= longSearch && c.busy(ctx) && racing.busy(ctx) {
			racing.pass(ctx)
		}
	}
	c.polish(ctx)
	if racing == nil || !c.hellos() {
		return
	}
	racing.allowance = c.raceAllowance()
	for !c.ended && racing.busy(ctx) {
		racing.pass(ctx)
	}
	racing.sampleRest(ctx)
	racing.polish(ctx)
}

// raceAllowance is the work that the search with races may do.
func (c *course) raceAllowance() uint64 {
	const perLink, multiple, most = headStart, 6, 6_000_000
	return min(most, perLink*uint64(len(c.System.Topology.Links))+multiple*c.work)
}

// sampleRest makes sure of some random runs for the properties whose races were not searched to the end.
func (c *course) sampleRest(ctx context.Context) {
	if c.scout == nil || c.ended {
		return
	}
	known, effort := c.knowledge(allFailures), max(2*headStart, c.allowance/8)
	for i := range c.Properties {
		without, with := c.other.evidence(i, allFailures), c.evidence(i, allFailures)
		known[i].closed = !without.holds() || with.holds()
	}
	if ctx.Err() != nil && c.scout.effort == 0 { // A verdict must not speak of runs that were never made.
		ctx, effort = context.WithoutCancel(ctx), headStart
	}
	c.turnOf(c.scout, known, c.scout.effort+effort).take(ctx)
	c.publish(c.scout)
}

// hellos reports whether a hello has an effect in some state that the course has met. If it has
// met them all and none does, there are no races.
func (c *course) hellos() bool {
	for part := range partsOf(c.plansOf(allFailures)) {
		if part.published.hellos {
			return true
		}
	}
	return false
}

func (c *course) outcome() Outcome {
	plans := c.plansOf(allFailures)
	o := Outcome{Evidence: c.evidenceWithRaces(allFailures), Hellos: c.hellos(), Sliced: len(plans[0].sliceable) > 0, States: new(big.Int)}
	if c.EachFailure {
		for i, p := range c.failures {
			o.Failures = append(o.Failures, FailureOutcome{*p.failure, c.evidenceWithRaces(i)})
		}
	} else {
		o.States, o.Counters = count(c.whole)
	}
	if c.failures != nil {
		sum, _ := count(c.failures...)
		o.States, o.Counters = slices.MaxFunc([]*big.Int{o.States, sum}, (*big.Int).Cmp), nil
	}
	for part := range partsOf(slices.Concat(plans, c.other.plansOf(allFailures))) {
		o.addTrouble(part)
	}
	return o
}

func (o *Outcome) addTrouble(p *part) {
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

// evidenceWithRaces sums up each property over both courses.
func (c *course) evidenceWithRaces(failure int) (all []Evidence) {
	for i := range c.Properties {
		e := c.evidence(i, failure)
		if c.other != nil && e.Witness == nil {
			// The runs with races include those without, so their proof is one of both.
			switch racing := c.other.evidence(i, failure); {
			case racing.Witness != nil:
				e, e.Racing = racing, true
			case racing.holds() && !c.other.ended:
				racing.Arose, racing.Engines = racing.Arose || e.Arose, slices.Concat(e.Engines, racing.Engines)
				e, e.Racing = racing, true
			case c.EachFailure && e.holds() && c.hellos() && slices.ContainsFunc(c.other.plansOf(failure), (*plan).untried):
				e.Exhausted = false // A table calls nothing safe whose races it has not even sampled.
			}
		}
		all = append(all, e)
	}
	return all
}
