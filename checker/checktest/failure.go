package checktest

import (
	"bytes"
	"cmp"
	"fmt"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"github.com/natefinch/atomic"

	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/model/network"
)

// requireVerdict fails the test unless every property has a verdict.
func requireVerdict(t TB, r *checker.Result, verdict checker.Verdict) {
	t.Helper()
	var lines []string
	var saved *network.Run
	if r.Fault != nil {
		lines, saved = append([]string{"fault in the code: " + r.Fault.Err.Error()}, stepLines(r.Fault.Run)...), r.Fault.Run
	}
	for _, p := range r.Properties {
		switch c := p.Counterexample; {
		case p.Verdict == verdict, p.Example != nil && verdict == checker.NotFound:
		case c != nil:
			lines = append(append(lines, p.Property.Name+" is violated: "+c.Violation.Summary), stepLines(c.Run)...)
			saved = cmp.Or(saved, c.Run)
		case p.Example != nil:
			lines = append(append(lines, p.Property.Name+" is reached, and a violation was expected"), stepLines(p.Example)...)
			saved = cmp.Or(saved, p.Example)
		case p.Verdict == checker.Unknown, p.Verdict == checker.Violated:
			lines = append(lines, fmt.Sprintf("%s is %s: %s", p.Property.Name, p.Verdict, p.Reason))
		default:
			lines = append(lines, p.Property.Name+" holds, and a violation was expected")
		}
	}
	if len(lines) == 0 {
		return
	}
	protocol := strings.Join(append([]string{r.Job.Machine.Info.Name}, r.Job.Machine.Changed()...), " ")
	lines = append(append([]string{protocol + " on " + r.Job.Topology.Name}, lines...), "bounds: "+strings.Join(r.Bounds, "; "))
	lines = append(lines, rerun(t, saved)...)
	for i, line := range lines {
		lines[i] = printable(line)
	}
	t.Fatalf("%s", strings.Join(lines, "\n"))
}

// printable quotes a line that a terminal would not show as it is.
func printable(line string) string {
	if strings.ContainsFunc(line, func(r rune) bool { return !strconv.IsPrint(r) }) {
		return strconv.Quote(line)
	}
	return line
}

// stepLines lists a run's steps, a line each, with what they changed and sent.
func stepLines(run *network.Run) (lines []string) {
	if run == nil {
		return nil
	}
	for i, step := range run.Trace.Steps {
		if i+1 == run.Trace.RepeatFrom {
			lines = append(lines, "  from here on, for ever:")
		}
		parts := []string{event(step)}
		add := func(prefix string, changes []network.Difference) {
			for _, change := range changes {
				parts = append(parts, prefix+change.String())
			}
		}
		add("chooses ", step.Chose)
		add("", step.Changes)
		if !run.System.Machine.Info.Terse {
			add("private ", step.State)
		}
		add("", step.Timers)
		for _, sent := range step.Sent {
			parts = append(parts, "sends "+sent.Message+" to "+sent.To)
		}
		lines = append(lines, fmt.Sprintf("%4d. %s", i+1, strings.Join(parts, "; ")))
	}
	return lines
}

func event(step network.Step) string {
	switch {
	case step.Action == network.Deliver.String():
		return fmt.Sprintf("%s receives %s from %s", step.Bridge, step.Message, step.Peer)
	case step.Action == network.Notice.String():
		return fmt.Sprintf("%s notices %s towards %s", step.Bridge, step.Event, step.Peer)
	case step.Action == network.Timeout.String():
		return fmt.Sprintf("timer %s expires at %s", step.Name, step.Bridge)
	case step.Action == network.ExtraTimeout.String():
		return fmt.Sprintf("timer %s expires early at %s", step.Name, step.Bridge)
	case step.Action == network.Command.String():
		return fmt.Sprintf("event %s at %s", step.Name, step.Bridge)
	case step.Action == network.Mishap.String():
		return fmt.Sprintf("mishap %s at %s", step.Name, step.Bridge)
	case step.Waited != "":
		return "time passes for " + step.Waited
	case step.Message != "":
		return fmt.Sprintf("%s: %s from %s to %s", step.Action, step.Message, step.Peer, step.Bridge)
	case step.Event != "":
		return step.Event + " at " + step.Bridge
	}
	return strings.TrimSpace(step.Action + " " + step.Link + step.Bridge)
}

// rerun says how to see the failure again, and saves its trace among the test's artifacts.
// Under rapid it says nothing, because rapid prints a command with its seed.
func rerun(t TB, run *network.Run) []string {
	test, ok := t.(interface{ ArtifactDir() string })
	if !ok {
		return nil
	}
	pattern := "^" + strings.ReplaceAll(regexp.QuoteMeta(t.Name()), "/", "$/^") + "$"
	lines := []string{"rerun: go test -run '" + strings.ReplaceAll(pattern, "'", `'\''`) + "'"}
	if run == nil {
		return lines
	}
	path := filepath.Join(test.ArtifactDir(), "trace.json")
	data, err := run.Trace.Encode()
	if err == nil {
		err = atomic.WriteFile(path, bytes.NewReader(data))
	}
	if err != nil {
		return append(lines, "the trace could not be saved: "+err.Error())
	}
	return append(lines, `with -artifacts, the trace is kept for "verify replay": `+path)
}
