package campaign

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/model/topology"
)

const runsPerJob = 1024

// unruly answers jobs in any order, some of them twice, and may stop at any moment.
func unruly(t *rapid.T, answer func(*Dispatcher, Job) Answer, stop func()) Executor {
	return func(ctx context.Context, d *Dispatcher) error {
		var given []Answer
		for {
			if _, err := d.Draw(ctx, rapid.IntRange(1, 6).Draw(t, "open")); err != nil || d.Finished() {
				return err
			}
			if rapid.IntRange(0, 9).Draw(t, "stop") == 9 {
				stop()
				return context.Cause(ctx)
			}
			given = append(given, answer(d, rapid.SampledFrom(d.Open()).Draw(t, "job")))
			if err := d.Receive(ctx, []Answer{given[len(given)-1], rapid.SampledFrom(given).Draw(t, "again")}); err != nil {
				return err
			}
		}
	}
}

func TestAnyCourseOfACampaignGivesThePlainSweepsResult(t *testing.T) {
	type example struct {
		job     checker.SweepJob
		want    string
		answers map[int]Answer
	}
	var examples []example
	for _, properties := range [][]string{{"anything"}, {"anything", "uncrowded"}, {"uncrowded", "brittle"}} {
		for _, keepGoing := range []bool{false, true} {
			job := smallSweep(t, properties...)
			job.KeepGoing, job.Family.AllIDs, job.Family.MaxLinks = keepGoing, keepGoing && len(properties) == 1, 4
			examples = append(examples, example{job, toldBySweep(t, job), map[int]Answer{}})
		}
	}
	scratch := t.TempDir()
	rapid.Check(t, func(t *rapid.T) {
		e := examples[rapid.IntRange(0, len(examples)-1).Draw(t, "example")]
		answer := func(d *Dispatcher, job Job) Answer {
			if _, known := e.answers[job.Number]; !known {
				e.answers[job.Number] = got(d.Answer(context.Background(), job, "w"))(t)
			}
			return e.answers[job.Number]
		}
		count := rapid.IntRange(1, 4).Draw(t, "shards")
		var folders []string
		for index := 1; index <= count; index++ {
			if index == 1 || rapid.Bool().Draw(t, "new folder") {
				folders = append(folders, got(os.MkdirTemp(scratch, ""))(t))
			}
			o := Options{Folder: folders[len(folders)-1], Shard: got(ParseShard(fmt.Sprintf("%d/%d", index, count)))(t)}
			for interrupted := true; interrupted; {
				ctx, stop := context.WithCancel(context.Background())
				o.Execute = unruly(t, answer, stop)
				outcome := got(got(newHost().PlanSweep(e.job))(t).Run(ctx, o))(t)
				jobs := outcome.Sweep.Jobs
				if interrupted = ctx.Err() != nil; (jobs.Missing > 0 || jobs.Uncounted) && outcome.Verdict == checker.Holds {
					t.Fatalf("it holds with %+v", jobs)
				}
				stop()
			}
		}
		if merged := told(t, merge(t, rapid.Permutation(append(folders, folders[0])).Draw(t, "order")...)); merged != e.want {
			t.Fatalf("merged:\n%s\nplain:\n%s", merged, e.want)
		}
	})
}

func TestShardsShareOutTheNetworks(t *testing.T) {
	networks, checks := 0, 0
	for index := range 12 {
		r := runSweep(t, smallSweep(t, "anything"), Options{Shard: Shard{index + 1, 12}}).Sweep
		networks, checks = networks+r.Networks, checks+r.Counts.Total()
		if name := fmt.Sprintf("shard %d/12 of every", index+1); r.Verdict != checker.Holds || r.Bounds[0][:len(name)] != name {
			t.Errorf("got %s within %q", r.Verdict, r.Bounds[0])
		}
		if index >= 9 && !r.Properties[0].Vacuous {
			t.Errorf("an empty shard's pass is not vacuous")
		}
	}
	if networks != 9 || checks != 15 {
		t.Errorf("the shards have %d networks and %d checks", networks, checks)
	}
}

func TestARealCounterexampleSurvivesItsRecord(t *testing.T) {
	job := checker.SweepJob{Job: jobOf(t, "tre+", "loop-free", "connectivity"), Family: topology.Family{MinBridges: 5, MaxBridges: 5, MaxLinks: 5}}
	outcome := runSweep(t, job, Options{})
	if here, plain := told(t, outcome), toldBySweep(t, job); here != plain || outcome.Verdict != checker.Violated {
		t.Errorf("from records:\n%s\nplain:\n%s", here, plain)
	}
}

