// Package checktest checks a protocol from go test.
//
// [Holds] and [Violates] search every interleaving in one call. [Topologies], [Scenarios] and
// [Schedules] are rapid generators, and [Play] makes the run that they describe, so that rapid
// shrinks a failure. [Fuzz] does the same for go test -fuzz. A failure prints its run step by step.
package checktest

import (
	"context"
	"strings"
	"time"

	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/internal/option"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/network"
	"github.com/loopfree/loopfree/model/topology"
)

// TB is what this package needs of a *testing.T or a *rapid.T.
type TB interface {
	Helper()
	Name() string
	Context() context.Context
	Logf(format string, args ...any)
	Fatalf(format string, args ...any)
}

// Job returns a job with one link failure, the default properties and a minute's timeout, any of
// which the caller may change. Links is a file, inline links or a generator, or empty for no
// topology yet. Each setting is name=value, or BRIDGE:name=value for one bridge.
func Job(t TB, protocol model.Definition, links string, settings ...string) checker.Job {
	t.Helper()
	job, values := checker.Job{Scenario: network.DefaultScenario(), Options: checker.Options{Timeout: time.Minute}}, model.Settings{}
	for _, setting := range settings {
		name, value, ok := option.CutSetting(setting, protocol)
		if !ok {
			t.Fatalf("a setting is name=value, not %q", setting)
		}
		values[name] = value
	}
	var err error
	job.Machine, err = protocol.Configure(values)
	if err == nil && links != "" {
		job.Topology, err = topology.Load(links, strings.NewReader(""), 1)
	}
	if err != nil {
		t.Fatalf("%v", err)
	}
	return job
}

// Holds searches every interleaving, and fails the test unless every property holds. A search
// that cannot finish fails it too. Races are tried as [checker.Job.NoRaces] describes. A pass that
// is vacuous is logged; [HoldsNonVacuously] fails on one. The kinds of event and message that
// never occurred are logged too.
func Holds(t TB, job checker.Job) *checker.Result {
	t.Helper()
	result := check(t, job)
	requireVerdict(t, result, checker.Holds)
	for _, p := range result.Properties {
		if p.Vacuous {
			t.Logf("%s holds vacuously: %s", p.Property.Name, p.Reason)
		}
		if p.Cut {
			t.Logf("%s holds as far as the bounds go: they cut some runs", p.Property.Name)
		}
		if p.Races == checker.RacesSampled {
			t.Logf("%s holds without races, which were only sampled; Scenario.AnyHellos searches them. %s", p.Property.Name, p.Reason)
		}
	}
	if len(result.NeverOccurred) > 0 {
		t.Logf("%s", printable("never occurred: "+strings.Join(result.NeverOccurred, ", ")))
	}
	return result
}

// HoldsNonVacuously is [Holds], and also fails the test if a property holds only because its
// situation never arose, or because nothing that the scenario names could fail.
func HoldsNonVacuously(t TB, job checker.Job) *checker.Result {
	t.Helper()
	result := Holds(t, job)
	var vacuous []string
	for _, p := range result.Properties {
		if p.Vacuous {
			vacuous = append(vacuous, p.Property.Name+" holds only vacuously: "+p.Reason)
		}
	}
	if len(vacuous) > 0 {
		t.Fatalf("%s", strings.Join(vacuous, "\n"))
	}
	return result
}

// Violates searches every interleaving, and fails the test unless every property of the job is
// violated. It returns the first counterexample. A property that is violated by never being reached has none.
func Violates(t TB, job checker.Job) *checker.Counterexample {
	t.Helper()
	result := check(t, job)
	requireVerdict(t, result, checker.Violated)
	return result.FirstCounterexample()
}

func check(t TB, job checker.Job) *checker.Result {
	t.Helper()
	result, err := checker.Check(t.Context(), job)
	if err != nil {
		t.Fatalf("%v", err)
	}
	return result
}

// Play makes the one run that a schedule spells, on to convergence, and fails the test if that
// violates a property. It need not reach any.
func Play(t TB, job checker.Job, schedule []byte) {
	t.Helper()
	played, err := checker.Play(t.Context(), job, schedule)
	if err != nil {
		t.Fatalf("%v", err)
	}
	requireVerdict(t, played.Result, checker.NotFound)
}
