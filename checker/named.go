package checker

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
)

// namedBridges returns the bridges that the protocol's settings name, sorted.
func (j Job) namedBridges() []string {
	named := map[string]bool{}
	for key := range j.Machine.Settings {
		if _, bridge, _ := j.Machine.Info.OptionOf(key); bridge != "" {
			named[bridge] = true
		}
	}
	return slices.Sorted(maps.Keys(named))
}

// checkNamedBridges reports, before any search, settings that the smallest generated network cannot take.
func (j Job) checkNamedBridges(fewest int) error {
	for _, name := range j.namedBridges() {
		if n, _ := strconv.Atoi(name); strconv.Itoa(n) != name || n < 0 || n >= fewest {
			return fmt.Errorf("bridge %q has settings, but the smallest of these networks has only the bridges 0 to %d", name, fewest-1)
		}
		if _, err := j.Machine.For(name, nil); err != nil {
			return err
		}
	}
	return nil
}

// settingsBounds says that the topology gives bridges settings, which the protocol's options do not show.
func (j Job) settingsBounds() []string {
	if j.Topology == nil || len(j.Topology.Settings) == 0 {
		return nil
	}
	return []string{"bridges set as in the topology"}
}
