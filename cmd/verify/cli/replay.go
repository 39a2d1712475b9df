package cli

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/checker/switches"
	"github.com/loopfree/loopfree/model/network"
	"github.com/loopfree/loopfree/reports"
)

func (a *app) replayCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "replay TRACE",
		Short: "Run a saved counterexample again",
		Long: `Run a saved counterexample again.

Exits 1 if the violation comes back. If the protocol has changed, it names the
step where the run departs from the trace, and exits 3: one run proves nothing.
The example of a "sometimes" property exits 0 if it is reached again, or else 3.

With --on, real bridges take the steps of a trace of rstp. If they part from it,
it says where and how, and makes random runs near the trace. Exits 1 if the
property is violated either way.`,
		Example: "  verify check tre+ ring:5 --fail-only cross --trace loop.json\n  verify replay loop.json\n" +
			"  verify check rstp triangle-tail --property loop-free --trace rstp.json\n  verify replay rstp.json --on ovs",
	}
	cmd.Flags().SortFlags = false
	settings, outputs := addSetFlag(cmd.Flags()), addOutputFlags(cmd.Flags(), exports)
	on, live := addSwitchFlags(cmd.Flags()), switches.ReplayJob{Properties: a.properties}
	cmd.Flags().IntVar(&live.Runs, "runs", 20, "random runs to make near the trace, with --on")
	cmd.Flags().Uint64Var(&live.Seed, "seed", 1, "seed for those runs")
	cmd.Flags().DurationVar(&live.Timeout, "timeout", time.Minute, "give those bridges up after this long; 0 is no limit")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		trace, err := a.readTrace(cmd.Context(), args[0], *settings)
		if err != nil {
			return err
		}
		if err := errors.Join(outputs.check(), on.check([]string{"set"}, []string{"runs", "seed", "timeout"})); err != nil {
			return err
		}
		var replayed *checker.Replayed
		if on.wanted() {
			live.Trace = trace
			replayed, err = switches.Replay(cmd.Context(), live, on.options)
		} else {
			replayed, err = checker.Replay(cmd.Context(), trace, a.protocols, a.properties)
		}
		if err != nil {
			return errors.Join(fmt.Errorf("%s: %w", args[0], err), on.saveRuns(a))
		}
		a.exitCode = exitCodeOfResult(replayed.Result)
		return errors.Join(report(a, replayed, reports.ReplayText, reports.ReplayJSON), on.saveRuns(a),
			outputs.export(a, replayed.Result), save(outputs.html, replayed, reports.ReplayHTML))
	}
	return cmd
}

// readTrace reads a trace, and changes its options as --set says.
func (a *app) readTrace(ctx context.Context, name string, assignments []string) (*network.Trace, error) {
	trace, err := parseInput(ctx, a, name, network.ParseTrace)
	if err != nil {
		return nil, err
	}
	var saved []string
	for option, value := range trace.Options {
		saved = append(saved, option+"="+value)
	}
	// A trace lists the defaults too, which would outweigh what an option in --set implies.
	if own, err := a.configure(trace.Protocol, saved); err == nil {
		saved = own.Changed()
	}
	machine, err := a.configure(trace.Protocol, append(saved, assignments...))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	trace.Options = machine.Settings
	return trace, nil
}
