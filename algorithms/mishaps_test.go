package algorithms_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/loopfree/loopfree/algorithms"
	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model/edge"
	"github.com/loopfree/loopfree/model/network"
	"github.com/loopfree/loopfree/proofs/certificate"
)

// fieldCase is a network in which some mishaps violate a property, and a change under which they do not.
type fieldCase struct {
	name, protocol, links, defences, mishaps, property string
	// The defence is another protocol, more defences, or both. There may be none.
	saferProtocol, saferDefences string
}

const stays, passes = "converged-loop-free", "loop-free"

var fieldCases = []fieldCase{
	{"a broken fibre, against the dispute", "rstp speaks=stp", "ring:3", "", "one-way 1,2", stays, "rstp", ""},
	{"a broken fibre, against loop guard", "rstp speaks=stp", "ring:3", "", "one-way 1,2", stays, "", "2:1=loop-guard"},
	{"a broken fibre from a classic neighbour", "rstp 1:speaks=stp", "ring:3", "", "one-way 1,2", stays, "rstp", ""},
	{"a filter", "rstp", "ring:4", "", "drop-bpdus 2:2", stays, "", "2:2=loop-guard"},
	{"a filter on a cable between two automatic edge ports", "rstp", "0-0,0-1", "auto-edge", "drop-bpdus 0:1", stays, "", "loop-guard"},
	{"a driver that ignores the state, on a ring of three", "rstp", "ring:3", "", "stuck-port 2:1", stays, "", ""},
	{"a driver that ignores the state, on parallel links", "rstp", "0-1,0-1", "", "stuck-port 1:2", stays, "", ""},
	{"an unmanaged switch that swallows BPDUs", "rstp", "ring:3", "", "no-stp 1=swallow", stays, "", "loop-guard"},
	{"an unmanaged switch that passes BPDUs", "rstp", "ring:3", "", "no-stp 2=pass", passes, "", ""},
	{"an unmanaged switch with a cable to itself", "rstp", "0-1,1-1", "", "no-stp 1=pass", stays, "", ""},
	{"a switch that forwards while it boots, with two uplinks", "rstp", "0-1,0-2,1-2", "", "no-stp 2=boot", passes, "", ""},
	{"a root made worse counts", "rstp", "0-1,0-1", "", "change-priority 0=61440", "no-count-to-infinity", "rstp hold-down=on", ""},
	{"a root made worse loops", "rstp", "0-1,0-1", "", "change-priority 0=61440", passes, "rstp hold-down=on", ""},
	{"a new root at the edge", "rstp", "0-1,1-2,2-0,2-3", "", "change-priority 3=0", passes, "", "2:3=root-guard"},
	{"a dearer link to the root", "rstp", "0-1,1-2,1-3,2-3", "", "change-cost 0,1=100", "no-count-to-infinity", "rstp hold-down=on", ""},
	{"the last link closes a ring of edge ports", "rstp", "ring:4", "3:2=edge 0:2=edge", "plug-in 3,0", passes, "", "none auto-edge"},
	{"the last link closes a ring through an unmanaged switch", "rstp", "ring:3", "", "plug-in 2,0;no-stp 1=swallow", stays, "", "loop-guard"},
}

func (c fieldCase) job(t *testing.T, safer bool) checker.Job {
	if safer {
		c.defences += " " + c.saferDefences
	}
	if safer && c.saferProtocol != "" {
		c.protocol = c.saferProtocol
	}
	job := jobAbout(t, c.protocol, c.property)
	job.Topology, job.Scenario.Queue, job.NoRaces = parseLinks(t, c.links), 2, true
	var err error
	for defence := range strings.FieldsSeq(c.defences) {
		if job.Topology, err = job.Topology.WithDefences(defence); err != nil {
			t.Fatal(err)
		}
	}
	for mishap := range strings.SplitSeq(c.mishaps, ";") {
		if job.Scenario, err = (checker.Failure{Mishap: mishap}).Within(job.Scenario); err != nil {
			t.Fatal(err)
		}
	}
	return job
}

