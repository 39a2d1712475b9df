package cli

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/proofs/certificate"
	"github.com/loopfree/loopfree/reports"
)

func (a *app) certifyCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "certify FILE [PROTOCOL [TOPOLOGY]]",
		Short: "Check a certificate",
		Long: `Check a certificate from "check --certificate" or "show --certificate".

It prints the properties and bounds that the certificate covers. Any words after
FILE are a demand, and mean what they mean to "check". The certificate must be
for that protocol, network and bounds, and cover each --property. What the words
leave to the defaults of "check" and the certificate leaves out, such as races,
is searched, and a violation rejects it. Give --hellos to spare that search.
Exits 0 if it is accepted and 1 if it is rejected.`,
		Example: `  verify check elect ring:6 --start cold --certificate elect.json
  verify certify elect.json
  verify certify elect.json elect ring:6 --start cold --property loop-free`,
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	var limits checker.Options
	properties, settings, edits := addPropertyFlag(flags), addSetFlag(flags), addEditFlags(flags)
	flags.Lookup("property").Usage = "the properties `A,B` that it must cover"
	bounds := pflag.NewFlagSet("bounds", pflag.ContinueOnError)
	bounds.SortFlags = false
	scenario := addScenarioFlags(bounds)
	flags.AddFlagSet(bounds)
	oneState := flags.Bool("one-state", false, `demand ranks for the one state that "show" prints with these words`)
	addLimitFlags(flags, &limits, 10*time.Minute)
	flags.Lookup("workers").Hidden = true // The evidence is checked on one core.

	cmd.RunE = func(cmd *cobra.Command, args []string) (err error) {
		if words := edits.words(); words != nil && len(args) < 3 {
			return errors.New(words[0] + " needs PROTOCOL and TOPOLOGY")
		}
		demanded, err := a.properties.Select(*properties...)
		if err != nil {
			return err
		}
		c, err := parseInput(cmd.Context(), a, args[0], certificate.Parse)
		if err != nil {
			return err
		}
		r := &certificate.Report{Claim: c.Claim, Uncovered: c.Properties}
		if r.Machine, err = a.protocols.Configure(c.Protocol, c.Options); err != nil {
			return fmt.Errorf("%s: %w", args[0], err)
		}
		r.Topology = system.StoredNetwork(r.Machine, c.Topology, c.IdleHosts)
		edits.plugIn = &scenario.scenario.PlugIn
		d := demand{properties: *properties, bounds: scenario, oneState: *oneState, limits: limits}
		if !flags.Changed("timeout") {
			d.limits.Timeout = d.timeout()
		}
		if d.machine, err = a.demandedMachine(r.Machine, args[1:], *settings); err != nil {
			return err
		}
		if _, err := demanded.For(d.machine.Info.Name); err != nil {
			return err
		}
		if len(args) == 3 {
			d.source = args[2]
			if d.topology, err = a.loadTopology(cmd.Context(), d.source, edits, limits.Seed); err != nil {
				return err
			}
		}
		r.Rejection = d.mismatch(r)
		if r.Rejection == "" {
			r, err = checker.Within(cmd.Context(), limits, func(ctx context.Context, _ checker.Options) (*certificate.Report, error) {
				return c.Check(ctx, a.protocols, a.properties)
			})
		}
		if err == nil && r.Rejection == "" {
			r.Rejection, err = a.shortfall(cmd.Context(), d, r)
		}
		if err != nil {
			return fmt.Errorf("%s was not checked: %w", args[0], err)
		}
		if r.Rejection != "" {
			a.exitCode, r.Covered, r.Uncovered = exitViolated, nil, c.Properties
		}
		return report(a, r, reports.CertificateText, reports.CertificateJSON)
	}
	return cmd
}
