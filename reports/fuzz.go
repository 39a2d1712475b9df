package reports

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/dustin/go-humanize"

	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/model/topology"
)

// FuzzText writes the outcome of random runs for a terminal: each counterexample as a story, the
// verdicts, and what the runs covered.
func FuzzText(w io.Writer, r *checker.Fuzzed) error {
	p := newPage(w)
	p.line("%s", title(r.Job.Machine, r.Job.Topology))
	p.findings(r.Result)
	p.verdicts(r.Result, func(result checker.PropertyResult) string { return fuzzEvidence(r, result) })
	p.blank()
	p.bounds(r.Bounds)
	p.paragraph("Covered: ", "%s.", strings.Join(covered(r), "; "))
	p.jobs(r.Jobs)
	if r.Stopped != nil {
		p.paragraph("Stopped early: ", "%v.", r.Stopped)
	}
	switch {
	case r.Verdict != checker.NotFound:
	case system.LiveOf(r.Job.Machine) != nil:
		p.line("Random runs prove nothing.")
	default:
		p.line("Random runs prove nothing. On a small network, \"verify check\" tries them all.")
	}
	p.line("Verdict: %s", r.Verdict)
	return p.flush()
}

func fuzzEvidence(r *checker.Fuzzed, result checker.PropertyResult) string {
	switch run, found := r.FoundIn[result.Property.Name]; {
	case found && run == 0:
		return evidence(result) + " (a saved failure)"
	case found:
		return fmt.Sprintf("%s (run %s)", evidence(result), humanize.Comma(int64(run)))
	case result.Verdict == checker.NotFound && result.Reason == "":
		return "in " + many(r.Coverage.Runs, "run")
	}
	return evidence(result)
}

func covered(r *checker.Fuzzed) []string {
	c, t := r.Coverage, r.Job.Topology
	phrases := []string{fmt.Sprintf("%s and %s in %s, seed %d",
		many(c.Runs, "run"), many(int(r.States.Int64()), "step"), duration(r.Elapsed), r.Job.Seed)}
	add := func(n int, phrase string) {
		if n > 0 {
			phrases = append(phrases, phrase)
		}
	}
	add(c.Replayed, many(c.Replayed, "saved failure")+" played first")
	if len(t.Bridges) == 0 {
		add(c.Networks, many(c.Networks, "network"))
	}
	add(c.Sliced, many(c.Sliced, "run")+" followed one destination only")
	add(c.Runs, many(c.Converged, "run")+" converged")
	add(c.Overflowed, many(c.Overflowed, "run")+" cut short by the queue cap")
	add(c.Overlong, many(c.Overlong, "run")+" cut short for not coming to an end")
	add(c.Cut, many(c.Cut, "run")+" cut at the bounds")
	add(c.LinksFailed, fmt.Sprintf("%d of %s failed", c.LinksFailed, count(len(t.Links), "link")))
	add(c.BridgesFailed, fmt.Sprintf("%d of %s failed", c.BridgesFailed, count(len(t.Bridges), "bridge")))
	var kinds []string
	for _, kind := range slices.Sorted(maps.Keys(c.Disturbances)) {
		kinds = append(kinds, humanize.Comma(int64(c.Disturbances[kind]))+" "+kind)
	}
	add(len(kinds), "disturbances: "+strings.Join(kinds, ", "))
	return phrases
}

type fuzzJSON struct {
	resultJSON
	Seed       uint64             `json:"seed,string"`
	Coverage   checker.Coverage   `json:"coverage"`
	Jobs       *checker.Jobs      `json:"jobs,omitempty"`
	Properties []fuzzPropertyJSON `json:"properties"`
}

type fuzzPropertyJSON struct {
	propertyJSON
	Run     *int               `json:"run,omitempty"`
	Network *topology.Topology `json:"network,omitempty"`
}

// FuzzJSON writes the outcome of random runs as one JSON object.
func FuzzJSON(w io.Writer, r *checker.Fuzzed) error {
	out := fuzzJSON{resultJSON: newResultJSON(r.Result), Seed: r.Job.Seed, Coverage: r.Coverage, Jobs: r.Jobs}
	for i, result := range r.Properties {
		property := fuzzPropertyJSON{propertyJSON: out.resultJSON.Properties[i]}
		if run, found := r.FoundIn[result.Property.Name]; found {
			property.Run = &run
		}
		if c := runOf(result); c != nil && c.System.Topology != r.Job.Topology {
			property.Network = c.System.Topology
		}
		out.Properties = append(out.Properties, property)
	}
	return writeJSON(w, out)
}
