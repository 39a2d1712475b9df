package reports

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/loopfree/loopfree/checker/measure/convergence"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/proofs"
)

// basis says how a verdict was reached if that was by measurement, so that it never reads as a search's.
func basis(measurements ...proofs.Measurement) string {
	switch {
	case len(measurements) == 0:
		return ""
	case slices.ContainsFunc(measurements, func(m proofs.Measurement) bool { return m.Timed }):
		return notProved
	}
	return "measured"
}

// measuredEvidence gives the figure that is out of bounds, or else the one that comes closest to its bound.
func measuredEvidence(o proofs.Outcome) string {
	text := basis(o.Measurements...) + ": "
	switch o.Verdict {
	case proofs.Unknown:
		return text + o.Reason
	case proofs.Refuted:
		return text + finding(o.Measurements[len(o.Measurements)-1])
	}
	closest := slices.MinFunc(o.Measurements, func(a, b proofs.Measurement) int { return cmp.Compare(headroom(a), headroom(b)) })
	if len(o.Measurements) == 1 {
		return text + finding(closest)
	}
	return fmt.Sprintf("%s%s; the closest of %d checks", text, finding(closest), len(o.Measurements))
}

// headroom is how far a figure is from its nearest bound, as a share of both.
func headroom(m proofs.Measurement) float64 {
	room := 1.0
	for _, bound := range []*float64{m.Check.Measure.AtLeast, m.Check.Measure.AtMost} {
		if bound != nil {
			room = min(room, 1-min(*bound, m.Figure)/max(*bound, m.Figure))
		}
	}
	return room
}

// finding names a figure, and gives its value, its networks and its bounds.
func finding(m proofs.Measurement) string {
	bounds := m.Check.Measure
	name := bounds.Take + " " + bounds.Figure
	if bounds.Take == "spread" {
		name = "spread of " + bounds.Figure + " over roots"
	}
	if bounds.Per != "" {
		name += " relative to " + bounds.Per
	}
	if bounds.Failure != "" {
		name += " after a " + bounds.Failure + " fails"
	}
	value, networks := measuredValue(m, m.Figure), m.Check.Topology
	if m.Margin > 0 {
		value += fmt.Sprintf(" ± %.2g", m.Margin)
	}
	if len(m.Samples) > 1 {
		networks = fmt.Sprintf("%d networks of %s", len(m.Samples), networks)
	}
	var allowed []string
	if bounds.AtLeast != nil {
		allowed = append(allowed, "at least "+measuredValue(m, *bounds.AtLeast))
	}
	if bounds.AtMost != nil {
		allowed = append(allowed, "at most "+measuredValue(m, *bounds.AtMost))
	}
	return fmt.Sprintf("%s is %s on %s (claimed: %s)", name, value, networks, list(allowed))
}

func measuredValue(m proofs.Measurement, x float64) string {
	text := cmp.Or(endlessWord(x), fmt.Sprintf("%.4g", x))
	if endlessWord(x) == "" && convergence.Figure(m.Check.Measure.Figure).IsTime() && m.Check.Measure.Per == "" {
		return text + " s"
	}
	return text
}

// leastFavourable returns the network that does a claim most harm.
func leastFavourable(m proofs.Measurement) proofs.NetworkFigure {
	byFigure := func(a, b proofs.NetworkFigure) int { return cmp.Compare(a.Figure, b.Figure) }
	if bounds := m.Check.Measure; bounds.AtMost == nil || bounds.AtLeast != nil && m.Figure < *bounds.AtLeast {
		return slices.MinFunc(m.Samples, byFigure)
	}
	return slices.MaxFunc(m.Samples, byFigure)
}

// measuredDetail tells one measurement in full, and returns the command that repeats it on one network.
// Both are empty if it was not finished.
func measuredDetail(m proofs.Measurement) (text, command string) {
	if len(m.Samples) < max(1, m.Check.Measure.Networks) {
		return "", ""
	}
	shown := leastFavourable(m)
	text = strings.Join(append([]string{m.Check.Protocol}, assignments(m.Check.Set)...), " ") + ": " + finding(m) + "."
	if shown.Failure != "" {
		text += " The worst failure is " + shown.Failure + "."
	}
	if timing, err := m.Check.Measure.Timing(); m.Timed && err == nil {
		text += " With " + list(system.TimingOptions.Bounds(timing)) + "."
	}
	if n := len(m.Samples); n > 1 {
		text += fmt.Sprintf(" The seeds are %d to %d. The least favourable gives %s.", m.Samples[0].Seed, m.Samples[n-1].Seed, measuredValue(m, shown.Figure))
	}
	return text, spellCommand(shown.Args)
}

func (p *page) measurements(o proofs.Outcome) {
	if o.Reason != "" {
		p.paragraph("Undecided: ", "%s.", o.Reason)
	}
	p.line("This verdict is %s. No search was made.", basis(o.Measurements...))
	for _, m := range o.Measurements {
		if text, command := measuredDetail(m); text != "" {
			p.paragraph("  - ", "%s", text)
			p.line("    %s", command)
		}
	}
}

type measurementJSON struct {
	Basis    string         `json:"basis"`
	Verdict  proofs.Verdict `json:"verdict"`
	Protocol string         `json:"protocol"`
	Topology string         `json:"topology"`
	Networks int            `json:"networks"`
	Figure   string         `json:"figure"`
	Take     string         `json:"take"`
	Per      string         `json:"per,omitempty"`
	Failure  string         `json:"failure,omitempty"`
	Value    *timed         `json:"value,omitempty"`
	Margin   quantity       `json:"margin"`
	AtLeast  *float64       `json:"at_least,omitempty"`
	AtMost   *float64       `json:"at_most,omitempty"`
	Evidence string         `json:"evidence,omitempty"`
	Command  string         `json:"command,omitempty"`
}

func newMeasurementJSON(m proofs.Measurement) measurementJSON {
	b := m.Check.Measure
	out := measurementJSON{
		Basis: basis(m), Verdict: m.Verdict, Protocol: m.Check.Protocol, Topology: m.Check.Topology, Networks: len(m.Samples),
		Figure: b.Figure, Take: b.Take, Per: b.Per, Failure: b.Failure, Margin: quantity(m.Margin), AtLeast: b.AtLeast, AtMost: b.AtMost,
	}
	out.Evidence, out.Command = measuredDetail(m)
	if out.Command != "" {
		out.Value = new(timed(m.Figure))
	}
	return out
}
