package cli

import (
	"errors"
	"time"

	"github.com/spf13/cobra"

	"github.com/loopfree/loopfree/internal/job"
)

func (a *app) sweepCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "sweep PROTOCOL --bridges N",
		Short: "Check every connected network of N bridges",
		Long: `Check every connected network of N bridges, fewest links first, and report the
smallest counterexample. One undecided network makes the sweep undecided.

` + campaignHelp,
		Example: `  verify sweep tre+ --bridges 3..6 --fail-only cross --property loop-free
  verify sweep tre+ --bridges 5 --link-failures 0 --property deadlock-free --keep-going
  verify sweep updown --bridges 5 --fail-only cross --shard 1/2 --results part1
  verify sweep updown --bridges 8 --results updown-8 --serve 4222`,
	}
	var sweep job.Sweep
	flags := cmd.Flags()
	addOptions(flags, job.FamilyOptions, &sweep.Family)
	flags.BoolVar(&sweep.KeepGoing, "keep-going", false, "check every network, and count the verdicts")
	f := a.addJobFlags(cmd, job.Description{Sweep: &sweep})
	addEngineFlags(flags, &sweep.Search)
	flags.DurationVar(&f.host.PartTimeout, "network-timeout", time.Minute, "give up on one network after this long; 0 is no limit")
	f.addRest(0)

	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if err := f.read(cmd.Context(), args[0]); err != nil {
			return err
		}
		if !flags.Changed("bridges") {
			return errors.New("sweep needs --bridges, as in --bridges 5 or --bridges 3..6")
		}
		outcome, err := f.run(cmd.Context(), nil)
		if err != nil {
			return err
		}
		return a.reportOutcome(outcome, nil, f.outputs, f.ci)
	}
	return cmd
}
