package cli

import (
	"context"
	"errors"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/internal/job"
	"github.com/loopfree/loopfree/model/topology"
	"github.com/loopfree/loopfree/reports"
)

// jobFlags are what check, sweep and fuzz share: they describe a job, run it here or as a campaign, and report on it.
type jobFlags struct {
	app   *app
	flags *pflag.FlagSet
	// The command fills in its own kind of description, and its own part of the host.
	description          job.Description
	host                 job.Host
	properties, settings *[]string
	scenario             *scenarioFlags
	campaign             *campaignFlags
	outputs              *outputFlags
	ci                   *ciFlags
}

func (a *app) host() job.Host { return job.Host{Protocols: a.protocols, Properties: a.properties} }

// addJobFlags adds the flags that ask the question.
func (a *app) addJobFlags(cmd *cobra.Command, d job.Description) *jobFlags {
	flags := cmd.Flags()
	flags.SortFlags = false
	return &jobFlags{
		app: a, flags: flags, description: d, host: a.host(),
		properties: addPropertyFlag(flags), settings: addSetFlag(flags), scenario: addScenarioFlags(flags),
	}
}

func (f *jobFlags) addEditFlags() *edits {
	e := addEditFlags(f.flags)
	e.plugIn = &f.scenario.scenario.PlugIn
	return e
}

// addRest adds the flags for limits, outputs and campaigns.
func (f *jobFlags) addRest(timeout time.Duration) {
	addLimitFlags(f.flags, &f.host.Limits, timeout)
	f.outputs = addOutputFlags(f.flags, exports)
	f.ci = addCIFlags(f.flags, f.description.Sweep == nil) // A sweep stops at its first violation, so a baseline could hide others.
	f.campaign = addCampaignFlags(f.flags)
}

// read completes the description, and finds every mistake that it can before a long search.
func (f *jobFlags) read(ctx context.Context, protocol string) error {
	if err := f.describe(protocol); err != nil {
		return err
	}
	return errors.Join(f.outputs.check(), f.ci.check(ctx), f.campaign.check())
}

// describe puts the question's flags into the description, and checks the names in them.
func (f *jobFlags) describe(protocol string) (err error) {
	d := &f.description
	d.Protocol, d.Properties, d.Seed = protocol, *f.properties, f.host.Limits.Seed
	d.Scenario, d.Races = f.scenario.value()
	if d.Options, err = f.app.parseSettings(*f.settings); err != nil {
		return err
	}
	_, err = f.host.Resolve(*d)
	return err
}

// run does the job. Without a campaign, a check or a fuzz run tells its progress in its own words.
func (f *jobFlags) run(ctx context.Context, describe func(checker.Progress) string) (checker.Outcome, error) {
	defer f.app.clearProgress()
	if f.campaign.wanted() {
		if !f.flags.Changed("timeout") {
			f.host.Limits.Timeout = 0 // The default is for a search that cannot be resumed.
		}
		if err := f.checkOwnSettings(); err != nil {
			return checker.Outcome{}, err
		}
		return f.campaign.run(ctx, f.app, f.description, f.host)
	}
	f.host.Limits.Progress = func(p checker.Progress) { f.app.showProgress(p.Elapsed, describe(p)) }
	f.host.Report = func(p checker.SweepProgress) { f.app.showProgress(p.Elapsed, describeSweep(p)) }
	return f.host.Run(ctx, f.description)
}

// checkOwnSettings finds a bridge's bad setting while its line is known, which a campaign does not store.
func (f *jobFlags) checkOwnSettings() error {
	j, err := f.host.Resolve(f.description)
	if err == nil && j.Topology != nil {
		_, err = j.Topology.Machines(j.Machine)
	}
	return err
}

// reportOutcome prints an outcome, writes its files and sets the exit code. Source is the words that named its network, if any did.
func (a *app) reportOutcome(o checker.Outcome, source reports.Source, outputs *outputFlags, ci *ciFlags) error {
	var printed, saved error
	forCI := *o.Result
	switch {
	case o.Sweep != nil:
		forCI.Job.Topology = &topology.Topology{Name: o.Bounds[0]}
		printed, saved = report(a, o.Sweep, reports.SweepText, reports.SweepJSON), save(outputs.html, o.Sweep, reports.SweepHTML)
	case o.Fuzz != nil:
		printed, saved = report(a, o.Fuzz, reports.FuzzText, reports.FuzzJSON), save(outputs.html, o.Fuzz, reports.FuzzHTML)
	default:
		printed, saved = report(a, o.Result, source.Text, source.JSON), save(outputs.html, o.Result, source.HTML)
	}
	return errors.Join(printed, ci.write(a, source, &forCI), outputs.export(a, o.Result), saved)
}
