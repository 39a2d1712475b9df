package reports

import (
	"cmp"
	"fmt"
	"maps"
	"math/big"
	"slices"
	"strings"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/dustin/go-humanize/english"

	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/topology"
)

// protocolTitle is a protocol's name and the options that differ from their defaults.
func protocolTitle(m *model.Machine) string {
	words := append([]string{m.Info.Name}, m.Changed()...)
	if live := system.LiveOf(m); live != nil {
		words = append(words, "in", live.Name())
	}
	return strings.Join(words, " ")
}

// title names a protocol and its network. A sweep may have none, and random networks have only a name.
func title(m *model.Machine, t *topology.Topology) string {
	switch {
	case t == nil:
		return protocolTitle(m)
	case len(t.Bridges) == 0:
		return protocolTitle(m) + " on " + t.Name
	}
	name := cmp.Or(t.Name, "a network")
	nodes := count(len(t.Bridges), "bridge")
	if system.HasIdleHosts(m, t) {
		bridges := len(t.WithoutHosts().Bridges)
		nodes = count(bridges, "bridge") + ", " + count(len(t.Bridges)-bridges, "host")
	}
	return fmt.Sprintf("%s on %s (%s, %s%s)", protocolTitle(m), name, nodes, count(len(t.Links), "link"), ownSettings(t, m.Settings))
}

// ownSettings follows a network's size with the first few settings that it gives its bridges, but for those overruled.
func ownSettings(t *topology.Topology, overruling model.Settings) string {
	const most = 3
	own := model.Settings{}
	for bridge, settings := range t.Settings {
		for name, value := range settings {
			if _, overruled := overruling[bridge+":"+name]; !overruled {
				own[bridge+":"+name] = value
			}
		}
	}
	all := assignments(own)
	if len(all) == 0 {
		return ""
	}
	if len(all) > most {
		all = append(all[:most], count(len(all)-most, "more setting"))
	}
	return ", with " + list(all)
}

// spellNetwork returns inline links if they make exactly this network, and else lists its cables.
func spellNetwork(t *topology.Topology) string {
	if inline, ok := t.Inline(); ok {
		return inline
	}
	links := make([]string, len(t.Links))
	for i, l := range t.Links {
		links[i] = fmt.Sprintf("%s:%d to %s:%d", t.Bridges[l.A.Bridge].Name, l.A.Port, t.Bridges[l.B.Bridge].Name, l.B.Port)
	}
	return fmt.Sprintf("%s, with %s: %s", t.Name, count(len(t.Bridges), "bridge"), strings.Join(links, ", "))
}

func countStates(n *big.Int) string {
	if n.IsInt64() && n.Int64() == 1 {
		return "1 state"
	}
	return humanize.BigComma(new(big.Int).Set(n)) + " states" // It divides its argument in place.
}

func duration(d time.Duration) string { return fmt.Sprintf("%.2f s", d.Seconds()) }

// count writes a number with its noun, as in "1 step" and "2 steps".
func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// many is count for numbers that may be large, as in "1,000 steps".
func many(n int, noun string) string { return english.Plural(n, noun, noun+"s") }

// list joins items as in "a, b and c".
func list(items []string) string { return english.WordSeries(items, "and") }

// assignments writes settings as name=value, in the order of their names.
func assignments[V any](settings map[string]V) (all []string) {
	for _, name := range slices.Sorted(maps.Keys(settings)) {
		all = append(all, fmt.Sprintf("%s=%v", name, settings[name]))
	}
	return all
}
