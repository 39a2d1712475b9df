package reports

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/corpus"
	"github.com/loopfree/loopfree/proofs"
	"github.com/loopfree/loopfree/reports/internal/words"
)

// ClaimsText writes settled claims as one table for a terminal.
func ClaimsText(w io.Writer, claims []proofs.Settled) error {
	p := newPage(w)
	var rows [][]string
	tally, measured := map[proofs.Verdict]int{}, map[proofs.Verdict]int{}
	for _, s := range claims {
		tally[s.Verdict]++
		if s.Measurements != nil {
			measured[s.Verdict]++
		}
		rows = append(rows, []string{s.Claim.ID, claimSource(s.Claim), verdictCell(s.Outcome), claimEvidence(s)})
	}
	p.foldedTable([]string{"claim", "source", "verdict", "evidence"}, []int{0, 11, 11}, rows)
	p.blank()
	p.paragraph("", "%s: %d proved, %d hold within their bounds, %d refuted, %d unknown. \"verify claims ID\" tells one's story.",
		count(len(claims), "claim"), tally[proofs.Proved], tally[proofs.Holds], tally[proofs.Refuted], tally[proofs.Unknown])
	if len(measured) > 0 {
		p.paragraph("", "Only measured or simulated: %d of those that hold, and %d of those refuted.", measured[proofs.Holds], measured[proofs.Refuted])
	}
	p.unproved(claims...)
	for _, s := range claims {
		p.changes(s)
	}
	return p.flush()
}

// ClaimStories writes each settled claim in full, with its counterexample or its bounds.
func ClaimStories(w io.Writer, claims []proofs.Settled) error {
	return writeSections(w, claims, (*page).claim)
}

// variation is another reading of a claim, or a repair.
type variation struct {
	proofs.Variation
	kind, settings string
}

func variations(s proofs.Settled) (all []variation) {
	for i, v := range slices.Concat(s.Readings, s.Repairs) {
		kind := "Another reading"
		if i >= len(s.Readings) {
			kind = "Repair"
		}
		all = append(all, variation{v, kind, strings.Join(assignments(v.Variant.Set), " ")})
	}
	return all
}

// claimSource never passes an implied claim or a question off as the authors' own.
func claimSource(c corpus.Claim) string {
	switch c.Kind {
	case "implied":
		return "implied by " + c.Source
	case "question":
		return "our question"
	}
	return c.Source
}

func verdictCell(o proofs.Outcome) string {
	if how, _, _ := strings.Cut(basis(o.Measurements...), ","); how != "" && o.Verdict != proofs.Unknown {
		return string(o.Verdict) + " as " + how
	}
	if o.Verdict != proofs.Holds {
		return string(o.Verdict)
	}
	most := 0
	for _, search := range o.Searches {
		most = max(most, search.Family.MaxBridges)
	}
	if most == 0 {
		named := map[string]bool{}
		for _, search := range o.Searches {
			named[search.Job.Topology.Name] = true
		}
		return "holds on " + count(len(named), "network")
	}
	return "holds up to " + count(most, "bridge")
}

func claimEvidence(s proofs.Settled) string {
	text := outcomeEvidence(s.Outcome) + inheritance(s)
	for _, v := range variations(s) {
		if v.Bounded() != s.Bounded() {
			text += fmt.Sprintf("; %s with %s", v.Verdict, v.settings)
		}
	}
	return text
}

func inheritance(s proofs.Settled) string {
	if !s.Inherited {
		return ""
	}
	return "; inherited from " + s.Claim.Baseline
}

func theoremIDs(o proofs.Outcome) (ids []string) {
	for _, r := range o.Theorems {
		ids = append(ids, r.ID)
	}
	return ids
}

func outcomeEvidence(o proofs.Outcome) string {
	if o.Measurements != nil {
		return measuredEvidence(o)
	}
	switch o.Verdict {
	case proofs.Refuted:
		c := o.Refutation().FirstCounterexample()
		return fmt.Sprintf("%s fails on %s %s", c.Trace.Property, c.Trace.Topology.Name, when(c))
	case proofs.Unknown:
		return o.Reason
	case proofs.Proved:
		return strings.Join(slices.Concat([]string{"any network, under the assumptions of " + list(theoremIDs(o))}, o.Provisos), "; ")
	}
	var searched []string
	for _, search := range o.Searches {
		searched = append(searched, mainBounds(search))
	}
	return strings.Join(words.Distinct(searched), "; ")
}

