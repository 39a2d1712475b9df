package checker_test

import (
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/loopfree/loopfree/algorithms"
	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/checker/internal/naive"
	"github.com/loopfree/loopfree/checker/internal/toy"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model/network"
	"github.com/loopfree/loopfree/model/topology"
)

func TestEachMishapAndItsPersistenceAgreeWithTheNaiveSearch(t *testing.T) {
	properties := invariants.Catalogue{invariants.LoopFree(), invariants.ConvergedLoopFree(), invariants.Converges()}
	seen := map[checker.Persistence]int{}
	rapid.Check(t, func(t *rapid.T) {
		protocol := toy.Protocols().Draw(t, "protocol")
		protocol.Rising = protocol.Rising || rapid.Bool().Draw(t, "rising after all")
		setup := system.Setup{Machine: protocol.Machine(), Topology: toy.Topologies().Draw(t, "topology"), Scenario: system.Scenario{Queue: 1, QueueCap: 3}}
		kind := rapid.SampledFrom([]string{"one-way", "drop-bpdus", "no-stp", "change-priority", "change-cost", "plug-in"}).Draw(t, "kind")
		if _, err := toy.New(t.Context(), setup); err != nil {
			t.Skip(err)
		}
		job := checker.Job{Machine: setup.Machine, Topology: setup.Topology, Scenario: setup.Scenario, Properties: properties[:1], NoRaces: true}
		sys, _ := toy.New(t.Context(), setup)
		mishaps, _ := system.EachMishap(sys, []string{kind})
		var truths []naive.Result
		for _, f := range mishaps {
			setup.Scenario, _ = f.Within(job.Scenario)
			named, err := toy.New(t.Context(), setup)
			if err != nil {
				t.Skip(err)
			}
			truth, err := naive.Search(named, properties, 300)
			if err != nil || truth.Overflowed {
				t.Skip(err)
			}
			truths = append(truths, truth)
		}
		job.Mishaps = []string{kind}
		r, err := checker.Check(t.Context(), job)
		if err != nil || len(r.Failures) != 1+len(mishaps) {
			t.Fatal(err, r)
		}
		for i, f := range r.Failures[1:] {
			shortest, verdict, want := truths[i].Shortest, checker.Violated, checker.Passes
			switch {
			case shortest[0] < 0:
				verdict, want = checker.Holds, ""
			case shortest[1] >= 0:
				want = checker.Stays
			case shortest[2] >= 0:
				want = checker.Unsettled
			}
			if got := f.Properties[0].Persistence; f.Verdict != verdict || got != want {
				t.Fatalf("%s is %s and %q, want %s and %q", f.Mishap, f.Verdict, got, verdict, want)
			}
			seen[want]++
		}
	})
	if seen[checker.Stays] == 0 || seen[checker.Passes] == 0 || seen[""] == 0 {
		t.Errorf("the cases had only %v", seen)
	}
}

func rstpJob(t *testing.T, links string, s network.Scenario, properties ...invariants.Property) checker.Job {
	t.Helper()
	net, err := topology.Parse(links)
	if err != nil {
		t.Fatal(err)
	}
	s.Queue = 2
	return checker.Job{Machine: toy.Configure(t, algorithms.All(), "rstp"), Topology: net, Scenario: s, Properties: properties}
}

// suggested returns the flags of the remedies, each of which it has checked afresh.
func suggested(t *testing.T, job checker.Job) (flags []string) {
	t.Helper()
	job.UntilViolation = true
	r, err := checker.Check(t.Context(), job)
	if err != nil || r.Verdict != checker.Violated {
		t.Fatal(err, r)
	}
	edits := map[string]func(string) (*topology.Topology, error){
		"root": job.Topology.WithRoot, "cost": job.Topology.WithCost, "defend": job.Topology.WithDefences, "add-link": job.Topology.WithLink,
	}
	for _, remedy := range checker.Suggest(t.Context(), r, nil).Found {
		job.Topology, _ = edits[remedy.Flag](remedy.Value)
		job.Scenario = remedy.Result.Job.Scenario
		if again, err := checker.Check(t.Context(), job); err != nil || again.Verdict != checker.Holds {
			t.Errorf("%s does not help: %v", remedy.Summary, err)
		}
		flags = append(flags, remedy.Flag+" "+remedy.Value)
		if remedy.CutsOff != nil {
			flags[len(flags)-1] += " cuts off"
		}
	}
	return flags
}

func TestSuggestFindsEachKindOfRemedy(t *testing.T) {
	loopFree, stays := invariants.LoopFree(), invariants.ConvergedLoopFree()
	for _, c := range []struct {
		job           checker.Job
		wanted, never []string
	}{
		{
			rstpJob(t, "ring:4", network.Scenario{DropBPDUs: []string{"2:2"}}, stays),
			[]string{"defend 2:2=loop-guard"}, []string{"defend 2:1=loop-guard", "defend 2:1=root-guard", "root 1"},
		},
		{
			rstpJob(t, "0-1,1-2,1-3,2-3", network.Scenario{FailLinks: []string{"0,1"}}, loopFree),
			[]string{"root 1", "add-link 0,1", "add-link 0,2"}, []string{"add-link 2,3", "defend loop-guard"},
		},
		{
			rstpJob(t, "0-1,0-1", network.Scenario{Cold: true, StuckPorts: []string{"1:2"}}, stays),
			[]string{"cost 0:1=10"}, []string{"defend 1:1=root-guard", "defend 1:1=root-guard cuts off"},
		},
		{rstpJob(t, "ring:3", network.Scenario{StuckPorts: []string{"2:1"}}, stays), []string{"cost 2,0=10"}, []string{"cost 1,2=10"}},
		{
			rstpJob(t, "0-1,1-2,2-0,2-3", network.Scenario{ChangePriority: []string{"3=0"}}, loopFree),
			[]string{"defend 2:3=root-guard cuts off"}, nil,
		},
	} {
		got := suggested(t, c.job)
		for _, flag := range slices.Concat(c.wanted, c.never) {
			if slices.Contains(got, flag) != slices.Contains(c.wanted, flag) {
				t.Errorf("%s: %q is wrong in %s", strings.Join(c.job.Scenario.FailureBounds(), ", "), flag, got)
			}
		}
	}
}

func TestARemedyMustHoldUnderEveryMishapThatIsTakenInTurn(t *testing.T) {
	job := rstpJob(t, "ring:3", network.Scenario{}, invariants.ConvergedLoopFree())
	job.Mishaps = []string{"drop-bpdus"}
	if got := suggested(t, job); !slices.Equal(got, []string{"defend loop-guard"}) {
		t.Errorf("got %q", got)
	}
}

func TestAllMishapsLeavesOutThoseThatOneBridgeCannotMeet(t *testing.T) {
	job := rstpJob(t, "line:3", network.Scenario{}, invariants.LoopFree())
	job.Machine, job.Mishaps, job.NoRaces = toy.Configure(t, algorithms.All(), "rstp 1:like=ovs"), []string{"all"}, true
	if r, err := checker.Check(t.Context(), job); err != nil || r.Verdict != checker.Holds {
		t.Errorf("got %+v, %v", r, err)
	}
	job.Mishaps = []string{"change-priority"}
	if _, err := checker.Check(t.Context(), job); err == nil || !strings.Contains(err.Error(), "change-priority 1=0") {
		t.Errorf("got %v", err)
	}
}
