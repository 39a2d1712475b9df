//go:build linux && !race

package checker_test

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"runtime"
	"runtime/debug"
	"strconv"
	"syscall"
	"testing"
	"time"

	"github.com/loopfree/loopfree/algorithms"
	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/network"
)

const (
	smallLimit = 96 << 20
	// ownProcess is set in the environment of a test that has a process to itself.
	ownProcess = "LOOPFREE_TEST_OWN_PROCESS"
)

// alone runs a subtest in a process of its own, since limits and peaks belong to the whole process.
func alone(t *testing.T, name string, test func(t *testing.T)) {
	t.Run(name, func(t *testing.T) {
		if os.Getenv(ownProcess) != "" {
			test(t)
			return
		}
		cmd := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$")
		cmd.Env = append(os.Environ(), ownProcess+"=1", "MALLOC_ARENA_MAX=1", "GOMAXPROCS=2")
		if out, err := cmd.CombinedOutput(); err != nil {
			t.Errorf("%v\n%s", err, out)
		}
	})
}

// status returns one of the process's sizes, such as VmHWM for the most that was ever resident.
func status(t *testing.T, field string) uint64 {
	t.Helper()
	text, err := os.ReadFile("/proc/self/status")
	match := regexp.MustCompile(field + `:\s*(\d+) kB`).FindSubmatch(text)
	if match == nil {
		t.Fatalf("no %s (%v)", field, err)
	}
	kilobytes, _ := strconv.ParseUint(string(match[1]), 10, 64)
	return kilobytes << 10
}

func limitResource(t *testing.T, resource int, bytes uint64) {
	if err := syscall.Setrlimit(resource, &syscall.Rlimit{Cur: bytes, Max: bytes}); err != nil {
		t.Fatal(err)
	}
}

// hoarder has endless states, each of which is large.
var hoarder = scripted{step: func(_ model.Bridge, s []int, _ model.Event[[]int], _ *model.Outbox[[]int]) []int {
	next := make([]int, 8000)
	next[0] = s[0] + 1
	return next
}}

func TestASearchThatIsTooLargeStaysUnderItsLimit(t *testing.T) {
	dense := func(engine string, workers int) func(*testing.T) checker.Job {
		return func(t *testing.T) checker.Job {
			job := jobFor(t, algorithms.All(), "elect", "complete:7", network.Scenario{Cold: true}, "loop-free")
			job.Engine, job.Workers = engine, workers
			return job
		}
	}
	hoarding := func(t *testing.T) checker.Job {
		return hoarder.job(t, "0-1", network.Scenario{Cold: true}, "loop-free")
	}
	option := func(_ *testing.T, job *checker.Job) { job.Memory = smallLimit }
	for _, c := range []struct {
		name  string
		job   func(*testing.T) checker.Job
		limit func(*testing.T, *checker.Job)
	}{
		{"explicit", dense("explicit", 100), option},
		{"symbolic", dense("symbolic", 1), option},
		{"values", hoarding, option},
		{"GOMEMLIMIT", dense("auto", 2), func(*testing.T, *checker.Job) { debug.SetMemoryLimit(smallLimit) }},
		{"data", hoarding, func(t *testing.T, _ *checker.Job) {
			limitResource(t, syscall.RLIMIT_DATA, status(t, "VmData")+smallLimit)
		}},
		{"addresses", dense("explicit", 2), func(t *testing.T, _ *checker.Job) {
			limitResource(t, syscall.RLIMIT_AS, status(t, "VmSize")+smallLimit)
		}},
	} {
		alone(t, c.name, func(t *testing.T) {
			job := c.job(t)
			c.limit(t, &job)
			before := lingering()
			result := mustCheck(t, job)
			if result.Verdict != checker.Unknown || !errors.Is(result.Stopped, checker.ErrMemory) || result.States.Sign() == 0 {
				t.Errorf("%s after %v states, stopped by %v", result.Verdict, result.States, result.Stopped)
			}
			if peak := status(t, "VmHWM"); peak > smallLimit {
				t.Errorf("%d MiB were resident", peak>>20)
			}
			next := jobFor(t, algorithms.All(), "elect", "ring:4", network.Scenario{Cold: true}, "loop-free")
			next.Memory = job.Memory
			if result := mustCheck(t, next); result.Verdict != checker.Holds {
				t.Errorf("the next search is %s, stopped by %v", result.Verdict, result.Stopped)
			}
			for waited := 0; lingering() != before; waited++ { // A goroutine takes a moment to exit.
				if time.Sleep(10 * time.Millisecond); waited == 1000 {
					t.Fatalf("there were %s, and there are %s", before, lingering())
				}
			}
			if debug.FreeOSMemory(); status(t, "RssAnon") > smallLimit/4 {
				t.Errorf("%d MiB are still resident", status(t, "RssAnon")>>20)
			}
		})
	}
}

func lingering() string {
	return fmt.Sprintf("%d goroutines and a limit of %d for the collector", runtime.NumGoroutine(), debug.SetMemoryLimit(-1))
}
