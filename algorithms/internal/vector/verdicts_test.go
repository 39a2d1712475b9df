package vector_test

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/loopfree/loopfree/algorithms/hurp"
	"github.com/loopfree/loopfree/algorithms/internal/vector/vectortest"
	"github.com/loopfree/loopfree/algorithms/updown"
	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/network"
	"github.com/loopfree/loopfree/model/topology"
)

const defaults = "loop-free connectivity no-count-to-infinity converges"

// question is a check. Its protocol is a name followed by settings.
type question struct {
	protocol, properties string
	scenario             network.Scenario
	whole                bool
}

func crossFailures(n int) network.Scenario {
	return network.Scenario{LinkFailures: n, FailOnly: "cross"}
}

// ask returns "holds" or the like for each property, and for a violation the length of its trace.
func (q question) ask(t *testing.T, on *topology.Topology) string {
	t.Helper()
	name, settings, _ := strings.Cut(q.protocol, " ")
	definition := map[string]model.Definition{"hurp": hurp.Definition(), "updown": updown.Definition()}[name]
	properties, err := invariants.All().Select(strings.Fields(q.properties)...)
	if err != nil {
		t.Fatal(err)
	}
	q.scenario.Queue = 2
	result, err := checker.Check(t.Context(), checker.Job{
		Machine: vectortest.Machine(t, definition, settings), Topology: on, Scenario: q.scenario, Properties: properties,
		Options: checker.Options{Engine: "explicit", NoReduction: q.whole, Workers: 1}, NoRaces: true,
	})
	if err != nil || result.Fault != nil {
		t.Fatal(err, result)
	}
	if result.Verdict == checker.Holds {
		return "holds"
	}
	var verdicts []string
	for _, p := range result.Properties {
		if verdict := string(p.Verdict); p.Counterexample == nil {
			verdicts = append(verdicts, verdict)
		} else {
			verdicts = append(verdicts, fmt.Sprintf("%s in %d", verdict, len(p.Counterexample.Actions)))
		}
	}
	return strings.Join(verdicts, ", ")
}

func TestVerdicts(t *testing.T) {
	for _, c := range []struct {
		question
		links, want string
	}{
		{question{protocol: "hurp", properties: "deadlock-free"}, "ring:5", "violated in 0"},
		{question{protocol: "hurp extra-turns=destination", properties: "deadlock-free"}, "ring:5", "violated in 0"},
		{question{protocol: "hurp neighbour-shortcut=on", properties: "deadlock-free"}, "ring:5", "holds"},
		{question{protocol: "hurp neighbour-shortcut=on", properties: "deadlock-free"}, "0-1,0-2,1-3,2-4,3-5,4-5", "violated in 0"},
		{question{protocol: "hurp cross-flood=on", properties: "deadlock-free:broadcasts"}, "0-1,0-2,1-3,2-3", "violated in 0"},
		{question{protocol: "hurp", properties: "deadlock-free:broadcasts"}, "0-1,0-2,1-3,2-3", "holds"},
		{question{protocol: "hurp branch=printed", properties: "connectivity"}, "0-1,1-2,1-3", "violated in 0"},
		{question{protocol: "hurp turn-check=off", properties: "loop-free", scenario: crossFailures(1)}, "ring:5", "violated in 2"},
		{question{protocol: "hurp", properties: defaults, scenario: crossFailures(1)}, "ring:5", "holds"},
		{question{protocol: "hurp", properties: defaults, scenario: network.Scenario{LinkFailures: 1, Repairs: 1, FailOnly: "cross"}}, "0-1,0-1,1-1", "holds"},
		{question{protocol: "hurp", properties: defaults, scenario: network.Scenario{Cold: true}}, "line:2", "holds"},
		{question{protocol: "hurp", properties: "loop-free", scenario: network.Scenario{FailLinks: []string{"0:1"}, Repairs: 1}}, "0-1,0-1", "violated in 10"},
		{question{protocol: "hurp confirm=on", properties: "loop-free connectivity", scenario: network.Scenario{FailLinks: []string{"0:1"}, Repairs: 1}}, "0-1,0-1", "holds"},
		{question{protocol: "updown", properties: defaults, scenario: network.Scenario{LinkFailures: 1}}, "ring:3", "holds"},
		{question{protocol: "updown levels=1", properties: defaults, scenario: network.Scenario{LinkFailures: 1, Losses: 1}}, "ring:3", "holds"},
	} {
		if got := c.ask(t, vectortest.Parse(t, c.links)); got != c.want {
			t.Errorf("%+v on %s: %s, want %s", c.question, c.links, got, c.want)
		}
	}
}

func TestHoldsOnSmallNetworks(t *testing.T) {
	for _, c := range []struct {
		question
		bridges, links int
	}{
		{question{protocol: "updown", properties: "deadlock-free"}, 5, 7},
		{question{protocol: "hurp", properties: "deadlock-free"}, 4, 0},
		{question{protocol: "hurp extra-turns=none", properties: "deadlock-free connectivity"}, 5, 5},
		{question{protocol: "hurp", properties: defaults, scenario: crossFailures(2)}, 4, 0},
	} {
		for bridges := 2; bridges <= c.bridges; bridges++ {
			for shape := range topology.Connected(bridges, c.links) {
				for rooted := range topology.Rootings(shape) {
					if got := c.ask(t, rooted); got != "holds" {
						t.Errorf("%+v on %v: %s", c.question, rooted.Links, got)
					}
				}
			}
		}
	}
}

func TestSlicedAndWholeSearchesAgree(t *testing.T) {
	for _, c := range []struct {
		protocol, links string
		scenario        network.Scenario
	}{
		{"hurp turn-check=off", "ring:5", crossFailures(1)},
		{"hurp", "ring:3", network.Scenario{LinkFailures: 1, FailOnly: "cross", Hellos: 1}},
		{"hurp confirm=on", "line:3", network.Scenario{LinkFailures: 1}},
		{"hurp", "line:3", network.Scenario{LinkFailures: 1}},
		{"hurp branch=printed", "0-1,1-2,1-3,2-3", crossFailures(1)},
		{"updown turn-check=off", "0-1,0-2,1-2,1-3,2-3", crossFailures(2)},
		{"updown infinity=3", "ring:4", crossFailures(1)},
	} {
		q, on := question{protocol: c.protocol, properties: "loop-free connectivity converges", scenario: c.scenario}, vectortest.Parse(t, c.links)
		// A slice's trace may be shorter, since it delivers no updates about other addresses.
		verdicts := func() string { return regexp.MustCompile(` in \d+`).ReplaceAllString(q.ask(t, on), "") }
		sliced := verdicts()
		q.whole = true
		if whole := verdicts(); whole != sliced {
			t.Errorf("%s on %s: sliced %s, but whole %s", c.protocol, c.links, sliced, whole)
		}
	}
}
