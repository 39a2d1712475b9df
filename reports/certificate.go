package reports

import (
	"io"

	"github.com/dustin/go-humanize"

	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/proofs/certificate"
)

// CertificateText writes the outcome of checking a certificate for a terminal.
func CertificateText(w io.Writer, r *certificate.Report) error {
	p := newPage(w)
	p.line("%s", title(r.Machine, r.Topology))
	p.blank()
	if r.Rejection != "" {
		p.paragraph("Reason: ", "%s.", r.Rejection)
		p.line("Certificate: rejected")
		return p.flush()
	}
	var rows [][]string
	for _, name := range r.Covered {
		note := ""
		if reason, vacuous := r.Vacuous[name]; vacuous {
			note = "vacuous: " + reason
		}
		rows = append(rows, []string{name, string(checker.Holds), note})
	}
	for _, name := range r.Uncovered {
		rows = append(rows, []string{name, "uncovered", whyUncovered(r.Kind)})
	}
	p.table([]string{"property", "verdict", "note"}, rows)
	p.blank()
	p.bounds(r.Bounds)
	if r.Kind != certificate.Ranks && !r.Scenario.HasExtraHellos() {
		p.paragraph("Races: ", "it does not cover a hello that fires while the network is changing.")
	}
	switch r.Kind {
	case certificate.Ranks:
		p.paragraph("Evidence: ", "ranks that fall at each hop, %s in all.", humanize.Comma(int64(r.Ranks)))
	case certificate.Links:
		p.paragraph("Evidence: ", "%s in %s of links that no step leaves.", many(r.Tuples, "tuple"), many(r.Sets, "set"))
	default:
		p.paragraph("Evidence: ", "%s in %s that no step leaves.", countStates(r.States), count(r.Sets, "set"))
	}
	p.line("Certificate: accepted")
	return p.flush()
}

func whyUncovered(kind certificate.Kind) string {
	if kind == certificate.Ranks {
		return "ranks cannot show it"
	}
	return "a set of states cannot show it"
}

// CertificateJSON writes the outcome of checking a certificate as one JSON object.
func CertificateJSON(w io.Writer, r *certificate.Report) error {
	out := struct {
		Schema     int              `json:"schema"`
		Verdict    string           `json:"verdict"`
		Reason     string           `json:"reason,omitempty"`
		Kind       certificate.Kind `json:"kind"`
		Protocol   string           `json:"protocol"`
		Options    model.Settings   `json:"options"`
		Topology   string           `json:"topology,omitempty"`
		Bounds     []string         `json:"bounds,omitempty"`
		States     string           `json:"states,omitempty"`
		Ranks      int              `json:"ranks,omitempty"`
		Tuples     int              `json:"tuples,omitempty"`
		Properties []propertyJSON   `json:"properties"`
		Uncovered  []string         `json:"uncovered"`
	}{
		Schema: schema, Verdict: "rejected", Reason: r.Rejection, Kind: r.Kind,
		Protocol: r.Protocol, Options: r.Machine.Settings, Topology: r.Topology.Name,
		Properties: []propertyJSON{}, Uncovered: append([]string{}, r.Uncovered...),
	}
	if r.Rejection == "" {
		out.Verdict, out.Bounds, out.Ranks, out.Tuples = "accepted", r.Bounds, r.Ranks, r.Tuples
		if r.Kind == certificate.Reachable {
			out.States = r.States.String()
		}
	}
	races := checker.RacesNone
	if r.Scenario.HasExtraHellos() {
		races = checker.RacesSearched
	}
	for _, name := range r.Covered {
		reason, vacuous := r.Vacuous[name]
		out.Properties = append(out.Properties, propertyJSON{Name: name, Verdict: checker.Holds, Vacuous: vacuous, Reason: reason, Races: races})
	}
	return writeJSON(w, out)
}
