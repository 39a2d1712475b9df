package measure

import (
	"context"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/edge"
	"github.com/loopfree/loopfree/model/topology"
)

// method is how one protocol is measured: by its formula, or by running its messages.
type method struct {
	Protocol
	// formula is zero if the protocol declares none, and definition is zero for a baseline.
	formula
	definition model.Definition
	// all holds the value of every option.
	all       model.Settings
	simulated bool
}

func (job Job) plan(p Protocol, g *graph) (*method, error) {
	i := slices.IndexFunc(job.Catalogue, func(d model.Definition) bool { return d.Name == p.Name })
	if baseline, is := baselines[p.Name]; is && i < 0 {
		if len(p.Settings) > 0 {
			return nil, fmt.Errorf("%s: the baseline %s has no options", p, p.Name)
		}
		return &method{Protocol: p, formula: baseline}, nil
	}
	if i < 0 {
		names := slices.Sorted(maps.Keys(baselines))
		for _, d := range job.Catalogue {
			names = append(names, d.Name)
		}
		return nil, model.UnknownName("protocol", p.Name, names)
	}
	definition := job.Catalogue[i]
	machine, err := definition.Configure(p.Settings)
	if err != nil {
		return nil, err
	}
	if machine.Traits.Encapsulates && slices.ContainsFunc(job.Topology.Bridges, outsideCore) {
		return nil, fmt.Errorf("%s cannot be measured through legacy bridges or hosts; measure its core alone", p.Name)
	}
	declared := definition.Formula
	f, known := formulas[declared]
	if declared != "" && !known {
		return nil, model.UnknownName("formula for "+p.Name, declared, slices.Sorted(maps.Keys(formulas)))
	}
	if i := slices.IndexFunc(f.options, func(name string) bool { return machine.Settings[name] == "" }); i >= 0 {
		return nil, fmt.Errorf("%s declares the formula %s, but lacks its option %s", p.Name, declared, f.options[i])
	}
	own, err := g.topology.Machines(machine)
	if err != nil {
		return nil, err
	}
	// The count of prohibited turns reads this one option for the whole network.
	if i := slices.IndexFunc(own, func(at *model.Machine) bool { return at.Settings["extra-turns"] != machine.Settings["extra-turns"] }); i >= 0 {
		return nil, fmt.Errorf("%s cannot be measured with extra-turns set for bridge %q alone", p.Name, g.Name(i))
	}
	m := &method{Protocol: p, formula: f, definition: definition, all: machine.Settings}
	m.simulated = job.Simulate || !known || own != nil || !m.formulaApplies() || !g.costsFit(m.all) ||
		slices.ContainsFunc(g.topology.Links, hasOwnPorts)
	return m, nil
}

func outsideCore(b topology.Bridge) bool { return b.Kind == edge.Legacy || b.Kind == edge.EndHost }

// hasOwnPorts reports whether a link's ends have costs or defences, of which no formula knows.
func hasOwnPorts(l topology.Link) bool {
	return l.A.Cost+l.B.Cost > 0 || l.A.Defences|l.B.Defences != 0
}

// formulaApplies reports whether the formula follows every option that was set. It knows no limits.
func (m *method) formulaApplies() bool {
	for _, option := range m.definition.Options {
		_, set := m.Settings[option.Name]
		changed := m.all[option.Name] != option.DefaultValue()
		if set && slices.Contains(limits, option.Name) || changed && !slices.Contains(m.options, option.Name) {
			return false
		}
	}
	return true
}

// costsFit reports whether the cost of any route fits a label.
func (g *graph) costsFit(s model.Settings) bool {
	var total float64
	for _, link := range g.topology.Links {
		total += float64(link.Cost)
	}
	return s["metric"] != "cost" || 2*total*costUnit*max(1, s.Number("k")) < maxCost
}

func (m *method) tables(ctx context.Context, t *tree) (tables, error) {
	if m.simulated {
		return m.simulate(ctx, t)
	}
	return m.compute(ctx, t, m.all)
}

func (m *method) measure(ctx context.Context, t *tree, turnsOnly bool) (*sample, error) {
	state, err := m.tables(ctx, t)
	x := &sample{prohibitedTurns: state.prohibitedTurns, limit: state.limit, pathLength: math.NaN(), undelivered: math.NaN()}
	if err != nil || turnsOnly {
		return x, err
	}
	flows, err := state.traffic(ctx)
	if err != nil {
		return nil, err
	}
	x.pathLength, x.busiest, x.undelivered = flows.pathLength(), flows.busiest(), float64(t.g.flows-flows.delivered)
	x.raised, x.wideAddresses = m.raised(t, flows.longest), m.widensAddresses(t)
	if lost := flows.lost; lost != nil {
		x.lost = &Flow{From: t.g.Name(int(lost[0])), To: t.g.Name(int(lost[1])), Root: t.g.rootName(t.root)}
	}
	return x, nil
}
