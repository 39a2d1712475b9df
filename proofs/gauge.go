package proofs

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/loopfree/loopfree/checker/measure"
	"github.com/loopfree/loopfree/checker/measure/convergence"
	"github.com/loopfree/loopfree/corpus"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/topology"
)

// The values of a measure's take.
const takeMean, takeSpread, takeWorst, takeMedian = "mean", "spread", "worst", "median"

// tableFigures are those of converged tables.
var tableFigures = map[string]func(measure.Result) measure.Spread{
	"path-length":      func(r measure.Result) measure.Spread { return r.PathLength },
	"throughput":       func(r measure.Result) measure.Spread { return r.Throughput },
	"prohibited-turns": func(r measure.Result) measure.Spread { return r.ProhibitedTurns },
}

// gauge takes a check's figure on one network at a time.
type gauge struct {
	corpus.Check
	s       *settler
	network *topology.Topology
	timed   bool
	timing  convergence.Timing
	// protocols holds the check's own, and then any that it is divided by.
	protocols []measure.Protocol
}

// gauge finds what a measured check names, and refuses the keys that would have no effect.
func (s *settler) gauge(check corpus.Check) (g *gauge, err error) {
	if check.Measure == nil {
		return nil, errors.New("a claim's checks must all be searches, or all be measured")
	}
	m := *check.Measure
	check.Measure = &m
	g = &gauge{Check: check, s: s, timed: slices.Contains(convergence.Figures(), convergence.Figure(m.Figure))}
	takes := []string{takeMean, takeSpread}
	if g.timed {
		takes = []string{takeWorst, takeMedian}
	}
	m.Take = cmp.Or(m.Take, takes[0])
	switch {
	case !g.timed && tableFigures[m.Figure] == nil:
		names := slices.Sorted(maps.Keys(tableFigures))
		for _, f := range convergence.Figures() {
			names = append(names, string(f))
		}
		return nil, model.UnknownName("figure", m.Figure, names)
	case !slices.Contains(takes, m.Take):
		return nil, model.UnknownName("take for "+m.Figure, m.Take, takes)
	case g.timed && (m.Roots > 0 || m.WellConnected || m.AsPublished):
		return nil, fmt.Errorf("%s is timed under the elected root, so it takes none of roots, well-connected and as-published", m.Figure)
	case !g.timed && (m.Failure != "" || len(m.Flags) > 0):
		return nil, fmt.Errorf("%s is not timed, so it takes neither failure nor the keys of a timed run", m.Figure)
	case m.Take == takeSpread && m.Roots > 0:
		return nil, errors.New("a spread needs every root, since a few would understate it")
	}
	if g.timing, err = m.Timing(); err != nil {
		return nil, err
	}
	if g.network, err = s.network(check.Topology); err != nil {
		return nil, err
	}
	return g, g.findProtocols()
}

func (g *gauge) findProtocols() error {
	g.protocols = []measure.Protocol{{Name: g.Protocol}}
	if g.Measure.Per != "" {
		per, err := measure.ParseProtocols(g.Measure.Per)
		if err != nil || len(per) > 1 {
			return cmp.Or(err, errors.New("per takes one protocol"))
		}
		g.protocols = append(g.protocols, per[0])
	}
	return measure.SetAll(g.protocols, g.Set, g.s.Protocols)
}

// validateMeasured finds a check's mistakes without measuring.
func (s *settler) validateMeasured(check corpus.Check) error {
	g, err := s.gauge(check)
	if err != nil {
		return err
	}
	if g.Measure.Networks > 1 && !g.isRandom() {
		return fmt.Errorf("networks needs a random generator, and %s is always the same", check.Topology)
	}
	// A job looks at its names before it looks at its context.
	ended, cancel := context.WithCancel(context.Background())
	cancel()
	if _, err := g.sample(ended, 1); !errors.Is(err, context.Canceled) {
		return err
	}
	return nil
}

func (g *gauge) isRandom() bool {
	return slices.ContainsFunc([]uint64{2, 3, 4}, func(seed uint64) bool {
		t, err := g.draw(seed)
		return err == nil && !t.SameWiring(g.network)
	})
}

func (g *gauge) draw(seed uint64) (*topology.Topology, error) {
	if _, named := corpus.FindTopology(g.Topology); named {
		return g.network, nil
	}
	return topology.Load(g.Topology, nil, seed)
}

// sample returns the figure on the network that a seed gives.
func (g *gauge) sample(ctx context.Context, seed uint64) (NetworkFigure, error) {
	t, err := g.draw(seed)
	if err != nil {
		return NetworkFigure{}, err
	}
	take := g.ofTables
	if g.timed {
		take = g.ofRuns
	}
	var figures []NetworkFigure
	for _, p := range g.protocols {
		x, err := take(ctx, t, p, seed)
		// The second protocol may have a mistake too.
		if err != nil && !errors.Is(err, ctx.Err()) {
			return x, err
		}
		figures = append(figures, x)
	}
	x := figures[0]
	x.Seed, x.Args = seed, g.args(seed, g.protocols...)
	for _, per := range figures[1:] {
		x.Figure, x.doubt = x.Figure/per.Figure, cmp.Or(x.doubt, per.doubt)
	}
	return x, ctx.Err()
}

