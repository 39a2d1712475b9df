package reports

import (
	"fmt"
	"io"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/internal/walk"
	"github.com/loopfree/loopfree/model/network"
)

// StepText writes the reply to one command of "verify step" for a terminal.
func StepText(w io.Writer, r *walk.Reply) error {
	p := newPage(w)
	if r.Echo != "" {
		p.paragraph("> ", "%s", r.Echo)
	}
	if r.Bounds != nil {
		p.line("%s", title(r.Run.System.Machine, r.Run.System.Topology))
		p.bounds(r.Bounds)
		p.blank()
		p.line("%s", opening(r.Run))
	}
	if r.Told > 0 {
		p.stepsFrom(r.Run, len(r.Run.Actions)-r.Told, true)
	}
	if r.Moved != "" {
		p.line("%s", r.Moved)
	}
	for _, c := range r.Violations {
		p.line("%s is violated.", c.Trace.Property)
		p.outcome(narrate(c))
	}
	if r.Search != nil {
		p.searchFromHere(r.Search)
	}
	if r.Fault != nil {
		p.paragraph("Fault in the code: ", "%v", r.Fault)
	}
	for _, list := range r.Lists {
		p.line("%s", list.Heading)
		p.each("  - ", list.Items)
	}
	p.each("", r.Notes)
	if len(r.Offers) > 0 {
		p.offers(r)
	}
	return p.flush()
}

func (p *page) searchFromHere(s *walk.Search) {
	p.verdicts(s.Result, func(result checker.PropertyResult) string {
		if c := result.Counterexample; c != nil {
			return fmt.Sprintf("%s from here: %s", count(len(c.Actions)-s.After, "step"), c.Violation.Summary)
		}
		if result.Example != nil {
			return "reached " + count(len(result.Example.Actions)-s.After, "step") + " from here"
		}
		if result.Verdict == checker.NotFound {
			return "no state from here, within the bounds, has it"
		}
		return strings.Replace(evidence(result), "within the bounds", "from here, within the bounds", 1)
	})
	p.blank()
	p.bounds(s.Bounds)
	if slices.ContainsFunc(s.Properties, racesSampled) {
		p.paragraph("Races: ", "hellos at any moment were only sampled. To search them, walk with --hellos any.")
	}
	p.paragraph("Search: ", "%s in %s, %s engine.", countStates(s.States), duration(s.Elapsed), s.Engine)
	p.line("Verdict from here: %s", s.Verdict)
}

// offers tells each enabled step as if it were the run's next.
func (p *page) offers(r *walk.Reply) {
	next := len(r.Run.Actions)
	trial := &network.Run{
		System: r.Run.System, Moments: r.Run.Moments, Actions: append(slices.Clip(r.Run.Actions), network.Action{}),
		Trace: &network.Trace{Steps: append(slices.Clip(r.Run.Trace.Steps), network.Step{})},
	}
	var rows [][]string
	for _, offer := range r.Offers {
		trial.Actions[next], trial.Trace.Steps[next] = offer.Action, offer.Step
		text := headline(trial, next)
		for _, choice := range offer.Step.Chose {
			text += "; chooses " + choice.String()
		}
		if offer.Err != nil {
			text += fmt.Sprintf(" (cannot be taken: %v)", offer.Err)
		}
		rows = append(rows, []string{strconv.Itoa(offer.Number), spellWords(offer.Words), text})
	}
	p.blank()
	p.table([]string{"no.", "step", "what happens"}, rows)
	if r.Unlisted > 0 {
		p.line(`And %d more: "list" shows all, and "list BRIDGE" or "list KIND" some.`, r.Unlisted)
	}
}

type walkJSON struct {
	resultJSON
	Steps     []stepJSON       `json:"steps"`
	Converged bool             `json:"converged"`
	Searches  []walkSearchJSON `json:"searches"`
}

type walkSearchJSON struct {
	After int `json:"after"`
	resultJSON
}

// StepJSON writes the end of a walk of "verify step" as one JSON object.
func StepJSON(w io.Writer, walked *walk.Walk) error {
	result, run, converged := walked.Result()
	result.Engine, result.States = "step", big.NewInt(int64(len(run.Moments)))
	out := walkJSON{newResultJSON(result), newStepsJSON(run), converged, []walkSearchJSON{}}
	if walked.Departure != nil {
		out.DepartsAt = walked.Departure.Step
	}
	for _, s := range walked.Searches {
		out.Searches = append(out.Searches, walkSearchJSON{s.After, newResultJSON(s.Result)})
	}
	return writeJSON(w, out)
}
