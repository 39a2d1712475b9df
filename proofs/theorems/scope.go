package theorems

import (
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"

	"github.com/loopfree/loopfree/algorithms"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/network"
)

// Scope says which searches a theorem extends to every network. A lemma has the zero Scope.
type Scope struct {
	Protocols []string `yaml:"protocols"`
	// Required lists options that must have one of some values.
	Required map[string][]string `yaml:"required"`
	// FreeOptions may have any value. All other options must have their defaults.
	FreeOptions []string `yaml:"free-options"`
	// Properties gives the scenarios in which each property is established.
	Properties map[string]Scenarios `yaml:"covers"`
}

// Scenarios names a class of scenarios.
type Scenarios string

const (
	anyScenario Scenarios = "any"
	noRepairs   Scenarios = "no-repairs"
	stableTree  Scenarios = "stable-tree"
)

// Describe puts the class into words.
func (c Scenarios) Describe() string {
	return map[Scenarios]string{
		anyScenario: "in any scenario",
		noRepairs:   "while nothing is repaired",
		stableTree:  "under cross-link failures and extra hellos, from a converged start",
	}[c]
}

func (c Scenarios) include(s network.Scenario) bool {
	switch c {
	case anyScenario:
		return true
	case noRepairs:
		return s.Repairs == 0
	case stableTree:
		// The harmless fields are listed, so that a new kind of disturbance is outside until it is added.
		harmless := network.Scenario{
			FailOnly: s.FailOnly, Queue: s.Queue, QueueCap: s.QueueCap, Hellos: s.Hellos, AnyHellos: s.AnyHellos,
			FullRounds: s.FullRounds, DropUTurns: s.DropUTurns,
		}
		if s.FailOnly == "cross" {
			harmless.LinkFailures = s.LinkFailures
		}
		return reflect.DeepEqual(s, harmless)
	}
	return false
}

// Gap says why the scope leaves out a search for one property. It is empty if the search is covered.
func (s Scope) Gap(machine *model.Machine, property invariants.Property, scenario network.Scenario) string {
	if !slices.Contains(s.Protocols, machine.Info.Name) || !isBuiltInProtocol(machine) {
		return "is not about this " + machine.Info.Name
	}
	for _, option := range machine.Info.Options {
		if value := machine.Settings[option.Name]; !s.allows(option, value) {
			return "was not proved for " + option.Name + "=" + value
		}
	}
	// Every proof has all bridges run the same rules.
	for _, key := range slices.Sorted(maps.Keys(machine.Settings)) {
		if _, bridge, _ := machine.Info.OptionOf(key); bridge != "" {
			return "was not proved for " + key + "=" + machine.Settings[key]
		}
	}
	class, listed := s.Properties[property.Name]
	switch {
	case !listed || !isBuiltInProperty(property):
		return "does not establish " + property.Name
	case !class.include(scenario):
		return fmt.Sprintf("establishes %s only %s", property.Name, class.Describe())
	}
	return ""
}

// Provisos lists what narrows the proof for a search that the scope covers: the class of scenarios,
// and the options of our invention that it needs.
func (s Scope) Provisos(machine *model.Machine, property invariants.Property) (provisos []string) {
	if class := s.Properties[property.Name]; class != anyScenario {
		provisos = append(provisos, "only "+class.Describe())
	}
	var ours []string
	for _, option := range machine.Info.Options {
		if value := machine.Settings[option.Name]; !s.allows(option, option.PublishedValue(value)) {
			ours = append(ours, option.Name+"="+value)
		}
	}
	if len(ours) > 0 {
		provisos = append(provisos, "with our "+strings.Join(ours, " and "))
	}
	return provisos
}

func (s Scope) allows(option model.Option, value string) bool {
	if values, required := s.Required[option.Name]; required {
		return slices.Contains(values, value)
	}
	return value == option.DefaultValue() || slices.Contains(s.FreeOptions, option.Name)
}

// isBuiltInProtocol looks past the name, which a caller's own catalogue may give to other code.
func isBuiltInProtocol(machine *model.Machine) bool {
	ours, err := algorithms.All().Configure(machine.Info.Name, machine.Settings)
	return err == nil && reflect.DeepEqual(ours, machine)
}

func isBuiltInProperty(p invariants.Property) bool {
	ours, err := invariants.All().Select(p.Name)
	return err == nil && ours[0].Scope == p.Scope && ours[0].Observer == p.Observer &&
		reflect.ValueOf(ours[0].Check).Pointer() == reflect.ValueOf(p.Check).Pointer()
}