func TestBlocksMakeThePlainFuzzRuns(t *testing.T) {
	for name, c := range map[string]struct {
		network    string
		properties []string
	}{
		"random networks":   {"", []string{"anything", "uncrowded"}},
		"a given network":   {"ring:4", []string{"loop-free", "uncrowded"}},
		"uneven batches":    {"ring:30", []string{"anything"}},
		"a given violation": {"complete:4", []string{"anything", "uncrowded"}},
	} {
		t.Run(name, func(t *testing.T) {
			job := checker.FuzzJob{Job: jobOf(t, "elect", c.properties...), Runs: 2*runsPerJob + 3}
			if c.network != "" {
				job.Topology = got(topology.Parse(c.network))(t)
			}
			folder := t.TempDir()
			for index := range 2 {
				got(got(newHost().PlanFuzz(job))(t).Run(t.Context(), Options{Folder: folder, Shard: Shard{index + 1, 2}}))(t)
			}
			if merged, plain := told(t, merge(t, folder)), told(t, checker.Outcome{Fuzz: got(checker.Fuzz(t.Context(), job))(t)}); merged != plain {
				t.Errorf("merged:\n%s\nplain:\n%s", merged, plain)
			}
		})
	}
}

func TestALaterBlockNumbersItsRunsFromTheStart(t *testing.T) {
	job := checker.FuzzJob{Job: jobOf(t, "elect", "uncrowded"), Runs: 3 * runsPerJob}
	job.Topology = got(topology.Parse("complete:4"))(t)
	r := got(got(newHost().PlanFuzz(job))(t).Run(t.Context(), Options{Shard: Shard{3, 3}}))(t).Fuzz
	if run := r.FoundIn["uncrowded"]; run <= 2*runsPerJob || !slices.Contains(r.Bounds, "shard 3/3 of the runs") {
		t.Errorf("found in run %d, within %q", run, r.Bounds)
	}
}

func TestOnlyTheFirstOfManyViolationsIsShrunk(t *testing.T) {
	job, folder := checker.FuzzJob{Job: jobOf(t, "elect", "anything", "uncrowded"), Runs: 3 * runsPerJob}, t.TempDir()
	job.Topology = got(topology.Parse("complete:4"))(t)
	var done []int
	for range 2 {
		got(got(newHost().PlanFuzz(job))(t).Run(t.Context(), Options{Folder: folder, RetryUnknown: true, Execute: counting(&done)}))(t)
	}
	rewrite(t, folder, func(text string) string {
		if traces := strings.Count(text, `"trace"`); traces != 1 || len(done) != 3 {
			t.Errorf("it did %v, and kept %d traces", done, traces)
		}
		return strings.Replace(text, `"job":1,`, `"job":0,`, 1)
	})
	if p := merge(t, folder).Properties[1]; p.Verdict != checker.Unknown {
		t.Errorf("without the first job, the property is %s", p.Verdict)
	}
}

// only does so many jobs, and then runs out of time.
func only(t *testing.T, jobs int) (context.Context, Executor) {
	ctx, stop := context.WithCancelCause(t.Context())
	return ctx, func(ctx context.Context, d *Dispatcher) error {
		for _, job := range got(d.Draw(ctx, jobs))(t) {
			got(0, d.Receive(ctx, []Answer{got(d.Answer(ctx, job, "w"))(t)}))(t)
		}
		stop(checker.ErrTimeout)
		return context.Cause(ctx)
	}
}

func TestRunsMustBeCounted(t *testing.T) {
	_, err := newHost().PlanFuzz(checker.FuzzJob{Job: jobOf(t, "elect", "anything")})
	wantError(t, err, "--runs")
}

func TestCountedRunsThatAreCutShortAreUnknown(t *testing.T) {
	job := checker.FuzzJob{Job: jobOf(t, "elect", "anything"), Runs: 2000, MaxBridges: 3}
	ctx, execute := only(t, 1)
	if r := got(got(newHost().PlanFuzz(job))(t).Run(ctx, Options{Execute: execute}))(t); r.Verdict != checker.Unknown || !errors.Is(r.Stopped, checker.ErrTimeout) {
		t.Errorf("got %s (%v)", r.Verdict, r.Stopped)
	}
}

func TestEarlierFailuresArePlayedFirst(t *testing.T) {
	job := checker.FuzzJob{Job: jobOf(t, "elect", "uncrowded"), Runs: 5000}
	job.Earlier = got(checker.Fuzz(t.Context(), job))(t).Failures
	r := got(got(newHost().PlanFuzz(job))(t).Run(t.Context(), Options{}))(t).Fuzz
	if run, found := r.FoundIn["uncrowded"]; !found || run != 0 || r.Coverage.Replayed != 1 || r.Jobs.Recorded != 0 {
		t.Errorf("found in %v, with %+v", r.FoundIn, r.Coverage)
	}
}
