package checker

import (
	"context"
	"fmt"
	"slices"

	"github.com/loopfree/loopfree/checker/internal/portfolio"
	"github.com/loopfree/loopfree/internal/system"
)

// FailureResult is the outcome under one failure, or one set of failures. See [Job.EachFailure].
type FailureResult struct {
	system.Failure
	// Verdict is Violated if any property is, and Holds only if all do.
	Verdict    Verdict
	Properties []PropertyResult
}

// mostFailures is the most sets of failures that are listed, or counted.
const mostFailures = 100_000

func countFailures(sys *system.System) (n int) {
	for range sys.Failures() {
		if n++; n > mostFailures {
			break
		}
	}
	return n
}

// addFailures gives each failure its verdicts.
func (r *Result) addFailures(ctx context.Context, whole *system.System, o portfolio.Outcome) {
	for _, failure := range o.Failures {
		properties := r.Job.newResult().Properties
		for i, e := range failure.Evidence {
			r.decide(ctx, &properties[i], whole, e, &o)
		}
		r.Failures = append(r.Failures, FailureResult{failure.Failure, verdictOf(properties), properties})
	}
}

// countDecided adds to the reason for each unknown verdict under how many failures the property holds.
func (r *Result) countDecided(whole *system.System, o portfolio.Outcome) {
	s := whole.Scenario
	noun, failures := "failures", s.LinkFailures+s.BridgeFailures+len(s.FailLinks)+len(s.FailBridges)
	unknown := func(p PropertyResult) bool { return p.Verdict == Unknown }
	if failures == 0 || r.Fault != nil || !slices.ContainsFunc(r.Properties, unknown) {
		return
	}
	if failures > 1 {
		noun = "sets of failures"
	}
	total := countFailures(whole)
	of := fmt.Sprint(total)
	if total > mostFailures {
		of = fmt.Sprint("more than ", mostFailures)
	}
	for i, e := range o.Evidence {
		if p := &r.Properties[i]; unknown(*p) {
			p.Reason += fmt.Sprintf("; %d of %s %s decided", e.Decided, of, noun)
		}
	}
}
