package job

import (
	"context"
	"errors"
	"time"

	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/network"
	"github.com/loopfree/loopfree/model/topology"
)

// Host is what a process brings to a job: the code that a description can only name, and its limits.
type Host struct {
	Protocols  model.Catalogue
	Properties invariants.Catalogue
	// Limits gives the workers, the timeout, the memory and where progress goes.
	Limits checker.Options
	// PartTimeout limits one network of a sweep, or one failure of a check that is split.
	PartTimeout time.Duration
	// These are as in [checker.SweepJob] and [checker.FuzzJob].
	Report   func(checker.SweepProgress)
	Earlier  []*network.Trace
	Accepted func(job checker.Job, property string) bool
	// Fuzz, if set, takes the place of [checker.Fuzz]. It may return a result with its error.
	Fuzz func(context.Context, checker.FuzzJob) (*checker.Fuzzed, error)
}

var errNoKind = errors.New("the settings are not those of a check, a sweep or a fuzz run")

// Resolve finds the code that a description names.
func (h Host) Resolve(d Description) (j checker.Job, err error) {
	j = checker.Job{Topology: d.Topology(), Scenario: d.Scenario, NoRaces: !d.Races, Options: h.Limits}
	j.Seed = d.Seed
	switch {
	case d.Check != nil:
		j.Engine, j.NoReduction, j.EachFailure, j.Mishaps = d.Check.Engine, d.Check.NoReduction, d.Check.EachFailure, d.Check.Mishaps
	case d.Sweep != nil:
		j.Engine, j.NoReduction = d.Sweep.Engine, d.Sweep.NoReduction
	}
	if j.Machine, err = h.Protocols.Configure(d.Protocol, d.Options); err != nil {
		return j, err
	}
	if len(d.Properties) == 0 {
		j.Properties = h.Defaults(j.Machine)
		return j, nil
	}
	if j.Properties, err = h.Properties.Select(d.Properties...); err != nil {
		return j, err
	}
	_, err = j.Properties.For(d.Protocol)
	return j, err
}

// Defaults returns the properties that are checked when none is named: the usual ones, and the protocol's own.
func (h Host) Defaults(m *model.Machine) invariants.Catalogue {
	defaults := invariants.Defaults(m.Traits)
	for _, property := range h.Properties {
		if property.Protocol != "" && property.Protocol == m.Info.Name {
			defaults = append(defaults, property)
		}
	}
	return defaults
}

// Run does a whole job in this process.
func (h Host) Run(ctx context.Context, d Description) (o checker.Outcome, err error) {
	j, err := h.Resolve(d)
	if err != nil {
		return o, err
	}
	switch d.Command() {
	case "check":
		o.Result, err = checker.Check(ctx, j)
	case "sweep":
		o.Sweep, err = checker.Sweep(ctx, h.sweep(j, d.Sweep))
		if err == nil {
			o.Result = o.Sweep.Result
		}
	case "fuzz":
		if h.Fuzz == nil {
			h.Fuzz = checker.Fuzz
		}
		o.Fuzz, err = h.Fuzz(ctx, h.fuzz(j, d.Fuzz))
		if o.Fuzz != nil {
			o.Result = o.Fuzz.Result
		}
	default:
		err = errNoKind
	}
	return o, err
}

// Split cuts a job into parts.
func (h Host) Split(d Description) (*checker.Split, error) {
	j, err := h.Resolve(d)
	if err != nil {
		return nil, err
	}
	switch d.Command() {
	case "check":
		j.Timeout = h.PartTimeout
		return j.Split()
	case "sweep":
		return h.sweep(j, d.Sweep).Split()
	case "fuzz":
		return h.fuzz(j, d.Fuzz).Split()
	}
	return nil, errNoKind
}

func (h Host) sweep(j checker.Job, s *Sweep) checker.SweepJob {
	return checker.SweepJob{Job: j, Family: topology.Family(s.Family), KeepGoing: s.KeepGoing, NetworkTimeout: h.PartTimeout, Report: h.Report}
}

func (h Host) fuzz(j checker.Job, f *Fuzz) checker.FuzzJob {
	return checker.FuzzJob{
		Job: j, Runs: f.Runs, MinBridges: f.MinBridges, MaxBridges: f.MaxBridges, ShrinkNetwork: f.ShrinkNetwork,
		Earlier: h.Earlier, Accepted: h.Accepted,
	}
}