func (g *gauge) args(seed uint64, protocols ...measure.Protocol) []string {
	args := []string{"measure", g.Topology}
	if g.timed {
		args = slices.Concat(args, []string{"--convergence"}, system.TimingOptions.Args(g.timing, convergence.DefaultTiming()))
	}
	own := model.Settings{} // Within --protocol, a colon parts the options.
	for _, p := range protocols {
		p.Settings = maps.Clone(p.Settings)
		for key, value := range p.Settings {
			if strings.Contains(key, ":") {
				own[key] = value
				delete(p.Settings, key)
			}
		}
		args = append(args, "--protocol", p.String())
	}
	for _, key := range slices.Sorted(maps.Keys(own)) {
		args = append(args, "--set", key+"="+own[key])
	}
	if g.Measure.WellConnected {
		args = append(args, "--well-connected")
	}
	if g.Measure.AsPublished {
		args = append(args, "--as-published")
	}
	if g.Measure.Roots > 0 {
		args = append(args, "--roots", strconv.Itoa(g.Measure.Roots))
	}
	return append(args, "--seed", strconv.FormatUint(seed, 10))
}

// once does some work unless an earlier check has.
func once[R any](s *settler, args []string, work func() (R, error)) (R, error) {
	key := strings.Join(args, "\n")
	if result, done := s.measured[key]; done {
		return result.(R), nil
	}
	result, err := work()
	if err == nil {
		s.measured[key] = result
	}
	return result, err
}

func (g *gauge) ofTables(ctx context.Context, t *topology.Topology, p measure.Protocol, seed uint64) (x NetworkFigure, err error) {
	job := measure.Job{
		Topology: t, Catalogue: g.s.Protocols, Protocols: []measure.Protocol{p}, MaxRoots: g.Measure.Roots,
		TiesByID: g.Measure.AsPublished, ByDirection: g.Measure.AsPublished, Seed: seed, Workers: g.s.Options.Workers,
	}
	if g.Measure.WellConnected {
		job.Roots = measure.WellConnectedRoots
	}
	report, err := once(g.s, g.args(seed, p), func() (*measure.Report, error) { return measure.Run(ctx, job) })
	if err != nil {
		return x, err
	}
	result := report.Results[0]
	switch over := tableFigures[g.Measure.Figure](result); {
	case over.Count == 0:
		x.Figure = math.NaN()
	case g.Measure.Take == takeMean:
		x.Figure = over.Mean
	case over.Max > over.Min:
		x.Figure = max(over.Max-over.Mean, over.Mean-over.Min) / over.Mean
	}
	x.doubt = g.outgrows(result.Limit)
	if result.Lost != nil {
		x.doubt = cmp.Or(x.doubt, fmt.Sprintf("%s does not deliver every flow on %s, which flatters its figures", p, g.Topology))
	}
	return x, nil
}

func (g *gauge) ofRuns(ctx context.Context, t *topology.Topology, p measure.Protocol, seed uint64) (x NetworkFigure, err error) {
	job := convergence.Job{
		Topology: t, Catalogue: g.s.Protocols, Protocols: []measure.Protocol{p}, Timing: g.timing,
		Seed: seed, Workers: g.s.Options.Workers,
	}
	report, err := once(g.s, g.args(seed, p), func() (*convergence.Report, error) { return convergence.Run(ctx, job) })
	if err != nil {
		return x, err
	}
	result, f := report.Results[0], convergence.Figure(g.Measure.Figure)
	runs := map[string]convergence.Outcomes{
		"link": result.Links, "bridge": result.Bridges, "": slices.Concat(result.Links, result.Bridges),
	}[g.Measure.Failure]
	x.Figure = runs.Median(f)
	if len(runs) == 0 {
		return x, nil
	}
	if worst := runs.Worst(f); g.Measure.Take == takeWorst {
		x.Figure, x.Failure, x.doubt = worst.Figures[f], worst.Failure, g.outgrows(worst.Limit)
	} else {
		for _, run := range runs {
			x.doubt = cmp.Or(x.doubt, g.outgrows(run.Limit))
		}
	}
	if math.IsNaN(x.Figure) {
		x.doubt = fmt.Sprintf("%s does not settle on %s when %s fails", p, g.Topology, runs.Worst(f).Failure)
	}
	return x, nil
}

func (g *gauge) outgrows(limit string) string {
	if limit == "" {
		return ""
	}
	return fmt.Sprintf("%s outgrows %s, which settles no claim", g.Topology, limit)
}
