package algorithms_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/checker/checktest"
	"github.com/loopfree/loopfree/corpus"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/edge"
	"github.com/loopfree/loopfree/model/network"
	"github.com/loopfree/loopfree/model/topology"
)

var architectures = []string{"hurba", "abridges"}

// mixed builds a named network, or inline links in which names that start with L are legacy
// bridges, those with H hosts and those with R registrars.
func mixed(t failer, text string) *topology.Topology {
	t.Helper()
	if named, ok := corpus.FindTopology(text); ok {
		built, err := named.Build()
		if err != nil {
			t.Fatal(err)
		}
		return built
	}
	parsed := parseLinks(t, text)
	for i, b := range parsed.Bridges {
		parsed.Bridges[i].Kind = map[byte]edge.Kind{'L': edge.Legacy, 'H': edge.EndHost, 'R': edge.Registrar}[b.Name[0]]
	}
	return parsed
}

func TestEdgeVerdictsAreTheSameInEveryEngine(t *testing.T) {
	anyLink, anyBridge := network.Scenario{LinkFailures: 1}, network.Scenario{BridgeFailures: 1}
	move := network.Scenario{FailLinks: []string{"A,H"}}
	restart := network.Scenario{FailBridges: []string{"R2"}, Repairs: 1}
	partition := network.Scenario{FailLinks: []string{"R1,A"}, Repairs: 1}
	partitionAndMove := network.Scenario{FailLinks: []string{"R,A", "A,H"}}
	split, race := network.Scenario{FailLinks: []string{"B,C"}}, network.Scenario{FailLinks: []string{"R1,H2"}}
	registrarCutOff := network.Scenario{FailLinks: []string{"R2,A"}, Repairs: 1}
	const all = "loop-free connectivity converges no-count-to-infinity"
	for _, c := range []struct {
		protocols         []string
		options, topology string
		scenario          network.Scenario
		properties        string
		// violation is part of the summary, or empty if the properties hold.
		violation string
	}{
		{architectures, "", "island", anyLink, all, ""},
		{architectures, "", "island", anyBridge, all, ""},
		{architectures, "edge-block=off", "island", anyLink, "loop-free", "leaving the core and entering it again"},
		{architectures, "edge-block=off", "island", anyLink, "converged-loop-free", "circle"},
		{architectures, "edge-block=off", "island", network.Scenario{}, "connectivity", "twice|comes back"},
		{architectures, "", "island-pair", anyLink, all, ""},
		{architectures, "fallback=off", "island-pair", anyLink, "connectivity", "is dropped"},
		{architectures, "", "roaming-host", move, all, ""},
		{architectures, "moved-host=silent", "roaming-host", move, all, ""},
		{architectures, "ageing=0", "roaming-host", move, all, ""},
		{architectures, "moved-host=silent ageing=0", "roaming-host", move, "connectivity", "to H is dropped"},
		{[]string{"abridges"}, "", "two-registrars", restart, "no-lost-registration", ""},
		{[]string{"abridges"}, "handover=off", "two-registrars", restart, "no-lost-registration", "H1 is registered at R1"},
		{[]string{"abridges"}, "", "two-registrars", partition, "no-lost-registration", "H2 is registered at R2"},
		{[]string{"abridges"}, "rejoin=on", "two-registrars", partition, "no-lost-registration", ""},
		{architectures, "", "island-chain", split, "connectivity", "is dropped"},
		{architectures, "fallback=group", "island-chain", split, all, ""},
		{[]string{"abridges"}, "queries=sent", "query-race", race, all, ""},
		{[]string{"abridges"}, "queries=sent moved-host=silent", "query-race", race, all, ""},
		{[]string{"abridges"}, "queries=sent ageing=0", "query-race", race, "connectivity", "to H2 is dropped"},
		{[]string{"abridges"}, "queries=sent", "query-race", restart, "no-lost-query", ""},
		{[]string{"abridges"}, "queries=sent handover=off", "query-race", restart, "no-lost-query", "A asked for H2 and got no answer"},
		{[]string{"abridges"}, "queries=sent", "query-race", registrarCutOff, "no-lost-query", "registered at R1 all round"},
		{[]string{"abridges"}, "queries=sent rejoin=on", "query-race", registrarCutOff, "no-lost-query", ""},
		// A registrar that is cut off gives no answer, not a stale one.
		{[]string{"abridges"}, "ageing=0", "R-A,A-B,H-A,H-B", partitionAndMove, "connectivity", ""},
	} {
		for _, protocol := range c.protocols {
			t.Run(fmt.Sprint(protocol, " ", c.options, " ", c.topology), func(t *testing.T) {
				t.Parallel()
				job := jobAbout(t, protocol+" "+c.options, strings.Fields(c.properties)...)
				job.Topology, job.Scenario, job.Timeout = mixed(t, c.topology), c.scenario, time.Minute
				job.Scenario.Queue = 2
				for _, job.Engine = range []string{"explicit", "symbolic"} {
					result, err := checker.Check(t.Context(), job)
					if err != nil || result.Fault != nil {
						t.Fatal(err, result)
					}
					for _, p := range result.Properties {
						expectEdgeVerdict(t, job.Engine, p, c.violation)
					}
				}
				job.Engine = ""
				fuzzed, err := checker.Fuzz(t.Context(), checker.FuzzJob{Job: job, Runs: 100})
				if err != nil || (fuzzed.Verdict == checker.Violated) != (c.violation != "") {
					t.Errorf("random runs gave %v, %v", fuzzed, err)
				}
			})
		}
	}
}

