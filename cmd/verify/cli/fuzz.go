package cli

import (
	"context"
	"errors"
	"time"

	"github.com/spf13/cobra"

	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/checker/switches"
	"github.com/loopfree/loopfree/internal/job"
	"github.com/loopfree/loopfree/model/topology"
)

func (a *app) fuzzCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "fuzz PROTOCOL [TOPOLOGY]",
		Short: "Try random interleavings, on random networks if none is given",
		Long: `Try random interleavings, on random networks if none is given.

A failure is shrunk before it is shown. Finding none proves nothing, so the
verdict is then not-found, and the exit code 0. If time runs out before all of
--runs are made, the verdict is unknown, and the exit code 3.

With --on, real bridges run rstp: a private Open vSwitch, or your own stack
behind an adapter. Exits 3 if Open vSwitch is not installed, and 4 if either
hangs, ends or talks nonsense.

` + campaignHelp + " These need --runs.\n\n" + topologyHelp,
		Example: `  verify fuzz rstp abilene --bridge-failures 1
  verify fuzz tre+ --fail-only cross --link-failures 2 --runs 10000
  verify fuzz rstp site.yaml --failures failures --junit fuzz.xml
  verify fuzz rstp triangle-tail --fail-link 0,1 --on ovs
  verify fuzz updown --fail-only cross --runs 2000 --results runs`,
	}
	var fuzz job.Fuzz
	var folder failureFolder
	f, flags := a.addJobFlags(cmd, job.Description{Fuzz: &fuzz}), cmd.Flags()
	edits := f.addEditFlags()
	flags.IntVar(&fuzz.Runs, "runs", 0, "runs to make (default: until the timeout, or soon after a violation)")
	bridges := flags.String("bridges", "", "bridges in a random network: `N` or a range (default 3..7)")
	flags.BoolVar(&fuzz.ShrinkNetwork, "shrink-network", false, "also take bridges and links out of the given network")
	flags.StringVar((*string)(&folder), "failures", "", "save failures in this `folder`, and play those in it first")
	on := addSwitchFlags(flags)
	f.addRest(30 * time.Second)

	cmd.RunE = func(cmd *cobra.Command, args []string) (err error) {
		ctx := cmd.Context()
		if err := f.read(ctx, args[0]); err != nil {
			return err
		}
		if err := on.check([]string{"shrink-network", "results", "shard", "serve", "nats"}, nil); err != nil {
			return err
		}
		if on.wanted() {
			if !flags.Changed("queue") {
				f.description.Scenario.Queue = 0 // A real link merges no BPDUs.
			}
			f.host.Fuzz = func(ctx context.Context, j checker.FuzzJob) (*checker.Fuzzed, error) {
				return switches.Fuzz(ctx, j, on.options)
			}
		}
		if len(args) > 1 {
			fuzz.Topology, err = a.loadTopology(ctx, args[1], edits, f.description.Seed)
		} else if words := edits.words(); words != nil {
			err = errors.New(words[0] + " needs a TOPOLOGY")
		}
		if err != nil {
			return err
		}
		if *bridges != "" {
			if fuzz.MinBridges, fuzz.MaxBridges, err = topology.ParseBridges(*bridges); err != nil {
				return err
			}
			if fuzz.MinBridges == 0 || fuzz.MaxBridges == 0 {
				return errors.New("a random network needs at least 2 bridges")
			}
		}
		if f.host.Earlier, err = folder.read(ctx, a); err != nil {
			return err
		}
		f.host.Accepted = f.ci.baseline.accepts
		outcome, err := f.run(ctx, describeRuns)
		err = errors.Join(err, on.saveRuns(a))
		if outcome.Fuzz == nil {
			return err
		}
		err = errors.Join(err, a.reportOutcome(outcome, args[1:], f.outputs, f.ci))
		for _, trace := range outcome.Fuzz.Failures {
			err = errors.Join(err, folder.save(a, trace))
		}
		return err
	}
	return cmd
}
