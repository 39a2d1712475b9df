package cli

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"regexp"
	"strings"

	"github.com/agnivade/levenshtein"
	"github.com/spf13/pflag"

	"github.com/loopfree/loopfree/corpus"
	"github.com/loopfree/loopfree/internal/option"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/topology"
)

const topologyHelp = `TOPOLOGY is a file, - for standard input, a name from "verify list", inline
links (0-1,1-2,2-0) or a generator: ring:5, line:4, complete:4, mesh:3x3,
hypercube:3, leafspine:4x2, regular:16,4, waxman:120,4, ba:64,4,
brite-waxman:120,4 or brite-ba:64,4.`

// generatorExamples are those of the help, so that the two cannot differ.
var generatorExamples = regexp.MustCompile(`[a-z-]+:\d+([x,]\d+)?`).FindAllString(topologyHelp, -1)

func addSetFlag(flags *pflag.FlagSet) *[]string {
	return flags.StringArray("set", nil, "set a protocol option, as `name=value` or BRIDGE:name=value (repeatable)")
}

func addPropertyFlag(flags *pflag.FlagSet) *[]string {
	return flags.StringSlice("property", nil, "the properties `A,B` to check (default: see \"verify list\")")
}

// parseSettings reads the values of --set. Of two for one name, the last wins.
func (a *app) parseSettings(assignments []string) (model.Settings, error) {
	settings := model.Settings{}
	for _, assignment := range assignments {
		name, value, ok := option.CutSetting(assignment, a.protocols...)
		if !ok {
			return nil, fmt.Errorf("--set takes name=value, not %q", assignment)
		}
		settings[name] = value
	}
	return settings, nil
}

func (a *app) configure(protocol string, assignments []string) (*model.Machine, error) {
	settings, err := a.parseSettings(assignments)
	if err != nil {
		return nil, err
	}
	return a.protocols.Configure(protocol, settings)
}

func (a *app) loadTopology(ctx context.Context, source string, e *edits, seed uint64) (*topology.Topology, error) {
	t, err := interruptibly(ctx, func() (*topology.Topology, error) { return a.findTopology(source, seed) })
	if err != nil {
		return nil, err
	}
	edited, err := e.apply(t)
	for _, warning := range cmp.Or(edited, t).Warnings { // An edit may settle what was guessed.
		a.warn("%s: %s", source, warning)
	}
	return edited, err
}

// findTopology prefers a file to a named network of the same name.
func (a *app) findTopology(source string, seed uint64) (*topology.Topology, error) {
	if _, err := os.Stat(source); err != nil {
		if named, ok := corpus.FindTopology(source); ok {
			return named.Build()
		}
		for _, named := range corpus.Topologies() {
			if levenshtein.ComputeDistance(named.Name, strings.ToLower(source)) <= 2 {
				return nil, model.UnknownName("topology", source, []string{named.Name})
			}
		}
	}
	return topology.Load(source, a.stdin, seed)
}