func expectEdgeVerdict(t *testing.T, engine string, p checker.PropertyResult, violation string) {
	t.Helper()
	if violation == "" {
		if p.Verdict != checker.Holds || p.Vacuous {
			t.Errorf("%s: %s is %v (%s), want it to hold", engine, p.Property.Name, p.Verdict, p.Reason)
		}
		return
	}
	if p.Verdict != checker.Violated {
		t.Fatalf("%s: %s is %v, want it violated", engine, p.Property.Name, p.Verdict)
	}
	summary := p.Counterexample.Violation.Summary
	if !slices.ContainsFunc(strings.Split(violation, "|"), func(part string) bool { return strings.Contains(summary, part) }) {
		t.Errorf("%s: got %q, want %q", engine, summary, violation)
	}
}

// Were the core or the islands hidden from the properties, every verdict would be "holds".
func TestFlawsOfTheCoreAndOfIslandsShow(t *testing.T) {
	for _, c := range []struct {
		protocol, links string
		scenario        network.Scenario
		property        string
	}{
		{"hurba turn-check=off", "ring:5", network.Scenario{LinkFailures: 1, FailOnly: "cross"}, "loop-free"},
		{"hurba", "ring:5", network.Scenario{}, "deadlock-free"},
		{"hurba", "0-1,0-2,1-2=9", network.Scenario{}, "shortest-paths"},
		{"hurba branch=printed", "0-1,1-2,1-3", network.Scenario{}, "connectivity"},
		{"abridges max-hops=2", "line:3", network.Scenario{}, "connectivity"},
		{"abridges", "A-L1,L1-L2,L1-L3,L2-L3", network.Scenario{FailLinks: []string{"A,L1"}}, "no-count-to-infinity"},
	} {
		t.Run(c.protocol+" "+c.property, func(t *testing.T) {
			job := jobAbout(t, c.protocol, c.property)
			job.Topology, job.Scenario = mixed(t, c.links), c.scenario
			job.Scenario.Queue = 2
			checktest.Violates(t, job)
		})
	}
}

// A bridge that falls back gives up its core priority. Its neighbours must still know it for the same sender.
func TestIslandsHearOfAFallbackAtOnce(t *testing.T) {
	for _, protocol := range architectures {
		// A has no capable neighbour, and finds that out after it has offered itself as the root.
		s := converge(t, protocol, mixed(t, "L0-L3,L0-L4,A-L3,A-L4,L3-H"), network.Scenario{})
		if v := invariants.Connectivity().Check(s); v != nil {
			t.Errorf("%s: %s", protocol, v.Summary)
		}
		// A's old id lives on as a root, and is counted round its two links to L.
		job := jobAbout(t, protocol, "loop-free")
		job.Topology, job.Scenario = mixed(t, "A-B,A-L,A-L,B-L"), network.Scenario{FailLinks: []string{"A,B"}, Queue: 2}
		checktest.Violates(t, job)
	}
}

