package campaign

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/internal/job"
	"github.com/loopfree/loopfree/model"
)

func recorded(t *testing.T, job checker.SweepJob, shard Shard) (folder string) {
	folder = t.TempDir()
	runSweep(t, job, Options{Folder: folder, Shard: shard})
	return folder
}

// counting does jobs as this process would, and notes their numbers.
func counting(done *[]int) Executor {
	return func(ctx context.Context, d *Dispatcher) error {
		for {
			if _, err := d.Draw(ctx, 1); err != nil || d.Finished() {
				return err
			}
			job := d.Open()[0]
			*done = append(*done, job.Number)
			answer, err := d.Answer(ctx, job, "w")
			if err := errors.Join(err, d.Receive(ctx, []Answer{answer})); err != nil {
				return err
			}
		}
	}
}

func TestMergeNamesWhatIsMissing(t *testing.T) {
	job := smallSweep(t, "anything")
	r := merge(t, recorded(t, job, Shard{1, 3}), recorded(t, job, Shard{3, 3})).Sweep
	want := []checker.MissingJob{{Number: 2, Name: "0-1,0-2"}, {Number: 3, Name: "0-1,1-2"}}
	if r.Verdict != checker.Unknown || r.Jobs.Recorded+r.Jobs.Missing != 15 || !slices.Equal(r.Jobs.FirstMissing[:2], want) ||
		!slices.Equal(r.Jobs.MissingShards, []string{"2/3"}) {
		t.Errorf("got %s with %+v", r.Verdict, r.Jobs)
	}
}

func TestMergedResultsCanBeFinished(t *testing.T) {
	job, into := smallSweep(t, "anything"), filepath.Join(t.TempDir(), "all")
	first := got(newHost().Merge(t.Context(), []string{recorded(t, job, Shard{1, 2})}, into))(t).Sweep.Jobs
	var done []int
	if r := runSweep(t, job, Options{Folder: into, Execute: counting(&done)}); told(t, r) != toldBySweep(t, job) || len(done) != first.Missing {
		t.Errorf("%d were missing, and then it did %v and said %s", first.Missing, done, told(t, r))
	}
}

func TestOtherSettingsAndBuildsAreRefused(t *testing.T) {
	folder := recorded(t, smallSweep(t, "anything"), Shard{1, 2})
	for want, change := range map[string]func(*checker.SweepJob, *testHost){
		"queue is 2, not 1":               func(j *checker.SweepJob, _ *testHost) { j.Scenario.Queue = 1 },
		"fail_only is cross, not unset":   func(j *checker.SweepJob, _ *testHost) { j.Scenario.FailOnly, j.Family.MaxLinks = "", 3 },
		"max_bridges is 4, not 3":         func(j *checker.SweepJob, _ *testHost) { j.Family.MaxBridges = 3 },
		"properties is [anything], not [": func(j *checker.SweepJob, _ *testHost) { j.Job = jobOf(t, "elect", "converges") },
		"protocol is elect, not rstp":     func(j *checker.SweepJob, _ *testHost) { j.Job = jobOf(t, "rstp", "anything") },
		"seed is 1, not 2":                func(j *checker.SweepJob, _ *testHost) { j.Seed = 2 },
		"test-1, not test-2":              func(_ *checker.SweepJob, h *testHost) { h.Build = "test-2" },
	} {
		job, host, other := smallSweep(t, "anything"), newHost(), t.TempDir()
		change(&job, host)
		plan := got(host.PlanSweep(job))(t)
		_, err := plan.Run(t.Context(), Options{Folder: folder, Shard: Shard{2, 2}})
		wantError(t, err, "shard-1-of-2.jsonl:1: ", want)
		got(plan.Run(t.Context(), Options{Folder: other, Shard: Shard{2, 9}}))(t)
		_, err = newHost().Merge(t.Context(), []string{other, folder}, "")
		wantError(t, err, folder, other, want)
	}
	if files := got(resultFiles(folder))(t); len(files) != 1 {
		t.Errorf("a refused command left %q", files)
	}
}

func TestOptionsAreSettings(t *testing.T) {
	with := func(options model.Settings) job.Description { return job.Description{Protocol: "p", Options: options} }
	if text := differences(with(model.Settings{"a": "on", "b": "1"}), with(model.Settings{"a": "off", "b": "1"})); text != "a is on, not off" {
		t.Errorf("got %q", text)
	}
}

