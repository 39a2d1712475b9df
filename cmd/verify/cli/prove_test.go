package cli_test

import (
	"bytes"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/loopfree/loopfree/cmd/verify/cli"
)

// Every search here holds. Only the first claim is within its theorem.
const claimsWithTheorems = `claims:
  - id: covered
    theorems: [hurp-turn-check]
    recorded: holds
    checks: [&plain {protocol: hurp, property: [loop-free], topology: "ring:3", link-failures: 1, fail-only: cross}]
    readings: [{set: {order: numeric}, recorded: holds}, {set: {turn-check: "off"}, recorded: holds}]
  - id: other-protocol
    theorems: [updown-turns]
    checks: [*plain]
  - id: other-property
    theorems: [hurp-turn-check]
    checks: [{protocol: hurp, property: [loop-free, deadlock-free], topology: "ring:4"}]
  - id: other-scenario
    theorems: [hurp-turn-check]
    checks: [*plain, {protocol: hurp, property: [loop-free], topology: "ring:3", link-failures: 1, thorough: true}]
`

type proofRun struct {
	stdout, stderr string
	code           int
}

func runWithClaims(t *testing.T, claims, command string) proofRun {
	var stdout, stderr bytes.Buffer
	code := cli.Run(t.Context(), cli.Extras{}, strings.Fields(command), strings.NewReader(claims), &stdout, &stderr)
	return proofRun{stdout.String(), stderr.String(), code}
}

// expect checks the exit code, and the verdicts in the JSON, each followed by those of its readings.
func (r proofRun) expect(t *testing.T, code int, want ...string) {
	t.Helper()
	var report struct {
		Claims []struct {
			Verdict  string
			Readings []struct{ Verdict string }
		}
	}
	err := json.Unmarshal([]byte(r.stdout), &report)
	var got []string
	for _, claim := range report.Claims {
		got = append(got, claim.Verdict)
		for _, reading := range claim.Readings {
			got = append(got, reading.Verdict)
		}
	}
	if err != nil || r.code != code || !slices.Equal(got, want) {
		t.Errorf("got exit %d and %v (%v), want exit %d and %v\n%s", r.code, got, err, code, want, r.stderr)
	}
}

func TestClaimsAreProvedOnlyWithinTheirTheorems(t *testing.T) {
	if _, err := exec.LookPath("z3"); err != nil {
		t.Skip("missing program: z3")
	}
	runWithClaims(t, "", "prove tre-nonce --json").expect(t, 0, "proved")
	runWithClaims(t, claimsWithTheorems, "claims --file - --json").expect(t, 0, "proved", "proved", "holds", "holds", "holds", "holds")
	story := runWithClaims(t, claimsWithTheorems, "claims --file - covered other-property").stdout
	for _, want := range []string{"covered: proved", "which assumes:", "does not establish deadlock-free"} {
		if !strings.Contains(story, want) {
			t.Errorf("the story lacks %q:\n%s", want, story)
		}
	}
}

func TestWithoutASolverOneLineSaysHowToGetIt(t *testing.T) {
	const advice = "apt install z3"
	t.Setenv("PATH", t.TempDir())
	if r := runWithClaims(t, "", "prove"); r.code != 3 || r.stdout != "" || strings.Count(r.stderr, "\n") != 1 || !strings.Contains(r.stderr, advice) {
		t.Errorf("prove: %+v", r)
	}
	if r := runWithClaims(t, "", "prove tre-nonce"); r.code != 3 || !strings.Contains(r.stdout, "Assumed:") {
		t.Errorf("prove with an id: %+v", r)
	}
	runWithClaims(t, "", "prove tre-nonce --json").expect(t, 3, "unknown")
	runWithClaims(t, claimsWithTheorems, "claims --file - covered --json").expect(t, 0, "holds", "holds", "holds")
	if r := runWithClaims(t, claimsWithTheorems, "claims --file -"); r.code != 0 || strings.Count(r.stdout, advice) != 1 {
		t.Errorf("claims: %+v", r)
	}
}

func TestASolverThatDisagreesOrGivesUp(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("the fake solver is a shell script")
	}
	for answer, want := range map[string]struct {
		verdict       string
		prove, claims int
	}{"sat": {"refuted", 1, 1}, "unknown": {"unknown", 3, 0}} {
		folder := t.TempDir()
		script := "#!/bin/sh\nPATH=/bin:/usr/bin\nsed -n 's/^(echo \"\\(.*\\)\")$/\\1/p; s/^(check-sat)$/" + answer + "/p'\n"
		if err := os.WriteFile(filepath.Join(folder, "z3"), []byte(script), 0o755); err != nil {
			t.Fatal(err)
		}
		t.Setenv("PATH", folder)
		runWithClaims(t, "", "prove hurp-turn-check --json").expect(t, want.prove, want.verdict)
		runWithClaims(t, claimsWithTheorems, "claims --file - covered --json").expect(t, want.claims, "holds", "holds", "holds")
	}
}

func TestMistakenTheoremsAreBadUsage(t *testing.T) {
	mistyped := strings.Replace(claimsWithTheorems, "updown-turns", "updown-turn", 1)
	for command, want := range map[string]string{
		"prove tre-nonse": "tre-nonce", "claims --file -": "updown-turns", "prove --smt": "one theorem", "prove --timeout 0s": "more than 0",
	} {
		if r := runWithClaims(t, mistyped, command); r.code != 2 || !strings.Contains(r.stderr, want) {
			t.Errorf("%s: %+v", command, r)
		}
	}
}
