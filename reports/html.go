package reports

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/network"
	"github.com/loopfree/loopfree/reports/internal/drawing"
	"github.com/loopfree/loopfree/reports/internal/webpage"
)

// HTML writes a result as one web page that works offline: the verdicts, and each counterexample
// to step through. If there is none, the page shows the converged network.
func HTML(w io.Writer, r *checker.Result) error {
	page := resultPage(r, evidence)
	page.Notes = append(page.Notes, fmt.Sprintf("Search: %s, %s engine.", countStates(r.States), r.Engine))
	addConverged(page, r.Job)
	return page.Write(w)
}

// FuzzHTML is [HTML] for random runs.
func FuzzHTML(w io.Writer, r *checker.Fuzzed) error {
	page := resultPage(r.Result, func(result checker.PropertyResult) string { return fuzzEvidence(r, result) })
	page.Notes = append(page.Notes, "Covered: "+strings.Join(covered(r), "; ")+".")
	if r.Verdict == checker.NotFound {
		page.Notes = append(page.Notes, "Random runs prove nothing.")
	}
	addConverged(page, r.Job)
	return page.Write(w)
}

// SweepHTML is [HTML] for a sweep. Each counterexample is drawn on its own network.
func SweepHTML(w io.Writer, r *checker.SweepResult) error {
	page := resultPage(r.Result, evidence)
	page.Title = protocolTitle(r.Job.Machine) + " on " + r.Bounds[0]
	page.Notes = append(page.Notes, fmt.Sprintf("Search: %s in %s (%s), %s.",
		count(r.Networks, "network"), count(r.Counts.Total(), "check"), spellCounts(r.Counts), countStates(r.States)))
	return page.Write(w)
}

// ReplayHTML is [HTML] for a replay. A run that no longer goes wrong is shown as far as it went.
func ReplayHTML(w io.Writer, r *checker.Replayed) error {
	page := resultPage(r.Result, evidence)
	if len(page.Runs) == 0 && r.Run != nil {
		run := runOnPage(&checker.Counterexample{Run: r.Run})
		run.Heading, run.Outcome = "not reproduced", fmt.Sprintf("Not reproduced: %v.", r.Stopped)
		page.Add(run)
	}
	if parted := parting(r); parted != "" {
		page.Notes = append(page.Notes, parted)
	}
	return page.Write(w)
}

// ShowHTML writes a converged network as a web page, with the arrows for any destination.
func ShowHTML(w io.Writer, c Converged) error {
	page := webpage.Page{Title: title(c.Machine, c.Topology)}
	page.Add(stillRun(c.Snapshot, slices.Concat(c.Scenario.FailLinks, c.Scenario.FailBridges)))
	return page.Write(w)
}

func resultPage(r *checker.Result, explain func(checker.PropertyResult) string) *webpage.Page {
	page := &webpage.Page{Title: title(r.Job.Machine, r.Job.Topology), Verdict: string(r.Verdict), Subject: "Property"}
	if r.Fault != nil {
		row := webpage.Row{Name: "the code", Verdict: "fault", Evidence: r.Fault.Err.Error()}
		if r.Fault.Run != nil {
			run := runOnPage(&checker.Counterexample{Run: r.Fault.Run})
			run.Outcome = fmt.Sprintf("Fault in the code: %v.", r.Fault.Err)
			row.Run = page.Add(run)
		}
		page.Rows = append(page.Rows, row)
	}
	for _, result := range r.Properties {
		row := webpage.Row{Name: result.Property.Name, Verdict: string(result.Verdict), Evidence: explain(result)}
		if c := runOf(result); c != nil {
			row.Run = page.Add(runOnPage(c))
		}
		page.Rows = append(page.Rows, row)
	}
	page.Notes = []string{"Bounds: " + strings.Join(r.Bounds, "; ") + "."}
	page.Notes = append(page.Notes, insightNotes(r)...)
	if r.Stopped != nil {
		page.Notes = append(page.Notes, fmt.Sprintf("Stopped: %v.", r.Stopped))
	}
	return page
}

// addConverged gives a page without runs a picture, if the job has a network and it converges.
func addConverged(page *webpage.Page, job checker.Job) {
	if len(page.Runs) > 0 || job.Topology == nil || len(job.Topology.Bridges) == 0 {
		return
	}
	// The search may have given up on this very step.
	ctx, cancel := context.WithTimeout(context.Background(), 10*time.Second)
	defer cancel()
	scenario := network.Scenario{Queue: job.Scenario.Queue, DropUTurns: job.Scenario.DropUTurns}
	s, err := network.Converge(ctx, network.Setup{Machine: job.Machine, Topology: job.Topology, Scenario: scenario, Sampling: true})
	if err != nil {
		page.Notes = append(page.Notes, fmt.Sprintf("The converged network is not shown: %v.", err))
		return
	}
	page.Add(stillRun(s, nil))
}

// stillRun shows one state as a run without steps.
func stillRun(s *network.Snapshot, failed []string) drawing.Run {
	heading := "the converged network"
	if len(failed) > 0 {
		heading += ", after the failure of " + list(failed)
	}
	return drawing.Run{Heading: heading, Run: &network.Run{Trace: new(network.Trace), Moments: []network.Moment{{Snapshot: s}}}}
}

// runOnPage is [narrate] with the remarks that a web page adds.
func runOnPage(c *checker.Counterexample) drawing.Run {
	run := narrate(c)
	foldState(&run)
	if slice := c.System.Slice; slice != nil && *slice != (model.Slice{}) {
		run.Steps[0].Effects = []string{"Only what concerns one destination is shown."}
	}
	if c.Violation == nil {
		return run
	}
	if command := checkCommand(c); command != "" {
		run.Notes = []string{"To reproduce it: " + command}
	}
	return run
}
