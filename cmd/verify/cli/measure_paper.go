package cli

import (
	"context"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/loopfree/loopfree/checker/measure/published"
	"github.com/loopfree/loopfree/corpus"
	"github.com/loopfree/loopfree/internal/option"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/reports"
)

// The reduced sample of the published tables.
const reducedNetworks, reducedRoots = 10, 16

func addMethodFlags(flags *pflag.FlagSet, m *published.Method) {
	flags.Var(option.Choice{Flag: &m.Shuffled, No: "grown", Yes: "shuffled"}, "ids",
		"with --paper, number bridges and ports in BRITE's order of growth, or at random")
	flags.Var(option.Choice{Flag: &m.OwnTies, No: "id", Yes: "own"}, "ties",
		"with --paper, give ties to the lowest id, or break them by each protocol's own rule")
	flags.Var(option.Choice{Flag: &m.WholeLinks, No: "direction", Yes: "link"}, "load",
		"with --paper, count the flows in each direction of a link, or in both together")
}

func (a *app) measurePaper(ctx context.Context, f *measureFlags) error {
	tables, err := chooseTables(f.tables)
	if err != nil {
		return err
	}
	sample := published.Sample{Networks: f.networks, Roots: f.job.MaxRoots, Seed: f.job.Seed, Method: f.method, Workers: f.job.Workers}
	if !f.fullSample && !f.Changed("networks") {
		sample.Networks = reducedNetworks
	}
	if !f.fullSample && !f.Changed("roots") {
		sample.Roots = reducedRoots
	}
	advance, stopBar := a.startProgressBar()
	sample.Progress = advance
	reproduced, err := published.Reproduce(ctx, a.protocols, tables, sample)
	stopBar()
	return writeMeasured(a, f, reproduced, err, reports.PaperText, reports.PaperJSON, reports.PaperCSV, reports.PaperHTML)
}

// chooseTables returns the tables whose ids are, or begin with, the names. With no names that is all.
func chooseTables(names []string) ([]corpus.PublishedTable, error) {
	all, err := corpus.PublishedTables()
	if err != nil || len(names) == 0 {
		return all, err
	}
	var ids []string
	for _, table := range all {
		ids = append(ids, table.ID)
	}
	matches := func(id, name string) bool { return strings.HasPrefix(id+"-", name+"-") }
	for _, name := range names {
		if !slices.ContainsFunc(ids, func(id string) bool { return matches(id, name) }) {
			return nil, model.UnknownName("table", name, ids)
		}
	}
	return slices.DeleteFunc(all, func(table corpus.PublishedTable) bool {
		return !slices.ContainsFunc(names, func(name string) bool { return matches(table.ID, name) })
	}), nil
}
