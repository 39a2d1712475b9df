package checker

import (
	"cmp"
	"errors"
	"math/big"
	"slices"
)

// Counts holds the number of checks with each verdict.
type Counts struct{ Holds, Violated, Unknown int }

// Total returns the number of checks.
func (c Counts) Total() int { return c.Holds + c.Violated + c.Unknown }

func (c *Counts) add(v Verdict) {
	switch v {
	case Holds:
		c.Holds++
	case Violated:
		c.Violated++
	default:
		c.Unknown++
	}
}

// SweepTally adds up the results of [SweepJob.CheckOne], in the family's order.
type SweepTally struct {
	sum       *SweepResult
	keepGoing bool
	graph     int
	// family and rest are the bounds before and after the scenario's.
	family, rest []string
}

// errSmallest is why a sweep that does not keep going leaves properties undecided.
var errSmallest = errors.New("the sweep stopped at the first counterexample")

// NewTally returns the tally of no networks. The error is for a job that makes no sense.
func (job SweepJob) NewTally() (*SweepTally, error) {
	if err := job.complete(); err != nil {
		return nil, err
	}
	return job.newTally(), nil
}

func (job *SweepJob) newTally() *SweepTally {
	r := &SweepResult{Result: job.newResult(), Family: job.Family, PropertyCounts: make([]Counts, len(job.Properties))}
	for i := range r.Properties {
		p := &r.Properties[i]
		p.Verdict, p.Vacuous, p.Reason = Holds, true, "there was no network to check"
	}
	return &SweepTally{sum: r, keepGoing: job.KeepGoing, family: job.Family.Bounds(), rest: job.generatedBounds()}
}

// Add takes in the next network's result, with the number of its graph. It reports whether the
// sweep ends there, at a fault or at its first counterexample.
func (t *SweepTally) Add(graph int, one *Result) (done bool) {
	const mostNamed = 20
	r := t.sum
	if graph != t.graph {
		t.graph, r.Networks = graph, r.Networks+1
	}
	r.Counts.add(one.Verdict)
	r.States = new(big.Int).Add(r.States, one.States)
	r.Fault = one.Fault
	if r.Job.Topology == nil && one.Verdict == Violated || one.Fault != nil {
		r.Job.Topology = one.Job.Topology
	}
	if one.Verdict == Unknown && len(r.Undecided) < mostNamed {
		r.Undecided, r.Stopped = append(r.Undecided, one.Job.Topology), cmp.Or(r.Stopped, one.Stopped)
	}
	for _, bound := range one.Bounds {
		if !slices.Contains(t.rest, bound) && !slices.Contains(r.Job.bounds(r.Job.widest()), bound) {
			t.rest = append(t.rest, bound)
		}
	}
	for i, p := range one.Properties {
		r.PropertyCounts[i].add(p.Verdict)
		all := &r.Properties[i]
		races := weakest(all.Races, p.Races)
		switch {
		case all.Verdict == Violated:
		case p.Verdict == Violated:
			*all = p
		case all.Verdict == Unknown:
		case p.Verdict == Unknown:
			*all = p
			if one.Verdict == Violated && errors.Is(one.Stopped, ErrInterrupted) {
				p.Reason = errSmallest.Error()
			}
			all.Reason = "on " + one.Job.Topology.Name + ": " + p.Reason
		case p.Reason != "" && !p.Vacuous && (all.Vacuous || all.Reason == ""): // A race leads to a fault.
			*all = p
			all.Reason = "on " + one.Job.Topology.Name + " " + p.Reason
		case all.Vacuous:
			*all = p
		}
		if all.Verdict == Holds {
			all.Races = races
		}
	}
	return t.ended() != nil
}

func (t *SweepTally) ended() error {
	switch {
	case t.sum.Fault != nil:
		return errFault
	case t.sum.Counts.Violated > 0 && !t.keepGoing:
		return errSmallest
	}
	return nil
}

// Result ends the tally. If the caller has left networks out, leftOut must say why, and nothing holds.
func (t *SweepTally) Result(leftOut error) *SweepResult {
	r, stopped := t.sum, cmp.Or(t.ended(), leftOut)
	for i := range r.Properties {
		if p := &r.Properties[i]; stopped != nil && p.Verdict == Holds {
			*p = PropertyResult{Property: p.Property, Verdict: Unknown, Reason: stopped.Error()}
		}
	}
	if !errors.Is(stopped, errSmallest) {
		r.Stopped = cmp.Or(stopped, r.Stopped)
	}
	r.Bounds = slices.Concat(t.family, r.Job.bounds(r.Searched()), t.rest)
	r.conclude()
	return r
}
