package proofs

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/corpus"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/proofs/theorems"
)

// Bounded returns the verdict of the searches alone, which is what a claim records.
func (o Outcome) Bounded() Verdict {
	if o.Verdict == Proved {
		return Holds
	}
	return o.Verdict
}

// prove raises Holds to Proved if the claim's theorems cover all its checks, and the solver confirms them.
func (s *settler) prove(ctx context.Context, claim corpus.Claim, set model.Settings, o Outcome) (Outcome, error) {
	if o.Verdict != Holds || len(claim.Theorems) == 0 {
		return o, nil
	}
	listed, err := theorems.Select(claim.Theorems...)
	if err != nil {
		return o, err
	}
	var provisos []string
	// Checks that were left out as thorough count too: they are part of what the claim says.
	for _, check := range claim.Checks {
		job, err := s.resolve(withOptions(check, set))
		if err != nil {
			return o, err
		}
		for _, property := range job.Properties {
			scope, gap := cover(listed, job, property)
			if gap != "" {
				o.Unproved = gap
				return o, nil
			}
			for _, proviso := range scope.Provisos(job.Machine, property) {
				if !slices.Contains(provisos, proviso) {
					provisos = append(provisos, proviso)
				}
			}
		}
	}
	for _, theorem := range listed {
		result, err := s.prover.Prove(ctx, theorem)
		if errors.Is(err, theorems.ErrNoSolver) {
			o.Unproved = err.Error()
			return o, nil
		}
		o.Theorems = append(o.Theorems, result)
		if result.Verdict != theorems.Proved {
			o.Unproved = fmt.Sprintf("theorem %s: %s", theorem.ID, result.Reason)
			return o, err
		}
	}
	o.Verdict, o.Provisos = Proved, provisos
	return o, nil
}

// cover returns the scope of the first theorem that covers a search for one property, or says why none does.
func cover(listed []theorems.Theorem, job checker.Job, property invariants.Property) (_ theorems.Scope, gap string) {
	var gaps []string
	for _, theorem := range listed {
		gap := theorem.Scope.Gap(job.Machine, property, job.Scenario)
		if gap == "" {
			return theorem.Scope, ""
		}
		gaps = append(gaps, "theorem "+theorem.ID+" "+gap)
	}
	return theorems.Scope{}, strings.Join(gaps, "; ")
}