func TestADamagedLineCostsOnlyItsJob(t *testing.T) {
	job := smallSweep(t, "anything")
	folder := recorded(t, job, Shard{})
	rewrite(t, folder, func(text string) string { return strings.Replace(text, `"job":7,`, `"job":8,`, 1) })
	host := newHost()
	if r := got(host.Merge(t.Context(), []string{folder}, ""))(t).Sweep; r.Verdict != checker.Unknown || r.Jobs.Missing != 1 || !host.warned("jobs.jsonl:") {
		t.Errorf("got %s with %+v and %q", r.Verdict, r.Jobs, host.warnings)
	}
	var done []int
	if r := runSweep(t, job, Options{Folder: folder, Execute: counting(&done)}); r.Verdict != checker.Holds || !slices.Equal(done, []int{7}) {
		t.Errorf("it did %v and said %s", done, r.Verdict)
	}
}

func TestBadFilesAreNamed(t *testing.T) {
	job := smallSweep(t, "uncrowded")
	original := string(got(os.ReadFile(filepath.Join(recorded(t, job, Shard{}), "jobs.jsonl")))(t))
	first := regexp.MustCompile(`.*"job":1,.*\n`).FindString(original)
	for want, text := range map[string]string{
		":1: not a file of results":             "hello\n" + original,
		":1: the file of results has version 2": resealed(strings.Replace(original, `"version":1`, `"version":2`, 1)),
		`:1: json: unknown field "gremlins"`:    resealed(strings.Replace(original, `"cold"`, `"gremlins":1,"cold"`, 1)),
		`:1: unknown protocol "select"`:         resealed(strings.Replace(original, `"elect"`, `"select"`, 1)),
		`"maybe" is not a verdict`:              resealed(strings.Replace(original, `"holds"`, `"maybe"`, 1)),
		"from other settings or another":        original + resealed(strings.Replace(first, `"campaign":"`, `"campaign":"0`, 1)),
		"job 1 has the opposite verdict":        original + resealed(strings.Replace(first, `"holds"`, `"violated"`, 1)),
		"job 1 is 0-2, but should be 0-1":       resealed(strings.Replace(original, `"name":"0-1",`, `"name":"0-2",`, 1)),
	} {
		path := filepath.Join(t.TempDir(), "jobs.jsonl")
		got(0, os.WriteFile(path, []byte(text), 0o644))(t)
		_, err := newHost().Merge(t.Context(), []string{path}, "")
		wantError(t, err, path, want)
	}
}

func TestOnlyAScrapOfOurOwnIsWrittenOver(t *testing.T) {
	plan := got(newHost().PlanSweep(smallSweep(t, "anything")))(t)
	for text, ours := range map[string]bool{`{"for`: true, `{"format":"loopfree-results","ver`: true, "\x00\x00": true, `{"my":"own"}`: false} {
		path := filepath.Join(t.TempDir(), "jobs.jsonl")
		got(0, os.WriteFile(path, []byte(text), 0o644))(t)
		_, err := plan.Run(t.Context(), Options{Folder: filepath.Dir(path)})
		if kept := string(got(os.ReadFile(path))(t)) == text; kept == ours || (err == nil) != ours {
			t.Errorf("%q: kept is %v, with the error %v", text, kept, err)
		}
	}
}

func TestARecordedCounterexampleMustStillReplay(t *testing.T) {
	folder := recorded(t, smallSweep(t, "uncrowded"), Shard{})
	host := newHost()
	host.Properties = slices.Clone(testProperties)
	host.Properties[slices.Index(testProperties.Names(), "uncrowded")].Check = got(testProperties.Select("anything"))(t)[0].Check
	r := got(host.Merge(t.Context(), []string{folder}, ""))(t)
	if r.Verdict != checker.Unknown || !strings.Contains(r.Properties[0].Reason, "does not replay") || !host.warned("no longer violates") {
		t.Errorf("got %s: %s", r.Verdict, r.Properties[0].Reason)
	}
}

