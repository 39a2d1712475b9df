package cli

import (
	"errors"
	"time"

	"github.com/spf13/cobra"

	"github.com/loopfree/loopfree/internal/job"
	"github.com/loopfree/loopfree/reports"
)

const checkTimeout = time.Minute

func (a *app) checkCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "check PROTOCOL TOPOLOGY",
		Short: "Explore every interleaving of messages and failures",
		Long:  "Explore every interleaving of messages and failures.\n\n" + campaignHelp + " Each failure is then a job.\n\n" + topologyHelp,
		Example: `  verify check tre+ abilene --fail-only cross
  verify check rstp 0-1,1-2,1-3,2-3 --fail-link 0,1 --property loop-free
  verify check rstp abilene --property loop-free --each-failure
  verify check elect ring:5 --start cold --json
  verify check updown ring:5 --fail-only cross --results ring`,
	}
	var check job.Check
	f, flags := a.addJobFlags(cmd, job.Description{Check: &check}), cmd.Flags()
	root := addRootFlag(flags)
	addEngineFlags(flags, &check.Search)
	flags.BoolVar(&check.EachFailure, "each-failure", false, "go on past a violation, and give a verdict for each failure")
	certificate := addCertificateFlag(flags)
	f.addRest(checkTimeout)
	flags.DurationVar(&f.host.PartTimeout, "failure-timeout", checkTimeout, "give up on one job after this long; 0 is no limit")

	cmd.RunE = func(cmd *cobra.Command, args []string) (err error) {
		ctx := cmd.Context()
		switch {
		case flags.Changed("failure-timeout") && !f.campaign.wanted():
			return errors.New("--failure-timeout needs --results, --shard, --serve or --nats")
		case f.campaign.options.Shard.Count > 0 && (*certificate != "" || f.ci.update):
			return errors.New("--certificate and --update-baseline are for all the failures, and --shard checks only some")
		}
		if err := errors.Join(f.read(ctx, args[0]), checkWritable(*certificate)); err != nil {
			return err
		}
		if check.Topology, err = a.loadTopology(ctx, args[1], *root, f.description.Seed); err != nil {
			return err
		}
		outcome, err := f.run(ctx, describeSearch)
		if err != nil {
			return err
		}
		source := reports.Source{args[1]}
		for _, name := range []string{"root", "seed"} {
			if flag := flags.Lookup(name); flag.Changed {
				source = append(source, "--"+name, flag.Value.String())
			}
		}
		return errors.Join(a.reportOutcome(outcome, source, f.outputs, f.ci), a.saveReachable(ctx, *certificate, outcome.Result))
	}
	return cmd
}
