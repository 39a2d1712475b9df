package cli

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model/network"
	"github.com/loopfree/loopfree/proofs/certificate"
)

func addCertificateFlag(flags *pflag.FlagSet) *string {
	return flags.String("certificate", "", "save the evidence for what holds in this `file`, for certify")
}

// saveReachable writes a certificate for a check, if one is asked for and all that it would cover
// holds. That has the check's limits afresh.
func (a *app) saveReachable(ctx context.Context, path string, result *checker.Result) error {
	if path == "" {
		return nil
	}
	for _, p := range result.Properties {
		if p.Verdict != checker.Holds && p.Property.Scope != invariants.FairRuns && p.Property.Scope != invariants.SomeState {
			a.warn("%s is %s, so %s was not written", p.Property.Name, p.Verdict, path)
			a.exitCode = graver(a.exitCode, exitCodeOfVerdict(p.Verdict)) // A baseline may have accepted it.
			return nil
		}
	}
	job := result.Job
	job.Scenario = result.Searched()
	addsRaces := job.Scenario.AnyHellos && !result.Job.Scenario.AnyHellos
	c, err := prove(ctx, job, result.Engine, !addsRaces)
	if err != nil && addsRaces && ctx.Err() == nil {
		a.warn("%s leaves out the races, for which no evidence was found: %v", path, err)
		c, err = prove(ctx, result.Job, result.Engine, true)
	}
	return a.saveCertificate(path, c, err)
}

// prove makes a certificate for a job that some engines have decided. A small set of states is the
// plainest evidence. Where the local engine was needed, the whole set is seldom within reach, so
// it is tried only as a last resort.
func prove(ctx context.Context, job checker.Job, engines string, lastResort bool) (*certificate.Certificate, error) {
	setup, maySlice := network.Setup{Machine: job.Machine, Topology: job.Topology, Scenario: job.Scenario}, !job.NoReduction
	return checker.Within(ctx, job.Options, func(ctx context.Context, o checker.Options) (*certificate.Certificate, error) {
		if o.Engine == "local" {
			return certificate.OfLinks(ctx, setup, job.Properties, maySlice, checker.Stages)
		}
		if strings.Contains(engines, "local") {
			if engines != "local" { // If no other engine decided anything, the set of states is not small.
				if c, err := certificate.OfReachable(ctx, setup, job.Properties, maySlice, o.ReachSoon); err == nil {
					return c, nil
				}
			}
			if c, err := certificate.OfLinks(ctx, setup, job.Properties, maySlice, checker.Stages); err == nil || !lastResort {
				return c, err
			}
		}
		return certificate.OfReachable(ctx, setup, job.Properties, maySlice, o.Reach)
	})
}

// saveRanks writes a certificate for a converged network, if one is asked for.
func (a *app) saveRanks(ctx context.Context, path string, setup network.Setup, s *network.Snapshot) error {
	if path == "" {
		return nil
	}
	c, err := certificate.OfConverged(ctx, setup, s)
	if errors.Is(err, certificate.ErrUnprovable) {
		a.exitCode = exitViolated
	}
	if deadlock := invariants.DeadlockFree().Name; err == nil && !slices.Contains(c.Properties, deadlock) {
		a.warn("the links can wait for each other in a circle, so %s does not cover %s", path, deadlock)
	}
	return a.saveCertificate(path, c, err)
}

// saveCertificate writes a certificate, or says why there is none. A command that was asked for
// one and has none does not exit 0.
func (a *app) saveCertificate(path string, c *certificate.Certificate, err error) error {
	if err != nil {
		a.warn("%s was not written: %v", path, err)
		a.exitCode = graver(a.exitCode, max(exitUndecided, exitCodeOfError(err)))
		return nil
	}
	data, err := c.Encode()
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	return writeFile(path, data)
}
