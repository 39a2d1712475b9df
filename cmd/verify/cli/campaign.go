package cli

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/spf13/pflag"

	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/cmd/verify/internal/campaign"
	"github.com/loopfree/loopfree/internal/job"
)

const campaignHelp = `With --results, each finished job is kept, and the same command goes on where
the last one stopped. --shard splits the jobs for "verify merge", and --serve
or --nats hands them to "verify worker".`

// campaignFlags spread a job over time or machines.
type campaignFlags struct {
	flags       *pflag.FlagSet
	options     campaign.Options
	serve, nats string
	lease       time.Duration
	fleet       *fleetFlags
}

func addCampaignFlags(flags *pflag.FlagSet) *campaignFlags {
	c := &campaignFlags{flags: flags}
	flags.StringVar(&c.options.Folder, "results", "", "keep each finished job in this `folder`, and resume from it")
	flags.BoolVar(&c.options.RetryUnknown, "retry-unknown", false, "do the jobs again that --results has as unknown")
	flags.Func("shard", "do only one share of the jobs: `I/N`, with I from 1 to N", func(text string) (err error) {
		c.options.Shard, err = campaign.ParseShard(text)
		return err
	})
	flags.StringVar(&c.serve, "serve", "", "hand the jobs to workers that connect to this `address`: PORT on loopback, or HOST:PORT")
	flags.StringVar(&c.nats, "nats", "", "hand the jobs to workers through the NATS server at this `URL`")
	flags.DurationVar(&c.lease, "lease", 15*time.Second, "give a job to another worker once its own is silent for this long")
	c.fleet = addFleetFlags(flags)
	return c
}

func (c *campaignFlags) hasFleet() bool { return c.flags.Changed("serve") || c.flags.Changed("nats") }

func (c *campaignFlags) wanted() bool {
	return c.flags.Changed("results") || c.flags.Changed("shard") || c.hasFleet()
}

// check refuses a flag that would have no effect.
func (c *campaignFlags) check() error {
	switch {
	case c.flags.Changed("serve") && c.flags.Changed("nats"):
		return errors.New("give --serve or --nats, not both")
	case c.flags.Changed("results") && c.options.Folder == "":
		return errors.New("--results needs the name of a folder")
	case c.options.RetryUnknown && c.options.Folder == "":
		return errors.New("--retry-unknown needs --results FOLDER")
	}
	for _, name := range append(fleetFlagNames(), "lease") {
		if c.flags.Changed(name) && !c.hasFleet() {
			return fmt.Errorf("--%s needs --serve or --nats", name)
		}
	}
	return nil
}

func (c *campaignFlags) run(ctx context.Context, a *app, d job.Description, h job.Host) (none checker.Outcome, _ error) {
	if h.Limits.Timeout < 0 {
		return none, errNegativeTimeout
	}
	host, err := a.campaignHost(h)
	if err != nil {
		return none, err
	}
	plan, err := host.Plan(d)
	if err != nil {
		return none, err
	}
	options := c.options
	options.Report = func(elapsed time.Duration, p campaign.Progress) { a.showProgress(elapsed, describeCampaign(p)) }
	if c.hasFleet() {
		if options.Execute, err = c.coordinator(ctx, a); err != nil {
			return none, err
		}
	}
	outcome, err := plan.Run(ctx, options)
	if err == nil && options.Folder != "" && outcome.Jobs.Unfinished() {
		a.warn("the same command goes on from the results in %s", options.Folder)
	}
	return outcome, err
}

func (c *campaignFlags) coordinator(ctx context.Context, a *app) (campaign.Executor, error) {
	if c.flags.Changed("workers") || c.flags.Changed("memory") {
		a.warn("a coordinator does no jobs, so give --workers and --memory to \"verify worker\"")
	}
	options, err := c.fleet.value(ctx, a.warn)
	switch {
	case err != nil:
		return nil, err
	case c.flags.Changed("serve"):
		return options.Serve(c.serve, c.lease)
	}
	return options.Use(c.nats, c.lease)
}

func (a *app) campaignHost(h job.Host) (campaign.Host, error) {
	build, err := campaign.ThisBuild(releaseStamp)
	return campaign.Host{Host: h, Build: build, Warn: a.warn}, err
}
