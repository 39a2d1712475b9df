package switches

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"time"

	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/checker/internal/memory"
	"github.com/loopfree/loopfree/checker/internal/random"
	"github.com/loopfree/loopfree/internal/device"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model/network"
)

// Fuzz is [checker.Fuzz] on real bridges, one run after another. The job's machine is rstp, with no setting but
// max-age. The scenario's Hellos counts seconds that pass while BPDUs are in flight, and is 1 unless it is set or
// the job has NoRaces. A Queue other than 0 loses BPDUs that a real link would carry.
//
// The error is for a job that makes no sense there, or an implementation that is missing or at fault. If that
// comes once it has started, there is a result too.
func Fuzz(ctx context.Context, job checker.FuzzJob, o Options) (*checker.Fuzzed, error) {
	f, err := newFuzzer(ctx, job, o)
	if err != nil {
		return nil, err
	}
	defer f.device.Close()
	stopped := f.makeRuns()
	if _, faulty := errors.AsType[*device.Fault](stopped); stopped != nil && !isLimit(stopped) && !faulty && len(f.result.FoundIn) == 0 {
		return nil, stopped
	}
	return f.result, f.conclude(stopped)
}

// fuzzer adds up random runs.
type fuzzer struct {
	*bench
	ctx       context.Context
	plan      checker.FuzzJob
	generated bool
	result    *checker.Fuzzed
	// found holds the first finding for each property, and arose says whose situation has come up.
	found []*finding
	arose map[int]bool
	idle  string
	// longest is the most steps that a run has had.
	longest int
}

// newFuzzer starts the implementation, which the caller closes.
func newFuzzer(ctx context.Context, job checker.FuzzJob, o Options) (*fuzzer, error) {
	generated := job.Topology == nil
	job, err := job.Completed()
	if err != nil {
		return nil, err
	}
	if job.ShrinkNetwork {
		return nil, errors.New("a network of real bridges is not shrunk")
	}
	if err := checkSettings(job.Machine); err != nil {
		return nil, err
	}
	if !job.NoRaces && !job.Scenario.HasExtraHellos() {
		job.Scenario.Hellos = 1
	}
	b, err := open(ctx, job.Job, o)
	if err != nil {
		return nil, err
	}
	f := &fuzzer{bench: b, ctx: ctx, plan: job, generated: generated, found: make([]*finding, len(job.Properties)), arose: map[int]bool{}}
	f.result = &checker.Fuzzed{Result: b.newResult("random"), FoundIn: map[string]int{}, Coverage: checker.Coverage{Disturbances: map[string]int{}}}
	f.result.Bounds = append(f.result.Bounds, fmt.Sprintf("every timer waited out in one run of %d", patientEvery))
	return f, nil
}

func (f *fuzzer) makeRuns() error {
	for _, trace := range f.plan.Earlier {
		if err := f.playEarlier(trace); err != nil {
			return err
		}
	}
	const runsPerNetwork = 4
	t, c := f.job.Topology, &f.result.Coverage
	for !f.hasEnough() {
		if f.generated && c.Runs%runsPerNetwork == 0 {
			t = random.Network(f.job.Seed, c.Runs/runsPerNetwork, f.plan.MinBridges, f.plan.MaxBridges)
		}
		s, err := f.begin(f.ctx, t, f.job.Properties)
		if err != nil {
			return err
		}
		err = s.wander(f.job.Seed, c.Runs)
		s.end()
		f.keep(s, c.Runs+1)
		// The timeout must not hide a run that would never have ended.
		if errors.Is(err, checker.ErrTimeout) && c.Runs > 0 && s.since > 1000+5*f.longest {
			f.cover(s, errRestless)
		}
		if !isFinished(err) {
			return err
		}
		f.cover(s, err)
		c.Networks = 1
		if f.generated {
			c.Networks = (c.Runs-1)/runsPerNetwork + 1
		}
		if err := s.record(fmt.Sprint("run-", c.Runs)); err != nil {
			return err
		}
	}
	return nil
}

// hasEnough leaves a few runs after the first violation, since one flaw often breaks several properties.
func (f *fuzzer) hasEnough() bool {
	const moreRuns = 20
	runs := f.result.Coverage.Runs
	if all := len(f.result.FoundIn) == len(f.found); all || f.plan.Runs > 0 {
		return all || runs >= f.plan.Runs
	}
	for property, run := range f.result.FoundIn {
		if runs >= run+moreRuns && (f.plan.Accepted == nil || !f.plan.Accepted(f.job, property)) {
			return true
		}
	}
	return false
}

// playEarlier plays a saved failure of real bridges, if it is a run that this job could have made.
func (f *fuzzer) playEarlier(trace *network.Trace) error {
	actions, err := trace.Actions()
	fits := trace.Topology.SameWiring(f.job.Topology) || f.generated && len(trace.Topology.Bridges) <= f.plan.MaxBridges
	if err != nil || trace.On == "" || !fits || !slices.Equal(system.LiveBounds(trace.Scenario), system.LiveBounds(f.job.Scenario)) {
		return nil //nolint:nilerr // It is of another job.
	}
	t := f.job.Topology
	if f.generated {
		t = trace.Topology
	}
	s, err := f.begin(f.ctx, t, f.job.Properties)
	if err != nil {
		return err
	}
	err = s.play(actions)
	s.end()
	f.keep(s, 0)
	f.result.Coverage.Replayed++
	if isFinished(err) {
		return nil
	}
	return err
}

