package checker

import (
	"cmp"
	"errors"
	"math/big"
)

// FuzzTally adds up the results of [FuzzJob.FuzzBlock], in the blocks' order.
type FuzzTally struct {
	sum *Fuzzed
}

// NewTally returns the tally of no runs. The error is for a job that makes no sense, or has no
// number of runs: without one, a block that hangs could not be told from one that was never due.
func (j FuzzJob) NewTally() (*FuzzTally, error) {
	if j.Runs == 0 {
		return nil, errors.New("to be split into jobs, a fuzz run needs a number of runs, such as --runs 1000000")
	}
	j, err := j.completed()
	if err != nil {
		return nil, err
	}
	t := &FuzzTally{j.newFuzzed()}
	for i := range t.sum.Properties {
		p := &t.sum.Properties[i]
		p.Verdict, p.Vacuous, p.Reason = NotFound, true, p.Property.Vacuous
	}
	return t, nil
}

// Add takes in the next block's result. It reports whether the runs end there: at a fault, or once
// every property is violated.
func (t *FuzzTally) Add(one *Fuzzed) (done bool) {
	r := t.sum
	r.States = new(big.Int).Add(r.States, one.States)
	r.Fault, r.Stopped = one.Fault, cmp.Or(r.Stopped, one.Stopped)
	t.cover(one)
	if r.Fault != nil && r.Fault.Run != nil {
		r.Failures = append(r.Failures, r.Fault.Run.Trace)
	}
	violated := 0
	for i, p := range one.Properties {
		all, name := &r.Properties[i], p.Property.Name
		if weight(p) > weight(*all) {
			if *all = p; p.Verdict == Violated {
				r.FoundIn[name], r.Failures = one.FoundIn[name], append(r.Failures, p.Counterexample.Trace)
			}
		}
		if all.Verdict == Violated {
			violated++
		}
	}
	return violated == len(r.Properties) || r.Fault != nil
}

// weight orders the answers of blocks by how much they say about all the runs.
func weight(p PropertyResult) int {
	const neverArose, idle, notFound, doubt, unknown, violated = 0, 1, 2, 3, 4, 5
	switch {
	case p.Verdict == Violated:
		return violated
	case p.Verdict == Unknown:
		return unknown
	case !p.Vacuous && p.Reason != "":
		return doubt
	case !p.Vacuous:
		return notFound
	case p.Reason != p.Property.Vacuous:
		return idle
	}
	return neverArose
}

func (t *FuzzTally) cover(one *Fuzzed) {
	r, c := t.sum, &t.sum.Coverage
	c.Runs += one.Coverage.Runs
	c.Converged += one.Coverage.Converged
	c.Overflowed += one.Coverage.Overflowed
	c.Overlong += one.Coverage.Overlong
	c.Replayed += one.Coverage.Replayed
	if c.Networks += one.Coverage.Networks; len(r.Job.Topology.Bridges) > 0 {
		c.Networks = 1
	}
	for kind, n := range one.Coverage.Disturbances {
		c.Disturbances[kind] += n
	}
	r.FailedLinks, r.FailedBridges = append(r.FailedLinks, one.FailedLinks...), append(r.FailedBridges, one.FailedBridges...)
	r.countFailed()
}

// Result ends the tally. If the caller has left blocks out, leftOut must say why, and the
// properties that are not violated are unknown.
func (t *FuzzTally) Result(leftOut error) *Fuzzed {
	r := t.sum
	if r.Fault != nil {
		leftOut = errFault
	}
	for i := range r.Properties {
		switch p := &r.Properties[i]; {
		case p.Verdict != NotFound:
		case leftOut != nil:
			*p = PropertyResult{Property: p.Property, Verdict: Unknown, Reason: leftOut.Error()}
		case r.Coverage.Runs == 0:
			p.Reason = "there was no run to make"
		}
	}
	r.Stopped = cmp.Or(leftOut, r.Stopped)
	r.sumUp()
	return r
}
