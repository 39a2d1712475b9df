package checker

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/loopfree/loopfree/checker/internal/fuzzing"
	"github.com/loopfree/loopfree/checker/internal/limit"
	"github.com/loopfree/loopfree/checker/internal/random"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/model/network"
	"github.com/loopfree/loopfree/model/topology"
)

// FuzzJob is a job for random runs. Without a Topology they are made on random networks.
// Engine and EachFailure play no part. Unless the job has NoRaces or a number of hellos, those may fire
// at any moment. Unless it has NoReduction or a number of Runs, many runs of a large network may follow
// only one destination.
type FuzzJob struct {
	Job
	// Runs is how many runs to make, and the verdict is Unknown if the timeout comes first. If it is 0,
	// they go on until the timeout, or for a short while after the first violation. Either way they
	// end once every property is violated.
	Runs int
	// MinBridges and MaxBridges bound random networks. They default to 3 and 7.
	MinBridges, MaxBridges int
	// ShrinkNetwork takes bridges and links out of a given network too, as from a random one.
	ShrinkNetwork bool
	// Earlier failures are played first, if they are of this protocol and network within these bounds.
	Earlier []*network.Trace
	// Accepted, if set, reports whether a property's violation is known, and so no reason to end early.
	Accepted func(job Job, property string) bool
}

// Fuzzed is the outcome of random runs. Only a property with an Example [Holds] in it, and States counts the
// steps taken. A counterexample may be on a smaller network than the job's. For random networks the
// job's topology has a name and no bridges.
type Fuzzed struct {
	*Result
	Coverage Coverage
	// FoundIn maps each violated property to the run that found it, from 1, or 0 for an earlier failure.
	FoundIn map[string]int
	// Failures holds the traces to give as [FuzzJob.Earlier] next time.
	Failures []*network.Trace
	// FailedLinks and FailedBridges index those of a given network that failed in some run.
	FailedLinks, FailedBridges []int
	// Jobs is set if the result was put together from recorded jobs.
	Jobs *Jobs
}

// Coverage says what random runs have tried.
type Coverage struct {
	Runs int `json:"runs"`
	// Sliced counts the runs that followed one destination only.
	Sliced int `json:"sliced,omitempty"`
	// Converged counts the runs that ended converged. Overflowed counts those cut short because a
	// queue passed its cap, and Overlong those that neither converged nor came round.
	Converged  int `json:"converged"`
	Overflowed int `json:"overflowed"`
	Overlong   int `json:"overlong"`
	// Cut counts those that met the scenario's bound on rounds or depth, or a constraint.
	Cut int `json:"cut,omitempty"`
	// Replayed counts the earlier failures that were played first.
	Replayed int `json:"replayed"`
	// Networks counts the networks drawn, or is 1.
	Networks int `json:"networks"`
	// Disturbances counts steps by the name of their [network.ActionKind].
	Disturbances map[string]int `json:"disturbances"`
	// LinksFailed and BridgesFailed count those of a given network that failed in some run.
	LinksFailed   int `json:"links_failed"`
	BridgesFailed int `json:"bridges_failed"`
}

// Fuzz makes seeded random runs, and shrinks those that fail. One seed and number of runs give
// one result for any number of workers. The timeout is for the runs and the shrinking together;
// a failure that is found at the last moment gets up to three seconds more.
// In [Progress], States counts steps and Depth runs.
// The error is for a job that makes no sense.
func Fuzz(ctx context.Context, job FuzzJob) (*Fuzzed, error) {
	fuzzed, err := fuzz(ctx, job, fuzzing.Runs{}, nil)
	if err == nil {
		fuzzed.closeUnreached(Unknown)
		fuzzed.sumUp()
	}
	return fuzzed, err
}

// Play makes the one run that a schedule spells, for a tool that brings its own randomness and
// shrinking. Any bytes are a schedule: each two choose a step, and the run then goes on to
// convergence. The verdicts are those of [Fuzz], except that a property which the run does not reach is [NotFound].
func Play(ctx context.Context, job Job, schedule []byte) (*Fuzzed, error) {
	if _, err := job.completed(); err != nil {
		return nil, err
	}
	return fuzz(ctx, FuzzJob{Job: job, Runs: 1}, fuzzing.Runs{Follow: true, Schedule: schedule}, nil)
}

