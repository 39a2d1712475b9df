package reports

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/loopfree/loopfree/corpus"
	"github.com/loopfree/loopfree/proofs"
	"github.com/loopfree/loopfree/reports/internal/webpage"
	"github.com/loopfree/loopfree/reports/internal/words"
)

// ClaimsHTML writes settled claims as a web page: a table of verdicts that opens each counterexample.
func ClaimsHTML(w io.Writer, claims []proofs.Settled) error {
	page := &webpage.Page{Title: count(len(claims), "claim") + " about bridging protocols", Closed: len(claims) > 1}
	list := webpage.List{Subject: "Claim", Filtered: len(claims) > 1}
	for _, s := range claims {
		row := outcomeRow(page, s.Claim, s.Claim.ID, s.Outcome, s.Claim.Why)
		row.Statement = claimStatement(s.Claim)
		row.Evidence += inheritance(s)
		if s.Claim.Reading != "" {
			row.Details = slices.Insert(row.Details, 0, "Reading: "+s.Claim.Reading)
		}
		list.Rows = append(list.Rows, row)
		for _, v := range variations(s) {
			row := outcomeRow(page, s.Claim, s.Claim.ID+" with "+v.settings, v.Outcome, v.Variant.Why)
			row.Name, row.Minor = strings.ToLower(v.kind)+": "+v.settings, true
			list.Rows = append(list.Rows, row)
		}
	}
	page.Lists = []webpage.List{list}
	page.Notes = []string{"A claim holds only within the bounds that were searched, unless it is proved."}
	if slices.ContainsFunc(claims, func(s proofs.Settled) bool { return s.Measurements != nil }) {
		page.Notes = append(page.Notes, "A verdict that is measured or simulated rests on no search, and says nothing of other networks or schedules.")
	}
	return page.Write(w)
}

func claimStatement(c corpus.Claim) string { return fmt.Sprintf("%s (%s)", c.Text, claimSource(c)) }

// outcomeRow returns an outcome's row, and adds its counterexample to the page. The name is their anchor.
func outcomeRow(page *webpage.Page, claim corpus.Claim, name string, o proofs.Outcome, why string) webpage.Row {
	row := webpage.Row{
		Anchor: page.Anchor(name), Name: name, Verdict: verdictCell(o), Kind: string(o.Verdict), Evidence: outcomeEvidence(o), Details: explanation(o, why),
	}
	for _, check := range claim.Checks {
		row.Protocols = words.Distinct(append(row.Protocols, check.Protocol))
	}
	if o.Changed() {
		row.Evidence += fmt.Sprintf(". CHANGED: it was recorded as %q", o.Recorded)
	}
	if refutation := o.Refutation(); refutation != nil {
		run := runOnPage(refutation.FirstCounterexample())
		run.Heading, run.Notes = name+": "+run.Heading, slices.Concat([]string{"The claim: " + claimStatement(claim)}, row.Details, run.Notes)
		page.Add(row.Anchor, run)
		row.Opens, row.Details = true, nil
		return row
	}
	for _, r := range o.Theorems {
		row.Details = append(row.Details, fmt.Sprintf("Theorem %s (%s): %s Assumed: %s Argued: %s",
			r.ID, r.Verdict, r.Statement, strings.Join(r.Assumptions, " "), strings.Join(r.Argued, " ")))
	}
	for _, m := range o.Measurements {
		if text, command := measuredDetail(m); text != "" {
			row.Details = append(row.Details, text+" Command: "+command)
		}
	}
	for _, search := range o.Searches {
		row.Details = append(row.Details, fmt.Sprintf("Searched %s: %s. Command: %s",
			count(search.Networks, "network"), strings.Join(search.Bounds, "; "), searchCommand(search.Job, search.Family)))
	}
	return row
}
