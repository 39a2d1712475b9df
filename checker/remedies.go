package checker

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/loopfree/loopfree/checker/internal/remedy"
	"github.com/loopfree/loopfree/internal/pool"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model/network"
	"github.com/loopfree/loopfree/model/topology"
)

// Remedies is what [Suggest] has found.
type Remedies struct {
	// Found holds those under which all the job's properties hold.
	Found []Remedy
	// Failed counts the changes that do not help, and Undecided those for which time or effort ran out.
	Failed, Undecided int
	Elapsed           time.Duration
}

// Remedy is one change to the network.
type Remedy struct {
	// Summary says what to change. Flag and Value make the change on the command line.
	Summary, Flag, Value string
	// Result is that of the check on the changed network.
	Result *Result
	// CutsOff is set if connectivity, which was not asked for, is violated then.
	CutsOff *Counterexample
}

// Suggest tries small changes to the network of a violated check, and checks each under the same bounds. It has the
// job's limits afresh. If the job's topology comes from WithRoot, unrooted may be that from before.
func Suggest(ctx context.Context, r *Result, unrooted *topology.Topology) *Remedies {
	const enough = 12
	began, found := time.Now(), new(Remedies)
	first := r.FirstCounterexample()
	if first == nil {
		return found
	}
	ctx, stop := r.Job.watch(ctx, nil)
	defer stop()
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	t := newTrial(r)
	calm, err := t.calm(ctx, r.Job.Topology)
	if err != nil { // It does not converge, and the start must serve.
		calm = first.Moments[0].Snapshot
	}
	t.connected = err == nil && invariants.Connectivity().Check(calm) == nil
	open := remedy.Candidates(r.Job.Topology, cmp.Or(unrooted, r.Job.Topology), calm, first.Run, first.Violation)
	total := len(open)
	var helping []tried
	// Effort grows only until something helps, so that one hard candidate does not hold up the answer.
	for _, t.job.effort = range []uint64{50_000, 500_000, 5_000_000, 50_000_000} {
		if len(helping) > 0 || ctx.Err() != nil {
			break
		}
		try := func(c remedy.Candidate) tried { return t.try(ctx, c) }
		var undecided []remedy.Candidate
		for one := range pool.InOrder(r.Job.Workers, slices.Values(open), try, cancel) {
			switch one.verdict {
			case Holds:
				helping = append(helping, one)
			case Violated:
				found.Failed++
			default:
				undecided = append(undecided, one.Candidate)
			}
			if len(helping) == enough || ctx.Err() != nil {
				break
			}
		}
		open = undecided
	}
	slices.SortStableFunc(helping, func(a, b tried) int { return a.Price - b.Price })
	for _, one := range helping {
		found.Found = append(found.Found, Remedy{one.Summary, one.Flag, one.Value, one.result, one.cutsOff})
	}
	found.Undecided, found.Elapsed = total-found.Failed-len(helping), time.Since(began)
	return found
}

// trial is the question that each candidate must answer.
type trial struct {
	job Job
	// violated is one property, and under one failure if that is known, that most candidates soon fail on.
	violated invariants.Property
	under    *Failure
	// connected says that all frames arrive while nothing is wrong.
	connected bool
}

// calm returns a network converged, with nothing wrong.
func (t trial) calm(ctx context.Context, net *topology.Topology) (*network.Snapshot, error) {
	s := network.Scenario{Queue: t.job.Scenario.Queue, DropUTurns: t.job.Scenario.DropUTurns, MaxRounds: t.job.Scenario.MaxRounds}
	return network.Converge(ctx, network.Setup{Machine: t.job.Machine, Topology: net, Scenario: s, Sampling: true})
}

type tried struct {
	remedy.Candidate
	verdict Verdict
	result  *Result
	cutsOff *Counterexample
}

func newTrial(r *Result) (t trial) {
	t.job = r.Job
	t.job.Workers, t.job.Timeout, t.job.Progress, t.job.EachFailure, t.job.UntilViolation = 1, 0, nil, false, true
	for _, p := range slices.Backward(r.Properties) {
		if p.Counterexample != nil {
			t.violated = p.Property
		}
	}
	for _, f := range slices.Backward(r.Failures) {
		if slices.ContainsFunc(f.Properties, func(p PropertyResult) bool { return p.Property.Name == t.violated.Name && p.Verdict == Violated }) {
			t.under = &f.Failure
		}
	}
	return t
}

func (t trial) try(ctx context.Context, c remedy.Candidate) (outcome tried) {
	outcome = tried{Candidate: c, verdict: Violated}
	job := t.job
	var err error
	if job.Topology, err = c.Apply(); err != nil {
		return outcome
	}
	// A guard can end any loop by cutting the network in two.
	connectivity := invariants.Connectivity()
	if calm, err := t.calm(ctx, job.Topology); err == nil && t.connected && connectivity.Check(calm) != nil {
		return outcome
	}
	if c.Doubles {
		job.Scenario, t.under = system.ByPorts(job.Scenario, t.job.Topology), nil
	}
	passes := func(under *Failure, properties ...invariants.Property) bool {
		job.Properties = properties
		outcome.result, err = check(ctx, job, under)
		outcome.verdict = Violated
		if err == nil {
			outcome.result.closeUnreached(Violated)
			outcome.verdict = outcome.result.Verdict
		}
		return outcome.verdict == Holds
	}
	if (len(t.job.Properties) > 1 || t.under != nil) && !passes(t.under, t.violated) || !passes(nil, t.job.Properties...) {
		return outcome
	}
	if slices.Contains(t.job.Properties.Names(), connectivity.Name) {
		return outcome
	}
	job.Properties, job.NoRaces = invariants.Catalogue{connectivity}, true
	if connected, err := check(ctx, job, nil); err == nil {
		outcome.cutsOff = connected.FirstCounterexample()
	}
	return outcome
}
