package checker_test

import (
	"errors"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/loopfree/loopfree/algorithms"
	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/model/network"
	"github.com/loopfree/loopfree/model/topology"
)

func sweepOf(t *testing.T, protocol string, most int, s network.Scenario, properties ...string) checker.SweepJob {
	return checker.SweepJob{
		Job: jobFor(t, algorithms.All(), protocol, "0-1", s, properties...), Family: topology.Family{MinBridges: 2, MaxBridges: most},
	}
}

func mustSweep(t *testing.T, job checker.SweepJob) *checker.SweepResult {
	t.Helper()
	result, err := checker.Sweep(t.Context(), job)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func TestFamilySizes(t *testing.T) {
	for _, c := range []struct {
		family           topology.Family
		graphs, networks int
	}{
		{topology.Family{MinBridges: 2, MaxBridges: 5}, 1 + 2 + 6 + 21, 1 + 3 + 11 + 58},
		{topology.Family{MinBridges: 4, MaxBridges: 4, AllIDs: true}, 6, 38},
		{topology.Family{MinBridges: 4, MaxBridges: 4, MaxLinks: 3}, 2, 4},
		{topology.Family{MinBridges: 3, MaxBridges: 3, AllPorts: true}, 2, 2*2 + 8},
		{topology.Family{MinBridges: 3, MaxBridges: 3, Costs: []uint32{1, 2, 5}}, 2, 2*9 + 27},
	} {
		graphs, networks := 0, 0
		for graphs = range c.family.Networks() {
			networks++
		}
		if graphs != c.graphs || networks != c.networks {
			t.Errorf("%+v: got %d graphs and %d networks", c, graphs, networks)
		}
	}
}

func TestSweepFindsTheSmallestCounterexample(t *testing.T) {
	for _, workers := range []int{1, 5} {
		job := sweepOf(t, "tre+", 6, network.Scenario{LinkFailures: 1, FailOnly: "cross", Queue: 2}, "loop-free", "connectivity")
		job.Workers = workers
		r := mustSweep(t, job)
		if r.Verdict != checker.Violated || r.Job.Topology.Name != "0-1,0-2,1-3,2-4,3-4" || r.Counts.Violated != 1 {
			t.Errorf("%d workers: got %s on %s with %+v", workers, r.Verdict, r.Job.Topology.Name, r.Counts)
		}
		if p := r.Properties[1]; p.Verdict != checker.Unknown {
			t.Errorf("connectivity was not checked on every network, but is %s", p.Verdict)
		}
	}
}

func TestSweepKeepsGoing(t *testing.T) {
	job := sweepOf(t, "tre+", 5, network.Scenario{Queue: 2}, "deadlock-free", "connectivity")
	job.KeepGoing = true
	r := mustSweep(t, job)
	if r.Networks != 30 || r.Counts.Total() != 73 || r.Counts.Violated == 0 || r.PropertyCounts[0] != r.Counts {
		t.Errorf("got %d networks, %+v", r.Networks, r.PropertyCounts)
	}
	if bridges := len(r.Job.Topology.Bridges); bridges != 5 || r.Properties[1].Verdict != checker.Holds || r.Properties[1].Vacuous {
		t.Errorf("the first deadlock has %d bridges, and connectivity is %+v", bridges, r.Properties[1])
	}
}

func TestOneUndecidedNetworkIsNamed(t *testing.T) {
	job := sweepOf(t, "elect", 3, network.Scenario{Cold: true, QueueCap: 2}, "loop-free")
	r := mustSweep(t, job)
	if r.Verdict != checker.Unknown || r.Counts.Holds == 0 || !strings.Contains(r.Properties[0].Reason, "on "+r.Undecided[0].Name+":") {
		t.Errorf("got %s with %+v: %s", r.Verdict, r.Counts, r.Properties[0].Reason)
	}
}

func TestSweepOutOfTimeIsUnknown(t *testing.T) {
	job := sweepOf(t, "rstp", 9, network.Scenario{}, "loop-free")
	job.Timeout = 50 * time.Millisecond
	if r := mustSweep(t, job); r.Verdict != checker.Unknown || !errors.Is(r.Stopped, checker.ErrTimeout) {
		t.Errorf("got %s (%v)", r.Verdict, r.Stopped)
	}
}

func TestEmptySweepIsRefused(t *testing.T) {
	for _, family := range []topology.Family{{}, {MinBridges: 4, MaxBridges: 3}, {MinBridges: 2, MaxBridges: 10}, {MinBridges: 5, MaxBridges: 5, MaxLinks: 3}} {
		job := sweepOf(t, "rstp", 3, network.Scenario{})
		job.Family = family
		if _, err := checker.Sweep(t.Context(), job); err == nil {
			t.Errorf("%+v was accepted", family)
		}
	}
}

func TestGeneratedNetworksAreSaidToHaveNoEdge(t *testing.T) {
	for protocol, want := range map[string]bool{"hurba": true, "rstp": false} {
		job := sweepOf(t, protocol, 2, network.Scenario{}, "loop-free")
		job.Topology = nil
		fuzzed, err := checker.Fuzz(t.Context(), checker.FuzzJob{Job: job.Job, Runs: 1, MaxBridges: 2})
		if err != nil {
			t.Fatal(err)
		}
		for _, bounds := range [][]string{mustSweep(t, job).Bounds, fuzzed.Bounds} {
			if slices.Contains(bounds, "no legacy bridges or hosts") != want {
				t.Errorf("%s: the bounds are %q", protocol, bounds)
			}
		}
	}
}

//nolint:staticcheck // Released programs add up their own parts with these.
func TestTheReleasedTalliesStillAddUp(t *testing.T) {
	job := jobFor(t, algorithms.All(), "rstp", "ring:3", network.Scenario{Queue: 2}, "loop-free")
	sweep := checker.SweepJob{Job: job, Family: checker.Family{MinBridges: 2, MaxBridges: 3}}
	networks, errSweep := sweep.NewTally()
	fuzz := checker.FuzzJob{Job: job, Runs: checker.RunsPerBlock + 5}
	runs, errFuzz := fuzz.NewTally()
	if err := errors.Join(errSweep, errFuzz); err != nil {
		t.Fatal(err)
	}
	for graph, network := range sweep.Family.Networks() {
		one, err := sweep.CheckOne(t.Context(), network)
		if err != nil || networks.Add(graph, one) {
			t.Fatalf("it ends at %s: %v", network.Name, err)
		}
	}
	for number := range 3 {
		one, err := fuzz.FuzzBlock(t.Context(), number)
		if err != nil || runs.Add(one) {
			t.Fatalf("it ends at block %d: %v", number, err)
		}
	}
	if r := networks.Result(nil); r.Verdict != checker.Holds || r.Networks != 3 || r.Counts.Holds != 4 {
		t.Errorf("the sweep is %s on %d networks, with %+v", r.Verdict, r.Networks, r.Counts)
	}
	if r := runs.Result(nil); r.Verdict != checker.NotFound || r.Coverage.Runs != fuzz.Runs {
		t.Errorf("the runs are %s, with %+v", r.Verdict, r.Coverage)
	}
}
