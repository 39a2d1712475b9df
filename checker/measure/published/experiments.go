package published

import (
	"cmp"
	"context"
	"fmt"
	"hash/fnv"
	"runtime"
	"slices"
	"strings"

	"github.com/loopfree/loopfree/checker/measure"
	"github.com/loopfree/loopfree/corpus"
	"github.com/loopfree/loopfree/internal/pool"
	"github.com/loopfree/loopfree/model"
)

// ratioSign parts the two protocols of a column that is a ratio.
const ratioSign = " / "

// design is what the rows of several tables may have in common.
type design struct {
	generator       string
	networks, flows int
	roots           measure.Roots
}

// experiment measures the networks of one design once, for all the rows that need them.
type experiment struct {
	design
	protocols    []measure.Protocol
	needsTraffic bool
	// reports is by network. An entry is nil until it is done.
	reports []*measure.Report
}

// plan holds the experiments of a sample.
type plan struct {
	Sample
	catalogue   model.Catalogue
	experiments []*experiment
}

// behind returns the experiments that a row's figures come from, and adds any that are new.
func (p *plan) behind(table corpus.PublishedTable, row corpus.PublishedRow) (found []*experiment) {
	for generator := range strings.FieldsSeq(row.Network) {
		d := design{generator: generator, networks: table.Networks, flows: table.Flows}
		if table.WellConnectedRoots {
			d.roots = measure.WellConnectedRoots
		}
		i := slices.IndexFunc(p.experiments, func(e *experiment) bool { return e.design == d })
		if i < 0 {
			i = len(p.experiments)
			networks := min(d.networks, cmp.Or(p.Networks, d.networks))
			p.experiments = append(p.experiments, &experiment{design: d, reports: make([]*measure.Report, networks)})
		}
		found = append(found, p.experiments[i])
	}
	return found
}

func (p *plan) add(table corpus.PublishedTable) error {
	protocols, err := measure.ParseProtocols(strings.ReplaceAll(strings.Join(table.Columns, ","), ratioSign, ","))
	for _, row := range table.Rows {
		for _, e := range p.behind(table, row) {
			e.include(protocols, table.Metric != "prohibited_turns")
		}
	}
	return err
}

func (e *experiment) include(protocols []measure.Protocol, needsTraffic bool) {
	e.needsTraffic = e.needsTraffic || needsTraffic
	for _, p := range protocols {
		if !slices.ContainsFunc(e.protocols, func(known measure.Protocol) bool { return known.String() == p.String() }) {
			e.protocols = append(e.protocols, p)
		}
	}
}

// trial is one network of an experiment.
type trial struct {
	*experiment
	number int
}

// run takes the first network of every experiment, then the second, and so on. So progress is even,
// and a run that is stopped has a smaller sample of every row.
func (p *plan) run(ctx context.Context) error {
	var trials []trial
	for _, e := range p.experiments {
		for i := range e.reports {
			trials = append(trials, trial{e, i})
		}
	}
	slices.SortStableFunc(trials, func(a, b trial) int { return a.number - b.number })
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	done, do := 0, func(t trial) error { return p.measure(ctx, t) }
	for err := range pool.InOrder(cmp.Or(p.Workers, runtime.GOMAXPROCS(0)), slices.Values(trials), do, cancel) {
		if err != nil {
			return err
		}
		done++
		if p.Progress != nil {
			p.Progress(float64(done) / float64(len(trials)))
		}
	}
	return nil
}

// measure seeds each network by its own name, so that every table and sample has the same ones.
func (p *plan) measure(ctx context.Context, t trial) (err error) {
	if err := ctx.Err(); err != nil {
		return err
	}
	seed := fnv.New64a()
	fmt.Fprintln(seed, p.Seed, t.generator, t.number)
	job := measure.Job{
		Catalogue: p.catalogue, Protocols: t.protocols, Roots: t.roots, Flows: t.flows, TurnsOnly: !t.needsTraffic,
		TiesByID: !p.Method.OwnTies, ByDirection: !p.Method.WholeLinks, Seed: seed.Sum64(), Workers: 1,
	}
	if t.networks > 1 { // A fixed network's figure has no interval to show an error in, so it takes every root.
		job.MaxRoots = p.Roots
	}
	job.Topology, err = p.Method.network(t.generator, job.Seed)
	if err != nil {
		return err
	}
	report, err := measure.Run(ctx, job)
	if err == nil {
		t.reports[t.number] = report
	}
	return err
}