// keep takes in what a run has found.
func (f *fuzzer) keep(s *session, run int) {
	for i, found := range s.found {
		if found != nil && f.found[i] == nil {
			f.found[i], f.result.FoundIn[found.property.Name] = found, run
		}
		f.arose[i] = f.arose[i] || s.monitors[i] == nil || s.monitors[i].Arose
	}
	if !f.generated {
		f.idle = s.sys.Idle()
	}
}

// cover counts a run that has come to an end.
func (f *fuzzer) cover(s *session, end error) {
	r, actions := f.result, s.Run().Actions
	c := &r.Coverage
	c.Runs++
	f.longest = max(f.longest, len(actions))
	r.States.Add(r.States, big.NewInt(int64(len(actions))))
	switch {
	case errors.Is(end, errRestless):
		c.Overlong++
	case end != nil:
		c.Overflowed++
	case !s.allFound():
		c.Converged++
	}
	failures := map[system.ActionKind]*[]int{system.FailLink: &r.FailedLinks, system.FailBridge: &r.FailedBridges}
	for _, a := range actions {
		if a.Kind.Disturbs() {
			c.Disturbances[a.Kind.String()]++
		}
		if failed := failures[a.Kind]; failed != nil && !f.generated && !slices.Contains(*failed, int(a.At)) {
			*failed = append(*failed, int(a.At))
			slices.Sort(*failed)
		}
	}
	c.LinksFailed, c.BridgesFailed = len(r.FailedLinks), len(r.FailedBridges)
	if f.job.Progress != nil {
		f.job.Progress(checker.Progress{
			Elapsed: time.Since(f.began), States: new(big.Int).Set(r.States), Depth: int64(c.Runs), Memory: memory.InUse(), Violations: len(r.FoundIn),
		})
	}
}

// conclude shrinks what the runs have found, and gives each property its verdict.
func (f *fuzzer) conclude(stopped error) (err error) {
	r := f.result
	switch {
	case stopped != nil && !isLimit(stopped):
		r.Stopped, err = errors.New("the implementation has failed"), stopped
	case stopped != nil && f.plan.Runs > 0:
		r.Stopped = fmt.Errorf("%w after %d of %d runs", stopped, r.Coverage.Runs, f.plan.Runs)
	case !errors.Is(stopped, checker.ErrTimeout) || r.Coverage.Runs == 0: // That is the usual end of runs that are not counted.
		r.Stopped = stopped
	}
	const leastForShrinking = 3 * time.Second
	if least := time.Now().Add(leastForShrinking); !f.deadline.IsZero() && f.deadline.Before(least) {
		f.deadline = least
	}
	for i, found := range f.found {
		p := &r.Properties[i]
		if found == nil {
			f.acquit(i, p)
			continue
		}
		if err == nil && r.FoundIn[p.Property.Name] > 0 { // An earlier failure has been shrunk.
			var unfinished error
			found, unfinished = f.shrink(f.ctx, found, p.Property)
			if !isLimit(unfinished) {
				err = unfinished
			}
		}
		c, unconfirmed := found.counterexample()
		if unconfirmed != nil {
			return cmp.Or(err, unconfirmed)
		}
		p.Verdict, p.Counterexample, r.Failures = checker.Violated, c, append(r.Failures, c.Trace)
	}
	for _, verdict := range []checker.Verdict{checker.NotFound, checker.Unknown, checker.Violated} {
		if slices.ContainsFunc(r.Properties, func(p checker.PropertyResult) bool { return p.Verdict == verdict }) {
			r.Verdict = verdict
		}
	}
	if fault, faulty := errors.AsType[*device.Fault](err); faulty {
		r.Fault = &checker.Fault{Err: fmt.Errorf("%s: %w", fault.On, fault.Cause)}
	}
	r.Elapsed = time.Since(f.began)
	return err
}

// acquit gives the verdict for a property that no run has violated.
func (f *fuzzer) acquit(i int, p *checker.PropertyResult) {
	switch c := f.result.Coverage; {
	case f.result.Stopped != nil:
		p.Reason = f.result.Stopped.Error()
		return
	case p.Property.Scope != invariants.EveryState && c.Overlong > 0:
		// A real bridge's state cannot be seen to repeat, so that is no proof that it never would.
		p.Reason = fmt.Sprintf("%d of %d runs did not settle", c.Overlong, c.Runs)
		return
	case c.Overflowed > 0 && (p.Property.Scope != invariants.EveryState || c.Overflowed == c.Runs):
		p.Reason = fmt.Sprintf("%d of %d runs passed the queue cap; --queue 8 merges BPDUs, much as a hold count does", c.Overflowed, c.Runs)
		return
	case !f.arose[i] && c.Runs > 0:
		p.Reason = p.Property.Vacuous
	default:
		p.Reason = f.idle
	}
	p.Verdict, p.Vacuous, p.Races = checker.NotFound, p.Reason != "", checker.RacesNone
	if s := f.job.Scenario; s.HasExtraHellos() || s.EagerTimers {
		p.Races = checker.RacesSampled
	}
}
