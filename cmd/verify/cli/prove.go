package cli

import (
	"errors"
	"io"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/loopfree/loopfree/proofs/theorems"
	"github.com/loopfree/loopfree/reports"
)

func (a *app) proveCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "prove [ID...]",
		Short: "Run the proofs that hold for networks of any size",
		Long: `Have the solver z3 check the theorems that hold for networks of any size.
With ids, give those theorems' statements and assumptions too.

Exits 0 if all are proved, 1 if one fails, and 3 if z3 is missing or gives no
answer.`,
		Example: "  verify prove\n  verify prove tre-nonce\n  verify prove tre-nonce --smt | z3 -in",
	}
	var prover theorems.Prover
	cmd.Flags().DurationVar(&prover.Timeout, "timeout", time.Minute, "give up on a theorem after this `time`")
	smt := cmd.Flags().Bool("smt", false, "print one theorem's SMT-LIB and do not run the solver")

	cmd.RunE = func(cmd *cobra.Command, ids []string) error {
		selected, err := theorems.Select(ids...)
		switch {
		case err != nil:
			return err
		case prover.Timeout <= 0:
			return errors.New("--timeout must be more than 0")
		case *smt && (len(selected) != 1 || a.json):
			return errors.New("--smt needs one theorem's id, and does not go with --json")
		case *smt:
			_, err := io.WriteString(a.stdout, selected[0].Script)
			return unlessUnread(err)
		}
		results := make([]theorems.Result, len(selected))
		for i, t := range selected {
			results[i], err = prover.Prove(cmd.Context(), t)
			if err != nil && !errors.Is(err, theorems.ErrNoSolver) {
				return err
			}
		}
		a.exitCode = exitCodeOfTheorems(results)
		if err != nil {
			a.warn("%v", err)
		}
		switch {
		case len(ids) > 0:
			return report(a, results, reports.TheoremStories, reports.TheoremsJSON)
		case err != nil && !a.json:
			return nil // A table would only repeat the warning.
		}
		return report(a, results, reports.TheoremsText, reports.TheoremsJSON)
	}
	return cmd
}

func exitCodeOfTheorems(results []theorems.Result) int {
	switch {
	case slices.ContainsFunc(results, func(r theorems.Result) bool { return r.Verdict == theorems.Failed }):
		return exitViolated
	case slices.ContainsFunc(results, func(r theorems.Result) bool { return r.Verdict != theorems.Proved }):
		return exitUndecided
	}
	return exitHolds
}
