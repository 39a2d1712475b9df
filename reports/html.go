package reports

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/network"
	"github.com/loopfree/loopfree/model/topology"
	"github.com/loopfree/loopfree/reports/internal/drawing"
	"github.com/loopfree/loopfree/reports/internal/webpage"
)

// HTML writes a result as one web page that works offline: the verdicts, and each counterexample
// to step through. If there is none, the page shows the converged network.
func HTML(w io.Writer, r *checker.Result) error { return Source(nil).HTML(w, r) }

// HTML is [HTML] for a network from this source.
func (source Source) HTML(w io.Writer, r *checker.Result) error {
	page := newResultPage(r)
	page.Closed = len(r.Failures) > 0
	addResult(page, r, evidence)
	page.Notes = append(page.Notes, fmt.Sprintf("Search: %s, %s engine.", countStates(r.States), r.Engine))
	if r.Remedies != nil {
		addRemedies(page, r.Remedies, source)
	}
	if len(r.Failures) > 0 {
		addFailures(page, r, source, failuresRoom)
	} else {
		addConverged(page, r.Job)
	}
	return page.Write(w)
}

// FuzzHTML is [HTML] for random runs.
func FuzzHTML(w io.Writer, r *checker.Fuzzed) error {
	page := newResultPage(r.Result)
	addResult(page, r.Result, func(result checker.PropertyResult) string { return fuzzEvidence(r, result) })
	page.Notes = append(page.Notes, "Covered: "+strings.Join(covered(r), "; ")+".")
	if r.Verdict == checker.NotFound {
		page.Notes = append(page.Notes, "Random runs prove nothing.")
	}
	addConverged(page, r.Job)
	return page.Write(w)
}

// SweepHTML is [HTML] for a sweep. Each counterexample is drawn on its own network.
func SweepHTML(w io.Writer, r *checker.SweepResult) error {
	page := newResultPage(r.Result)
	page.Title = protocolTitle(r.Job.Machine) + " on " + r.Bounds[0]
	addResult(page, r.Result, evidence)
	page.Notes = append(page.Notes, fmt.Sprintf("Search: %s in %s (%s), %s.",
		count(r.Networks, "network"), count(r.Counts.Total(), "check"), spellCounts(r.Counts), countStates(r.States)))
	return page.Write(w)
}

// ReplayHTML is [HTML] for a replay. A run that no longer goes wrong is shown as far as it went.
func ReplayHTML(w io.Writer, r *checker.Replayed) error {
	page := newResultPage(r.Result)
	addResult(page, r.Result, evidence)
	if page.Size() == 0 && r.Run != nil {
		run := runOnPage(&checker.Counterexample{Run: r.Run})
		run.Heading, run.Outcome = "not reproduced", fmt.Sprintf("Not reproduced: %v.", r.Stopped)
		for i := range run.Steps {
			run.Steps[i].Cause = false // Nothing has come of them.
		}
		page.Add(page.Anchor("replay"), run)
	}
	if parted := parting(r); parted != "" {
		page.Notes = append(page.Notes, parted)
	}
	return page.Write(w)
}

// ShowHTML writes a converged network as a web page, with the arrows for any destination and the path between any two bridges.
func ShowHTML(w io.Writer, c Converged) error {
	page := webpage.Page{Title: title(c.Machine, c.Topology)}
	addStill(&page, c.Snapshot, c.Topology, c.Scenario)
	return page.Write(w)
}

func newResultPage(r *checker.Result) *webpage.Page {
	return &webpage.Page{Title: title(r.Job.Machine, r.Job.Topology), Verdict: string(r.Verdict)}
}

// addResult gives a page the verdict and the run of each property, whose name is their anchor.
func addResult(page *webpage.Page, r *checker.Result, explain func(checker.PropertyResult) string) {
	list := webpage.List{Subject: "Property"}
	if r.Fault != nil {
		row := webpage.Row{Anchor: page.Anchor("fault"), Opens: r.Fault.Run != nil, Name: "the code", Verdict: "fault", Evidence: r.Fault.Err.Error()}
		if row.Opens {
			run := runOnPage(&checker.Counterexample{Run: r.Fault.Run})
			run.Outcome = fmt.Sprintf("Fault in the code: %v.", r.Fault.Err)
			page.Add(row.Anchor, run)
		}
		list.Rows = append(list.Rows, row)
	}
	for _, result := range r.Properties {
		name, c := result.Property.Name, runOf(result)
		row := webpage.Row{Anchor: page.Anchor(name), Opens: c != nil, Name: name, Verdict: string(result.Verdict), Evidence: explain(result)}
		if row.Opens {
			page.Add(row.Anchor, runOnPage(c))
		}
		list.Rows = append(list.Rows, row)
	}
	page.Lists = append(page.Lists, list)
	page.Notes = []string{"Bounds: " + strings.Join(r.Bounds, "; ") + "."}
	page.Notes = append(page.Notes, insightNotes(r)...)
	if r.Stopped != nil {
		page.Notes = append(page.Notes, fmt.Sprintf("Stopped: %v.", r.Stopped))
	}
}

// addConverged gives a page without runs a picture, if the job has a network and it converges.
func addConverged(page *webpage.Page, job checker.Job) {
	if page.Size() > 0 || job.Topology == nil || len(job.Topology.Bridges) == 0 {
		return
	}
	s, err := converged(job)
	if err != nil {
		page.Notes = append(page.Notes, fmt.Sprintf("The converged network is not shown: %v.", err))
		return
	}
	addStill(page, s, job.Topology, network.Scenario{})
}

func converged(job checker.Job) (*network.Snapshot, error) {
	// The search may have given up on this very step.
	ctx, cancel := context.WithTimeout(context.Background(), 10*time.Second)
	defer cancel()
	scenario := network.Scenario{Queue: job.Scenario.Queue, DropUTurns: job.Scenario.DropUTurns}
	return network.Converge(ctx, network.Setup{Machine: job.Machine, Topology: job.Topology, Scenario: scenario, Sampling: true})
}

// addStill shows, as a run without steps, a network that has converged after what a scenario names.
func addStill(page *webpage.Page, s *network.Snapshot, t *topology.Topology, scenario network.Scenario) {
	run := drawing.Run{Heading: "the converged network", Run: &network.Run{Trace: new(network.Trace), Moments: []network.Moment{{Snapshot: s}}}}
	events := system.NamedMishaps(scenario)
	if failed := slices.Concat(scenario.FailLinks, scenario.FailBridges); len(failed) > 0 {
		events = slices.Insert(events, 0, "the failure of "+list(failed))
	}
	if len(events) > 0 {
		run.Heading += ", after " + list(events)
	}
	page.Add(page.Anchor("converged"), webpage.Run{Run: run, Facts: inspect(run, t), Ways: drawing.NewWays(s)})
}

// runOnPage is [narrate] with all that a web page adds.
func runOnPage(c *checker.Counterexample) webpage.Run {
	run := narrate(c)
	foldState(&run)
	markCauses(&run, effectOf(c))
	addPointers(&run)
	if slice := c.System.Slice; slice != nil && *slice != (model.Slice{}) {
		run.Steps[0].Effects = []string{"Only what concerns one destination is shown."}
	}
	if command := checkCommand(c); command != "" && c.Violation != nil {
		run.Notes = []string{"To reproduce it: " + command}
	}
	return webpage.Run{Run: run, Facts: inspect(run, c.System.Topology)}
}
