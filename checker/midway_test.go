package checker_test

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/loopfree/loopfree/algorithms"
	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/checker/internal/naive"
	"github.com/loopfree/loopfree/checker/internal/toy"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model/network"
)

// drawWalk takes a few random steps. At each it also takes another, and goes back.
func drawWalk(t *rapid.T, sys *system.System) *network.Run {
	start, _ := sys.Record(nil)
	recording := system.Resume(start, 0)
	for range rapid.IntRange(0, 8).Draw(t, "steps") {
		steps := rapid.SampledFrom(recording.Enabled())
		before := len(recording.Run().Actions)
		_, _ = recording.Take(steps.Draw(t, "taken back"))
		recording = system.Resume(recording.Run(), before)
		a := steps.Draw(t, "step")
		preview, _ := recording.Preview(a)
		words := system.Words(a, preview, recording.Enabled())
		if found, err := recording.Find(words); found != a || err != nil {
			t.Fatalf("%q names %+v, not %+v: %v", words, found, a, err)
		}
		_, _ = recording.Take(a) // One that fails is left out.
	}
	return recording.Run()
}

func TestASearchAfterAWalkAgreesWithTheNaiveOne(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		setup, properties := toy.DrawSetup(t), toy.Properties()
		engine := rapid.SampledFrom([]string{"auto", "explicit", "symbolic"}).Draw(t, "engine")
		if setup.Scenario.MaxDepth > 0 { // The symbolic engine refuses that.
			engine = "explicit"
		}
		if engine != "explicit" { // The others take long to shrink a lasso.
			properties = slices.DeleteFunc(properties, func(p invariants.Property) bool { return p.Scope == invariants.FairRuns })
		}
		// It takes long to find that a protocol has no converged start.
		setup.Scenario.Cold = true
		setup.Observers = properties.Observers()
		sys := toy.Build(t, setup)
		run := drawWalk(t, sys)
		again, err := sys.Record(run.Actions)
		if err != nil {
			t.Fatal(err)
		}
		walked, _ := run.Trace.Encode()
		if recorded, _ := again.Trace.Encode(); !slices.Equal(walked, recorded) {
			t.Fatalf("the walk is\n%s\nand its steps give\n%s", walked, recorded)
		}
		midway, err := system.After(run, sys.Scenario.AnyHellos)
		if err != nil {
			return // It is at the bound on depth.
		}
		want, err := naive.Search(midway, properties, 60)
		if err != nil || want.Overflowed {
			return
		}
		job := checker.Job{Machine: sys.Machine, Topology: sys.Topology, Scenario: sys.Scenario, Properties: properties, NoRaces: true}
		job.Engine, job.Workers = engine, 1
		got, err := checker.CheckAfter(t.Context(), job, run)
		if err != nil || got.Fault != nil {
			t.Fatalf("%v, %+v", err, got)
		}
		for i, p := range got.Properties {
			c := p.Counterexample
			switch {
			case want.Shortest[i] >= 0 && c == nil, want.Shortest[i] < 0 && c != nil && !c.Violation.Doubtful:
				t.Fatalf("%s: %s (%s), and the naive search has %d", p.Property.Name, p.Verdict, p.Reason, want.Shortest[i])
			case c != nil && (c.System != sys || !slices.Equal(c.Actions[:len(run.Actions)], run.Actions)):
				t.Fatalf("%s: the counterexample does not begin with the walk", p.Property.Name)
			}
		}
	})
}

func TestASystemAfterARunKeepsTheRealStartAndItsBoundOnDepth(t *testing.T) {
	job := jobFor(t, algorithms.All(), "cstp", "ring:3", network.Scenario{LinkFailures: 1, Queue: 2, MaxDepth: 3})
	_, setup, _ := job.Prepare()
	sys := toy.Build(t, setup)
	actions := []network.Action{{Kind: network.FailLink}, {Kind: network.Notice, At: int32(sys.EndAt(1, 1))}}
	run, _ := sys.Record(actions)
	midway, err := system.After(run, false)
	if err != nil {
		t.Fatal(err)
	}
	first := midway.NewRunner().Snapshot(midway.Start(), network.WholeViews)
	if first.Start[1].Address != run.Moments[0].Views[1].Address || first.Views[1].Address == first.Start[1].Address {
		t.Errorf("bridge 1 began with the address %v, and has %v", first.Start[1].Address, first.Views[1].Address)
	}
	if midway.Scenario.MaxDepth != 1 {
		t.Errorf("%d steps are left", midway.Scenario.MaxDepth)
	}
	run, _ = sys.Record(append(actions, network.Action{Kind: network.ExtraHello}))
	if _, err := checker.CheckAfter(t.Context(), job, run); err == nil {
		t.Error("a search went beyond the bound on depth")
	}
}
