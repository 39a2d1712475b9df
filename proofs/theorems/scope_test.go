package theorems_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/loopfree/loopfree/algorithms"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/network"
	"github.com/loopfree/loopfree/proofs/theorems"
)

func TestScopesNameWhatExists(t *testing.T) {
	for _, theorem := range must(theorems.Select()) {
		scope, options := theorem.Scope, map[string]bool{}
		for _, protocol := range scope.Protocols {
			required := model.Settings{}
			for name, values := range scope.Required {
				required[name] = values[0]
			}
			machine := must(algorithms.All().Configure(protocol, required))
			for name := range machine.Settings {
				options[name] = true
			}
			for name := range scope.Properties {
				if gap := scope.Gap(machine, must(invariants.All().Select(name))[0], network.Scenario{}); gap != "" {
					t.Errorf("%s %s", theorem.ID, gap)
				}
			}
		}
		if slices.ContainsFunc(scope.FreeOptions, func(name string) bool { return !options[name] }) {
			t.Errorf("%s frees an option that does not exist: %v", theorem.ID, scope.FreeOptions)
		}
	}
}

func TestATheoremCoversOnlyWhatItWasProvedFor(t *testing.T) {
	configure := func(protocol string, set model.Settings) *model.Machine {
		return must(algorithms.All().Configure(protocol, set))
	}
	hurp, cross := configure("hurp", nil), network.Scenario{LinkFailures: 9, FailOnly: "cross", Hellos: 2}
	loopFree := must(invariants.All().Select("loop-free"))[0]
	otherCode, otherCheck := *hurp, loopFree
	otherCode.Protocol, otherCheck.Check = configure("hurp", model.Settings{"turn-check": "off"}).Protocol, invariants.DeadlockFree().Check
	for _, c := range []struct {
		theorem  string
		machine  *model.Machine
		property invariants.Property
		scenario network.Scenario
		gap      string
	}{
		{"hurp-turn-check", configure("hurp", model.Settings{"order": "numeric", "turn-check": "on"}), loopFree, cross, ""},
		{"hurp-turn-check", configure("updown", nil), loopFree, cross, "not about"},
		{"hurp-turn-check", &otherCode, loopFree, cross, "not about"},
		{"tree-distance", hurp, loopFree, cross, "not about"},
		{"hurp-turn-check", configure("hurp", model.Settings{"turn-check": "off"}), loopFree, cross, "turn-check=off"},
		{"hurp-turn-check", configure("hurp", model.Settings{"branch": "printed"}), loopFree, cross, "branch=printed"},
		{"hurp-turn-check", configure("hurp", model.Settings{"2:turn-check": "off"}), loopFree, cross, "2:turn-check=off"},
		{"tre-feasible", configure("tre+", nil), loopFree, cross, "feasible=off"},
		{"hurp-turn-check", hurp, invariants.DeadlockFree(), cross, "does not establish"},
		{"hurp-turn-check", hurp, otherCheck, cross, "does not establish"},
		{"hurp-turn-check", hurp, loopFree, network.Scenario{LinkFailures: 1}, "only under"},
		{"hurp-turn-check", hurp, loopFree, network.Scenario{FailOnly: "cross", FailLinks: []string{"0,1"}}, "only under"},
		{"hurp-turn-check", hurp, loopFree, network.Scenario{FailOnly: "cross", BridgeFailures: 1}, "only under"},
		{"hurp-turn-check", hurp, loopFree, network.Scenario{FailOnly: "cross", LinkFailures: 1, Repairs: 1}, "only under"},
		{"hurp-turn-check", hurp, loopFree, network.Scenario{Cold: true}, "only under"},
		{"hurp-turn-check", hurp, loopFree, network.Scenario{EagerTimers: true}, "only under"},
		{"tre-nonce", configure("tre+", nil), must(invariants.All().Select("nonce-withdrawal"))[0], network.Scenario{Repairs: 1}, "only while"},
	} {
		if gap := theorem(t, c.theorem).Scope.Gap(c.machine, c.property, c.scenario); !strings.Contains(gap, c.gap) || c.gap == "" && gap != "" {
			t.Errorf("%s on %v, %s, %+v: the gap is %q, want %q", c.theorem, c.machine.Changed(), c.property.Name, c.scenario, gap, c.gap)
		}
	}
}
