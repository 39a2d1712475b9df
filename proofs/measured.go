package proofs

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/corpus"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/model"
)

// Measurement is what came of a check that bounds a figure. It shows nothing of other networks or schedules.
type Measurement struct {
	// Check has the options that were in force, and its Take filled in.
	Check corpus.Check
	// Timed says that the figure comes from simulated failures, and not from converged tables.
	Timed   bool
	Verdict Verdict
	// Reason says why the verdict is unknown. Fault is set if that is a bug in the protocol's code.
	Reason string
	Fault  error
	// Figure is the mean over the networks, or for the worst case the highest. It is NaN if there is none.
	// Margin is half the width of a mean's 95% confidence interval.
	Figure, Margin float64
	// Samples has an entry for each network that was measured.
	Samples []NetworkFigure
}

// NetworkFigure is a check's figure on one network.
type NetworkFigure struct {
	Seed   uint64
	Figure float64
	// Failure names the worst case of a timed run.
	Failure string
	// Args are the arguments of verify that measure it again.
	Args []string
	// doubt says why the figure may not be held for or against a claim.
	doubt string
}

// decideMeasured takes a claim's measurements in order, up to the first that is out of bounds.
func (s *settler) decideMeasured(ctx context.Context, claim corpus.Claim, variant corpus.Variant) (Outcome, error) {
	outcome := Outcome{Verdict: Holds, Recorded: Verdict(variant.Recorded)}
	for _, check := range claim.Checks {
		if check.Thorough && !s.Thorough {
			continue
		}
		m, err := s.measure(ctx, claim.ID, withOptions(check, variant.Set))
		if err == nil && m.Verdict == Refuted && claim.Kind == "stated" && len(variant.Set) == 0 {
			err = s.holdToPublished(ctx, claim.ID, &m)
		}
		if err != nil {
			return outcome, err
		}
		outcome.Measurements = append(outcome.Measurements, m)
		switch m.Verdict {
		case Refuted:
			outcome.Verdict, outcome.Reason = Refuted, ""
			return outcome, nil
		case Unknown:
			outcome.Verdict, outcome.Reason = Unknown, cmp.Or(outcome.Reason, m.Reason)
		}
	}
	return outcome, nil
}

// holdToPublished takes a refutation back unless it stands without the options of our invention.
func (s *settler) holdToPublished(ctx context.Context, id string, m *Measurement) error {
	i := slices.IndexFunc(s.Protocols, func(d model.Definition) bool { return d.Name == m.Check.Protocol })
	if i < 0 { // A baseline has no options.
		return nil
	}
	published := model.Settings{}
	for _, option := range s.Protocols[i].Options {
		value, set := m.Check.Set[option.Name]
		// What we add by default acts only while a network changes, and leaves converged tables alone.
		if !set && m.Timed {
			value = option.DefaultValue()
		}
		if option.PublishedValue(value) != value {
			published[option.Name] = option.PublishedValue(value)
		}
	}
	for key, value := range m.Check.Set {
		if option, bridge, _ := s.Protocols[i].OptionOf(key); bridge != "" && option.PublishedValue(value) != value {
			published[key] = option.PublishedValue(value)
		}
	}
	if len(published) == 0 {
		return nil
	}
	again, err := s.measure(ctx, id, withOptions(m.Check, published))
	if again.Verdict != Refuted {
		m.Verdict, m.Fault = Unknown, again.Fault
		m.Reason = cmp.Or(again.Reason, fmt.Sprintf("the figure on %s needs our choice of %s, which the authors did not describe",
			m.Check.Topology, strings.Join(slices.Sorted(maps.Keys(published)), " and ")))
	}
	return err
}

// inheritedFigure reports whether the baseline protocol is out of bounds too, in the check that refuted a claim.
func (s *settler) inheritedFigure(ctx context.Context, claim corpus.Claim, refuted Outcome) (bool, error) {
	check := refuted.Measurements[len(refuted.Measurements)-1].Check
	check.Protocol, check.Set = claim.Baseline, nil
	m, err := s.measure(ctx, claim.ID, check)
	return m.Verdict == Refuted, err
}

// measure takes a check's figure on each of its networks. Only a mistake in the check is an error.
func (s *settler) measure(ctx context.Context, id string, check corpus.Check) (Measurement, error) {
	g, err := s.gauge(check)
	if err != nil {
		return Measurement{}, err
	}
	m := Measurement{Check: g.Check, Timed: g.timed, Verdict: Unknown, Figure: math.NaN()}
	for i := range max(1, check.Measure.Networks) {
		sample, err := g.sample(ctx, s.Options.Seed+uint64(i))
		_, faulty := errors.AsType[*system.Fault](err)
		switch {
		case faulty:
			m.Reason, m.Fault = err.Error(), err
			return m, nil
		case errors.Is(err, context.Canceled), errors.Is(err, context.DeadlineExceeded):
			m.Reason = "stopped before " + check.Topology + " was measured"
			return m, nil
		case errors.Is(err, system.ErrNoConvergence):
			m.Reason = err.Error()
			return m, nil
		case err != nil:
			return m, err
		}
		m.Samples = append(m.Samples, sample)
		if s.Report != nil {
			s.Report(id, checker.SweepProgress{Bridges: len(g.network.Bridges), Links: len(g.network.Links)})
		}
	}
	m.judge()
	return m, nil
}

// judge gives a verdict only if the whole confidence interval is on one side of the bounds.
func (m *Measurement) judge() {
	var figures []float64
	for _, sample := range m.Samples {
		figures = append(figures, sample.Figure)
		m.Reason = cmp.Or(m.Reason, sample.doubt)
	}
	bounds := m.Check.Measure
	m.Figure = slices.Max(figures)
	if n := float64(len(figures)); n > 1 && bounds.Take != takeWorst && !math.IsInf(m.Figure, 0) {
		mean, deviation := stat.MeanStdDev(figures, nil)
		m.Figure, m.Margin = mean, distuv.StudentsT{Sigma: 1, Nu: n - 1}.Quantile(0.975)*stat.StdErr(deviation, n)
	}
	// Figures that are equal in theory may differ in their last bits.
	const rounding = 1e-9
	least := *cmp.Or(bounds.AtLeast, new(math.Inf(-1))) - rounding
	most := *cmp.Or(bounds.AtMost, new(math.Inf(1))) + rounding
	switch low, high := m.Figure-m.Margin, m.Figure+m.Margin; {
	case m.Reason != "":
	case math.IsNaN(m.Figure):
		m.Reason = fmt.Sprintf("%s has no figure for %s", m.Check.Topology, bounds.Figure)
	case low >= least && high <= most:
		m.Verdict = Holds
	case high < least || low > most:
		m.Verdict = Refuted
	default:
		m.Reason = fmt.Sprintf("%d networks of %s are too few to tell on which side of the bound the mean lies", len(figures), m.Check.Topology)
	}
}
