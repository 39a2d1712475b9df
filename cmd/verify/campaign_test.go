package main

import (
	"bytes"
	"encoding/json"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"
)

// The sweep has 73 jobs, of which some hold and some are violated. Its races make it last long enough
// to be killed on the way. Where a trap or a full disk stops it, the quick one will do.
const (
	sweep      = "sweep tre+ --bridges 2..5 --fail-only cross --property loop-free,trap --keep-going --json"
	quickSweep = sweep + " --hellos 0"
	sweepJobs  = 73
)

var plain = map[string]*struct {
	sync.Once
	result string
}{sweep: {}, quickSweep: {}}

func wantPlainResult(t *testing.T, line string, p *process) {
	t.Helper()
	want := plain[line]
	want.Do(func() { want.result = start(t, line).result(1) })
	if got := p.result(1); got != want.result {
		t.Errorf("got\n%s\nwhere a single process says\n%s", got, want.result)
	}
}

// recordedJobs lists the job of each whole line, in order.
func recordedJobs(folder string) (jobs []int) {
	text, _ := os.ReadFile(filepath.Join(folder, "jobs.jsonl"))
	for line := range bytes.Lines(text) {
		var record struct{ Job int }
		if json.Unmarshal(line, &record) == nil && record.Job > 0 {
			jobs = append(jobs, record.Job)
		}
	}
	slices.Sort(jobs)
	return jobs
}

func wantEachJobOnce(t *testing.T, folder string) {
	t.Helper()
	if jobs := recordedJobs(folder); len(jobs) != sweepJobs || len(slices.Compact(jobs)) != sweepJobs {
		t.Errorf("the jobs on record are %v", recordedJobs(folder))
	}
}

var announcement = regexp.MustCompile(`waiting for workers at (\S+)\n`)

func (p *process) url() string {
	p.t.Helper()
	until(p.t, "the coordinator is up", func() bool { return announcement.MatchString(p.said()) })
	return announcement.FindStringSubmatch(p.said())[1]
}

// hung starts a process that will hang in the trap, and waits until it does.
func hung(t *testing.T, line string, environment ...string) *process {
	t.Helper()
	sign := filepath.Join(t.TempDir(), "hanging")
	p := start(t, line, append(environment, "LOOPFREE_TEST_TRAP="+sign)...)
	until(t, "a process is in the middle of a job", func() bool { _, err := os.Stat(sign); return err == nil })
	return p
}

func TestAFleetOutlivesAWorkerAndItsCoordinator(t *testing.T) {
	t.Parallel()
	const token = "LOOPFREE_TOKEN=a-token-for-this-test"
	folder := t.TempDir()
	// With so long a lease, the killed worker's job is still open when the coordinator is killed.
	coordinator := start(t, sweep+" --serve 0 --lease 1h --results "+folder, token)
	url := coordinator.url()
	worker := "worker --workers 1 " + url
	start(t, worker).wantExit(2, "the token is missing or wrong")

	victim := hung(t, worker, token)
	start(t, worker, token)
	start(t, worker, token)
	until(t, "all three work", func() bool {
		return strings.Count(coordinator.said(), "has joined") == 3 && len(recordedJobs(folder)) > 20
	})
	victim.kill()
	coordinator.kill()
	start(t, "merge "+folder).wantExit(mergeExit(folder), "Missing: job ")

	wantPlainResult(t, sweep, start(t, sweep+" --serve "+url+" --results "+folder, token))
	wantPlainResult(t, sweep, start(t, "merge --json "+folder))
	wantEachJobOnce(t, folder)
}

// mergeExit is 1 once a violation is on record, and 3 before.
func mergeExit(folder string) int {
	if text, _ := os.ReadFile(filepath.Join(folder, "jobs.jsonl")); bytes.Contains(text, []byte(`"violated"`)) {
		return 1
	}
	return 3
}

func TestAKilledWorkersJobGoesToAnother(t *testing.T) {
	t.Parallel()
	folder := t.TempDir()
	coordinator := start(t, quickSweep+" --serve 0 --lease 3s --results "+folder)
	worker := "worker --workers 1 " + coordinator.url()
	hung(t, worker).kill()
	start(t, worker).wantExit(0, "The campaign has ended")
	wantPlainResult(t, quickSweep, coordinator)
	wantEachJobOnce(t, folder)
}

func TestAJobThatKeepsKillingWorkersEndsAsUnknown(t *testing.T) {
	t.Parallel()
	line := "sweep elect --bridges 2..4 --link-failures 0 --property trap --results " + t.TempDir()
	coordinator := start(t, line+" --serve 0 --lease 1s")
	deaths := 0
	for !coordinator.hasEnded() {
		worker := start(t, "worker --workers 1 "+coordinator.url(), "LOOPFREE_TEST_TRAP=die")
		until(t, "one of them ends", func() bool { return worker.hasEnded() || coordinator.hasEnded() })
		if worker.hasEnded() && worker.cmd.ProcessState.ExitCode() == 137 {
			deaths++
		}
	}
	if coordinator.wantExit(3, "Undecided: 0-1,0-2,1-3,2-3\n"); deaths != 3 || !strings.Contains(coordinator.stdout.String(), "14 hold, 0 violated, 1 unknown") {
		t.Errorf("after %d deaths it says\n%s", deaths, &coordinator.stdout)
	}
	start(t, line+" --retry-unknown").wantExit(0, "Verdict: holds")
}

func TestAKilledSweepResumes(t *testing.T) {
	t.Parallel()
	folder, random := t.TempDir(), rand.New(rand.NewPCG(1, 1))
	path := filepath.Join(folder, "jobs.jsonl")
	for range 4 {
		before := len(recordedJobs(folder))
		p, enough := start(t, sweep+" --results "+folder), before+1+random.IntN(12)
		until(t, "it has got further", func() bool { return len(recordedJobs(folder)) >= enough || p.hasEnded() })
		p.kill()
		info, err := os.Stat(path)
		must(t, err)
		must(t, os.Truncate(path, info.Size()-2-random.Int64N(100)))
	}
	wantPlainResult(t, sweep, start(t, sweep+" --results "+folder))
	wantEachJobOnce(t, folder)
}

// A limit on the size of files cuts a write short just as a full disk does.
func TestASweepOutlivesAFullDisk(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows has no ulimit")
	}
	t.Parallel()
	folder := t.TempDir()
	start(t, quickSweep+" --shard 1/50 --results "+folder).wantExit(0, "")
	limited := exec.Command("sh", append([]string{"-c", `ulimit -f 16 && exec "$0" "$@"`, os.Args[0]}, strings.Fields(quickSweep+" --workers 1 --results "+folder)...)...)
	full := startCommand(t, limited)
	full.wantExit(2, "cannot write "+filepath.Join(folder, "jobs.jsonl")+": file too large")
	kept, err := os.ReadFile(filepath.Join(folder, "jobs.jsonl"))
	if must(t, err); !bytes.HasSuffix(kept, []byte("}\n")) || len(recordedJobs(folder)) == 0 || full.stdout.Len() > 0 {
		t.Errorf("it printed %q, and kept %s", &full.stdout, kept)
	}
	wantPlainResult(t, quickSweep, start(t, quickSweep+" --results "+folder))
	if now, _ := os.ReadFile(filepath.Join(folder, "jobs.jsonl")); !bytes.HasPrefix(now, kept) {
		t.Error("what was recorded has changed")
	}
}
