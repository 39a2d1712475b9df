//go:build linux && !race

package checker_test

import (
	"context"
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
	"github.com/loopfree/loopfree/checker/internal/toy"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/network"
)

const smallLimit = 96 << 20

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
			stayedUnder(t, smallLimit)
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

// volley has each pair of bridges pass one message back and forth for ever.
type volley struct{ scripted }

func (volley) Start(b model.Bridge, out *model.Outbox[[]int]) []int {
	if b.ID%2 == 0 {
		out.Send(b.Ports[0].Port, nil)
	}
	return []int{0}
}

func TestASearchForCyclesThatIsTooLargeKeepsTheOtherVerdicts(t *testing.T) {
	alone(t, "explicit", func(t *testing.T) {
		protocol := volley{scripted{step: func(_ model.Bridge, s []int, e model.Event[[]int], out *model.Outbox[[]int]) []int {
			out.Send(e.Port, nil)
			return []int{(s[0] + 1) % 3}
		}}}
		protocol.view = func([]int) model.View { return model.View{} }
		definition := model.Define(model.Info{Name: "volley"}, func(model.Settings) model.Protocol[[]int, []int] { return protocol })
		job := jobFor(t, model.Catalogue{definition}, "volley", "0-1,2-3,4-5,6-7,8-9,10-11,12-13", network.Scenario{Cold: true}, "converges", "loop-free")
		job.Engine, job.Workers, job.Memory = "explicit", 1, 128<<20
		result := mustCheck(t, job)
		if got := result.Properties; got[0].Verdict != checker.Unknown || got[1].Verdict != checker.Holds || !errors.Is(result.Stopped, checker.ErrMemory) {
			t.Errorf("converges is %s and loop-free %s after %v states, stopped by %v", got[0].Verdict, got[1].Verdict, result.States, result.Stopped)
		}
		stayedUnder(t, job.Memory)
	})
}

func TestACertificateThatIsTooLargeStaysUnderItsLimit(t *testing.T) {
	alone(t, "symbolic", func(t *testing.T) {
		const limit = 64 << 20
		job := jobFor(t, algorithms.All(), "elect", "complete:7", network.Scenario{Cold: true})
		sys := toy.Build(t, network.Setup{Machine: job.Machine, Topology: job.Topology, Scenario: job.Scenario})
		_, err := checker.Within(t.Context(), checker.Options{Memory: limit}, func(ctx context.Context, o checker.Options) ([]int, error) {
			slots, _, err := o.Reach(ctx, sys)
			return slots, err
		})
		if !errors.Is(err, checker.ErrMemory) {
			t.Errorf("got %v", err)
		}
		stayedUnder(t, limit)
	})
}

func stayedUnder(t *testing.T, limit uint64) {
	t.Helper()
	if peak := status(t, "VmHWM"); peak > limit {
		t.Errorf("%d MiB were resident", peak>>20)
	}
}

func lingering() string {
	return fmt.Sprintf("%d goroutines and a limit of %d for the collector", runtime.NumGoroutine(), debug.SetMemoryLimit(-1))
}
