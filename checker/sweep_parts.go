package checker

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"slices"
	"sync/atomic"
	"time"

	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/model/topology"
)

// Split cuts a sweep into a part for each network. Its Timeout and Report are not used.
func (j SweepJob) Split() (*Split, error) {
	split, _, err := j.split()
	return split, err
}

func (j SweepJob) split() (_ *Split, _ *networkParts, err error) {
	if len(j.Scenario.FailLinks) > 0 {
		return nil, nil, errors.New("a sweep cannot fail a named link, because its networks differ; use a budget of link failures")
	}
	if system.NamedMishaps(j.Scenario) != nil {
		return nil, nil, errors.New("a sweep takes no mishaps, because its networks differ")
	}
	if len(j.Mishaps) > 0 {
		return nil, nil, errMishapsInTurn
	}
	if j.NetworkTimeout < 0 {
		return nil, nil, fmt.Errorf("the timeout for a network cannot be negative (%v)", j.NetworkTimeout)
	}
	j.Topology = new(topology.Topology)
	j.Job, err = j.completed()
	j.Topology = nil
	if err := errors.Join(err, j.Family.Validate(), j.Scenario.Validate()); err != nil {
		return nil, nil, err
	}
	if err := j.checkNamedBridges(j.Family.MinBridges); err != nil {
		return nil, nil, err
	}
	s := &Split{tally: newTally(j.newResult(), Holds, "there was no network to check")}
	s.tally.bounds = j.generatedBounds()
	networks := &networkParts{tally: &s.tally, sweep: j}
	networks.result = SweepResult{Result: s.tally.sum, Family: j.Family, PropertyCounts: make([]Counts, len(j.Properties))}
	networks.progress.Store(new(SweepProgress))
	s.parts = networks
	return s, networks, nil
}

// networkParts are the parts of a sweep.
type networkParts struct {
	*tally
	sweep    SweepJob
	result   SweepResult
	graph    int
	progress atomic.Pointer[SweepProgress]
}

// errSmallest is why a sweep that does not keep going leaves properties undecided.
var errSmallest = errors.New("the sweep stopped at the first counterexample")

func (n *networkParts) list(context.Context, Job) (iter.Seq[Part], error) { return n.all, nil }

// all keeps a graph's few roots in one group. With more variants, one graph could be most of the work.
func (n *networkParts) all(yield func(Part) bool) {
	family, number := n.sweep.Family, 0
	for graph, t := range family.Networks() {
		number++
		part := Part{Number: number, Name: t.Name, Network: t, Group: graph, graph: graph}
		if family.AllIDs || family.AllPorts || len(family.Costs) > 0 {
			part.Group = number
		}
		if !yield(part) {
			return
		}
	}
}

func (n *networkParts) do(ctx context.Context, job Job, part Part) (Outcome, error) {
	// Once one property is violated the sweep will stop, so the others are not worth a long wait.
	const patienceAfterViolation = 3 * time.Second
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	job.Topology, job.Timeout, job.EachFailure = part.Network, n.sweep.NetworkTimeout, false
	job.Progress = func(p Progress) {
		if !n.sweep.KeepGoing && len(job.Properties) > 1 && p.Violations > 0 && p.Elapsed > patienceAfterViolation {
			cancel()
		}
	}
	result, err := check(ctx, job, nil)
	if err != nil {
		return Outcome{}, fmt.Errorf("%s: %w", part.Name, err)
	}
	return Outcome{Result: result}, nil
}

func (n *networkParts) add(part Part, outcome Outcome) (done bool) {
	const mostNamed = 20
	r, t, one := &n.result, part.Network, *outcome.Result
	if part.graph != n.graph {
		n.graph = part.graph
		r.Networks++
	}
	one.Verdict = r.verdictOfPart(one.Properties)
	r.Counts.add(one.Verdict)
	if r.Job.Topology == nil && one.Verdict == Violated || one.Fault != nil {
		r.Job.Topology = t
	}
	if one.Verdict == Unknown && len(r.Undecided) < mostNamed {
		r.Undecided = append(r.Undecided, t)
	}
	one.Properties = slices.Clone(one.Properties)
	for i, p := range one.Properties {
		if p.Verdict != NotFound {
			r.PropertyCounts[i].add(p.Verdict)
		}
		if p.Verdict == Unknown && one.Verdict == Violated && errors.Is(one.Stopped, ErrInterrupted) {
			one.Properties[i].Reason = errSmallest.Error()
		}
	}
	if one.Verdict != Unknown {
		one.Stopped = nil
	}
	n.fold(&one, "on "+t.Name)
	n.progress.Store(&SweepProgress{Bridges: len(t.Bridges), Links: len(t.Links), Networks: r.Networks, Counts: r.Counts})
	return n.foundSmallest()
}

func (n *networkParts) foundSmallest() bool {
	return n.result.Counts.Violated > 0 && !n.sweep.KeepGoing
}

func (n *networkParts) total(leftOut error) Outcome {
	r, stopped := n.sum, n.sum.Stopped
	if n.foundSmallest() {
		leftOut = errSmallest
	}
	n.close(leftOut, Violated)
	if errors.Is(r.Stopped, errSmallest) { // That is its planned end.
		r.Stopped = stopped
	}
	r.Bounds = append(n.sweep.Family.Bounds(), r.Bounds...)
	return Outcome{Result: r, Sweep: &n.result}
}
