package proofs

import (
	"cmp"
	"context"
	"encoding/json"

	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/corpus"
	"github.com/loopfree/loopfree/internal/job"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/model/topology"
)

// describe returns the job that a check asks for.
func (s *settler) describe(check corpus.Check) (d job.Description, err error) {
	d = job.Description{
		Protocol: check.Protocol, Options: check.Set, Properties: check.Properties,
		Scenario: check.Scenario(), Races: check.Races(), Seed: s.Options.Seed,
	}
	for name, value := range check.Flags { // A claim need not have come from a file.
		if err := system.ScenarioOptions.Set(new(system.Scenario), name, value); err != nil {
			return d, err
		}
	}
	search := job.Search{Engine: s.Options.Engine, NoReduction: s.Options.NoReduction}
	if check.Topology != "" {
		d.Check = &job.Check{Search: search}
		d.Check.Topology, err = s.network(check.Topology)
		return d, err
	}
	family := topology.Family{MaxLinks: check.MaxLinks, AllIDs: check.IDs == "all", AllPorts: check.Ports == "all", Costs: check.Costs}
	if family.MinBridges, family.MaxBridges, err = topology.ParseBridges(check.Bridges); err != nil {
		return d, err
	}
	d.Sweep = &job.Sweep{Family: job.Family(family), Search: search}
	return d, family.Validate()
}

// resolve finds the code that a check names.
func (s *settler) resolve(check corpus.Check) (checker.Job, error) {
	d, err := s.describe(check)
	j, unknownName := s.host().Resolve(d)
	return j, cmp.Or(unknownName, err)
}

func (s *settler) host() job.Host {
	h := job.Host{Protocols: s.Protocols, Properties: s.Properties, Limits: s.Options}
	h.Limits.Timeout = 0 // The context has the deadline for all the claims.
	return h
}

// network builds each network once, however many readings and repairs are tried on it.
func (s *settler) network(name string) (t *topology.Topology, err error) {
	t = s.networks[name]
	if t != nil {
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
	d, err := s.describe(check)
	if err != nil {
		return nil, err
	}
	host := s.host()
	if s.Report != nil {
		host.Report = func(p checker.SweepProgress) { s.Report(id, p) }
		host.Limits.Progress = func(p checker.Progress) { // Only a check of one network calls this.
			host.Report(checker.SweepProgress{Elapsed: p.Elapsed, Bridges: len(d.Topology().Bridges), Links: len(d.Topology().Links)})
		}
	}
	outcome, err := host.Run(ctx, d)
	// The released type of Outcome.Searches makes a check of one network a sweep without a family.
	s.done[string(key)] = cmp.Or(outcome.Sweep, &checker.SweepResult{Result: outcome.Result, Networks: 1})
	return s.done[string(key)], err
}
