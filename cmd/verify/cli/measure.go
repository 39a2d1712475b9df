package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/loopfree/loopfree/checker/measure"
	"github.com/loopfree/loopfree/checker/measure/published"
	"github.com/loopfree/loopfree/internal/option"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/reports"
)

type measureFlags struct {
	*pflag.FlagSet
	job                 measure.Job
	protocols, settings *[]string
	edits               *edits
	asPublished         bool
	wellConnected       bool
	paper, convergence  bool
	timing              system.Timing
	tables              []string
	fullSample          bool
	networks            int
	method              published.Method
	timeout             time.Duration
	csv, html           string
}

func (a *app) measureCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "measure TOPOLOGY | --paper",
		Short: "Measure path length, throughput, turns and convergence",
		Long: `Measure path length, throughput and prohibited turns, on a network or, with
--paper, beside the published tables. Without --root, each bridge is the root
in turn. Beside the protocols there are three baselines: shortest (paths), tp
(Turn Prohibition) and tbtp (Tree-Based Turn Prohibition).

With --convergence, fail each link and each bridge in turn, and time how the
protocols recover. Those figures are simulated, not proved.

` + topologyHelp,
		Example: `  verify measure abilene
  verify measure mesh:4x4 --root 0 --protocol hurp:k=0.5,tre+,tre+:feasible=on
  verify measure abilene --convergence --protocol hurp,hurp:epochs=on
  verify measure --paper --html tables.html`,
	}
	f := addMeasureFlags(cmd.Flags())
	cmd.Args = func(cmd *cobra.Command, args []string) error {
		if f.paper {
			return exactArgs(cmd, args)
		}
		if len(args) == 2 && slices.ContainsFunc(a.protocols, func(d model.Definition) bool { return d.Name == args[0] }) {
			return fmt.Errorf("measure takes only a TOPOLOGY; name the protocol with --protocol %s", args[0])
		}
		return exactArgs(cmd, args, "TOPOLOGY or --paper")
	}
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if err := errors.Join(f.check(a.json), checkWritable(f.csv, f.html)); err != nil {
			return err
		}
		ctx, cancel := withTimeout(cmd.Context(), f.timeout)
		defer cancel()
		switch {
		case f.paper:
			return a.measurePaper(ctx, f)
		case f.convergence:
			return a.measureConvergence(ctx, f, args[0])
		}
		return a.measureNetwork(ctx, f, args[0])
	}
	return cmd
}

func addMeasureFlags(flags *pflag.FlagSet) *measureFlags {
	f := &measureFlags{FlagSet: flags, timing: system.DefaultTiming()}
	flags.SortFlags = false
	f.protocols = flags.StringArray("protocol", nil, "the protocols `A,B:option=value` to measure (repeatable; default: those of the papers)")
	f.settings, f.edits = addSetFlag(flags), addEditFlags(flags)
	flags.IntVar(&f.job.MaxRoots, "roots", 0, "take at most this many roots, at random (default all)")
	flags.BoolVar(&f.wellConnected, "well-connected", false, "take as roots only the bridges of at least the mean degree")
	flags.BoolVar(&f.asPublished, "as-published", false, "give ties to the lowest id and load each direction apart, as --paper does")
	flags.IntVar(&f.job.Flows, "flows", 0, "random flows from each bridge (default one to every other bridge)")
	flags.BoolVar(&f.job.Simulate, "simulate", false, "run the protocols' messages even where their tables can be computed")
	flags.BoolVar(&f.convergence, "convergence", false, "time the recovery from every single failure, as the next six flags say")
	addOptions(flags, system.TimingOptions, &f.timing)
	flags.BoolVar(&f.paper, "paper", false, "measure what the papers' tables print")
	flags.StringSliceVar(&f.tables, "table", nil, "with --paper, only the tables `A,B`, such as journal-3 or letter")
	flags.Var(option.Choice{Flag: &f.fullSample, No: "reduced", Yes: "full"}, "sample",
		fmt.Sprintf("with --paper, %d networks a row and %d roots each, or as in the papers", reducedNetworks, reducedRoots))
	flags.IntVar(&f.networks, "networks", 0, "with --paper, take at most this many networks for each row")
	addMethodFlags(flags, &f.method)
	flags.IntVar(&f.job.Workers, "workers", 0, "cores to use (default all)")
	flags.DurationVar(&f.timeout, "timeout", 0, "stop after this long and print what there is (default no limit)")
	flags.Uint64Var(&f.job.Seed, "seed", 1, "seed for every random choice")
	flags.StringVar(&f.csv, "csv", "", "write the figures as CSV to this `file`, or with - in place of the table")
	addHTMLFlag(flags, &f.html)
	return f
}

