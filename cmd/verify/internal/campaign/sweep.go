package campaign

import (
	"context"
	"errors"
	"iter"

	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/model/topology"
)

// sweep has a job for each network of a family.
type sweep struct {
	plan *Plan
	sweepSettings
}

// PlanSweep returns the plan of a sweep, without its timeout.
func (h Host) PlanSweep(job checker.SweepJob) (*Plan, error) {
	if _, err := job.NewTally(); err != nil {
		return nil, err
	}
	s, f := settingsOf(job.Job), job.Family
	s.Sweep = &sweepSettings{f.MinBridges, f.MaxBridges, f.MaxLinks, f.AllIDs, f.AllPorts, f.Costs, job.KeepGoing, job.Engine, job.NoReduction}
	h.Workers, h.Memory = job.Workers, job.Memory
	return h.newPlan(s, job.NetworkTimeout)
}

func (s sweep) job() checker.SweepJob {
	job := checker.SweepJob{Job: s.plan.job, KeepGoing: s.KeepGoing, NetworkTimeout: s.plan.networkTimeout, Family: checker.Family{
		MinBridges: s.MinBridges, MaxBridges: s.MaxBridges, MaxLinks: s.MaxLinks, AllIDs: s.AllIDs, AllPorts: s.AllPorts, Costs: s.Costs,
	}}
	job.Engine, job.NoReduction = s.Engine, s.NoReduction
	return job
}

// jobs keeps a graph's few roots in one lot. With more variants, one graph could be most of the work.
func (s sweep) jobs() iter.Seq[Job] {
	return func(yield func(Job) bool) {
		number := 0
		for graph, t := range s.job().Family.Networks() {
			number++
			job := Job{Number: number, Network: t, graph: graph, lot: graph}
			if s.AllIDs || s.AllPorts || len(s.Costs) > 0 {
				job.lot = number
			}
			if !yield(job) {
				return
			}
		}
	}
}

func (sweep) network(job Job) *topology.Topology { return job.Network }

func (sweep) name(job Job) string {
	if job.Network == nil {
		return ""
	}
	return job.Network.Name
}

func (s sweep) run(ctx context.Context, job Job) (Record, error) {
	if job.Network == nil {
		return Record{}, errors.New("a sweep's job needs a network")
	}
	result, err := s.job().CheckOne(ctx, job.Network)
	if err != nil {
		return Record{}, err
	}
	return newRecord(result), nil
}

func (s sweep) newTally() (tally, error) {
	t, err := s.job().NewTally()
	return sweepTally{t}, err
}

type sweepTally struct{ *checker.SweepTally }

func (sweepTally) begin(context.Context) (bool, error) { return false, nil }

func (t sweepTally) add(job Job, _ Record, result *checker.Result) bool {
	return t.Add(job.graph, result)
}

func (t sweepTally) outcome(leftOut error, jobs *checker.Jobs) Outcome {
	r := t.Result(leftOut)
	if r.Jobs = jobs; jobs.Shard != "" {
		r.Bounds[0] = "shard " + jobs.Shard + " of " + r.Bounds[0]
	}
	return Outcome{Result: r.Result, Sweep: r}
}