func TestAddressesAreVacuousWithoutACore(t *testing.T) {
	for links, want := range map[string]bool{"A-L1,L1-L2": false, "A-B,B-L": true} {
		if got := invariants.UniqueAddresses().Arises(converge(t, "hurba", mixed(t, links), network.Scenario{})); got != want {
			t.Errorf("%s: that there is something to check is %t, want %t", links, got, want)
		}
	}
}

// A port that stays unheard keeps its bridge in the core, where it blocks its link to another's island.
func TestALostProbeDoesNotStopAFallback(t *testing.T) {
	machine := machineNamed(t, "hurba")
	b := model.Bridge{Ports: []model.Interface{{Port: 1, Cost: 1}, {Port: 2, Cost: 1}}}
	var out model.Outbox[any]
	state := machine.Start(b, &out)
	inCore := func() bool { return machine.View(b, state).Plane.(edge.Plane).Directory().InCore }
	// The two ports are cabled to each other.
	deliver := func(sent []model.Envelope[any]) {
		for _, e := range sent {
			state = machine.Step(b, state, model.Event[any]{Kind: model.Receive, Port: 3 - e.Port, Message: e.Message}, &model.Outbox[any]{})
		}
	}
	deliver(out.Sent[1:])
	if !inCore() {
		t.Fatal("the bridge fell back before it had heard from both ports")
	}
	out.Sent = nil
	state = machine.Step(b, state, model.Event[any]{Kind: model.Hello}, &out)
	deliver(out.Sent)
	if inCore() {
		t.Error("a hello later the bridge is still in the core")
	}
}

// On large networks random runs watch for loops by a shortcut that cannot see through encapsulation.
func TestRandomRunsSeeALoopThroughALargeIsland(t *testing.T) {
	links := "A-B,A-L0,L11-B"
	for i := range 11 {
		links += fmt.Sprintf(",L%d-L%d", i, i+1)
	}
	job := jobAbout(t, "hurba edge-block=off", "loop-free")
	job.Topology = mixed(t, links)
	if fuzzed, err := checker.Fuzz(t.Context(), checker.FuzzJob{Job: job, Runs: 1}); err != nil || fuzzed.Verdict != checker.Violated {
		t.Errorf("got %v, %v", fuzzed, err)
	}
}

// corePieces counts the groups of two or more capable bridges that are linked directly.
func corePieces(network *topology.Topology) (n int) {
	core := network.Clone()
	capable := func(end topology.End) bool {
		kind := core.Bridges[end.Bridge].Kind
		return kind == edge.Capable || kind == edge.Registrar
	}
	core.Links = slices.DeleteFunc(core.Links, func(l topology.Link) bool {
		return !capable(l.A) || !capable(l.B)
	})
	for _, piece := range core.Components() {
		if len(piece) > 1 {
			n++
		}
	}
	return n
}

func expectAllConnected(t failer, s *network.Snapshot) {
	t.Helper()
	for _, p := range []invariants.Property{invariants.ConvergedLoopFree(), invariants.Connectivity()} {
		if v := p.Check(s); v != nil {
			t.Fatal(v.Summary)
		}
	}
}

func TestMixedNetworksConnectAllHosts(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		links := checktest.Topologies(7).Draw(t, "topology").Clone()
		for i := range links.Bridges {
			links.Bridges[i].Kind = rapid.SampledFrom([]edge.Kind{edge.Capable, edge.Legacy, edge.Registrar, edge.EndHost}).Draw(t, "kind")
			links.Bridges[i].Priority = max(links.Bridges[i].Priority, 4096)
		}
		var failures network.Scenario
		left := links.Clone()
		if link := rapid.IntRange(-1, len(links.Links)-1).Draw(t, "failed link"); link >= 0 {
			failures.FailLinks, left.Links = []string{links.LinkName(link)}, slices.Delete(left.Links, link, link+1)
		}
		protocol := rapid.SampledFrom([]string{
			"hurba", "hurba levels=1", "abridges", "abridges moved-host=silent",
			"abridges queries=sent hash-bits=3", "abridges queries=sent moved-host=silent",
		}).Draw(t, "protocol")
		if corePieces(left) > 1 || rapid.Bool().Draw(t, "groups fall back") {
			protocol += " fallback=group"
		}
		expectAllConnected(t, converge(t, protocol, links, failures))
	})
}