func mustCheck(t *testing.T, job checker.Job) *checker.Result {
	t.Helper()
	r, err := checker.Check(t.Context(), job)
	if err != nil || r.Fault != nil {
		t.Fatal(err, r)
	}
	return r
}

func TestEachMishapFromTheFieldIsFoundByEveryEngine(t *testing.T) {
	tried := map[string]bool{}
	for _, c := range fieldCases {
		t.Run(c.name, func(t *testing.T) {
			job, kind := c.job(t, false), strings.Fields(c.mishaps)[0]
			calm := job
			calm.Scenario = system.WithoutMishaps(job.Scenario)
			if r := mustCheck(t, calm); r.Verdict != checker.Holds {
				t.Errorf("without the mishap it is %s", r.Verdict)
			}
			for _, job.Engine = range []string{"explicit", "symbolic"} {
				found := mustCheck(t, job).FirstCounterexample()
				if found == nil {
					t.Fatalf("the %s engine finds nothing", job.Engine)
				}
				data, _ := found.Trace.Encode()
				trace, err := network.ParseTrace("trace", data)
				if err != nil {
					t.Fatal(err)
				}
				if r, err := checker.Replay(t.Context(), trace, algorithms.All(), job.Properties); err != nil || r.Verdict != checker.Violated {
					t.Errorf("the %s engine's trace replays as %+v: %v", job.Engine, r, err)
				}
			}
			if tried[kind] { // The other two take far longer to give up, or to shrink.
				return
			}
			job.Engine, tried[kind] = "local", true
			if r := mustCheck(t, job); r.Verdict != checker.Unknown {
				t.Errorf("the local engine says that it %s", r.Verdict)
			}
			job.Engine = ""
			if r, err := checker.Fuzz(t.Context(), checker.FuzzJob{Job: job, Runs: 100}); err != nil || r.Verdict != checker.Violated {
				t.Errorf("random runs find nothing: %v", err)
			}
		})
	}
}

func TestEachDefencePreventsItsMishap(t *testing.T) {
	for _, c := range fieldCases {
		if c.saferProtocol+c.saferDefences == "" {
			continue
		}
		t.Run(c.name, func(t *testing.T) {
			job := c.job(t, true)
			for _, job.Engine = range []string{"explicit", "symbolic", "local"} {
				if r := mustCheck(t, job); r.Verdict != checker.Holds || r.Properties[0].Vacuous {
					t.Errorf("with the %s engine it is %s: %s", job.Engine, r.Verdict, r.Properties[0].Reason)
				}
			}
			setup := network.Setup{Machine: job.Machine, Topology: job.Topology, Scenario: job.Scenario}
			_, errStates := certificate.OfReachable(t.Context(), setup, job.Properties, false, checker.Options{}.Reach)
			_, errLinks := certificate.OfLinks(t.Context(), setup, job.Properties, false, checker.Stages)
			if err := errors.Join(errStates, errLinks); err != nil {
				t.Error(err)
			}
		})
	}
}

func TestABridgeThatHasBootedKnowsWhichLinksAreDown(t *testing.T) {
	failed := network.Scenario{FailLinks: []string{"0,2"}}
	want := converge(t, "rstp", parseLinks(t, "ring:3"), failed)
	failed.NoSTP = []string{"2=boot"}
	got := converge(t, "rstp", parseLinks(t, "ring:3"), failed)
	for i, port := range got.Views[2].Tree.Ports {
		if port != want.Views[2].Tree.Ports[i] || got.Views[2].Damage != nil {
			t.Errorf("got %+v, want %+v", got.Views[2], want.Views[2])
		}
	}
}