func TestUnknownJobsAreDoneAgainOnlyOnRequest(t *testing.T) {
	job, folder := smallSweep(t, "anything"), t.TempDir()
	abandonThird := func(ctx context.Context, d *Dispatcher) error {
		_, err := d.Draw(ctx, 3)
		return errors.Join(err, d.Abandon(ctx, 3, checker.ErrTimeout.Error()), d.Abandon(ctx, 3, "again"), counting(new([]int))(ctx, d))
	}
	runSweep(t, job, Options{Folder: folder, Execute: abandonThird})
	var done []int
	r := runSweep(t, job, Options{Folder: folder, Execute: counting(&done)}).Sweep
	if r.Verdict != checker.Unknown || !errors.Is(r.Stopped, checker.ErrTimeout) || r.Undecided[0].Name != "0-1,1-2" || len(done) > 0 {
		t.Errorf("it did %v and said %s (%v)", done, r.Verdict, r.Stopped)
	}
	job.NetworkTimeout = time.Hour
	runSweep(t, job, Options{Folder: folder, RetryUnknown: true, Execute: counting(&done)})
	if merged := told(t, merge(t, folder)); merged != toldBySweep(t, job) || !slices.Equal(done, []int{3}) {
		t.Errorf("it did %v and said %s", done, merged)
	}
}

func TestWhichRecordOfAJobCounts(t *testing.T) {
	record := func(stopped string, verdicts ...checker.Verdict) Record {
		r := Record{Stopped: stopped}
		for _, verdict := range verdicts {
			r.Properties = append(r.Properties, propertyRecord{Verdict: verdict})
		}
		return r
	}
	const holds, violated, unknown = checker.Holds, checker.Violated, checker.Unknown
	rising := []Record{
		record("time", unknown, unknown, unknown), record("time", unknown, holds, holds), record("time", violated, unknown, unknown),
		record("", violated, holds, holds), {Fault: new(faultRecord)},
	}
	for i, r := range rising {
		for j, other := range rising {
			if r.outranks(other) != (i > j) || r.undecided() != (i < 3) {
				t.Errorf("record %d against %d", i, j)
			}
		}
	}
	if !record("memory", unknown).outranks(record("time", unknown)) {
		t.Error("a stale reason outlives a retry")
	}
}

func TestFrozenResultsStillOpen(t *testing.T) {
	host := newHost()
	sweep := got(host.Merge(t.Context(), []string{"testdata/v1/sweep"}, ""))(t).Sweep
	if c := sweep.FirstCounterexample(); c == nil || c.Trace.Topology.Name != "0-1,0-2,1-3,2-4,3-4" || sweep.Jobs.Missing != 0 ||
		sweep.Counts != (checker.Counts{Holds: 22, Violated: 1}) || !host.warned("from build") {
		t.Errorf("got %s", told(t, checker.Outcome{Sweep: sweep}))
	}
	if variants := merge(t, "testdata/v1/variants").Sweep; variants.Verdict != checker.Holds || variants.Jobs.Recorded != 88 {
		t.Errorf("got %s with %+v", variants.Verdict, variants.Jobs)
	}
	if fuzz := merge(t, "testdata/v1/fuzz").Fuzz; fuzz.FirstCounterexample() == nil || fuzz.Coverage.Runs != 1500 || fuzz.Coverage.LinksFailed != 1 {
		t.Errorf("got %s", told(t, checker.Outcome{Fuzz: fuzz}))
	}
}

// FuzzResults mends the checksums, which would otherwise stop nearly every change at the door.
func FuzzResults(f *testing.F) {
	for _, path := range got(filepath.Glob("testdata/v1/*/*" + extension))(f) {
		lines := strings.SplitAfter(string(got(os.ReadFile(path))(f)), "\n")
		f.Add(lines[0] + lines[1] + lines[len(lines)-2])
	}
	path := filepath.Join(f.TempDir(), "jobs.jsonl")
	large := regexp.MustCompile(`"(max|min)_bridges":\s*([6-9]|\d\d)`)
	f.Fuzz(func(t *testing.T, text string) {
		if large.MatchString(strings.ToLower(text)) {
			t.Skip("a large family takes seconds to count")
		}
		got(0, os.WriteFile(path, []byte(resealed(text)), 0o644))(t)
		ctx, cancel := context.WithTimeout(t.Context(), 100*time.Millisecond)
		defer cancel()
		if outcome, err := newHost().Merge(ctx, []string{path}, ""); err == nil {
			told(t, outcome)
		} else if !errors.Is(err, checker.ErrInterrupted) && strings.TrimSpace(text) != "" {
			wantError(t, err, path)
		}
	})
}
