package cli

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/loopfree/loopfree/internal/option"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/network"
	"github.com/loopfree/loopfree/reports"
)

func (a *app) showCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "show PROTOCOL TOPOLOGY",
		Short:   "Print the converged tree, addresses, turns and routes",
		Long:    "Print the converged tree, addresses, turns and routes.\n\n" + topologyHelp,
		Example: "  verify show tre+ abilene\n  verify show rstp ring:6 --fail-link 0,1 --json",
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	var shown reports.Converged
	shown.Scenario.Queue = network.DefaultScenario().Queue
	settings, edits := addSetFlag(flags), addEditFlags(flags)
	const fails = " fails before the network converges again (repeatable)"
	flags.StringArrayVar(&shown.Scenario.FailLinks, "fail-link", nil, "a link, `A,B` or A:PORT, that"+fails)
	flags.StringArrayVar(&shown.Scenario.FailBridges, "fail-bridge", nil, "a `bridge` that"+fails)
	addOptions(flags, system.MishapOptions, &shown.Scenario)
	edits.plugIn = &shown.Scenario.PlugIn
	var paperMAC bool
	flags.Var(option.Choice{Flag: &paperMAC, No: "ethernet", Yes: "paper"}, "mac", "where the local bit goes in MAC addresses")
	seed := flags.Uint64("seed", 1, "seed for a random topology")
	timeout := flags.Duration("timeout", time.Minute, "give up after this long; 0 is no limit")
	var html string
	addHTMLFlag(flags, &html)
	certificate := addCertificateFlag(flags)

	cmd.RunE = func(cmd *cobra.Command, args []string) (err error) {
		if *timeout < 0 {
			return errNegativeTimeout
		}
		if *certificate != "" && system.NamedMishaps(shown.Scenario) != nil {
			return errors.New(`a certificate from "show" covers no mishaps; make one with "check"`)
		}
		if shown.Machine, err = a.configure(args[0], *settings); err != nil {
			return err
		}
		if shown.Topology, err = a.loadTopology(cmd.Context(), args[1], edits, *seed); err != nil {
			return err
		}
		if err := checkWritable(html, *certificate); err != nil {
			return err
		}
		defer collectLessOften(300)() // Each step of a large network copies a part of a table.
		shown.Sampling = *certificate == ""
		if shown.Sampling && a.skipsOutdatedSnapshots(shown.Setup) {
			shown.Scenario.Queue = 1
		}
		ctx, cancel := withTimeout(cmd.Context(), *timeout)
		defer cancel()
		if shown.Snapshot, err = network.Converge(ctx, shown.Setup); err != nil {
			if ctx.Err() != nil {
				return fmt.Errorf("stopped before the network had converged (see --timeout): %w", err)
			}
			return err
		}
		if paperMAC {
			shown.MAC = model.PaperLayout
		}
		return errors.Join(report(a, shown, reports.ShowText, reports.ShowJSON),
			save(html, shown, reports.ShowHTML), a.saveRanks(ctx, *certificate, shown.Setup, shown.Snapshot))
	}
	return cmd
}

// skipsOutdatedSnapshots reports whether that is worth it, and leaves the tables alone: a protocol with
// a formula converges to the same ones in any order, if all bridges are set alike. It halves the messages
// of a large network.
func (a *app) skipsOutdatedSnapshots(setup network.Setup) bool {
	const large = 256
	if len(setup.Topology.Bridges) <= large || system.NamedMishaps(setup.Scenario) != nil {
		return false
	}
	own, _ := setup.Topology.Machines(setup.Machine) // Converging reports the error.
	return own == nil && slices.ContainsFunc(a.protocols, func(d model.Definition) bool {
		return d.Name == setup.Machine.Info.Name && d.Formula != ""
	})
}
