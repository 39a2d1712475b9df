package proofs

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/corpus"
	"github.com/loopfree/loopfree/internal/job"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/topology"
	"github.com/loopfree/loopfree/proofs/theorems"
)

// Verdict is the answer to a claim.
type Verdict string

// The verdicts. Holds is always within the bounds of the claim's searches or measurements. Proved
// is Holds, and on every network that meets the assumptions of the claim's theorems.
const (
	Proved  Verdict = "proved"
	Holds   Verdict = "holds"
	Refuted Verdict = "refuted"
	Unknown Verdict = "unknown"
)

// Settings say what claims are settled with.
type Settings struct {
	Protocols  model.Catalogue
	Properties invariants.Catalogue
	// Options.Timeout is for all the claims together.
	Options checker.Options
	// Thorough adds the checks with wider bounds.
	Thorough bool
	// Repairs also tries each refuted claim's repairs.
	Repairs bool
	// Report, if set, is told now and then how far the claim in hand has come.
	Report func(id string, progress checker.SweepProgress)
}

// Outcome is what came of a list of checks.
type Outcome struct {
	Verdict Verdict
	// Searches holds the checks that were run. If the verdict is Refuted, the last has the counterexample.
	// The search of a single network has a zero Family.
	Searches []*checker.SweepResult
	// Measurements stands in place of Searches for a claim that is measured. If the verdict is Refuted,
	// the last is out of bounds.
	Measurements []Measurement
	// Reason says why the verdict is unknown.
	Reason string
	// Recorded is the verdict that was expected, if any was.
	Recorded Verdict
	// Theorems holds what the solver was given. Unproved says why a claim that lists some only holds.
	Theorems []theorems.Result
	Unproved string
	// Provisos lists what a proof is limited to, besides the theorems' assumptions.
	Provisos []string
}

// Refutation returns the search that refuted the claim, or nil.
func (o Outcome) Refutation() *checker.Result {
	if o.Verdict != Refuted || len(o.Searches) == 0 {
		return nil
	}
	return o.Searches[len(o.Searches)-1].Result
}

// Changed reports whether the verdict is definite and not the recorded one.
func (o Outcome) Changed() bool {
	return o.Recorded != "" && o.Verdict != Unknown && o.Bounded() != o.Recorded
}

// Settled is a claim with its verdict.
type Settled struct {
	Claim corpus.Claim
	Outcome
	// Inherited is set if the claim's baseline protocol fails on the same network in the same scenario.
	Inherited         bool
	Readings, Repairs []Variation
}

// Variation is a claim's outcome with some options changed.
type Variation struct {
	Variant corpus.Variant
	Outcome
}

// Outcomes returns the claim's own outcome, and then those of its readings and repairs.
func (s Settled) Outcomes() []Outcome {
	all := []Outcome{s.Outcome}
	for _, v := range slices.Concat(s.Readings, s.Repairs) {
		all = append(all, v.Outcome)
	}
	return all
}

// Settle decides each claim afresh. All are checked for mistakes before the first is searched.
func Settle(ctx context.Context, claims []corpus.Claim, settings Settings) ([]Settled, error) {
	if timeout := settings.Options.Timeout; timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, timeout)
		defer cancel()
	}
	s := &settler{
		Settings: settings, done: map[string]*checker.SweepResult{}, measured: map[string]any{}, networks: map[string]*topology.Topology{},
	}
	for _, claim := range claims {
		if err := s.validate(claim); err != nil {
			return nil, fmt.Errorf("%s: claim %q: %w", claim.Origin, claim.ID, err)
		}
	}
	all := make([]Settled, len(claims))
	for i, claim := range claims {
		var err error
		if all[i], err = s.settle(ctx, claim); err != nil {
			return nil, fmt.Errorf("%s: claim %q: %w", claim.Origin, claim.ID, err)
		}
	}
	return all, nil
}

type settler struct {
	Settings
	// done and measured hold the searches and the measurements of this run, since claims share some.
	done     map[string]*checker.SweepResult
	measured map[string]any
	networks map[string]*topology.Topology
	prover   theorems.Prover
}

func (s *settler) validate(claim corpus.Claim) error {
	if !slices.ContainsFunc(claim.Checks, func(check corpus.Check) bool { return !check.Thorough || s.Thorough }) {
		return errors.New("it has no check to run")
	}
	if _, err := theorems.Select(claim.Theorems...); err != nil {
		return err
	}
	validate := func(check corpus.Check) error {
		_, err := s.resolve(check)
		return err
	}
	if claim.Measured() {
		if len(claim.Theorems) > 0 {
			return errors.New("no theorem covers a measured check")
		}
		validate = s.validateMeasured
	}
	if claim.Baseline != "" {
		if _, err := s.Protocols.Configure(claim.Baseline, nil); err != nil {
			return err
		}
	}
	for _, variant := range slices.Concat([]corpus.Variant{{}}, claim.Readings, claim.Repairs) {
		for _, check := range claim.Checks {
			if err := validate(withOptions(check, variant.Set)); err != nil {
				return err
			}
		}
	}
	return nil
}

