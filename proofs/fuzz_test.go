package proofs_test

import (
	"errors"
	"io"
	"regexp"
	"testing"
	"time"

	"github.com/loopfree/loopfree/algorithms"
	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/corpus"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/proofs"
	"github.com/loopfree/loopfree/reports"
)

// largeNetwork matches a generator that may rightly take long.
var largeNetwork = regexp.MustCompile(`:.*(\d\d|0x)`)

// FuzzClaims reads a claims file, settles it for a moment, and reports the verdicts.
func FuzzClaims(f *testing.F) {
	for _, seed := range []string{
		`claims: [{id: a, checks: [{protocol: elect, property: [loop-free], topology: 0-1, fail-link: ["0,1"], fail-bridge: ["1"], repairs: 1}]}]`,
		`{"version":1,"claims":[{"id":"a","checks":[{"protocol":"elect","property":["converges"],"bridges":"2..3","max-links":2,"costs":[1,4]}]}]}`,
		`claims: [{id: a, baseline: rstp, checks: [{protocol: cstp, topology: "ring:3", measure: {figure: cut-off, phases: 1, at-most: 0.001}}]}]`,
		`claims: [{id: a, checks: [{protocol: hurp, topology: "ba:6,2", measure: {figure: throughput, per: rstp, networks: 2, at-least: 1}}]}]`,
		`claims:
- id: a
  kind: question
  recorded: holds
  baseline: rstp
  checks:
  - &c {protocol: cstp, set: {levels: 3}, property: &p [shortest-paths], topology: "ring:3", queue: 1, u-turns: drop}
  - {<<: *c, property: *p, start: cold, timers: eager, delivery: unordered, thorough: true}
  readings: [{set: {epochs: "on"}, recorded: refuted, why: "no\e"}]
  repairs: [{set: {max-age: 2}}]
`,
		"\ufeffclaims:\r\n- id: a\r\n  checks:\r\n  - {protocol: rstp, property: [connectivity], bridges: 2, ids: all, ports: all, link-failures: 1, fail-only: tree}\r\n",
	} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		claims, err := corpus.ParseClaims("file", data)
		if err != nil {
			return
		}
		for _, claim := range claims {
			for _, check := range claim.Checks {
				if largeNetwork.MatchString(check.Topology) {
					t.Skip("a large network takes too long")
				}
			}
		}
		settled, err := proofs.Settle(t.Context(), claims, proofs.Settings{
			Protocols: algorithms.All(), Properties: invariants.All(), Repairs: true,
			Options: checker.Options{Timeout: 50 * time.Millisecond, Workers: 1},
		})
		if err != nil {
			return
		}
		for _, claim := range settled {
			for _, outcome := range claim.Outcomes() {
				for _, search := range outcome.Searches {
					if search.Fault != nil { // That is how a panic comes back.
						t.Fatal(search.Fault.Err)
					}
				}
			}
		}
		if err := errors.Join(reports.ClaimsText(io.Discard, settled), reports.ClaimStories(io.Discard, settled), reports.ClaimsJSON(io.Discard, settled)); err != nil {
			t.Fatal(err)
		}
	})
}
