package reports

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/network"
	"github.com/loopfree/loopfree/reports/internal/drawing"
	"github.com/loopfree/loopfree/reports/internal/webpage"
)

// grades lists the outcomes of a failure, the gravest first.
var grades = []drawing.Grade{
	{Outcome: loopOutcomes[checker.Stays], Class: "lasting", Character: "∞"},
	{Outcome: loopOutcomes[checker.Unsettled], Class: "unsafe", Character: "≈"},
	{Outcome: "loops", Class: "unsafe", Character: "↻"},
	{Outcome: "violated", Class: "unsafe", Character: "✕"},
	{Outcome: loopOutcomes[checker.Passes], Class: "passing", Character: "~"},
	{Outcome: "undecided", Class: "undecided", Character: "?"},
	{Outcome: "safe", Class: "safe", Character: "✓"},
}

// pageRoom bounds a page of failures: its rows, and the bytes after which no more traces are added.
type pageRoom struct{ rows, bytes int }

var failuresRoom = pageRoom{rows: 2000, bytes: 6_000_000}

// gradedFailure is a failure and its outcome.
type gradedFailure struct {
	checker.FailureResult
	grade  int
	detail string
	// links and bridges are those of which it is the gravest failure.
	links, bridges []int
}

func (f gradedFailure) pinned() bool { return f.links != nil || f.bridges != nil }

// gradeFailures returns the failures, the gravest first.
func gradeFailures(r *checker.Result) []gradedFailure {
	all := make([]gradedFailure, len(r.Failures))
	for i, f := range r.Failures {
		outcome, detail := describeOutcome(f)
		all[i] = gradedFailure{FailureResult: f, detail: detail, grade: slices.IndexFunc(grades, func(g drawing.Grade) bool { return g.Outcome == outcome })}
	}
	slices.SortStableFunc(all, func(a, b gradedFailure) int { return a.grade - b.grade })
	wiring, pinnedLinks, pinnedBridges := network.NewWiring(r.Job.Topology), map[int]bool{}, map[int]bool{}
	claim := func(places []int, pinned map[int]bool) (free []int) {
		for _, place := range places {
			if !pinned[place] {
				pinned[place], free = true, append(free, place)
			}
		}
		return free
	}
	for i, f := range all {
		links, bridges := system.PlacesOf(f.Failure, r.Job.Machine, wiring)
		all[i].links, all[i].bridges = claim(links, pinnedLinks), claim(bridges, pinnedBridges)
	}
	return all
}

// addFailures gives a page the overview of each failure, a row for each, and as many traces as there is room for.
// Those that the overview leads to come first.
func addFailures(page *webpage.Page, r *checker.Result, source Source, room pageRoom) {
	all := gradeFailures(r)
	rows := make([]webpage.Row, len(all))
	links, bridges := map[int]drawing.Pin{}, map[int]drawing.Pin{}
	listed, untraced := 0, 0
	for _, pinned := range []bool{true, false} {
		for i, f := range all {
			if f.pinned() != pinned || !pinned && listed >= room.rows {
				continue
			}
			listed++
			rows[i] = failureRow(page, r.Job, source, f, page.Size() < room.bytes)
			if f.counterexample() != nil && !rows[i].Opens {
				untraced++
			}
			pin := drawing.Pin{Grade: grades[f.grade], Title: rows[i].Name + ": " + rows[i].Verdict, Anchor: rows[i].Anchor}
			if f.Verdict == checker.Holds && f.detail != "" { // A pass may have a caveat.
				pin.Title += "; " + f.detail
			}
			for _, link := range f.links {
				links[link] = pin
			}
			for _, bridge := range f.bridges {
				bridges[bridge] = pin
			}
		}
	}
	list := webpage.List{
		Heading: "Each failure in turn", Subject: "Failure", Filtered: true, Overview: drawing.NewOverview(backdrop(r.Job), links, bridges, grades),
		Rows: slices.DeleteFunc(rows, func(row webpage.Row) bool { return row.Anchor == "" }),
	}
	if untraced > 0 {
		list.Notes = append(list.Notes, fmt.Sprintf("To keep the page small, it lacks the traces of %s. Each has the command that shows it.", count(untraced, "row")))
	}
	if listed < len(all) {
		list.Notes = append(list.Notes, fmt.Sprintf("Of %d rows, the %d least grave are left out. To list all: %s", len(all), len(all)-listed, source.command(r.Job)))
	}
	page.Lists = append(page.Lists, list)
}

// counterexample returns that of a loop, which the outcome is about, or else the first.
func (f gradedFailure) counterexample() (c *checker.Counterexample) {
	for _, p := range f.Properties {
		if p.Counterexample != nil && p.Property.IsLoopFree() {
			return p.Counterexample
		}
		c = cmp.Or(c, p.Counterexample)
	}
	return c
}

func failureRow(page *webpage.Page, job checker.Job, source Source, f gradedFailure, withTrace bool) webpage.Row {
	name, outcome := f.Name(job.Topology), grades[f.grade].Outcome
	row := webpage.Row{Anchor: page.Anchor(name), Name: name, Verdict: outcome, Kind: outcome, Evidence: f.detail}
	c := f.counterexample()
	if c == nil {
		return row
	}
	command := failureCommand(job, source, f.FailureResult)
	if !withTrace {
		row.Details = []string{"Its trace is left out. To see it: " + command + " --html trace.html"}
		return row
	}
	run := runOnPage(c)
	run.Heading, run.Subheading, run.Notes = name+": "+run.Heading, outcome, []string{"To reproduce it: " + command}
	page.Add(row.Anchor, run)
	row.Opens = true
	return row
}

// backdrop returns the converged network, or else its bare wiring.
func backdrop(job checker.Job) *network.Snapshot {
	if s, err := converged(job); err == nil {
		return s
	}
	return &network.Snapshot{
		Wiring: network.NewWiring(job.Topology), Views: slices.Repeat([]*model.View{{}}, len(job.Topology.Bridges)),
		Working: slices.Repeat([]bool{true}, len(job.Topology.Links)),
	}
}

// addRemedies lists the changes under which the check passes.
func addRemedies(page *webpage.Page, all *checker.Remedies, source Source) {
	list := webpage.List{Heading: "Remedies", Subject: "Change"}
	for _, remedy := range all.Found {
		flags := spellWords(remedyFlags(remedy))
		list.Rows = append(list.Rows, webpage.Row{
			Anchor: page.Anchor(flags), Name: remedy.Summary, Verdict: string(remedy.Result.Verdict),
			Evidence: strings.Join(slices.Insert(remedyCaveats(remedy), 0, flags), "; "), Details: []string{remedyCommand(remedy, source)},
		})
	}
	list.Notes = []string{"Each was tried alone, within the same bounds: " + remedyCounts(all) + "."}
	page.Lists = append(page.Lists, list)
}
