package proofs

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/corpus"
)

// whyUnfair says why a counterexample may not be held against a claim, or returns "" if it may.
// Only the claim's own verdict is held to its authors' protocol, since a variant is named by its options.
func (s *settler) whyUnfair(ctx context.Context, claim corpus.Claim, variant corpus.Variant, c *checker.Counterexample) (string, error) {
	network := c.Trace.Topology.Name
	if c.Violation.Limit != "" {
		return fmt.Sprintf("%s outgrows %s, which refutes no claim", network, c.Violation.Limit), nil
	}
	if limit := s.limitMet(c); limit != "" && (claim.Kind == "stated" || claim.Kind == "implied") {
		return fmt.Sprintf("the run on %s meets %s, so it says nothing against the authors", network, limit), nil
	}
	if claim.Kind != "stated" || len(variant.Set) > 0 {
		return "", nil
	}
	needed, err := s.inventionNeeded(ctx, c)
	if needed == "" || err != nil {
		return "", err
	}
	return fmt.Sprintf("the run on %s needs %s, which the authors did not describe", network, needed), nil
}

// limitMet names a limit that some bridge reaches at any moment of a run. A route that counts
// to infinity is meant to reach one.
func (s *settler) limitMet(c *checker.Counterexample) string {
	if property, err := s.Properties.Select(c.Trace.Property); err == nil && property[0].Confirm != nil {
		return ""
	}
	for _, moment := range c.Moments {
		for _, view := range moment.Views {
			if view != nil && view.Limit != "" {
				return view.Limit
			}
		}
	}
	return ""
}

// inventionNeeded takes the invented options back to their published values one after the other,
// and plays the run again. It returns the first without which the violation does not come back.
func (s *settler) inventionNeeded(ctx context.Context, c *checker.Counterexample) (string, error) {
	trace := *c.Trace
	trace.Options = maps.Clone(trace.Options)
	info := c.System.Machine.Info
	var keys []string
	for _, option := range info.Options {
		keys = append(keys, option.Name)
	}
	// The keys for one bridge come last. The others come again, and are as published by then.
	for _, key := range append(keys, slices.Sorted(maps.Keys(trace.Options))...) {
		option, _, _ := info.OptionOf(key) // The run was made with it.
		value := trace.Options[key]
		if option.PublishedValue(value) == value {
			continue
		}
		trace.Options[key] = option.PublishedValue(value)
		replayed, err := checker.Replay(context.WithoutCancel(ctx), &trace, s.Protocols, s.Properties)
		if err != nil || replayed.Verdict != checker.Violated || s.limitMet(replayed.FirstCounterexample()) != "" {
			return key + "=" + value, err
		}
	}
	return "", nil
}
