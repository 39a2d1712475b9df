package cli

import (
	"github.com/spf13/cobra"

	"github.com/loopfree/loopfree/checker/switches"
	"github.com/loopfree/loopfree/reports"
)

func (a *app) conformCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "conform PROTOCOL FILE",
		Short: "Hold runs recorded from real bridges against the model",
		Long: `Hold runs recorded from real bridges against the model, step by step.

FILE has a run on each line, as "verify fuzz --on" writes them with --record.
The model takes each recorded event. Its roots, costs, roles, states and BPDUs
must then be those of the recording. Exits 1 if any run departs from the model,
and names the first departure of each.`,
		Example: `  verify fuzz rstp ring:4 --on ovs --runs 5 --record runs.jsonl
  verify conform rstp runs.jsonl --set like=ovs`,
	}
	settings := addSetFlag(cmd.Flags())
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		machine, err := a.configure(args[0], *settings)
		if err != nil {
			return err
		}
		c, err := parseInput(cmd.Context(), a, args[1], func(name string, data []byte) (*switches.Conformance, error) {
			return switches.Conform(cmd.Context(), machine, name, data)
		})
		if err != nil {
			return err
		}
		if c.Agreeing < c.Runs {
			a.exitCode = exitViolated
		}
		return report(a, c, reports.ConformText, reports.ConformJSON)
	}
	return cmd
}