// check refuses flags that would have no effect.
func (f *measureFlags) check(json bool) error {
	for _, rule := range []struct {
		applies bool
		unused  []string
		why     string
	}{
		{f.paper, []string{"convergence", "protocol", "set", "root", "add-link", "cost", "defend", "well-connected", "as-published", "flows", "simulate"}, "does not go with --paper"},
		{!f.paper, []string{"table", "sample", "networks", "ids", "ties", "load"}, "needs --paper"},
		{f.convergence, []string{"roots", "well-connected", "as-published", "flows", "simulate"}, "does not go with --convergence"},
		{!f.convergence, system.TimingOptions.Names(), "needs --convergence"},
		{f.edits.root != "", []string{"well-connected"}, "does not go with --root"},
	} {
		if i := slices.IndexFunc(rule.unused, f.Changed); i >= 0 && rule.applies {
			return fmt.Errorf("--%s %s", rule.unused[i], rule.why)
		}
	}
	switch {
	case f.edits.root != "" && f.Changed("roots"):
		return errors.New("give --root or --roots, not both")
	case json && f.csv == "-":
		return errors.New("--json and --csv - both need standard output")
	case f.timeout < 0:
		return errNegativeTimeout
	}
	return nil
}

func (a *app) measureNetwork(ctx context.Context, f *measureFlags, source string) (err error) {
	job := f.job
	if job.Protocols, err = a.protocolsToMeasure(*f.protocols, *f.settings); err != nil {
		return err
	}
	if job.Topology, err = a.loadTopology(ctx, source, f.edits, job.Seed); err != nil {
		return err
	}
	job.Catalogue, job.TiesByID, job.ByDirection = a.protocols, f.asPublished, f.asPublished
	switch {
	case f.edits.root != "":
		job.Roots = measure.ElectedRoot
	case f.wellConnected:
		job.Roots = measure.WellConnectedRoots
	}
	advance, stopBar := a.startProgressBar()
	job.Progress = advance
	measured, err := measure.Run(ctx, job)
	stopBar()
	return writeMeasured(a, f, measured, err, reports.MeasureText, reports.MeasureJSON, reports.MeasureCSV, reports.MeasureHTML)
}

func (a *app) protocolsToMeasure(lists, assignments []string) (protocols []measure.Protocol, err error) {
	protocols = measure.DefaultProtocols()
	if len(lists) > 0 {
		if protocols, err = measure.ParseProtocols(strings.Join(lists, ",")); err != nil {
			return nil, err
		}
	}
	settings, err := a.parseSettings(assignments)
	if err != nil {
		return nil, err
	}
	return protocols, measure.SetAll(protocols, settings, a.protocols)
}

// writeMeasured writes what there is, which may be a part, and then returns what stopped the work.
func writeMeasured[T any](a *app, f *measureFlags, value *T, stopped error, text, json, csv, html func(io.Writer, *T) error) error {
	if errors.Is(stopped, context.Canceled) || errors.Is(stopped, context.DeadlineExceeded) {
		smaller := "--roots"
		if f.convergence {
			smaller = "--phases"
		}
		stopped = fmt.Errorf("stopped before all was measured (see --timeout and %s): %w", smaller, stopped)
	}
	if value == nil {
		return stopped
	}
	csvFile := f.csv
	if csvFile == "-" {
		csvFile, text = "", csv
	}
	return errors.Join(report(a, value, text, json), save(csvFile, value, csv), save(f.html, value, html), stopped)
}
