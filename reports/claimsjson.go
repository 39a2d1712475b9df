package reports

import (
	"io"

	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/proofs"
)

type claimJSON struct {
	ID      string `json:"id"`
	Source  string `json:"source"`
	Kind    string `json:"kind"`
	Claim   string `json:"claim"`
	Reading string `json:"reading,omitempty"`
	outcomeJSON
	InheritedFrom string          `json:"inherited_from,omitempty"`
	Readings      []variationJSON `json:"readings,omitempty"`
	Repairs       []variationJSON `json:"repairs,omitempty"`
}

type variationJSON struct {
	Set model.Settings `json:"set"`
	outcomeJSON
}

type outcomeJSON struct {
	Verdict        proofs.Verdict    `json:"verdict"`
	Recorded       proofs.Verdict    `json:"recorded,omitempty"`
	Changed        bool              `json:"changed"`
	Evidence       string            `json:"evidence"`
	Searches       []searchJSON      `json:"searches"`
	Basis          string            `json:"basis,omitempty"`
	Measurements   []measurementJSON `json:"measurements,omitempty"`
	ProvedBy       []string          `json:"proved_by,omitempty"`
	Provisos       []string          `json:"provisos,omitempty"`
	Unproved       string            `json:"unproved,omitempty"`
	Counterexample *refutationJSON   `json:"counterexample,omitempty"`
}

type searchJSON struct {
	Command  string   `json:"command"`
	Verdict  string   `json:"verdict"`
	Bounds   []string `json:"bounds"`
	Networks int      `json:"networks"`
	States   string   `json:"states"`
	Seconds  float64  `json:"seconds"`
}

type refutationJSON struct {
	Property string `json:"property"`
	*foundOnJSON
	*counterexampleJSON
}

// ClaimsJSON writes settled claims as one JSON object.
func ClaimsJSON(w io.Writer, claims []proofs.Settled) error {
	out := make([]claimJSON, len(claims))
	for i, s := range claims {
		out[i] = claimJSON{
			ID: s.Claim.ID, Source: s.Claim.Source, Kind: s.Claim.Kind, Claim: s.Claim.Text, Reading: s.Claim.Reading,
			outcomeJSON: newOutcomeJSON(s.Outcome), Readings: newVariationsJSON(s.Readings), Repairs: newVariationsJSON(s.Repairs),
		}
		if s.Inherited {
			out[i].InheritedFrom = s.Claim.Baseline
		}
	}
	return writeJSON(w, struct {
		Schema int         `json:"schema"`
		Claims []claimJSON `json:"claims"`
	}{schema, out})
}

func newVariationsJSON(variations []proofs.Variation) (out []variationJSON) {
	for _, v := range variations {
		out = append(out, variationJSON{v.Variant.Set, newOutcomeJSON(v.Outcome)})
	}
	return out
}

func newOutcomeJSON(o proofs.Outcome) outcomeJSON {
	out := outcomeJSON{Verdict: o.Verdict, Recorded: o.Recorded, Changed: o.Changed(), Evidence: outcomeEvidence(o), Unproved: o.Unproved}
	if o.Verdict == proofs.Proved {
		out.ProvedBy, out.Provisos = theoremIDs(o), o.Provisos
	}
	out.Basis, out.Searches = basis(o.Measurements...), []searchJSON{}
	for _, m := range o.Measurements {
		out.Measurements = append(out.Measurements, newMeasurementJSON(m))
	}
	for _, s := range o.Searches {
		out.Searches = append(out.Searches,
			searchJSON{searchCommand(s.Job, s.Family), string(s.Verdict), s.Bounds, s.Networks, s.States.String(), s.Elapsed.Seconds()})
	}
	if refutation := o.Refutation(); refutation != nil {
		c := refutation.FirstCounterexample()
		out.Counterexample = &refutationJSON{c.Trace.Property, newFoundOnJSON(c), newCounterexampleJSON(c)}
	}
	return out
}
