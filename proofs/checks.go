package proofs

import (
	"context"
	"encoding/json"

	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/corpus"
	"github.com/loopfree/loopfree/model/topology"
)

// job resolves a check's names. It has a topology or a family.
func (s *settler) job(check corpus.Check) (job checker.SweepJob, err error) {
	job.Scenario, job.NoRaces, job.Options = check.Scenario(), check.HellosGiven != "", s.Options
	job.Timeout = 0 // The context has the deadline for all the claims.
	if job.Machine, err = s.Protocols.Configure(check.Protocol, check.Set); err != nil {
		return job, err
	}
	if job.Properties, err = s.Properties.Select(check.Properties...); err != nil {
		return job, err
	}
	if check.Topology != "" {
		job.Topology, err = s.network(check.Topology)
		return job, err
	}
	job.Family = checker.Family{MaxLinks: check.MaxLinks, AllIDs: check.IDs == "all", AllPorts: check.Ports == "all", Costs: check.Costs}
	if job.Family.MinBridges, job.Family.MaxBridges, err = checker.ParseBridges(check.Bridges); err != nil {
		return job, err
	}
	return job, job.Family.Validate()
}

// network builds each network once, however many readings and repairs are tried on it.
func (s *settler) network(name string) (t *topology.Topology, err error) {
	if t = s.networks[name]; t != nil {
		return t, nil
	}
	if named, ok := corpus.FindTopology(name); ok {
		t, err = named.Build()
	} else {
		t, err = topology.Parse(name)
	}
	s.networks[name] = t
	return t, err
}

// search runs a check, unless an earlier claim has.
func (s *settler) search(ctx context.Context, id string, check corpus.Check) (*checker.SweepResult, error) {
	key, err := json.Marshal(check)
	if result, ok := s.done[string(key)]; ok || err != nil {
		return result, err
	}
	job, err := s.job(check)
	if err != nil {
		return nil, err
	}
	if s.Report != nil {
		job.Report = func(p checker.SweepProgress) { s.Report(id, p) }
	}
	result, err := run(ctx, job)
	s.done[string(key)] = result
	return result, err
}

func run(ctx context.Context, job checker.SweepJob) (*checker.SweepResult, error) {
	if job.Topology == nil {
		return checker.Sweep(ctx, job)
	}
	if job.Report != nil {
		job.Progress = func(p checker.Progress) {
			job.Report(checker.SweepProgress{Elapsed: p.Elapsed, Bridges: len(job.Topology.Bridges), Links: len(job.Topology.Links)})
		}
	}
	result, err := checker.Check(ctx, job.Job)
	return &checker.SweepResult{Result: result, Networks: 1}, err
}
