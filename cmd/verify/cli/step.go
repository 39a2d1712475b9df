package cli

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/internal/job"
	"github.com/loopfree/loopfree/internal/option"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/internal/walk"
	"github.com/loopfree/loopfree/model/network"
	"github.com/loopfree/loopfree/reports"
)

// stepFlags say where a walk begins, and where its commands come from.
type stepFlags struct {
	*jobFlags
	edits        *edits
	from, script string
}

func (a *app) stepCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "step PROTOCOL TOPOLOGY | --from FILE",
		Short: "Walk through a run by hand",
		Long: "Walk through a run by hand. The commands come from the terminal or a script:\n\n  " + strings.Join(walk.Help(), "\n  ") + `

Exits 1 if the last state violates a property, or a search found a violation.
A script's first mistake ends it.

` + topologyHelp,
		Example: `  verify step rstp 0-1,1-2,1-3,2-3 --fail-link 0,1
  echo search | verify step tre+ ring:5 --fail-only cross
  verify check tre+ ring:5 --fail-only cross --trace loop.json
  verify step --from loop.json`,
	}
	var check job.Check
	f, flags := &stepFlags{jobFlags: a.addJobFlags(cmd, job.Description{Check: &check})}, cmd.Flags()
	f.edits = f.addEditFlags()
	flags.StringVar(&f.from, "from", "", "begin at the end of the trace in this `file`")
	flags.StringVar(&f.script, "script", "-", "read the commands from this `file`")
	addEngineFlags(flags, &check.Search)
	addLimitFlags(flags, &f.host.Limits, checkTimeout)

	cmd.Args = func(cmd *cobra.Command, args []string) error {
		switch {
		case f.from == "":
			return checkArgs(cmd, args)
		case len(args) > 0 || f.edits.words() != nil:
			return errors.New("the trace of --from has its own protocol and topology, so give neither, and no flag that changes the network")
		}
		return nil
	}
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if f.script == "-" && (f.from == "-" || len(args) > 0 && args[1] == "-") {
			return errors.New("standard input cannot hold both the commands and a network or trace; put the commands in a file for --script")
		}
		if err := flags.Set("script", f.script); err != nil { // So standard input counts as a file that is read.
			return err
		}
		return f.walk(cmd.Context(), args, a.fileUses(cmd, args))
	}
	return cmd
}

// walk does the command's work. Uses are the files that "save" must not overwrite.
func (f *stepFlags) walk(ctx context.Context, args []string, uses []fileUse) error {
	a := f.app
	if err := refuseShared(uses); err != nil {
		return err
	}
	d, err := a.newDialogue(ctx, f.script)
	if err != nil {
		return err
	}
	f.host.Limits.Progress = func(p checker.Progress) { a.showProgress(p.Elapsed, describeSearch(p)) }
	j, trace, err := f.resolve(ctx, args)
	if err != nil {
		return err
	}
	d.walk = &walk.Walk{Lists: d.interactive, Save: func(file string, trace *network.Trace) error { return saveWalk(file, trace, uses) }}
	opening, err := d.walk.Begin(ctx, j, trace, a.protocols)
	switch {
	case errors.Is(err, network.ErrNoConvergence):
		return fmt.Errorf("%w; walk from power-on with --start cold", err)
	case err != nil:
		return err
	}
	if err := d.run(ctx, opening); err != nil {
		return err
	}
	result, _, _ := d.walk.Result()
	a.exitCode = exitCodeOfResult(result)
	if a.json {
		return unlessUnread(reports.StepJSON(a.stdout, d.walk))
	}
	return nil
}

func saveWalk(file string, trace *network.Trace, uses []fileUse) error {
	if err := errors.Join(checkWritable(file), refuseShared(slices.Concat(uses, usesOfPath("save", file, true)))); err != nil {
		return err
	}
	return save(file, &checker.Counterexample{Run: &network.Run{Trace: trace}}, writeTrace)
}

// resolve returns the job that the command line describes, and the trace of --from if there is one.
func (f *stepFlags) resolve(ctx context.Context, args []string) (j checker.Job, trace *network.Trace, err error) {
	d := &f.description
	if f.from != "" {
		return f.resolveTrace(ctx)
	}
	if err := f.describe(args[0]); err != nil {
		return j, nil, err
	}
	if d.Check.Topology, err = f.app.loadTopology(ctx, args[1], f.edits, d.Seed); err != nil {
		return j, nil, err
	}
	j, err = f.host.Resolve(*d)
	return j, nil, err
}

// resolveTrace takes from the trace whatever the flags do not say.
func (f *stepFlags) resolveTrace(ctx context.Context) (j checker.Job, trace *network.Trace, err error) {
	if trace, err = f.app.readTrace(ctx, f.from, *f.settings); err != nil {
		return j, nil, err
	}
	if err := f.describe(trace.Protocol); err != nil {
		return j, nil, err
	}
	trace.Scenario = f.scenario.over(trace.Scenario)
	d := f.description
	d.Options, d.Check.Topology, d.Scenario = trace.Options, trace.Topology, trace.Scenario
	if j, err = f.host.Resolve(d); err != nil {
		return j, nil, err
	}
	if j, _, err = j.Prepare(); err != nil {
		return j, nil, err
	}
	fitting := walk.Fitting(j.Properties, trace).Names()
	for _, name := range d.Properties {
		if !slices.Contains(fitting, name) {
			return j, nil, fmt.Errorf("%s cannot be judged on %s, which follows one slice or lacks --turns each", name, f.from)
		}
	}
	if len(d.Properties) == 0 && trace.Property != "" {
		fitting = slices.Insert(fitting, 0, trace.Property)
	}
	if len(fitting) == 0 {
		return j, nil, fmt.Errorf("no default property can be judged on %s; name one with --property", f.from)
	}
	d.Properties = fitting
	if j, err = f.host.Resolve(d); err != nil {
		return j, nil, fmt.Errorf("%s: %w", f.from, err)
	}
	return j, trace, nil
}

// over returns another scenario with the flags that were given. Those that repeat add to it.
func (f *scenarioFlags) over(s network.Scenario) network.Scenario {
	for _, o := range system.ScenarioOptions {
		given := o.Value(&f.scenario)
		if list, repeats := o.Value(&s).(*option.List); repeats {
			*list = slices.Concat(*list, *given.(*option.List))
		} else if f.flags.Changed(o.Name) {
			_ = o.Value(&s).Set(given.String()) // It has been parsed once.
		}
	}
	return s
}
