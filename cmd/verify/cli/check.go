package cli

import (
	"errors"
	"time"

	"github.com/spf13/cobra"

	"github.com/loopfree/loopfree/checker"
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
  verify check rstp ring:4 --drop-bpdus 2:2 --property converged-loop-free --suggest
  verify check elect ring:5 --start cold --json
  verify check updown ring:5 --fail-only cross --results ring`,
	}
	var check job.Check
	f, flags := a.addJobFlags(cmd, job.Description{Check: &check}), cmd.Flags()
	edits := f.addEditFlags()
	addEngineFlags(flags, &check.Search)
	flags.BoolVar(&check.EachFailure, "each-failure", false, "go on past a violation, and give a verdict for each failure")
	flags.StringSliceVar(&check.Mishaps, "mishaps", nil, "with --each-failure, also take these `kinds` of mishap, or all, at each link, port or bridge in turn")
	suggest := flags.Bool("suggest", false, "after a violation, list the small changes to the network under which the check passes")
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
		case len(check.Mishaps) > 0 && *certificate != "":
			return errors.New("a certificate covers one scenario, and --mishaps takes many; name the mishaps with their own flags")
		}
		f.host.Limits.UntilViolation = *suggest && !f.campaign.wanted()
		check.EachFailure = check.EachFailure || len(check.Mishaps) > 0
		if err := errors.Join(f.read(ctx, args[0]), checkWritable(*certificate)); err != nil {
			return err
		}
		if check.Topology, err = a.loadTopology(ctx, args[1], edits, f.description.Seed); err != nil {
			return err
		}
		outcome, err := f.run(ctx, describeSearch)
		if err != nil {
			return err
		}
		if *suggest && outcome.FirstCounterexample() != nil {
			a.showProgress(outcome.Elapsed, "trying remedies")
			outcome.Remedies = checker.Suggest(ctx, outcome.Result, edits.unrooted)
			a.clearProgress()
		}
		source := append(reports.Source{args[1]}, edits.words()...)
		if seed := flags.Lookup("seed"); seed.Changed {
			source = append(source, "--seed", seed.Value.String())
		}
		return errors.Join(a.reportOutcome(outcome, source, f.outputs, f.ci), a.saveReachable(ctx, *certificate, outcome.Result))
	}
	return cmd
}
