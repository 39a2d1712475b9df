package system

import (
	"fmt"
	"strings"
)

// Cycling lists the private fields, timers and facts of views that take several values in the repeating
// part of a run. It is empty if there is no such part, or only the queues change in it.
func Cycling(run *Run) []Variety {
	if run.Trace.RepeatFrom == 0 {
		return nil
	}
	sys, r, c := run.System, run.System.NewRunner(), run.System.newCensus()
	cycle, seen, sampled := run.Moments[run.Trace.RepeatFrom-1:], map[uint32]bool{}, false
	for i := 1; i < len(cycle); i++ {
		for bridge := range sys.Bridges {
			// The cycle is closed, so each value that a bridge leaves is also one that it enters.
			value := cycle[i].State[sys.BridgeSlot(bridge)]
			switch {
			case value == cycle[i-1].State[sys.BridgeSlot(bridge)] || seen[value] || r.isDown(value):
			case c.full() && c.samples[bridge] > 1:
				sampled = true
			default:
				seen[value] = true
				c.addNode(bridge, r.local(value).node, sys.facts(r.View(value)))
			}
		}
	}
	all := c.varying(nil)
	for i := range all {
		all[i].Sampled = sampled
	}
	return all
}

// SpellVarieties names the first few, as in "hops at A and B; timer hold at C".
func SpellVarieties(all []Variety) string {
	const mostNamed = 5
	var texts []string
	for _, v := range all[:min(len(all), mostNamed)] {
		texts = append(texts, pick(v.Kind == OfTimer, "timer ", "")+v.Name+" at "+spellBridges(v.Bridges))
	}
	if len(all) > mostNamed {
		texts = append(texts, fmt.Sprintf("and %d more", len(all)-mostNamed))
	}
	return strings.Join(texts, "; ")
}

func spellBridges(names []string) string {
	const mostNamed = 4
	last := len(names) - 1
	switch {
	case last == 0:
		return names[0]
	case last >= mostNamed:
		return fmt.Sprintf("%s and %d more bridges", strings.Join(names[:mostNamed-1], ", "), len(names)-mostNamed+1)
	}
	return strings.Join(names[:last], ", ") + " and " + names[last]
}
