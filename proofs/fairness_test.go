package proofs_test

import (
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/loopfree/loopfree/algorithms"
	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/corpus"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/network"
	"github.com/loopfree/loopfree/proofs"
)

func settleOne(t *testing.T, text string) proofs.Settled {
	t.Helper()
	claims, err := corpus.ParseClaims("claims", []byte("claims: [{id: c, "+text+"}]"))
	if err != nil {
		t.Fatal(err)
	}
	settled, err := proofs.Settle(t.Context(), claims, proofs.Settings{Protocols: algorithms.All(), Properties: invariants.All()})
	if err != nil {
		t.Fatal(err)
	}
	return settled[0]
}

func TestOnlyAFairRunRefutesAStatedClaim(t *testing.T) {
	const tail = `topology: triangle-tail, fail-link: ["0,1"], `
	for check, objection := range map[string]string{
		`protocol: amstp, topology: "0-1,0-2,1-2,1-3,1-4,3-4", fail-bridge: ["0"], property: [loop-free]`: "needs withdraw=on",
		`protocol: hurp, set: {branch: printed}, topology: "0-1,1-2,1-3", property: [connectivity]`:       "needs branch=printed,",
		`protocol: rstp, set: {sync: "off"}, topology: "ring:4", start: cold, property: [loop-free]`:      "needs sync=off",
		`protocol: rstp, set: {"2:sync": "off"}, topology: "ring:4", start: cold, property: [loop-free]`:  "needs 2:sync=off",
		`protocol: cstp, set: {ingress-check: "on"}, ` + tail + `property: [loop-free]`:                   "meets levels=6",
		`protocol: cstp, set: {ingress-check: "on", levels: 30}, ` + tail + `property: [loop-free]`:       "",
		`protocol: rstp, set: {max-age: 6}, ` + tail + `property: [no-count-to-infinity]`:                 "",
	} {
		want := map[bool]proofs.Verdict{true: proofs.Refuted, false: proofs.Unknown}[objection == ""]
		if got := settleOne(t, "kind: stated, checks: [{"+check+"}]"); got.Verdict != want || !strings.Contains(got.Reason, objection) {
			t.Errorf("stated, %s: got %s (%s)", check, got.Verdict, got.Reason)
		}
		if got := settleOne(t, "kind: question, checks: [{"+check+"}]"); got.Verdict != proofs.Refuted {
			t.Errorf("a question, %s: got %s (%s)", check, got.Verdict, got.Reason)
		}
	}
}

func TestRepairsAndSeededFaultsAreMarkedAsInvented(t *testing.T) {
	for _, protocol := range algorithms.All() {
		for _, option := range protocol.Options {
			ours := strings.HasPrefix(option.Summary, "Repair") || strings.HasPrefix(option.Summary, "Seeded")
			if ours && !slices.Equal(option.Invented, option.Choices[1:]) {
				t.Errorf("%s: of %s, only %v are marked", protocol.Name, option.Name, option.Invented)
			}
		}
	}
}

func TestAProofSaysWhatItIsLimitedTo(t *testing.T) {
	if _, err := exec.LookPath("z3"); err != nil {
		t.Skip("missing program: z3")
	}
	got := settleOne(t, `theorems: [hurp-turn-check], checks: [{protocol: hurp, topology: "ring:4", link-failures: 1, fail-only: cross, property: [loop-free]}]`)
	if said := strings.Join(got.Provisos, "; "); got.Verdict != proofs.Proved || !strings.Contains(said, "cross-link") || !strings.Contains(said, "our turn-check=on") {
		t.Errorf("got %s: %s", got.Verdict, said)
	}
	got = settleOne(t, `theorems: [amstp-shortest], checks: [{protocol: amstp, topology: "ring:4", property: [shortest-paths]}]`)
	if got.Verdict != proofs.Holds {
		t.Errorf("a lemma makes a claim %s", got.Verdict)
	}
}

