package algorithms_test

import (
	"cmp"
	"context"
	"strings"
	"time"

	"github.com/loopfree/loopfree/algorithms"
	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/network"
	"github.com/loopfree/loopfree/model/topology"
)

// failer is a *testing.T or a *rapid.T.
type failer interface {
	Helper()
	Fatal(...any)
}

// machineNamed configures a protocol from text such as "rstp max-age=3".
func machineNamed(t failer, text string) *model.Machine {
	t.Helper()
	words, settings := strings.Fields(text), model.Settings{}
	for _, word := range words[1:] {
		name, value, _ := strings.Cut(word, "=")
		settings[name] = value
	}
	machine, err := algorithms.All().Configure(words[0], settings)
	if err != nil {
		t.Fatal(err)
	}
	return machine
}

func parseLinks(t failer, text string) *topology.Topology {
	t.Helper()
	parsed, err := topology.Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	return parsed
}

func converge(t failer, protocol string, links *topology.Topology, failures network.Scenario) *network.Snapshot {
	t.Helper()
	failures.Queue = cmp.Or(failures.Queue, 2)
	s, err := network.Converge(context.Background(), network.Setup{Machine: machineNamed(t, protocol), Topology: links, Scenario: failures})
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func jobAbout(t failer, protocol string, properties ...string) checker.Job {
	t.Helper()
	selected, err := invariants.All().Select(properties...)
	if err != nil {
		t.Fatal(err)
	}
	return checker.Job{Machine: machineNamed(t, protocol), Properties: selected}
}

// checkOne searches for one property, breadth first, with the default queue.
func checkOne(t failer, protocol, links string, s network.Scenario, property string) checker.PropertyResult {
	t.Helper()
	job := jobAbout(t, protocol, property)
	s.Queue, job.NoRaces = 2, true
	job.Topology, job.Scenario, job.Options = parseLinks(t, links), s, checker.Options{Engine: "explicit", Timeout: time.Minute}
	result, err := checker.Check(context.Background(), job)
	if err != nil || result.Fault != nil {
		t.Fatal(err, result)
	}
	return result.Properties[0]
}
