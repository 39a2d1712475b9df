package measure

import (
	"context"
	"maps"
	"slices"
	"strconv"

	"github.com/loopfree/loopfree/model"
)

// limits names the options that bound the size of a network. The papers measure as if there were
// none, and so does this package for a protocol with a formula, unless the option is set.
var limits = []string{"levels", "max-age", "max-hops", "infinity"}

// The highest port numbers that fit an address: the first level has six bits, the others eight.
const firstLevelPorts, otherLevelPorts = 63, 255

// raised returns the limits that a tree, and routes of so many hops, need above their defaults.
func (m *method) raised(t *tree, longest int32) map[string]int {
	depth := int(slices.Max(t.depth))
	needs := map[string]int{"levels": depth, "max-age": depth, "max-hops": int(longest) + 1, "infinity": int(longest) + 1}
	if m.rootless {
		delete(needs, "max-age") // The shared tree carries none of its frames.
	}
	raised := map[string]int{}
	for _, option := range m.definition.Options {
		if _, set := m.Settings[option.Name]; m.compute != nil && !set && float64(needs[option.Name]) > option.Default {
			raised[option.Name] = needs[option.Name]
		}
	}
	return raised
}

// raisedSettings returns the settings with the limits raised, as far as they go, to fit the network.
func (m *method) raisedSettings(ctx context.Context, t *tree) (model.Settings, error) {
	longest := t.g.size() - 1
	if m.rootless { // Spare hops would lengthen its timers, so it gets just enough.
		paths, err := instancePaths(ctx, t.g)
		if err != nil {
			return nil, err
		}
		longest = paths.longest
	}
	settings, raised := maps.Clone(m.all), m.raised(t, longest)
	for _, option := range m.definition.Options {
		if need, is := raised[option.Name]; is {
			settings[option.Name] = strconv.Itoa(min(need, int(option.Max)))
		}
	}
	return settings, nil
}

// widensAddresses reports whether the formula gave an address behind a port that fits none.
func (m *method) widensAddresses(t *tree) bool {
	if _, addressed := m.all["levels"]; !addressed || m.simulated {
		return false
	}
	for b, end := range t.up {
		if end == none {
			continue
		}
		if port := t.g.Ends[t.g.peer[end]].Port; port > otherLevelPorts || t.depth[b] == 1 && port > firstLevelPorts {
			return true
		}
	}
	return false
}
