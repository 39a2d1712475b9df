package checktest_test

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/loopfree/loopfree/algorithms"
	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/checker/checktest"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model/network"
)

// failing is a test whose failure is kept instead of reported.
type failing struct {
	*testing.T
	message string
}

func (f *failing) Fatalf(format string, args ...any) {
	f.message = fmt.Sprintf(format, args...)
	runtime.Goexit()
}

func failure(t *testing.T, test func(checktest.TB)) string {
	f, done := &failing{T: t}, make(chan struct{})
	go func() {
		defer close(done)
		test(f)
	}()
	<-done
	return f.message
}

// electJob is about a protocol that loops as soon as a line loses its root.
func electJob(t checktest.TB, links string, settings ...string) checker.Job {
	job := checktest.Job(t, algorithms.All()[0], links, settings...)
	job.Properties = invariants.Catalogue{invariants.LoopFree()}
	return job
}

func sometimesJob(t checktest.TB, reached bool) checker.Job {
	job := electJob(t, "line:2")
	job.Properties = invariants.Catalogue{{Name: "ours", Scope: invariants.SomeState, Arises: func(*network.Snapshot) bool { return reached }}}
	return job
}

func TestOnlyASearchMustReachAProperty(t *testing.T) {
	checktest.HoldsNonVacuously(t, sometimesJob(t, true))
	checktest.Play(t, sometimesJob(t, true), nil)
	checktest.Play(t, sometimesJob(t, false), nil)
	if c := checktest.Violates(t, sometimesJob(t, false)); c != nil {
		t.Errorf("got %+v", c)
	}
}

func TestFailuresSayWhatHappened(t *testing.T) {
	for want, test := range map[string]func(checktest.TB){
		"   2. 1 notices link-down towards 0":                 func(t checktest.TB) { checktest.Holds(t, electJob(t, "line:3")) },
		"rerun: go test -run '^TestFailuresSayWhatHappened$'": func(t checktest.TB) { checktest.Holds(t, electJob(t, "line:3")) },
		"loop-free is violated: frames for 0 bounce between":  func(t checktest.TB) { checktest.Play(t, electJob(t, "line:3"), []byte{0, 0}) },
		"loop-free holds, and a violation was expected":       func(t checktest.TB) { checktest.Violates(t, electJob(t, "line:2")) },
		"ours is violated: no state within the bounds has it": func(t checktest.TB) { checktest.Holds(t, sometimesJob(t, false)) },
		"ours is reached, and a violation was expected":       func(t checktest.TB) { checktest.Violates(t, sometimesJob(t, true)) },
		`a setting is name=value, not "fast"`:                 func(t checktest.TB) { electJob(t, "line:2", "fast") },
		"needs a protocol and a topology":                     func(t checktest.TB) { checktest.Play(t, electJob(t, ""), nil) },
		"loop-free is unknown: out of time": func(t checktest.TB) {
			job := electJob(t, "complete:6")
			job.Scenario, job.Timeout = network.Scenario{Cold: true}, time.Millisecond
			checktest.Holds(t, job)
		},
	} {
		if got := failure(t, test); !strings.Contains(got, want) {
			t.Errorf("want %q in:\n%s", want, got)
		}
	}
	data, err := os.ReadFile(filepath.Join(t.ArtifactDir(), "trace.json"))
	if _, invalid := network.ParseTrace("trace.json", data); err != nil || invalid != nil {
		t.Errorf("the saved trace: %v, %v", err, invalid)
	}
}

func TestGeneratorsKeepTheirBounds(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		links := checktest.Topologies(6).Draw(t, "topology")
		if links.Validate() != nil || len(links.Bridges) > 6 || len(links.Components()) != 1 {
			t.Fatalf("got %s", links.Name)
		}
		if s := checktest.Scenarios(network.Scenario{Losses: 2, Queue: 3}).Draw(t, "scenario"); s.Losses > 2 || s.LinkFailures != 0 || s.Queue != 3 {
			t.Fatalf("got %+v", s)
		}
	})
}

func TestGeneratorsReachAViolation(t *testing.T) {
	for seed := range 50 {
		job := electJob(t, "")
		job.Topology = checktest.Topologies(4).Example(seed)
		if failure(t, func(t checktest.TB) { checktest.Play(t, job, checktest.Schedules().Example(seed)) }) != "" {
			return
		}
	}
	t.Error("no generated run loops")
}

func FuzzElectionConverges(f *testing.F) {
	job := checktest.Job(f, algorithms.All()[0], "")
	job.Properties = invariants.Catalogue{invariants.Connectivity(), invariants.Converges()}
	checktest.Fuzz(f, job)
}

// logged is a test whose log is kept.
type logged struct {
	*testing.T
	log string
}

func (l *logged) Logf(format string, args ...any) { l.log += fmt.Sprintf(format, args...) }

func TestAVacuousPassIsLoggedOrFails(t *testing.T) {
	job := checktest.Job(t, algorithms.All()[1], "line:3")
	job.Properties = invariants.Catalogue{invariants.LoopFree()}
	checktest.HoldsNonVacuously(t, job)

	job.Scenario.FailOnly = "cross"
	lenient := &logged{T: t}
	checktest.Holds(lenient, job)
	if !strings.Contains(lenient.log, "loop-free holds vacuously: no link could fail") {
		t.Errorf("the log has %q", lenient.log)
	}
	got := failure(t, func(t checktest.TB) { checktest.HoldsNonVacuously(t, job) })
	if got != "loop-free holds only vacuously: no link could fail" {
		t.Errorf("got %q", got)
	}
}
