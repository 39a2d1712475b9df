package checker

import (
	"cmp"
	"math/big"
	"slices"

	"github.com/loopfree/loopfree/internal/system"
)

// tally folds the results of a [Split]'s parts into one.
type tally struct {
	job Job
	sum *Result
	// known holds the bounds that the scenario has, with races or without.
	known []string
	// parts counts those that were folded in, and bounds holds theirs that the scenario does not have.
	parts  int
	bounds []string
}

// newTally starts from a result in which every property passes vacuously, for some reason.
func newTally(sum *Result, pass Verdict, reason string) tally {
	for i := range sum.Properties {
		p := &sum.Properties[i]
		p.Verdict, p.Vacuous, p.Reason = pass, true, reason
		if isSometimes(p.Property) {
			p.Verdict = NotFound
		}
	}
	j := sum.Job
	return tally{job: j, sum: sum, known: slices.Concat(j.bounds(j.Scenario), j.widest().Bounds())}
}

// fold keeps, for each property, the first answer of the greatest weight. Where names the part in reasons.
func (t *tally) fold(one *Result, where string) {
	r := t.sum
	t.parts++
	r.States = new(big.Int).Add(r.States, one.States)
	r.Fault, r.Stopped = one.Fault, cmp.Or(r.Stopped, one.Stopped)
	if t.parts == 1 {
		r.NeverOccurred = one.NeverOccurred
	}
	r.NeverOccurred = system.InBoth(r.NeverOccurred, one.NeverOccurred)
	for _, bound := range one.Bounds {
		if !slices.Contains(t.known, bound) && !slices.Contains(t.bounds, bound) {
			t.bounds = append(t.bounds, bound)
		}
	}
	for i, p := range one.Properties {
		all := &r.Properties[i]
		races, cut := weakest(all.Races, p.Races), all.Cut || p.Cut
		if t.parts == 1 || weight(p) > weight(*all) {
			*all = p
			all.Reason = locate(p, where)
		}
		all.Cut = cut && weight(*all) < witnessed
		if weight(*all) < undecided {
			all.Races = races
		}
	}
}

// The weights order the answers of parts by how much they say about the whole.
const (
	neverArose = iota
	nothingFailed
	passed
	passedWithDoubt
	undecided
	witnessed
)

func weight(p PropertyResult) int {
	switch {
	case p.Verdict == Unknown:
		return undecided
	case isSometimes(p.Property) && !p.isReached():
		return passed
	case p.Verdict == Violated || p.isReached():
		return witnessed
	case !p.Vacuous && p.Reason != "":
		return passedWithDoubt
	case !p.Vacuous:
		return passed
	case p.Reason != p.Property.Vacuous:
		return nothingFailed
	}
	return neverArose
}

// locate returns a property's reason, with the part in which it arose if that is news.
func locate(p PropertyResult, where string) string {
	switch {
	case where != "" && weight(p) == undecided:
		return where + ": " + p.Reason
	case where != "" && weight(p) == passedWithDoubt:
		return where + " " + p.Reason
	}
	return p.Reason
}

// allWitnessed reports whether no other part could change a verdict.
func (t *tally) allWitnessed() bool {
	return !slices.ContainsFunc(t.sum.Properties, func(p PropertyResult) bool { return weight(p) != witnessed })
}

// close returns the sum. A fault, or parts that were left out, take back every pass.
// Unreached is the verdict for a property that no part has reached.
func (t *tally) close(leftOut error, unreached Verdict) *Result {
	r := t.sum
	if r.Fault != nil {
		leftOut = errFault
	}
	for i, p := range r.Properties {
		if leftOut != nil && weight(p) < undecided {
			r.Properties[i] = PropertyResult{Property: p.Property, Verdict: Unknown, Reason: leftOut.Error()}
		}
	}
	r.Stopped = cmp.Or(leftOut, r.Stopped)
	r.Bounds = append(r.Job.bounds(r.Searched()), t.bounds...)
	r.closeUnreached(unreached)
	return r
}
