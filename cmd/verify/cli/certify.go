package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/network"
	"github.com/loopfree/loopfree/model/topology"
	"github.com/loopfree/loopfree/proofs/certificate"
	"github.com/loopfree/loopfree/reports"
)

func (a *app) certifyCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "certify FILE [PROTOCOL [TOPOLOGY]]",
		Short: "Check a certificate",
		Long: `Check a certificate from "check --certificate" or "show --certificate".

It prints the properties and bounds that the certificate covers. With PROTOCOL,
it must be for that protocol, with default options but for --set. With TOPOLOGY,
it must be for that network. With --property it must cover those, and with any
flag for faults or the network it must have the bounds that "check" would have,
though it may cover more hellos. To demand races, add --hellos any.
Exits 0 if it is accepted and 1 if it is rejected.`,
		Example: `  verify check elect ring:6 --start cold --certificate elect.json
  verify certify elect.json
  verify certify elect.json elect ring:6 --start cold --property loop-free`,
		Args: func(cmd *cobra.Command, args []string) error {
			return exactArgs([]string{"FILE", "PROTOCOL", "TOPOLOGY"}[:max(1, min(len(args), 3))]...)(cmd, args)
		},
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	var limits checker.Options
	properties, settings, root := addPropertyFlag(flags), addSetFlag(flags), addRootFlag(flags)
	flags.Lookup("property").Usage = "the properties `A,B` that it must cover"
	bounds := pflag.NewFlagSet("bounds", pflag.ContinueOnError)
	bounds.SortFlags = false
	scenario := addScenarioFlags(bounds)
	flags.AddFlagSet(bounds)
	addLimitFlags(flags, &limits, 10*time.Minute)
	flags.Lookup("workers").Hidden = true // The check uses one core.

	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if *root != "" && len(args) < 3 {
			return errors.New("--root needs PROTOCOL and TOPOLOGY")
		}
		if _, err := a.properties.Select(*properties...); err != nil {
			return err
		}
		data, err := a.readFile(args[0])
		if err != nil {
			return err
		}
		c, err := certificate.Parse(args[0], data)
		if err != nil {
			return err
		}
		r := &certificate.Report{Claim: c.Claim, Uncovered: c.Properties}
		if r.Machine, err = a.protocols.Configure(c.Protocol, c.Options); err != nil {
			return fmt.Errorf("%s: %w", args[0], err)
		}
		if r.Rejection, err = a.otherProtocol(r.Machine, args[1:], *settings); err != nil {
			return err
		}
		if len(args) == 3 {
			wanted, err := a.loadTopology(args[2], *root, limits.Seed)
			if err != nil {
				return err
			}
			if !sameNetwork(c.Topology, wanted) {
				r.Rejection = "it is for another network than " + args[2]
			}
		}
		if anyChanged(bounds) {
			wanted := scenario.value()
			wanted.AnyHellos = wanted.AnyHellos || c.Scenario.AnyHellos // That includes any number of them.
			r.Rejection = cmp.Or(r.Rejection, otherBounds(c.Scenario, wanted))
		}
		if r.Rejection == "" {
			r, err = checker.Within(cmd.Context(), limits, func(ctx context.Context, _ checker.Options) (*certificate.Report, error) {
				return c.Check(ctx, a.protocols, a.properties)
			})
		}
		if err != nil {
			return fmt.Errorf("%s was not checked: %w", args[0], err)
		}
		if left := without(*properties, r.Covered); r.Rejection == "" && len(left) > 0 {
			r.Rejection, r.Covered, r.Uncovered = "it does not cover "+strings.Join(left, " or "), nil, c.Properties
		}
		if r.Rejection != "" {
			a.exitCode = exitViolated
		}
		return report(a, r, reports.CertificateText, reports.CertificateJSON)
	}
	return cmd
}

// otherProtocol says how a certificate's protocol differs from the one that was asked for, if it does.
func (a *app) otherProtocol(has *model.Machine, args, assignments []string) (string, error) {
	name := has.Info.Name
	if len(args) > 0 {
		name = args[0]
	} else {
		assignments = append(has.Changed(), assignments...)
	}
	wanted, err := a.configure(name, assignments)
	if err != nil {
		return "", err
	}
	if name != has.Info.Name {
		return fmt.Sprintf("it is for %s, not %s", has.Info.Name, name), nil
	}
	for _, option := range slices.Sorted(maps.Keys(wanted.Settings)) {
		if has.Settings[option] != wanted.Settings[option] {
			return fmt.Sprintf("it is for %s=%s, not %s", option, has.Settings[option], wanted.Settings[option]), nil
		}
	}
	return "", nil
}

func anyChanged(flags *pflag.FlagSet) (changed bool) {
	flags.VisitAll(func(flag *pflag.Flag) { changed = changed || flag.Changed })
	return changed
}

// otherBounds says how a certificate's bounds differ from those that were asked for, if they do.
func otherBounds(has, wanted network.Scenario) string {
	extra, lacking := without(has.Bounds(), wanted.Bounds()), without(wanted.Bounds(), has.Bounds())
	switch {
	case len(lacking) > 0:
		return "its bounds do not have " + strings.Join(lacking, "; ")
	case len(extra) > 0:
		return "its bounds also have " + strings.Join(extra, "; ")
	}
	return ""
}

func without(all, some []string) []string {
	return slices.DeleteFunc(slices.Clone(all), func(item string) bool { return slices.Contains(some, item) })
}

// sameNetwork ignores the network's name and its ports' labels, which no protocol sees.
func sameNetwork(a, b *topology.Topology) bool {
	return slices.Equal(a.Bridges, b.Bridges) && slices.EqualFunc(a.Links, b.Links, func(k, l topology.Link) bool {
		k.A.Label, k.B.Label = l.A.Label, l.B.Label
		return k == l
	})
}
