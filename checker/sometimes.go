package checker

import (
	"slices"

	"github.com/loopfree/loopfree/checker/internal/search"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model/network"
)

// The engines know nothing of [invariants.SomeState]. They are asked about such a property's dual, and this
// file turns their answer round. A part that does not reach the property has it [NotFound], since another
// part may. Only the whole gives the verdict for that.

func isSometimes(p invariants.Property) bool { return p.Scope == invariants.SomeState }

// dual returns what the engines check for a property. For most that is the property itself.
func dual(p invariants.Property) invariants.Property {
	if !isSometimes(p) {
		return p
	}
	check := func(s *network.Snapshot) *invariants.Violation {
		if !p.Arises(s) {
			return nil
		}
		return &invariants.Violation{Summary: p.Name + " is reached"}
	}
	return invariants.Property{Name: p.Name, Check: check, Lens: p.Lens, Sliceable: p.Sliceable, Observer: p.Observer}
}

func (j Job) duals() (duals invariants.Catalogue) {
	for _, property := range j.Properties {
		duals = append(duals, dual(property))
	}
	return duals
}

// dualsToFuzz sees to it that some property is left to violate, since random runs end once all have a witness.
func (j Job) dualsToFuzz() invariants.Catalogue {
	if slices.ContainsFunc(j.Properties, func(p invariants.Property) bool { return !isSometimes(p) }) {
		return j.duals()
	}
	passes := func(*network.Snapshot) *invariants.Violation { return nil }
	return append(j.duals(), invariants.Property{Check: passes, Lens: network.EachBridge, Sliceable: true})
}

// newMeter returns a meter that takes no example for a violation.
func (j Job) newMeter() *search.Meter {
	meter := new(search.Meter)
	for _, property := range j.Properties {
		if isSometimes(property) {
			meter.Sought = append(meter.Sought, property.Name)
		}
	}
	return meter
}

// witness takes in a run that has been found to violate the property's dual.
func (p *PropertyResult) witness(c *Counterexample) {
	if isSometimes(p.Property) {
		*p = PropertyResult{Property: p.Property, Verdict: Holds, Example: c.Run}
	} else {
		*p = PropertyResult{Property: p.Property, Verdict: Violated, Counterexample: c}
	}
}

// turnProof is for a property whose dual holds. A search that left runs out has not shown that none reaches it.
func (p *PropertyResult) turnProof(raceFault error) {
	p.Verdict, p.Vacuous = Unknown, false
	switch {
	case p.Cut:
		p.Reason = "no state that was searched has it, but the bounds cut some runs; raise them"
	case p.Races == RacesSampled && raceFault != nil:
		p.Reason = "no state without races has it, and a race leads to a fault in the code: " + raceFault.Error()
	case p.Races == RacesSampled:
		p.Reason = "no state without races has it, and races were only sampled"
	default:
		p.Verdict, p.Reason = NotFound, "no state within the bounds has it"
	}
}

// isReached reports whether a verdict of Holds rests on an example, and so on no bounds and no other part.
func (p PropertyResult) isReached() bool { return isSometimes(p.Property) && p.Verdict == Holds }

// closeUnreached gives a verdict to the properties that no part has reached. Without parts there is none.
func (r *Result) closeUnreached(verdict Verdict) {
	for i := range r.Properties {
		switch p := &r.Properties[i]; {
		case !isSometimes(p.Property) || p.Verdict != NotFound:
		case p.Vacuous || verdict == Unknown:
			p.Verdict, p.Vacuous, p.Races = Unknown, false, ""
		default:
			p.Verdict = verdict
		}
	}
	for i, failure := range r.Failures {
		r.Failures[i].Verdict = r.verdictOfPart(failure.Properties)
	}
	r.conclude()
	if r.Verdict != Holds {
		r.NeverOccurred = nil
	}
}

// verdictOfPart is the verdict for one failure or network of r. It need not reach anything, and need not
// even decide that for a property which another part has reached.
func (r *Result) verdictOfPart(properties []PropertyResult) Verdict {
	var counted []PropertyResult
	for i, p := range properties {
		if !isSometimes(p.Property) || p.Verdict == Unknown && !r.Properties[i].isReached() {
			counted = append(counted, p)
		}
	}
	return verdictOf(counted)
}

// verb says what a witness does to the property.
func (p PropertyResult) verb() string {
	if isSometimes(p.Property) {
		return "reach"
	}
	return "violate"
}
