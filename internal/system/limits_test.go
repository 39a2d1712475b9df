package system_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/topology"
)

// counter numbers its rounds for ever, in private. If late is set, its view changes in that round.
type counter struct{ late int }

type counts struct {
	clock struct{ rounds uint16 }
	debts map[string]*int
	log   []bool
}

func (counter) Start(model.Bridge, *model.Outbox[int]) counts { return counts{} }

func (counter) Step(_ model.Bridge, s counts, e model.Event[int], _ *model.Outbox[int]) counts {
	if e.Kind == model.Tick {
		s.clock.rounds++
		s.debts, s.log = map[string]*int{"a": new(-int(s.clock.rounds))}, make([]bool, min(20, s.clock.rounds))
	}
	return s
}

func (p counter) View(_ model.Bridge, s counts) (v model.View) {
	if p.late > 0 && int(s.clock.rounds) >= p.late {
		v.Limit = "late"
	}
	return v
}

func counting(t *testing.T, p counter, scenario system.Scenario) (*system.System, error) {
	return system.New(t.Context(), system.Setup{Machine: machineOf[counts, int](p), Topology: must(topology.Parse("0-1")), Scenario: scenario})
}

func TestBoundsCutARunWhereTheySay(t *testing.T) {
	for bound, scenario := range map[string]system.Scenario{
		"up to 4 rounds":                   {MaxRounds: 4},
		"only states with rounds<=4":       {Constraints: []string{"rounds<=4"}},
		"only states with clock.rounds<=4": {Constraints: []string{"len(log)<=9", "clock.rounds<=4"}},
		"only states with debts >= -4":     {Constraints: []string{"debts >= -4"}},
		"only states with len(log)<=4":     {Constraints: []string{"len(log)<=4"}},
	} {
		scenario.Cold = true
		run, err := must(counting(t, counter{}, scenario)).Record([]system.Action{{Kind: system.Round}, {Kind: system.Round},
			{Kind: system.Round}, {Kind: system.Round}, {Kind: system.Round}, {Kind: system.Round}})
		if !errors.Is(err, system.ErrCut) || len(run.Actions) != 5 || !strings.Contains(strings.Join(scenario.Bounds(), "; "), bound) {
			t.Errorf("%s: %v at step %d, with the bounds %q", bound, err, len(run.Actions), scenario.Bounds())
		}
	}
}

func TestABadConstraintIsAnError(t *testing.T) {
	for constraint, want := range map[string]string{
		"rounds<4":       "a constraint is FIELD<=N",
		"clock.round<=4": `"clock.rounds"`,
		"ounds<=4":       `"ounds"`,
		"log<=4":         `"log"`,
		"len(rounds)<=4": "field with a length",
		"rounds>=7":      `bridge "0" starts outside`,
	} {
		if _, err := counting(t, counter{}, system.Scenario{Cold: true, Constraints: []string{constraint}}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", constraint, err, want)
		}
	}
}

func TestAStateThatNeverRepeatsConvergesOnlyUnderABound(t *testing.T) {
	if _, err := counting(t, counter{}, system.Scenario{}); !errors.Is(err, system.ErrNoConvergence) {
		t.Errorf("without a bound: %v", err)
	}
	sys := must(counting(t, counter{late: 30}, system.Scenario{MaxRounds: 1}))
	runner := sys.NewRunner()
	if !must(runner.Converged(t.Context(), sys.Start())) || runner.Snapshot(sys.Start(), system.WholeViews).Views[0].Limit != "late" {
		t.Error("the first state has not converged")
	}
	// The change comes long after the bound, and still counts.
	cold := must(counting(t, counter{late: 30}, system.Scenario{Cold: true, MaxRounds: 1}))
	if must(cold.NewRunner().Converged(t.Context(), cold.Start())) {
		t.Error("a state whose view has yet to change has converged")
	}
}