// Completed checks the job and fills in its defaults. Random networks get a topology that is only a name.
func (j FuzzJob) Completed() (_ FuzzJob, err error) {
	const fewest, most, largest = 3, 7, 1000
	if j.Topology != nil && j.MinBridges+j.MaxBridges != 0 {
		return j, errors.New("a number of bridges is for random networks, and a topology was given")
	}
	generated := j.Topology == nil
	j.MaxBridges = cmp.Or(j.MaxBridges, max(most, j.MinBridges))
	j.MinBridges = cmp.Or(j.MinBridges, min(fewest, j.MaxBridges))
	switch {
	case j.Runs < 0:
		return j, fmt.Errorf("the number of runs cannot be negative (%d)", j.Runs)
	case j.MinBridges < 2 || j.MinBridges > j.MaxBridges || j.MaxBridges > largest:
		return j, fmt.Errorf("random networks have from 2 to %d bridges, not from %d to %d", largest, j.MinBridges, j.MaxBridges)
	case j.Topology == nil && len(j.Scenario.FailLinks)+len(j.Scenario.FailBridges) > 0:
		return j, errors.New("a named link or bridge can fail only in a given topology")
	case j.Topology == nil && system.NamedMishaps(j.Scenario) != nil:
		return j, errors.New("a mishap can strike only in a given topology")
	case len(j.Mishaps) > 0:
		return j, errMishapsInTurn
	case j.Topology == nil:
		j.Topology = &topology.Topology{Name: fmt.Sprintf("random networks of %d to %d bridges", j.MinBridges, j.MaxBridges)}
		if j.MinBridges == j.MaxBridges {
			j.Topology.Name = fmt.Sprintf("random networks of %d bridges", j.MinBridges)
		}
	}
	j.Job, err = j.completed()
	if err == nil && generated {
		err = j.checkNamedBridges(j.MinBridges)
	}
	return j, errors.Join(err, j.Scenario.Validate())
}

// fuzz makes all of a job's runs, or those that plan picks. Witnesses against the properties in skip are dropped.
func fuzz(ctx context.Context, job FuzzJob, plan fuzzing.Runs, skip []string) (*Fuzzed, error) {
	plan.Random = job.Topology == nil
	job, err := job.Completed()
	if err != nil {
		return nil, err
	}
	// Every run has the chance of races, unless the job has a word on them.
	plan.Setup, plan.Properties = job.setup(), job.dualsToFuzz()
	plan.Setup.Scenario, plan.WithoutRaces = job.widest(), job.Scenario
	plan.Whole = job.NoReduction || job.ShrinkNetwork
	plan.Count, plan.MinBridges, plan.MaxBridges, plan.Earlier = job.Runs, job.MinBridges, job.MaxBridges, job.Earlier
	plan.Seed, plan.Workers, plan.Memory, plan.Timeout = job.Seed, job.Workers, job.Memory, job.Timeout
	for _, property := range job.Properties {
		plan.Accepted = append(plan.Accepted, isSometimes(property) || job.Accepted != nil && job.Accepted(job.Job, property.Name))
	}
	f := &fuzzer{Fuzzed: job.newFuzzed(), job: job, runs: &plan, skip: skip, began: time.Now()}

	meter := job.newMeter()
	walking, stop := job.watch(ctx, meter)
	walking, endRuns := context.WithCancelCause(walking)
	var outcome *random.Outcome
	returned, crash := limit.Await(walking, func() error {
		outcome = plan.Make(walking, meter, endRuns)
		return nil
	})
	f.stopped = context.Cause(walking)
	stop()

	switch {
	case !returned || crash != nil:
		f.giveUp(cmp.Or(crash, f.stopped))
	case outcome.Fault != nil && outcome.FaultSystem == nil:
		err = f.explainNoSystem(ctx, outcome)
	default:
		f.judge(ctx, outcome)
	}
	if err != nil {
		return nil, err
	}
	f.sumUp()
	f.Elapsed = time.Since(f.began)
	return f.Fuzzed, nil
}
