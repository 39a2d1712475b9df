package proofs_test

import (
	"context"
	"math"
	"strings"
	"testing"

	"github.com/loopfree/loopfree/algorithms"
	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/corpus"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/proofs"
)

// settleMeasured settles a claim with these keys, whose one check starts on line 4.
func settleMeasured(ctx context.Context, keys, check string, extra ...model.Definition) (proofs.Settled, error) {
	claims, err := corpus.ParseClaims("c.yaml", []byte("claims:\n- {id: a, "+keys+"\n  checks: [\n  {"+check+"}]}"))
	if err != nil {
		return proofs.Settled{}, err
	}
	settled, err := proofs.Settle(ctx, claims, proofs.Settings{Protocols: append(algorithms.All(), extra...), Options: checker.Options{Seed: 1}})
	if err != nil {
		return proofs.Settled{}, err
	}
	return settled[0], nil
}

// The tree of a ring of four is a line, whose pairs are 10/6 hops apart where 8/6 would do. With a tail on a
// triangle, the tree's paths have 9/6 hops if the root is the joint, and else 10/6. A ring of five's longest
// handshake takes 11 ms + 5 × 1.1 ms.
func TestAFigureIsHeldToItsBounds(t *testing.T) {
	const ring4, ring5 = `protocol: rstp, topology: "ring:4", measure: `, `protocol: rstp, topology: "ring:5", measure: `
	for _, c := range []struct {
		check   string
		verdict proofs.Verdict
		figure  float64
	}{
		{ring4 + "{figure: path-length, at-most: 1.7}", proofs.Holds, 10.0 / 6},
		{ring4 + "{figure: path-length, at-most: 1.6}", proofs.Refuted, 10.0 / 6},
		{ring4 + "{figure: path-length, at-least: 1.7}", proofs.Refuted, 10.0 / 6},
		{ring4 + "{figure: path-length, per: shortest, at-least: 1.25, at-most: 1.25}", proofs.Holds, 1.25},
		{ring4 + "{figure: path-length, take: spread, at-most: 0}", proofs.Holds, 0},
		{"protocol: rstp, topology: triangle-tail, measure: {figure: path-length, take: spread, at-most: 0.05}", proofs.Refuted, 0.5 / 9.5},
		{"protocol: rstp, topology: triangle-tail, measure: {figure: path-length, well-connected: true, at-most: 2}", proofs.Holds, 29.0 / 18},
		{ring5 + "{figure: cut-off, failure: link, at-most: 0.0165}", proofs.Holds, 0.0165},
		{ring5 + "{figure: cut-off, failure: link, take: median, at-most: 0.015}", proofs.Holds, 0.0143},
		{ring5 + "{figure: cut-off, failure: link, detection: 20ms, at-most: 0.0165}", proofs.Refuted, 0.0265},
	} {
		s, err := settleMeasured(t.Context(), "", c.check)
		if err != nil {
			t.Fatal(err)
		}
		if got := s.Measurements[0].Figure; s.Verdict != c.verdict || math.Abs(got-c.figure) > 1e-9 || s.Refutation() != nil {
			t.Errorf("%s: %s with %v, want %s with %v", c.check, s.Verdict, got, c.verdict, c.figure)
		}
	}
}

func TestAMeanNearItsBoundDecidesNothing(t *testing.T) {
	settle := func(atMost float64) proofs.Settled {
		check := corpus.Check{Protocol: "rstp", Topology: "ba:12,4", Measure: &corpus.Measure{Figure: "path-length", Networks: 4, AtMost: &atMost}}
		settled, err := proofs.Settle(t.Context(), []corpus.Claim{{Checks: []corpus.Check{check}}}, proofs.Settings{Protocols: algorithms.All()})
		if err != nil {
			t.Fatal(err)
		}
		return settled[0]
	}
	m := settle(100).Measurements[0]
	for margins, want := range map[float64]proofs.Verdict{-1.1: proofs.Refuted, -0.9: proofs.Unknown, 0.9: proofs.Unknown, 1.1: proofs.Holds} {
		if got := settle(m.Figure + margins*m.Margin).Verdict; got != want || len(m.Samples) != 4 {
			t.Errorf("with the bound %v margins above the mean: %s, want %s", margins, got, want)
		}
	}
}

