package system

import "fmt"

// After returns a [System.Copy] whose first state is the one that a run ends in. It is under a scenario that
// differs from the run's at most in letting hellos fire at any moment. What is spent of the budgets is in
// the state, and [Snapshot.Start] remains that of the real start.
func After(run *Run, anyHellos bool) (*System, error) {
	sys, err := run.System.Copy()
	if err != nil {
		return nil, err
	}
	sys.midway, sys.Scenario.AnyHellos = true, anyHellos
	if most := sys.Scenario.MaxDepth; most > 0 {
		if len(run.Actions) >= most {
			return nil, fmt.Errorf("no step can follow within --max-depth %d", most)
		}
		sys.Scenario.MaxDepth -= len(run.Actions)
	}
	sys.start, err = sys.adopt(&Runner{sys: run.System}, run.Last().State)
	return sys, err
}

// IsMidway reports whether a system comes from [After]. It cannot be sliced, since a slice starts afresh.
func IsMidway(sys *System) bool { return sys.midway }
