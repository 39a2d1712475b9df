package cli

import (
	"errors"

	"github.com/spf13/cobra"
)

func (a *app) mergeCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "merge FOLDER...",
		Short: "Join the results folders of a check, sweep or fuzz run",
		Long: `Join the results folders of a check, sweep or fuzz run, and report as it would.

Missing jobs are named, and nothing holds while one is missing. Results from
other settings or another build are refused.`,
		Example: `  verify sweep updown --bridges 5 --fail-only cross --shard 1/2 --results part1
  verify sweep updown --bridges 5 --fail-only cross --shard 2/2 --results part2
  verify merge part1 part2`,
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	into := flags.String("into", "", "also copy the results to this `folder`, from which the campaign can go on")
	outputs, ci := addOutputFlags(flags, exports), addCIFlags(flags, true)

	cmd.RunE = func(cmd *cobra.Command, folders []string) error {
		if err := errors.Join(outputs.check(), ci.check(cmd.Context())); err != nil {
			return err
		}
		host, err := a.campaignHost(a.host())
		if err != nil {
			return err
		}
		outcome, err := host.Merge(cmd.Context(), folders, *into)
		switch {
		case err != nil:
			return err
		case outcome.Sweep != nil && ci.baselineFile != "":
			return errors.New("a baseline is for check and fuzz, and these results are a sweep's")
		}
		return a.reportOutcome(outcome, nil, outputs, ci)
	}
	return cmd
}
