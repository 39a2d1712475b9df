package reports

import (
	"errors"
	"fmt"
	"io"

	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model/topology"
)

// SweepText writes a sweep's result for a terminal.
func SweepText(w io.Writer, r *checker.SweepResult) error {
	p := newPage(w)
	p.paragraph("", "%s on %s", protocolTitle(r.Job.Machine), r.Bounds[0])
	var rows [][]string
	for i, result := range r.Properties {
		text := evidence(result)
		if c := result.Counterexample; c != nil {
			p.blank()
			p.smallest(c)
		}
		if c := runOf(result); c != nil {
			text = "on " + c.Trace.Topology.Name + ", " + text
		}
		switch counts := r.PropertyCounts[i]; {
		case result.Property.Scope == invariants.SomeState:
			text += " [" + spellReach(counts, r.Counts.Total()) + "]"
		case counts.Holds < counts.Total():
			text += " [" + spellCounts(counts) + "]"
		}
		rows = append(rows, []string{result.Property.Name, string(result.Verdict), text})
	}
	if r.Fault != nil {
		p.blank()
		p.line("On %s:", r.Job.Topology.Name)
		p.fault(r.Fault)
	}
	p.blank()
	p.table([]string{"property", "verdict", "evidence"}, rows)
	p.blank()
	p.bounds(r.Bounds)
	p.races(r.Result, func(job checker.Job) string { return searchCommand(job, r.Family) })
	p.paragraph("Search: ", "%s in %s (%s), %s in %s.", many(r.Networks, "network"), many(r.Counts.Total(), "check"),
		spellCounts(r.Counts), countStates(r.States), duration(r.Elapsed))
	p.neverOccurred(r.Result)
	for _, t := range r.Undecided {
		p.line("Undecided: %s", t.Name)
	}
	p.jobs(r.Jobs)
	switch outOfTime := errors.Is(r.Stopped, checker.ErrTimeout); {
	case r.Jobs == nil && outOfTime:
		p.line("To get further, raise --timeout and --network-timeout, or narrow the sweep with --max-links or --property.")
	case r.Jobs != nil && r.Counts.Unknown > 0 && r.Fault == nil:
		p.line("To check the undecided networks again, add --retry-unknown to the sweep. Its --network-timeout and --memory may be raised.")
	}
	p.line("Verdict: %s", r.Verdict)
	return p.flush()
}

func spellCounts(c checker.Counts) string {
	return fmt.Sprintf("%d hold, %d violated, %d unknown", c.Holds, c.Violated, c.Unknown)
}

// smallest tells a counterexample that a sweep found, with its network and the command for it.
func (p *page) smallest(c *checker.Counterexample) {
	p.paragraph("", "%s is violated %s by %s", c.Trace.Property, when(c), title(c.System.Machine, c.Trace.Topology))
	p.blank()
	p.story(c)
	if command := checkCommand(c); command != "" {
		p.blank()
		p.line("  To reproduce it:")
		p.line("    %s", command)
	}
}

type countsJSON struct {
	Holds    int `json:"holds"`
	Violated int `json:"violated"`
	Unknown  int `json:"unknown"`
}

type sweepPropertyJSON struct {
	propertyJSON
	Counts countsJSON `json:"counts"`
	*foundOnJSON
}

// foundOnJSON says where a counterexample or an example was found.
type foundOnJSON struct {
	Topology string             `json:"topology"`
	Network  *topology.Topology `json:"network"`
	Command  string             `json:"command,omitempty"`
}

func newFoundOnJSON(c *checker.Counterexample) *foundOnJSON {
	if c == nil {
		return nil
	}
	return &foundOnJSON{c.Trace.Topology.Name, c.Trace.Topology, checkCommand(c)}
}

// SweepJSON writes a sweep's result as one JSON object.
func SweepJSON(w io.Writer, r *checker.SweepResult) error {
	out := struct {
		resultJSON
		Networks   int                 `json:"networks"`
		Checks     int                 `json:"checks"`
		Counts     countsJSON          `json:"counts"`
		Undecided  []string            `json:"undecided,omitempty"`
		Jobs       *checker.Jobs       `json:"jobs,omitempty"`
		Properties []sweepPropertyJSON `json:"properties"`
	}{resultJSON: newResultJSON(r.Result), Jobs: r.Jobs, Networks: r.Networks, Checks: r.Counts.Total(), Counts: countsJSON(r.Counts)}
	for i, p := range r.Properties {
		out.Properties = append(out.Properties, sweepPropertyJSON{newPropertyJSON(p), countsJSON(r.PropertyCounts[i]), newFoundOnJSON(runOf(p))})
	}
	for _, t := range r.Undecided {
		out.Undecided = append(out.Undecided, t.Name)
	}
	return writeJSON(w, out)
}
