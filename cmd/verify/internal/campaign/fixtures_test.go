package campaign

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"hash/crc32"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"sync"

	"pgregory.net/rapid"

	"github.com/loopfree/loopfree/algorithms"
	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/internal/job"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model/network"
	"github.com/loopfree/loopfree/model/topology"
	"github.com/loopfree/loopfree/reports"
)

// crowded is violated where a bridge has three ports and a link is down, and the other always holds.
// Both are quick, and so is elect, which leaves the tests' time to the campaigns.
var testProperties = append(invariants.All(), invariants.Property{
	Name: "uncrowded", Check: func(s *network.Snapshot) *invariants.Violation {
		for _, bridge := range s.Bridges {
			for _, working := range s.Working {
				if len(bridge.Ports) >= 3 && !working {
					return &invariants.Violation{Summary: "a crowded network has lost a link"}
				}
			}
		}
		return nil
	},
}, invariants.Property{
	Name: "anything", Check: func(*network.Snapshot) *invariants.Violation { return nil },
}, invariants.Property{
	Name: "brittle", Check: func(s *network.Snapshot) *invariants.Violation {
		if len(s.Working) == 3 && !s.Working[2] {
			panic("three links")
		}
		return nil
	},
}, invariants.Property{
	Name: "five-links", Scope: invariants.SomeState, Lens: network.PrivateStates, Arises: func(s *network.Snapshot) bool { return len(s.Working) == 5 },
}, invariants.Property{
	Name: "never", Scope: invariants.SomeState, Arises: func(*network.Snapshot) bool { return false },
})

// testHost gathers its warnings.
type testHost struct {
	Host
	mutex    sync.Mutex
	warnings []string
}

func newHost() *testHost {
	h := &testHost{Host: Host{Host: job.Host{Protocols: algorithms.All(), Properties: testProperties}, Build: "test-1"}}
	h.Warn = func(format string, args ...any) {
		h.mutex.Lock()
		defer h.mutex.Unlock()
		h.warnings = append(h.warnings, fmt.Sprintf(format, args...))
	}
	return h
}

func (h *testHost) PlanCheck(j checker.Job) (*Plan, error) {
	h.Limits = j.Options
	return h.Plan(job.Of(j, topology.Family{}))
}

func (h *testHost) PlanSweep(j checker.SweepJob) (*Plan, error) {
	d := job.Of(j.Job, j.Family)
	d.Sweep.KeepGoing, h.Limits, h.PartTimeout = j.KeepGoing, j.Options, j.NetworkTimeout
	return h.Plan(d)
}

func (h *testHost) PlanFuzz(j checker.FuzzJob) (*Plan, error) {
	d := job.Of(j.Job, topology.Family{})
	d.Check, d.Fuzz = nil, &job.Fuzz{Topology: j.Topology, Runs: j.Runs, MinBridges: j.MinBridges, MaxBridges: j.MaxBridges}
	h.Limits, h.Earlier = j.Options, j.Earlier
	return h.Plan(d)
}

func (h *testHost) warned(text string) bool {
	return strings.Contains(strings.Join(h.warnings, "\n"), text)
}

// got unwraps a call that must not fail: got(f())(t).
func got[T any](value T, err error) func(rapid.TB) T {
	return func(t rapid.TB) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

func jobOf(t rapid.TB, protocol string, properties ...string) checker.Job {
	return checker.Job{
		Machine: got(algorithms.All().Configure(protocol, nil))(t), Properties: got(testProperties.Select(properties...))(t),
		Scenario: network.Scenario{LinkFailures: 1, FailOnly: "cross", Queue: 2}, Options: checker.Options{Seed: 1, Engine: "auto", Workers: 2},
	}
}

// smallSweep has 15 jobs on 9 graphs. The first to violate uncrowded is number 9.
func smallSweep(t rapid.TB, properties ...string) checker.SweepJob {
	return checker.SweepJob{Job: jobOf(t, "elect", properties...), Family: topology.Family{MinBridges: 2, MaxBridges: 4}}
}

func runSweep(t rapid.TB, job checker.SweepJob, o Options) checker.Outcome {
	t.Helper()
	return got(got(newHost().PlanSweep(job))(t).Run(context.Background(), o))(t)
}

func merge(t rapid.TB, folders ...string) checker.Outcome {
	t.Helper()
	return got(newHost().Merge(context.Background(), folders, ""))(t)
}

// told is all that a report says, but for the time and the jobs.
func told(t rapid.TB, o checker.Outcome) string {
	t.Helper()
	var out bytes.Buffer
	var report map[string]any
	if o.Sweep != nil {
		got(0, reports.SweepJSON(&out, o.Sweep))(t)
	} else {
		got(0, reports.FuzzJSON(&out, o.Fuzz))(t)
	}
	got(0, json.Unmarshal(out.Bytes(), &report))(t)
	delete(report, "seconds")
	delete(report, "jobs")
	return string(got(json.MarshalIndent(report, "", " "))(t))
}

func toldBySweep(t rapid.TB, job checker.SweepJob) string {
	t.Helper()
	return told(t, checker.Outcome{Sweep: got(checker.Sweep(context.Background(), job))(t)})
}

var seal = regexp.MustCompile(`,"crc32":"[0-9a-f]{8}"}$`)

// resealed gives each line of a text its right checksum, as a forger would.
func resealed(text string) (sealed string) {
	for line := range strings.SplitSeq(strings.TrimSpace(text), "\n") {
		object := seal.ReplaceAllString(line, "}")
		sealed += fmt.Sprintf("%s,\"crc32\":\"%08x\"}\n", strings.TrimSuffix(object, "}"), crc32.ChecksumIEEE([]byte(object)))
	}
	return sealed
}

func rewrite(t rapid.TB, folder string, change func(string) string) {
	t.Helper()
	path := filepath.Join(folder, "jobs.jsonl")
	before := string(got(os.ReadFile(path))(t))
	after := change(before)
	if after == before {
		t.Fatal("the change changed nothing")
	}
	got(0, os.WriteFile(path, []byte(after), 0o644))(t)
}

func wantError(t rapid.TB, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("want an error with %q, got %v", part, err)
		}
	}
}
