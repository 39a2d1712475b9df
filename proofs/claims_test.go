package proofs_test

import (
	"slices"
	"testing"

	"github.com/loopfree/loopfree/algorithms"
	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/corpus"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model/network"
	"github.com/loopfree/loopfree/proofs"
)

func builtInClaims(t *testing.T) []corpus.Claim {
	t.Helper()
	claims, err := corpus.Claims()
	if err != nil {
		t.Fatal(err)
	}
	return claims
}

func TestEveryRefutationHasATraceThatReplays(t *testing.T) {
	for _, claim := range builtInClaims(t) {
		if claim.Measured() { // Its evidence is a figure.
			continue
		}
		data, saved := corpus.Counterexample(claim.ID)
		if saved != (claim.Recorded == "refuted") || claim.Recorded == "" || saved && claim.Why == "" {
			t.Errorf("%s is recorded as %q, a trace is saved: %v, why: %q", claim.ID, claim.Recorded, saved, claim.Why)
		}
		if !saved {
			continue
		}
		trace, err := network.ParseTrace(claim.ID, data)
		if err != nil {
			t.Fatal(err)
		}
		replayed, err := checker.Replay(t.Context(), trace, algorithms.All(), invariants.All())
		if err != nil || replayed.Verdict != checker.Violated || replayed.FirstCounterexample().Violation.Limit != "" {
			t.Fatalf("%s: got %+v, %v", claim.ID, replayed.Result, err)
		}
		if why, err := proofs.WhyUnfair(t.Context(), claim, replayed.FirstCounterexample()); why != "" || err != nil {
			t.Errorf("%s: %s (%v)", claim.ID, why, err)
		}
		if !slices.ContainsFunc(claim.Checks, func(c corpus.Check) bool {
			for name, value := range c.Set {
				if trace.Options[name] != value {
					return false
				}
			}
			return c.Protocol == trace.Protocol && slices.Contains(c.Properties, trace.Property) &&
				slices.Equal(c.Scenario().Bounds(), trace.Scenario.Bounds())
		}) {
			t.Errorf("%s: the trace belongs to none of the claim's checks", claim.ID)
		}
	}
}

// The whole list takes too long for the tests, so CI runs "verify claims" after them.
func TestSomeClaimsComeOutAsRecorded(t *testing.T) {
	claims := slices.DeleteFunc(builtInClaims(t), func(c corpus.Claim) bool {
		return !slices.Contains([]string{"cstp-reconfiguration", "hurp-pseudocode", "tre-no-counting", "rstp-no-counting"}, c.ID)
	})
	settled, err := proofs.Settle(t.Context(), claims, proofs.Settings{Protocols: algorithms.All(), Properties: invariants.All(), Repairs: true})
	if err != nil || len(settled) != 4 {
		t.Fatal(len(settled), err)
	}
	for _, s := range settled {
		for _, outcome := range s.Outcomes() {
			if outcome.Changed() || outcome.Verdict == proofs.Unknown {
				t.Errorf("%s: got %s, recorded %s", s.Claim.ID, outcome.Verdict, outcome.Recorded)
			}
		}
		if s.Inherited != (s.Claim.ID == "cstp-reconfiguration") || len(s.Repairs) != len(s.Claim.Repairs) {
			t.Errorf("%s: inherited is %v, and %d repairs were tried", s.Claim.ID, s.Inherited, len(s.Repairs))
		}
	}
}

func TestTheRecordedVerdictDecidesNothing(t *testing.T) {
	claims := builtInClaims(t)
	claim := claims[slices.IndexFunc(claims, func(c corpus.Claim) bool { return c.ID == "tre-shortcuts" })]
	claim.Recorded = "holds"
	settled, err := proofs.Settle(t.Context(), []corpus.Claim{claim}, proofs.Settings{Protocols: algorithms.All(), Properties: invariants.All()})
	if err != nil || settled[0].Verdict != proofs.Refuted || !settled[0].Changed() {
		t.Errorf("got %+v, %v", settled, err)
	}
}

func TestAClaimWithoutChecksIsRefused(t *testing.T) {
	if settled, err := proofs.Settle(t.Context(), []corpus.Claim{{ID: "empty"}}, proofs.Settings{}); err == nil {
		t.Errorf("got %+v", settled)
	}
}

func TestVariantsShareOneCopyOfTheirNetwork(t *testing.T) {
	claim := corpus.Claim{
		Checks:   []corpus.Check{{Protocol: "rstp", Properties: []string{"loop-free"}, Topology: "line:2"}},
		Readings: []corpus.Variant{{Set: map[string]string{"max-age": "6"}}},
	}
	settled, err := proofs.Settle(t.Context(), []corpus.Claim{claim}, proofs.Settings{Protocols: algorithms.All(), Properties: invariants.All()})
	if err != nil {
		t.Fatal(err)
	}
	if own, other := settled[0].Searches[0], settled[0].Readings[0].Searches[0]; own == other || own.Job.Topology != other.Job.Topology {
		t.Error("want two searches of one network")
	}
}