func TestALinkThatWorksOneWayJoinsNothing(t *testing.T) {
	if got := checkOne(t, "rstp", "line:3", network.Scenario{OneWay: []string{"1,2"}}, "connectivity"); got.Verdict != checker.Holds {
		t.Errorf("with no way round the link, connectivity is %s", got.Verdict)
	}
	if got := checkOne(t, "tre+", "ring:4", network.Scenario{OneWay: []string{"1,2"}}, "connectivity"); got.Verdict != checker.Violated {
		t.Errorf("where a protocol goes on using the link, connectivity is %s", got.Verdict)
	}
}

func TestShortestPathsAreByTheCostsOfTheMoment(t *testing.T) {
	dearer := network.Scenario{ChangeCost: []string{"0,1=5"}}
	for protocol, want := range map[string]checker.Verdict{"amstp": checker.Holds, "hurp": checker.Violated} {
		if got := checkOne(t, protocol, "ring:3", dearer, "shortest-paths"); got.Verdict != want {
			t.Errorf("%s: %s", protocol, got.Verdict)
		}
	}
}

// A server has a cable to each of two switches, which are joined too.
func TestAnEndHostIsNoBridgeUntilItBridgesItsCables(t *testing.T) {
	for _, protocol := range []string{"rstp", "cstp", "updown", "hurp", "tre+", "amstp", "elect"} {
		job := checker.Job{Machine: machineNamed(t, protocol), Topology: parseLinks(t, "1-2,0-1,0-2"), NoRaces: true}
		job.Scenario, job.Topology.Bridges[0].Kind = network.DefaultScenario(), edge.EndHost
		if r := mustCheck(t, job); r.Verdict != checker.Holds {
			t.Errorf("%s is %s: %+v", protocol, r.Verdict, r.FirstCounterexample().Violation)
		}
		s := converge(t, protocol, job.Topology, network.Scenario{})
		if tree := s.Views[2].Tree; s.Views[0].Plane != nil || tree.Ports != nil && s.NameOf(tree.Root) != "1" {
			t.Errorf("%s: the host has %+v, and a switch %+v", protocol, s.Views[0], tree)
		}
		if v := invariants.UniqueAddresses().Check(s); v != nil {
			t.Errorf("%s: %s", protocol, v.Summary)
		}
		if protocol != "rstp" {
			continue
		}
		job.Topology.Bridges[1].Transit, job.Topology.Bridges[2].Transit = true, true // The host's frames start there all the same.
		job.Properties = invariants.Catalogue{invariants.ConvergedLoopFree()}
		for manner, want := range map[string]checker.Verdict{"swallow": checker.Violated, "pass": checker.Holds} {
			job.Scenario = network.Scenario{Queue: 2, NoSTP: []string{"0=" + manner}}
			if r := mustCheck(t, job); r.Verdict != want {
				t.Errorf("if the host bridges and does %s BPDUs, it is %s", manner, r.Verdict)
			}
		}
	}
}

func TestAddressesStayRightUnderANewRoot(t *testing.T) {
	if got := checkOne(t, "hurp", "line:3", network.Scenario{ChangePriority: []string{"2=0"}}, "unique-addresses"); got.Verdict != checker.Holds {
		t.Errorf("%s: %+v", got.Verdict, got.Counterexample.Violation)
	}
}

// Max age is below the number of bridges, so only the run can show that the route has gone round.
func TestCountingIsFollowedThroughAnUnmanagedBridge(t *testing.T) {
	s := network.Scenario{FailLinks: []string{"0,1"}, NoSTP: []string{"3=pass"}}
	job := jobAbout(t, "rstp max-age=5", "no-count-to-infinity")
	s.Queue, job.Engine, job.NoRaces = 2, "explicit", true
	job.Topology, job.Scenario = parseLinks(t, "0-1,1-2,1-3,3-2,0-4,0-5,0-6"), s
	job.Topology.Bridges[3].Kind = edge.EndHost
	if r := mustCheck(t, job); r.Verdict != checker.Violated {
		t.Errorf("%s: %s", r.Verdict, r.Properties[0].Reason)
	}
}
