package system

import (
	"os"
	"slices"
	"strings"

	"github.com/loopfree/loopfree/model"
)

// SliceBound says what a verdict is limited to if it was reached slice by slice.
func SliceBound(traits model.Traits) string {
	return "one destination at a time" + pick(traits.SliceCaveat == "", "", " ("+traits.SliceCaveat+")")
}

// WithReachBound adds to some bounds what a protocol need not reach, if there is anything.
func WithReachBound(bounds []string, traits model.Traits) []string {
	if traits.Unicast == model.ToRoot {
		return append(bounds, "only the root need be reachable")
	}
	return bounds
}

// RunBounds describes a scenario, with what else limits a search of a protocol's runs under it.
func RunBounds(s Scenario, m *model.Machine) []string {
	bounds := s.Bounds()
	add := func(applies bool, bound string) {
		if applies {
			bounds = append(bounds, bound)
		}
	}
	add(len(m.Info.Events) > 0 && s.Events+len(s.NamedEvents) == 0, "no events")
	add(len(m.Info.Choices) > 0 && !s.Cold, "the first option of each choice before the start")
	add(len(m.Info.Timers) > 0 && !s.FullRounds, "idle waits taken at once")
	for _, bound := range m.Info.Bounds {
		bounds = append(bounds, os.Expand(bound, func(option string) string { return valuesOf(m, option) }))
	}
	return bounds
}

// valuesOf spells an option's value, and those that single bridges have in its place.
func valuesOf(m *model.Machine, option string) string {
	var own []string
	for key, value := range m.Settings {
		if o, bridge, _ := m.Info.OptionOf(key); bridge != "" && o.Name == option {
			own = append(own, key+"="+value)
		}
	}
	slices.Sort(own)
	return m.Settings[option] + pick(own == nil, "", ", but "+strings.Join(own, " and "))
}

// BeyondLinks names something in a system, or in what a lens shows, that is not reasoned about link by link,
// or returns "". What a protocol does shows only once some step has done it.
func BeyondLinks(sys *System, lens Lens) string {
	switch s := sys.Scenario; {
	case sys.midway:
		return "a start in the middle of a run"
	case sys.store.times.Load():
		return "named timers"
	case sys.store.chooses.Load():
		return "choices"
	case s.Events+len(s.NamedEvents) > 0:
		return "a protocol's own events"
	case len(sys.mishaps) > 0 && s.restartsBridges():
		return "a mishap together with a bridge's restart"
	case s.cuts():
		return "a bound on rounds or depth, or a constraint"
	case sys.store.keeps.Load():
		return "state that survives a restart"
	case lens == StatesAndMessages:
		return "properties that read messages"
	}
	return ""
}