// Random marks seldom give several cores, so here each node of a random network becomes a core or a legacy bridge.
func TestOnlyTheBestOfSeveralCoresRemains(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		plan := checktest.Topologies(5).Draw(t, "plan")
		var links []string
		members := make([][]string, len(plan.Bridges))
		for i := range members {
			members[i] = []string{fmt.Sprint("L", i)}
			if size := rapid.IntRange(0, 3).Draw(t, "capable bridges"); size > 0 {
				members[i] = []string{fmt.Sprint("A", i), fmt.Sprint("B", i), fmt.Sprint("C", i)}[:size]
				for j, name := range members[i] {
					for _, other := range members[i][:j] {
						links = append(links, other+"-"+name)
					}
				}
			}
		}
		for i, l := range plan.Links {
			for _, end := range []topology.End{l.A, l.B} {
				links = append(links, fmt.Sprint(rapid.SampledFrom(members[end.Bridge]).Draw(t, "edge bridge"), "-Link", i))
			}
		}
		if len(plan.Links) == 0 || len(plan.Components()) > 1 {
			t.Skip("no island joins them all")
		}
		built := mixed(t, strings.Join(rapid.Permutation(links).Draw(t, "order of ids"), ","))
		s := converge(t, rapid.SampledFrom(architectures).Draw(t, "protocol")+" fallback=group max-age=40", built, network.Scenario{})
		expectAllConnected(t, s)
		var best []string
		for _, b := range built.Bridges {
			if i := slices.IndexFunc(members, func(m []string) bool { return len(m) > 1 && slices.Contains(m, b.Name) }); i >= 0 {
				best = members[i]
				break
			}
		}
		if got := inCore(s); !slices.Equal(got, best) {
			t.Fatalf("the core is %q, want %q", got, best)
		}
	})
}

// inCore names the bridges that wrap frames, in alphabetical order.
func inCore(s *network.Snapshot) (names []string) {
	for bridge := range s.Bridges {
		if plane, ok := s.EdgePlane(bridge); ok && plane.Directory().InCore {
			names = append(names, s.Name(bridge))
		}
	}
	slices.Sort(names)
	return names
}

func TestEachIslandElectsItsOwnEdgeBridge(t *testing.T) {
	for _, protocol := range architectures {
		// B loses L1 to A, and wins L2 from C. The legacy bridges have the lowest ids.
		links := mixed(t, "L1-A,L1-B,L2-B,L2-C,A-B,B-C")
		s := converge(t, protocol, links, network.Scenario{})
		var roots, blocked []string
		for _, end := range s.Ends {
			here, across := s.Views[end.Bridge], s.Ends[end.Peer].Bridge
			plane, _ := s.EdgePlane(end.Bridge)
			switch {
			case s.Bridges[end.Bridge].Kind == edge.Legacy && end.Port == 1:
				roots = append(roots, s.NameOf(here.Tree.Root))
			case s.Bridges[across].Kind == edge.Legacy && !plane.Bare(end.Port).Deliver:
				blocked = append(blocked, s.Name(end.Bridge)+"-"+s.Name(across))
			}
		}
		if got := fmt.Sprint(roots, blocked); got != "[A B] [B-L1 C-L2]" {
			t.Errorf("%s: the islands' roots and the blocked links are %s", protocol, got)
		}
	}
}