func TestAnUnfairOrMissingFigureDecidesNothing(t *testing.T) {
	for check, reason := range map[string]string{
		`protocol: rstp, set: {max-age: 3}, topology: "ring:5", measure: {figure: cut-off, at-most: 2}`:                            "outgrows max-age=3",
		`protocol: updown, set: {infinity: 3}, topology: "line:5", measure: {figure: path-length, at-most: 9}`:                     "outgrows infinity=3",
		`protocol: rstp, topology: "line:1", measure: {figure: path-length, at-most: 2}`:                                           "has no figure",
		`protocol: rstp, topology: "line:1", measure: {figure: loop, failure: link, at-most: 2}`:                                   "has no figure",
		`protocol: rstp, set: {epochs: eager}, topology: "0-1,0-2,1-2", measure: {figure: cut-off, failure: link, at-most: 0.015}`: "needs our choice of epochs",
	} {
		s, err := settleMeasured(t.Context(), "kind: stated,", check)
		if err != nil || s.Verdict != proofs.Unknown || !strings.Contains(s.Reason, reason) {
			t.Errorf("%s: got %s, %q, %v", check, s.Verdict, s.Reason, err)
		}
	}
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	if s, err := settleMeasured(ended, "", "protocol: rstp, topology: 0-1, measure: {figure: loop, at-most: 1}"); err != nil || s.Verdict != proofs.Unknown {
		t.Errorf("after a timeout: got %s, %v", s.Verdict, err)
	}
}

func TestAFigureIsInheritedOnlyIfTheBaselineSharesIt(t *testing.T) {
	for bound, want := range map[string]bool{"0.001": true, "0.1": false} {
		s, err := settleMeasured(t.Context(), "baseline: rstp,", `protocol: cstp, topology: "ring:5", measure: {figure: cut-off, at-most: `+bound+"}")
		if err != nil || s.Verdict != proofs.Refuted || s.Inherited != want {
			t.Errorf("at most %s: %s, inherited %v, %v", bound, s.Verdict, s.Inherited, err)
		}
	}
}

func TestAReadingReachesTheProtocolThatHasItsOption(t *testing.T) {
	s, err := settleMeasured(t.Context(), "readings: [{set: {reach: any}}],",
		`protocol: tre+, topology: "ba:20,4", measure: {figure: path-length, per: tre, at-most: 1}`)
	if err != nil {
		t.Fatal(err)
	}
	if own, other := s.Measurements[0].Figure, s.Readings[0].Measurements[0].Figure; own >= other {
		t.Errorf("TRE's further shortcuts take the ratio from %v to %v", own, other)
	}
}

type brittle struct{}

func (brittle) Start(model.Bridge, *model.Outbox[int]) int { return 0 }
func (brittle) View(model.Bridge, int) model.View          { return model.View{} }

func (brittle) Step(model.Bridge, int, model.Event[int], *model.Outbox[int]) int { panic("brittle") }

func TestAFaultWhileMeasuringIsNoVerdict(t *testing.T) {
	definition := model.Define(model.Info{Name: "brittle"}, func(model.Settings) model.Protocol[int, int] { return brittle{} })
	s, err := settleMeasured(t.Context(), "", "protocol: brittle, topology: 0-1, measure: {figure: loop, at-most: 1}", definition)
	if err != nil || s.Verdict != proofs.Unknown || s.Measurements[0].Fault == nil {
		t.Errorf("got %+v, %v", s.Outcome, err)
	}
}