// mainBounds gives the bounds that differ most from claim to claim.
func mainBounds(search *checker.SweepResult) string {
	f, s := search.Family, search.Job.Scenario
	parts := []string{fmt.Sprintf("≤%d bridges", f.MaxBridges)}
	if f.MaxBridges == 0 {
		parts[0] = search.Job.Topology.Name
	}
	add := func(wanted bool, format string, args ...any) {
		if wanted {
			parts = append(parts, fmt.Sprintf(format, args...))
		}
	}
	add(f.MaxLinks > 0, "≤%d links", f.MaxLinks)
	add(len(f.Costs) > 0, "unequal costs")
	add(s.Cold, "cold start")
	for _, failure := range s.FailureBounds() {
		add(true, "%s", strings.TrimPrefix(failure, "up to "))
	}
	add(s.Hellos > 0, "%s", count(s.Hellos, "extra hello"))
	add(search.Searched().AnyHellos, "any hellos")
	add(slices.ContainsFunc(search.Properties, racesSampled), "races sampled")
	return strings.Join(parts, ", ")
}

func (p *page) claim(s proofs.Settled) {
	p.line("%s: %s", s.Claim.ID, verdictCell(s.Outcome))
	p.blank()
	for _, field := range [][2]string{{"Claim:   ", s.Claim.Text}, {"Source:  ", claimSource(s.Claim)}, {"Reading: ", s.Claim.Reading}} {
		if field[1] != "" {
			p.paragraph(field[0], "%s", field[1])
		}
	}
	p.blank()
	switch refutation := s.Refutation(); {
	case refutation != nil:
		p.smallest(refutation.FirstCounterexample())
	case s.Measurements != nil:
		p.measurements(s.Outcome)
	default:
		p.searches(s.Outcome)
		p.theorems(s)
	}
	if s.Inherited {
		p.blank()
		p.paragraph("", "The violation is inherited: plain %s fails on the same network in the same scenario.", s.Claim.Baseline)
	}
	if why := explanation(s.Outcome, s.Claim.Why); why != nil {
		p.blank()
		p.each("", why)
	}
	for _, v := range variations(s) {
		p.blank()
		p.paragraph("", "%s, %s: %s (%s).", v.kind, v.settings, verdictCell(v.Outcome), outcomeEvidence(v.Outcome))
		p.each("  ", explanation(v.Outcome, v.Variant.Why))
	}
	p.changes(s)
}

// explanation returns the recorded explanation, if there is one and it was written for this verdict.
func explanation(o proofs.Outcome, why string) []string {
	if why == "" || cmp.Or(o.Recorded, o.Bounded()) != o.Bounded() {
		return nil
	}
	return []string{why}
}

// theorems gives what a claim's proof rests on, or why it has none.
func (p *page) theorems(s proofs.Settled) {
	if s.Verdict != proofs.Proved {
		p.unproved(s)
		return
	}
	for _, r := range s.Theorems {
		p.bullets("On every network, by theorem "+r.ID+", which assumes:", r.Assumptions)
		p.line("    verify prove %s", r.ID)
	}
	p.bullets("It is proved:", s.Provisos)
}

// unproved gives each reason once, since a missing solver is the same for all the claims.
func (p *page) unproved(claims ...proofs.Settled) {
	var reasons []string
	for _, s := range claims {
		reasons = append(reasons, s.Unproved)
	}
	for _, reason := range words.Distinct(reasons) {
		p.paragraph("Not proved: ", "%s.", reason)
	}
}

func (p *page) searches(o proofs.Outcome) {
	if o.Reason != "" {
		p.paragraph("Undecided: ", "%s.", o.Reason)
	}
	p.line("Searched:")
	for _, search := range o.Searches {
		bounds := search.Bounds
		if search.Family.MaxBridges == 0 {
			bounds = slices.Concat([]string{search.Job.Topology.Name}, bounds)
		}
		p.paragraph("  - ", "%s for %s: %s (%s, %s)", protocolTitle(search.Job.Machine), list(search.Job.Properties.Names()),
			strings.Join(bounds, "; "), count(search.Networks, "network"), countStates(search.States))
		p.line("    %s", searchCommand(search.Job, search.Family))
	}
}

func (p *page) changes(s proofs.Settled) {
	note := func(what string, o proofs.Outcome) {
		if o.Changed() {
			p.paragraph("CHANGED: ", "%s was recorded as %q and is now %q.", what, o.Recorded, o.Verdict)
		}
	}
	note(s.Claim.ID, s.Outcome)
	for _, v := range variations(s) {
		note(s.Claim.ID+" with "+v.settings, v.Outcome)
	}
}
