package measure

import (
	"context"

	"github.com/loopfree/loopfree/model"
)

// tables are a protocol's converged state. The traffic costs far more than the turns, so it waits
// until it is asked for.
type tables struct {
	prohibitedTurns float64
	traffic         func(context.Context) (*traffic, error)
	// limit names a setting that the network has outgrown.
	limit string
}

// formula computes a protocol's tables without its messages.
type formula struct {
	// options lists those that compute follows. With any other changed, the messages must run.
	options []string
	// rootless says that the root of the spanning tree makes no difference.
	rootless bool
	// treeOnly says that frames keep to the spanning tree, which prohibits every other turn.
	treeOnly bool
	compute  computation
}

// baselines are no protocols: they need the whole network in one place.
var baselines = map[string]formula{
	"shortest": {rootless: true, compute: wholeNetwork(shortestPaths)},
	"tp":       {rootless: true, compute: turnTables(turnProhibition)},
	"tbtp":     {compute: turnTables(treeBasedProhibition)},
}

// formulas holds those that a protocol can declare.
var formulas = map[string]formula{
	"spanning-tree":        {treeOnly: true, compute: treeTables},
	"up-down":              {options: []string{"metric"}, compute: upDownTables(newUpDown)},
	"up-down-onto-branch":  {options: []string{"metric", "k", "order", "extra-turns"}, compute: upDownTables(newHURP)},
	"one-hop-shortcuts":    {options: []string{"reach"}, compute: shortcutTables(false)},
	"two-hop-shortcuts":    {compute: shortcutTables(true)},
	"tree-per-destination": {rootless: true, compute: wholeNetwork(instancePaths)},
}

type computation = func(context.Context, *tree, model.Settings) (tables, error)

func wholeNetwork(route func(context.Context, *graph) (*traffic, error)) computation {
	return func(_ context.Context, t *tree, _ model.Settings) (tables, error) {
		return tables{traffic: func(ctx context.Context) (*traffic, error) { return route(ctx, t.g) }}, nil
	}
}

func turnTables(prohibit func(context.Context, *tree) (turnSet, error)) computation {
	return func(ctx context.Context, t *tree, _ model.Settings) (tables, error) {
		set, err := prohibit(ctx, t)
		return tables{prohibitedTurns: set.share(), traffic: set.traffic}, err
	}
}

func treeTables(_ context.Context, t *tree, _ model.Settings) (tables, error) {
	return tables{prohibitedTurns: t.g.crossTurns(func(end int32) bool { return t.inTree[end] }), traffic: t.traffic}, nil
}

func upDownTables(build func(*tree, model.Settings) *upDown) computation {
	return func(_ context.Context, t *tree, s model.Settings) (tables, error) {
		u := build(t, s)
		return tables{prohibitedTurns: u.prohibitedTurns(), traffic: u.traffic}, nil
	}
}

func shortcutTables(twoHops bool) computation {
	return func(_ context.Context, t *tree, s model.Settings) (tables, error) {
		return tables{traffic: func(ctx context.Context) (*traffic, error) {
			return shortcutPaths(ctx, t, twoHops, s["reach"] == "branch")
		}}, nil
	}
}