func TestAMistakeInAMeasuredCheckIsLocated(t *testing.T) {
	const head = `protocol: rstp, topology: "ring:4", `
	for rest, want := range map[string]string{
		"measure: {figure: loop, below: 1}":                                 `c.yaml:4: unknown key "below"`,
		"measure: {figure: loop, at-most: }":                                "c.yaml:4: a value is missing",
		"measure: {figure: loop, at-most: soon}":                            "c.yaml:4: cannot unmarshal",
		"measure: {figure: loop, at-most: 1, phases: 1.5}":                  "c.yaml:4: a value is missing, or a number is not whole",
		"measure: {figure: loop}":                                           "c.yaml:2: a measured check needs a finite number",
		"measure: {figure: loop, at-most: .nan}":                            "c.yaml:2: a measured check needs a finite number",
		"measure: {at-most: 1}":                                             "c.yaml:2: a measured check needs a protocol, a topology and a figure",
		"measure: {figure: loop, at-least: 2, at-most: 1}":                  "c.yaml:2: at-least is more than at-most",
		"measure: {figure: loop, at-most: 1, networks: -1}":                 "c.yaml:2: networks must be",
		"measure: {figure: loop, at-most: 1, failure: links}":               `c.yaml:2: unknown value for failure "links"`,
		"measure: {figure: loop, at-most: 1, hello-time: 2}":                `c.yaml:2: hello-time cannot be "2"`,
		"measure: {figure: loop, at-most: 1, phases: 0}":                    "c.yaml:2: phases must be",
		"measure: {figure: loop, at-most: 1}, link-failures: 1":             "c.yaml:2: beside measure, a check takes only",
		"measure: {figure: loop, at-most: 1}, property: [loop-free]":        "c.yaml:2: beside measure, a check takes only",
		"measure: {figure: lop, at-most: 1}":                                `c.yaml:2: claim "a": unknown figure "lop"`,
		"measure: {figure: loop, take: mean, at-most: 1}":                   `c.yaml:2: claim "a": unknown take for loop "mean"`,
		"measure: {figure: loop, roots: 2, at-most: 1}":                     `c.yaml:2: claim "a": loop is timed`,
		"measure: {figure: throughput, phases: 2, at-most: 1}":              `c.yaml:2: claim "a": throughput is not timed`,
		"measure: {figure: throughput, take: spread, roots: 2, at-most: 1}": `c.yaml:2: claim "a": a spread needs every root`,
		"measure: {figure: throughput, networks: 2, at-most: 1}":            `c.yaml:2: claim "a": networks needs a random generator`,
		"measure: {figure: throughput, per: shortst, at-most: 1}":           `c.yaml:2: claim "a": unknown protocol "shortst"`,
		`measure: {figure: throughput, per: "tp,tre", at-most: 1}`:          `c.yaml:2: claim "a": per takes one protocol`,
		"measure: {figure: loop, at-most: 1}, set: {k: 1}":                  `c.yaml:2: claim "a": unknown option of these protocols "k"`,

		"measure: {figure: loop, at-most: 1}}, {" + head + "property: [loop-free]": `c.yaml:2: claim "a": a claim's checks must all be`,
	} {
		if _, err := settleMeasured(t.Context(), "", head+rest); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", rest, err, want)
		}
	}
	if _, err := settleMeasured(t.Context(), "theorems: [updown-turns],", head+"measure: {figure: loop, at-most: 1}"); err == nil {
		t.Error("a theorem was taken to cover a measurement")
	}
}

func TestEveryMeasuredClaimRecordsItsVerdict(t *testing.T) {
	for _, claim := range builtInClaims(t) {
		if claim.Measured() && (claim.Recorded == "" || claim.Reading == "" || claim.Recorded == "refuted" && claim.Why == "") {
			t.Errorf("%s lacks its verdict, its reading or its reason", claim.ID)
		}
	}
}

func TestOneBridgesInventionRefutesNoMeasuredClaim(t *testing.T) {
	const check = `protocol: rstp, set: {"1:epochs": eager}, topology: "0-1,0-2,1-2", measure: {figure: cut-off, failure: link, at-most: 0.015}`
	s, err := settleMeasured(t.Context(), "kind: stated,", check)
	if err != nil || s.Verdict != proofs.Unknown || !strings.Contains(s.Reason, "needs our choice of 1:epochs") {
		t.Fatalf("got %s, %q, %v", s.Verdict, s.Reason, err)
	}
	if args := strings.Join(s.Measurements[0].Samples[0].Args, " "); !strings.Contains(args, "--protocol rstp --set 1:epochs=eager") {
		t.Errorf("the command is %s", args)
	}
}
