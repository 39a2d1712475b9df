package cli

import (
	"context"
	"errors"
	"path/filepath"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/corpus"
	"github.com/loopfree/loopfree/internal/job"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/proofs"
	"github.com/loopfree/loopfree/reports"
)

func (a *app) claimsCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "claims [ID...]",
		Short: "Settle the published claims",
		Long: `Settle the published claims by searching afresh, and print a table of verdicts.
With ids, tell those claims' stories and try their repairs.

A claim is "proved" if it holds and z3 confirms theorems that cover its checks.
One about a figure is only measured or simulated, and its verdict says so.

Exits 0 if every claim comes out as recorded, and 1 if a verdict has changed,
a theorem fails, or a claim with no recorded verdict is refuted.`,
		Example: "  verify claims\n  verify claims tre-shortcuts\n  verify claims --file ours.yaml --thorough",
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	settings := proofs.Settings{Protocols: a.protocols, Properties: a.properties}
	file := flags.String("file", "", "settle the claims in this `file` instead")
	flags.BoolVar(&settings.Thorough, "thorough", false, "search within wider bounds, which takes far longer")
	flags.BoolVar(&settings.Repairs, "try-repairs", false, "also try the repairs of refuted claims")
	var search job.Search
	addEngineFlags(flags, &search)
	addLimitFlags(flags, &settings.Options, 0)
	outputs := addOutputFlags(flags, exports[:1])

	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		source, ids := claimsFileAndIDs(*file, args)
		claims, err := a.selectClaims(cmd.Context(), source, ids)
		if err := errors.Join(err, outputs.check()); err != nil {
			return err
		}
		began := time.Now()
		settings.Options.Engine, settings.Options.NoReduction = search.Engine, search.NoReduction
		settings.Repairs = settings.Repairs || len(ids) > 0
		settings.Report = func(id string, p checker.SweepProgress) { a.showProgress(time.Since(began), id+" "+describeSweep(p)) }
		defer collectLessOften(400)() // Thousands of small checks would spend a third of their time collecting a tiny heap.
		settled, err := proofs.Settle(cmd.Context(), claims, settings)
		a.clearProgress()
		if err != nil {
			return err
		}
		a.exitCode = exitCodeOfClaims(settled)
		text := reports.ClaimsText
		if len(ids) > 0 {
			text = reports.ClaimStories
		}
		return errors.Join(report(a, settled, text, reports.ClaimsJSON),
			outputs.export(a, firstRefutation(settled)), save(outputs.html, settled, reports.ClaimsHTML))
	}
	return cmd
}

// claimsFileAndIDs lets a first argument with a claims file's extension stand for --file.
func claimsFileAndIDs(file string, args []string) (string, []string) {
	if file == "" && len(args) > 0 && slices.Contains([]string{".yaml", ".yml", ".json"}, filepath.Ext(args[0])) {
		return args[0], args[1:]
	}
	return file, args
}

func (a *app) selectClaims(ctx context.Context, file string, ids []string) ([]corpus.Claim, error) {
	all, err := a.readClaims(ctx, file)
	if err != nil || len(ids) == 0 {
		return all, err
	}
	var known []string
	for _, claim := range all {
		known = append(known, claim.ID)
	}
	var selected []corpus.Claim
	for _, id := range ids {
		i := slices.Index(known, id)
		if i < 0 {
			return nil, model.UnknownName("claim", id, known)
		}
		selected = append(selected, all[i])
	}
	return selected, nil
}

func (a *app) readClaims(ctx context.Context, file string) ([]corpus.Claim, error) {
	if file == "" {
		return corpus.Claims()
	}
	return parseInput(ctx, a, file, corpus.ParseClaims)
}

// firstRefutation returns an empty result if no claim is refuted.
func firstRefutation(settled []proofs.Settled) *checker.Result {
	for _, s := range settled {
		if refutation := s.Refutation(); refutation != nil {
			return refutation
		}
	}
	return new(checker.Result)
}

func exitCodeOfClaims(settled []proofs.Settled) int {
	var violated, undecided bool
	for _, s := range settled {
		violated = violated || s.Recorded == "" && s.Verdict == proofs.Refuted
		for _, outcome := range s.Outcomes() {
			if slices.ContainsFunc(outcome.Searches, func(r *checker.SweepResult) bool { return r.Fault != nil }) ||
				slices.ContainsFunc(outcome.Measurements, func(m proofs.Measurement) bool { return m.Fault != nil }) {
				return exitFault
			}
			violated = violated || exitCodeOfTheorems(outcome.Theorems) == exitViolated
			violated, undecided = violated || outcome.Changed(), undecided || outcome.Verdict == proofs.Unknown
		}
	}
	switch {
	case violated:
		return exitViolated
	case undecided:
		return exitUndecided
	}
	return exitHolds
}