// CI runs "verify claims", which fails unless each verdict is the recorded one.
func TestTheReadmeListsTheFalseStatedClaims(t *testing.T) {
	readme, err := os.ReadFile("../README.md")
	if err != nil {
		t.Fatal(err)
	}
	var listed, refuted []string
	for _, row := range regexp.MustCompile("(?m)^\\| `([a-z-]+)` \\|").FindAllSubmatch(readme, -1) {
		listed = append(listed, string(row[1]))
	}
	for _, claim := range builtInClaims(t) {
		if claim.Kind == "stated" && claim.Recorded == "refuted" {
			refuted = append(refuted, claim.ID)
		}
	}
	slices.Sort(listed)
	slices.Sort(refuted)
	number := []string{"No", "One", "Two", "Three", "Four", "Five", "Six", "Seven"}[len(refuted)]
	if !slices.Equal(listed, refuted) || !strings.Contains(string(readme), number+" claims that the papers state are false") {
		t.Errorf("the README lists %v, and %s are refuted: %v", listed, number, refuted)
	}
}

func savedRun(t *testing.T, id string) *checker.Counterexample {
	t.Helper()
	data, _ := corpus.Counterexample(id)
	trace, err := network.ParseTrace(id, data)
	if err != nil {
		t.Fatal(err)
	}
	replayed, err := checker.Replay(t.Context(), trace, algorithms.All(), invariants.All())
	if err != nil || replayed.Verdict != checker.Violated {
		t.Fatal(id, err)
	}
	return replayed.FirstCounterexample()
}

func TestNoFrameEntersByADiscardingPortInTheSavedLoops(t *testing.T) {
	for _, id := range []string{"cstp-reconfiguration", "tre-reconfiguration"} {
		c := savedRun(t, id)
		for _, hop := range c.Violation.Cycle {
			open := func(p model.PortStatus) bool { return p.Port == hop.In && p.State == model.Forwarding }
			if !slices.ContainsFunc(c.Last().Views[hop.Bridge].Tree.Ports, open) {
				t.Errorf("%s: a frame enters %s by port %d, which does not forward", id, c.Last().Name(hop.Bridge), hop.In)
			}
		}
	}
}

func TestALoopIsBlamedOnRootPortsIfItFollowsThem(t *testing.T) {
	for _, claim := range builtInClaims(t) {
		if claim.ID != "hurp-any-failure" && claim.ID != "tre-reconfiguration" {
			continue
		}
		c := savedRun(t, claim.ID)
		leaves := slices.ContainsFunc(c.Violation.Cycle, func(hop invariants.Hop) bool { return hop.Out != c.Last().Views[hop.Bridge].Tree.RootPort() })
		if leaves || !strings.Contains(claim.Why, "cycle of root ports") {
			t.Errorf("%s: %s, because %s", claim.ID, c.Violation.Summary, claim.Why)
		}
	}
}

func TestOnlyAnAmbiguityPassesAnInventionOffAsAReading(t *testing.T) {
	for _, claim := range builtInClaims(t) {
		for _, reading := range claim.Readings {
			machine, err := algorithms.All().Configure(claim.Checks[0].Protocol, reading.Set)
			if err != nil && claim.Measured() { // The option may be that of the protocol that it is compared with.
				machine, err = algorithms.All().Configure(claim.Checks[0].Measure.Per, reading.Set)
			}
			if err != nil {
				t.Fatal(err)
			}
			invented := slices.ContainsFunc(machine.Info.Options, func(o model.Option) bool { return slices.Contains(o.Invented, reading.Set[o.Name]) })
			if invented && !strings.Contains(reading.Why, "ambiguity") {
				t.Errorf("%s: %v is ours, and no reading of the source", claim.ID, reading.Set)
			}
		}
	}
}

func TestTREsIngressCheckShutsTheBlockedPortsOfTheTree(t *testing.T) {
	tried := 0
	for i, moment := range savedRun(t, "tre-reconfiguration").Moments {
		for _, view := range moment.Views {
			for _, n := range view.Neighbours {
				port := view.Tree.Ports[slices.IndexFunc(view.Tree.Ports, func(p model.PortStatus) bool { return p.Port == n.Port })]
				if port.State == model.Forwarding || port.Role == model.Alternate {
					continue
				}
				tried++
				if view.Plane.Forward(model.Frame{Address: view.Address}, n.Port).Deliver {
					t.Errorf("after step %d, a frame enters by a %s port that is %s", i, port.Role, port.State)
				}
			}
		}
	}
	if tried == 0 {
		t.Error("no blocked port had a known neighbour")
	}
}
