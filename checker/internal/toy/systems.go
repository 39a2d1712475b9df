package toy

import (
	"context"
	"errors"
	"strings"

	"pgregory.net/rapid"

	"github.com/loopfree/loopfree/checker/internal/search"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/topology"
)

// TB is what this package needs of a *testing.T, a *testing.B or a *rapid.T.
type TB interface {
	Helper()
	Context() context.Context
	Fatalf(format string, args ...any)
}

// DrawSetup draws a protocol, a network and a scenario. Half of them have [Effects], events or bounds that cut runs,
// and some have mishaps.
func DrawSetup(t *rapid.T) system.Setup {
	protocol, scenario := Protocols().Draw(t, "protocol"), Scenarios().Draw(t, "scenario")
	if rapid.Bool().Draw(t, "with effects") {
		drawEffects(t, &protocol, &scenario)
	}
	setup := system.Setup{Machine: protocol.Machine(), Topology: Topologies().Draw(t, "topology"), Scenario: scenario}
	if rapid.IntRange(0, 2).Draw(t, "with mishaps") == 2 {
		drawMishaps(t, &setup)
	}
	return setup
}

// Build returns a setup's system. It starts cold if the protocol does not converge, or not within the constraints.
func Build(t TB, setup system.Setup) *system.System {
	t.Helper()
	sys, err := New(t.Context(), setup)
	if errors.Is(err, system.ErrNoConvergence) || err != nil && setup.Scenario.Constraints != nil {
		setup.Scenario.Cold = true
		sys, err = system.New(t.Context(), setup)
	}
	if err != nil {
		t.Fatalf("%v", err)
	}
	return sys
}

// Configure builds a protocol from words like "rstp sync=off".
func Configure(t TB, protocols model.Catalogue, protocol string) *model.Machine {
	t.Helper()
	words, settings := strings.Fields(protocol), model.Settings{}
	for _, word := range words[1:] {
		name, value, _ := strings.Cut(word, "=")
		settings[name] = value
	}
	machine, err := protocols.Configure(words[0], settings)
	if err != nil {
		t.Fatalf("%v", err)
	}
	return machine
}

// Ask returns a question about the named properties, or the default ones.
func Ask(t TB, machine *model.Machine, links string, scenario system.Scenario, names ...string) search.Question {
	t.Helper()
	net, errLinks := topology.Load(links, nil, 1)
	properties, errNames := invariants.All().Select(names...)
	if err := errors.Join(errLinks, errNames); err != nil {
		t.Fatalf("%v", err)
	}
	if len(names) == 0 {
		properties = invariants.Defaults(machine.Traits)
	}
	setup := system.Setup{Machine: machine, Topology: net, Scenario: scenario, Observers: properties.Observers()}
	return search.Question{System: Build(t, setup), Properties: properties}
}

// RequireViolation fails the test unless there is a witness, and [search.Judge] agrees with it.
func RequireViolation(t TB, sys *system.System, property invariants.Property, w *search.Witness) {
	t.Helper()
	if w == nil {
		t.Fatalf("no violation of %s was found", property.Name)
		return
	}
	if search.JudgeWitness(t.Context(), sys, w, property) == nil {
		t.Fatalf("%s: %+v does not replay to a violation", property.Name, w)
	}
}