func withOptions(check corpus.Check, set model.Settings) corpus.Check {
	all := model.Settings{}
	maps.Copy(all, check.Set)
	maps.Copy(all, set)
	check.Set = all
	return check
}

func (s *settler) settle(ctx context.Context, claim corpus.Claim) (settled Settled, err error) {
	settled.Claim = claim
	if settled.Outcome, err = s.decide(ctx, claim, corpus.Variant{Recorded: claim.Recorded}); err != nil {
		return settled, err
	}
	settled.Readings, err = s.vary(ctx, claim, claim.Readings)
	if err != nil || settled.Verdict != Refuted {
		return settled, err
	}
	settled.Inherited, err = s.inherited(ctx, claim, settled.Outcome)
	if err != nil || !s.Repairs {
		return settled, err
	}
	settled.Repairs, err = s.vary(ctx, claim, claim.Repairs)
	return settled, err
}

func (s *settler) vary(ctx context.Context, claim corpus.Claim, variants []corpus.Variant) ([]Variation, error) {
	var variations []Variation
	for _, variant := range variants {
		outcome, err := s.decide(ctx, claim, variant)
		if err != nil {
			return nil, err
		}
		variations = append(variations, Variation{variant, outcome})
	}
	return variations, nil
}

// decide runs a claim's checks in order, up to the first counterexample.
func (s *settler) decide(ctx context.Context, claim corpus.Claim, variant corpus.Variant) (Outcome, error) {
	if claim.Measured() {
		return s.decideMeasured(ctx, claim, variant)
	}
	outcome, tested := Outcome{Recorded: Verdict(variant.Recorded)}, false
	for _, check := range claim.Checks {
		if check.Thorough && !s.Thorough {
			continue
		}
		result, err := s.search(ctx, claim.ID, withOptions(check, variant.Set))
		if err != nil {
			return outcome, err
		}
		outcome.Searches = append(outcome.Searches, result)
		var unfair string
		if c := result.FirstCounterexample(); c != nil {
			unfair, err = s.whyUnfair(ctx, claim, variant, c)
			if err != nil || unfair == "" {
				outcome.Verdict, outcome.Reason = Refuted, ""
				return outcome, err
			}
		}
		outcome.Reason = cmp.Or(outcome.Reason, unfair, whyUndecided(result.Result))
		tested = tested || slices.ContainsFunc(result.Properties, func(p checker.PropertyResult) bool { return !p.Vacuous })
	}
	if !tested && outcome.Reason == "" {
		outcome.Reason = "every check was vacuous: " + outcome.Searches[0].Properties[0].Reason
	}
	outcome.Verdict = Holds
	if outcome.Reason != "" {
		outcome.Verdict = Unknown
	}
	return s.prove(ctx, claim, variant.Set, outcome)
}

func whyUndecided(r *checker.Result) string {
	if r.Fault != nil {
		return r.Fault.Err.Error()
	}
	for _, p := range r.Properties {
		if p.Verdict == checker.Violated && p.Counterexample == nil { // Only a run refutes a claim.
			return p.Property.Name + " is not reached: " + p.Reason
		}
		if p.Verdict != checker.Holds {
			return p.Reason
		}
	}
	return ""
}

// inherited tries the baseline protocol on a refutation's network, scenario and property. If that
// is not decided soon, nothing is said about inheritance.
func (s *settler) inherited(ctx context.Context, claim corpus.Claim, refuted Outcome) (bool, error) {
	const patience = 10 * time.Second
	if claim.Baseline == "" {
		return false, nil
	}
	if claim.Measured() {
		return s.inheritedFigure(ctx, claim, refuted)
	}
	refutation := refuted.Refutation()
	d, host := job.Of(refutation.Job, topology.Family{}), s.host()
	d.Protocol, d.Options, d.Properties = claim.Baseline, nil, []string{refutation.FirstCounterexample().Trace.Property}
	if property, err := s.Properties.Select(d.Properties...); err == nil && property[0].Protocol != "" {
		return false, nil // The baseline has no such property.
	}
	host.Limits.Timeout = patience
	result, err := host.Run(ctx, d)
	return err == nil && result.Verdict == checker.Violated && result.FirstCounterexample().Violation.Limit == "", err
}
