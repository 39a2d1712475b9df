package reports

import (
	"cmp"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/loopfree/loopfree/proofs/theorems"
)

// TheoremsText writes the solver's verdicts as one table for a terminal.
func TheoremsText(w io.Writer, results []theorems.Result) error {
	p := newPage(w)
	var rows [][]string
	proved := 0
	for _, r := range results {
		if r.Verdict == theorems.Proved {
			proved++
		}
		rows = append(rows, []string{r.ID, string(r.Verdict), cmp.Or(r.Reason, r.Summary)})
	}
	p.table([]string{"theorem", "verdict", "detail"}, rows)
	p.blank()
	p.paragraph("", "z3 confirmed %d of %s. \"verify prove ID\" gives one's statement, and what it assumes.",
		proved, count(len(results), "theorem"))
	return p.flush()
}

// TheoremStories writes each theorem in full, with its assumptions and the solver's answers.
func TheoremStories(w io.Writer, results []theorems.Result) error {
	return writeSections(w, results, (*page).theorem)
}

func (p *page) theorem(r theorems.Result) {
	p.line("%s: %s", r.ID, r.Verdict)
	if r.Reason != "" {
		p.paragraph("Not proved: ", "%s.", r.Reason)
	}
	p.blank()
	p.paragraph("", "%s. %s", r.Summary, r.Statement)
	var answers []string
	for i, answer := range r.Answers {
		answers = append(answers, r.Queries[i].String()+" ("+answer+")")
	}
	p.bullets("Assumed:", r.Assumptions)
	p.bullets("Argued, and not checked by the solver:", r.Argued)
	p.bullets("Rests on:", r.Uses)
	p.bullets("Asked of the solver (a proof must be unsat, a witness or weakened twin sat):", answers)
	p.scope(r.Scope)
}

func (p *page) scope(s theorems.Scope) {
	if len(s.Protocols) == 0 {
		return
	}
	p.blank()
	var options []string
	for _, name := range slices.Sorted(maps.Keys(s.Required)) {
		options = append(options, name+"="+strings.Join(s.Required[name], " or "))
	}
	options = append(options, "any value of "+list(s.FreeOptions), "the defaults otherwise")
	p.paragraph("", "Covers %s, with %s:", list(s.Protocols), strings.Join(options, "; "))
	for _, property := range slices.Sorted(maps.Keys(s.Properties)) {
		p.paragraph("  - ", "%s, %s", property, s.Properties[property].Describe())
	}
}

type theoremJSON struct {
	ID          string           `json:"id"`
	Verdict     theorems.Verdict `json:"verdict"`
	Reason      string           `json:"reason,omitempty"`
	Claim       string           `json:"claim"`
	Statement   string           `json:"statement"`
	Assumptions []string         `json:"assumptions"`
	Argued      []string         `json:"argued"`
	Uses        []string         `json:"uses,omitempty"`
	Queries     []queryJSON      `json:"queries"`
}

type queryJSON struct {
	Kind     theorems.Kind `json:"kind"`
	Text     string        `json:"text"`
	Expected string        `json:"expected"`
	Answer   string        `json:"answer,omitempty"`
}

// TheoremsJSON writes the solver's verdicts as one JSON object, which lists them as claims.
func TheoremsJSON(w io.Writer, results []theorems.Result) error {
	out := make([]theoremJSON, len(results))
	for i, r := range results {
		out[i] = theoremJSON{
			ID: r.ID, Verdict: r.Verdict, Reason: r.Reason, Claim: r.Summary, Statement: r.Statement,
			Assumptions: r.Assumptions, Argued: r.Argued, Uses: r.Uses,
		}
		for _, q := range r.Queries {
			out[i].Queries = append(out[i].Queries, queryJSON{Kind: q.Kind, Text: q.Text, Expected: q.Expected()})
		}
		for j, answer := range r.Answers {
			out[i].Queries[j].Answer = answer
		}
	}
	return writeJSON(w, struct {
		Schema int           `json:"schema"`
		Claims []theoremJSON `json:"claims"`
	}{schema, out})
}
