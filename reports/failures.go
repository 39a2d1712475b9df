package reports

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model/network"
)

// failures writes a row for each failure, and the command for each that violates something.
func (p *page) failures(r *checker.Result, source Source) {
	if len(r.Failures) == 0 {
		return
	}
	var rows [][]string
	var commands []string
	tally := map[checker.Verdict]int{}
	for _, f := range r.Failures {
		outcome, detail := describeOutcome(f)
		rows = append(rows, []string{f.Name(r.Job.Topology), outcome, detail})
		tally[f.Verdict]++
		if command := failureCommand(r.Job, source, f); command != "" && !slices.Contains(commands, command) {
			commands = append(commands, command)
		}
	}
	p.blank()
	p.table([]string{"failure", "outcome", "evidence"}, rows)
	p.blank()
	p.line("Failures: %d safe, %d not safe, %d undecided.", tally[checker.Holds], tally[checker.Violated], tally[checker.Unknown])
	if len(commands) > 0 {
		p.line("To see each that is not safe:")
	}
	for _, command := range commands {
		p.line("  %s", command)
	}
	if len(r.Job.Mishaps) == 0 {
		p.line("To take each mishap in turn too, add --mishaps all.")
	}
}

func describeOutcome(f checker.FailureResult) (outcome, detail string) {
	var details []string
	if f.Verdict == checker.Holds {
		if slices.ContainsFunc(f.Properties, func(p checker.PropertyResult) bool { return p.Verdict == checker.Holds && racesSampled(p) }) {
			details = append(details, "races only sampled")
		}
		return "safe", strings.Join(append(details, reached(f)...), "; ")
	}
	outcome = "undecided"
	for _, p := range f.Properties {
		switch c := p.Counterexample; {
		case p.Verdict != f.Verdict:
		case c == nil:
			details = append(details, p.Property.Name)
		case len(c.Violation.Cycle) > 0 && strings.HasSuffix(p.Property.Name, "loop-free"):
			outcome, details = cmp.Or(loopOutcomes[persistence(f)], "loops"), append(details, evidence(p))
		default:
			details = append(details, p.Property.Name+" "+evidence(p))
		}
	}
	if f.Verdict == checker.Violated && !strings.HasPrefix(outcome, "loops") {
		outcome = "violated"
	}
	return outcome, strings.Join(append(details, reached(f)...), "; ")
}

var loopOutcomes = map[checker.Persistence]string{
	checker.Stays: "loops, and stays so", checker.Passes: "loops, and it passes", checker.Unsettled: "loops, and may never settle",
}

func persistence(f checker.FailureResult) (found checker.Persistence) {
	for _, p := range f.Properties {
		found = cmp.Or(found, p.Persistence)
	}
	return found
}

// failureCommand returns the check that shows what is violated under a failure, if anything is.
func failureCommand(job checker.Job, source Source, f checker.FailureResult) string {
	s, _ := f.Within(job.Scenario) // It has been searched.
	s.LinkFailures, s.BridgeFailures, s.FailOnly, s.FailLinks, s.FailBridges = 0, 0, "", nil, nil
	var violated invariants.Catalogue
	for _, p := range f.Properties {
		if c := p.Counterexample; c != nil {
			violated = append(violated, p.Property)
			s.AnyHellos = s.AnyHellos || c.Trace.Scenario.AnyHellos
			s.FailLinks = nameFailed(s.FailLinks, c.Actions, network.FailLink, job.Topology.LinkName)
			s.FailBridges = nameFailed(s.FailBridges, c.Actions, network.FailBridge, func(i int) string { return job.Topology.Bridges[i].Name })
		}
	}
	if stays := invariants.ConvergedLoopFree(); persistence(f) == checker.Stays && !slices.Contains(violated.Names(), stays.Name) {
		violated = append(violated, stays)
	}
	if violated == nil {
		return ""
	}
	job.Scenario, job.Properties, job.Mishaps = s, violated, nil
	return source.command(job)
}

// nameFailed adds to some names until each is there as often as a run has it fail.
func nameFailed(names []string, run []network.Action, kind network.ActionKind, nameOf func(int) string) []string {
	unused := slices.Clone(names)
	for _, a := range run {
		if a.Kind != kind {
			continue
		}
		name := nameOf(int(a.At))
		if i := slices.Index(unused, name); i >= 0 {
			unused = slices.Delete(unused, i, i+1)
		} else {
			names = append(names, name)
		}
	}
	return names
}

type failureJSON struct {
	Links      []string              `json:"links"`
	Bridges    []string              `json:"bridges"`
	Mishap     string                `json:"mishap,omitempty"`
	Verdict    checker.Verdict       `json:"verdict"`
	Loop       checker.Persistence   `json:"loop,omitempty"`
	Properties []failurePropertyJSON `json:"properties"`
	Command    string                `json:"command,omitempty"`
}

type failurePropertyJSON struct {
	Name    string          `json:"name"`
	Verdict checker.Verdict `json:"verdict"`
	Races   checker.Races   `json:"races,omitempty"`
	Summary string          `json:"summary,omitempty"`
}

func newFailuresJSON(r *checker.Result, source Source) (all []failureJSON) {
	t := r.Job.Topology
	for _, f := range r.Failures {
		out := failureJSON{Links: []string{}, Bridges: []string{}, Verdict: f.Verdict, Command: failureCommand(r.Job, source, f)}
		out.Mishap, out.Loop = f.Mishap, persistence(f)
		for _, link := range f.Links {
			end := t.Links[link].A
			out.Links = append(out.Links, fmt.Sprintf("%s:%d", t.Bridges[end.Bridge].Name, end.Port))
		}
		for _, bridge := range f.Bridges {
			out.Bridges = append(out.Bridges, t.Bridges[bridge].Name)
		}
		for _, p := range f.Properties {
			property := failurePropertyJSON{Name: p.Property.Name, Verdict: p.Verdict, Races: p.Races}
			if p.Counterexample != nil {
				property.Summary = p.Counterexample.Violation.Summary
			}
			out.Properties = append(out.Properties, property)
		}
		all = append(all, out)
	}
	return all
}