func TestAnIslandJoinsTwoCoresOnlyIfOneFallsBack(t *testing.T) {
	for _, protocol := range architectures {
		// In the second network the worse core's edge bridge, C, wins the island.
		for _, links := range []string{"A-B,B-L,L-C,C-D", "A-Z,C-D,C-L,L-B,B-A"} {
			if invariants.Connectivity().Check(converge(t, protocol, mixed(t, links), network.Scenario{})) == nil {
				t.Errorf("%s on %s: both cores are reached, although one blocks its link to L", protocol, links)
			}
			s := converge(t, protocol+" fallback=group", mixed(t, links), network.Scenario{})
			expectAllConnected(t, s)
			if got := inCore(s); !slices.Contains(got, "A") || slices.Contains(got, "D") {
				t.Errorf("%s on %s: the core is %q", protocol, links, got)
			}
		}
	}
}

// Connectivity cannot tell, since a group that stayed fallen back would be connected too.
func TestAGroupRejoinsWhenItsCoreIsRepaired(t *testing.T) {
	expected := invariants.Property{
		Name: "whole-core", Scope: invariants.ConvergedStates,
		Check: func(s *network.Snapshot) *invariants.Violation {
			want := []string{"A", "B", "C", "D"}
			if slices.Contains(s.Working, false) {
				want = want[:2]
			}
			if got := inCore(s); !slices.Equal(got, want) {
				return &invariants.Violation{Summary: fmt.Sprintf("the core is %q, want %q", got, want)}
			}
			return nil
		},
		Arises: func(s *network.Snapshot) bool { return slices.Contains(s.Working, false) },
	}
	job := jobAbout(t, "abridges fallback=group", "converges")
	job.Topology, job.Properties = mixed(t, "island-chain"), append(job.Properties, expected)
	job.Scenario, job.NoRaces = network.Scenario{FailLinks: []string{"B,C"}, Repairs: 1, Queue: 2}, true
	checktest.HoldsNonVacuously(t, job)
}

func TestAGroupRejoinsWhenTheBetterCoreIsGone(t *testing.T) {
	for _, protocol := range architectures {
		s := converge(t, protocol+" fallback=group", mixed(t, "A-B,B-L,L-C,C-D"), network.Scenario{FailLinks: []string{"A,B"}})
		if got := inCore(s); !slices.Equal(got, []string{"C", "D"}) {
			t.Errorf("%s: the core is %q", protocol, got)
		}
	}
}

// B wins the island from E. When its group falls back, B's old id is counted round the links that then run RSTP.
func TestAGroupThatFallsBackCanLoop(t *testing.T) {
	job := jobAbout(t, "hurba fallback=group", "loop-free")
	job.Topology, job.Scenario = mixed(t, "A-Z,B-C,B-E,A-E,C-L,E-L,B-L"), network.Scenario{FailLinks: []string{"B,E"}, Queue: 2}
	if fuzzed, err := checker.Fuzz(t.Context(), checker.FuzzJob{Job: job, Runs: 1000}); err != nil || fuzzed.Verdict != checker.Violated {
		t.Errorf("got %v, %v", fuzzed, err)
	}
}

// The ids that the two worse cores leave behind are counted round the island, and keep the beacons out for some rounds.
func TestAGroupStaysFallenBackWhileItsIslandCounts(t *testing.T) {
	const links = "A1-C1,A3-L5,A4-B4,L0-L5,A3-C3,A4-L7,L2-L3,L2-L4,B3-L7,B4-L6,B1-C1,B1-L3,L0-L4,A4-C4,A1-B1,L0-L6,A3-B3,B4-C4,B3-C3"
	expectAllConnected(t, converge(t, "hurba fallback=group max-age=40", mixed(t, links), network.Scenario{}))
}

func TestRegistrarsSplitHostsByHash(t *testing.T) {
	s := converge(t, "abridges", mixed(t, "two-registrars"), network.Scenario{})
	var got []string
	for bridge := range s.Bridges {
		plane, _ := s.EdgePlane(bridge)
		for _, l := range plane.Directory().Registered {
			got = append(got, fmt.Sprintf("%s: %s at %s", s.Name(bridge), s.NameOf(l.Host), s.NameOf(l.At.Bridge)))
		}
	}
	if want := []string{"R1: H2 at A", "R2: H1 at A", "R2: H3 at A"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
