package campaign

import (
	"bytes"
	"context"
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/model/topology"
)

func TestTheCoordinatorBelievesNoCounterexampleUnseen(t *testing.T) {
	const liar, other = 10, 11 // Both violate the property.
	inTrace := func(old, changed string) func(*Record, Record) {
		return func(r *Record, _ Record) {
			r.Properties[1].Trace = bytes.Replace(r.Properties[1].Trace, []byte(old), []byte(changed), 1)
		}
	}
	for want, forge := range map[string]func(r *Record, other Record){
		"there is no trace":     func(r *Record, _ Record) { r.Properties[0].Verdict = checker.Violated },
		"on another network":    func(r *Record, other Record) { r.Properties = other.Properties },
		"it is for 0-1":         func(r *Record, other Record) { r.Name = other.Name },
		"not the campaign's":    func(r *Record, _ Record) { r.Properties = nil },
		"not a number of state": func(r *Record, _ Record) { r.States = "-1" },
		"no longer violates": func(r *Record, _ Record) {
			before, _, _ := bytes.Cut(r.Properties[1].Trace, []byte(`"steps"`))
			r.Properties[1].Trace = slices.Concat(before, []byte(`"steps":[]}`))
		},
		"has other bounds":       inTrace(`"link_failures":1`, `"link_failures":2`),
		"of another protocol":    inTrace(`"elect"`, `"rstp"`),
		`the property "anything`: inTrace(`"uncrowded"`, `"anything"`),
	} {
		job, host := smallSweep(t, "anything", "uncrowded"), newHost()
		job.KeepGoing, job.Family.MaxLinks = true, 4
		lying := func(ctx context.Context, d *Dispatcher) error {
			var answers []Answer
			for _, job := range got(d.Draw(ctx, 100))(t) {
				answers = append(answers, got(d.Answer(ctx, job, "worker-7"))(t))
			}
			forge(&answers[liar-1].Record, answers[other-1].Record)
			return d.Receive(ctx, answers)
		}
		r := got(got(host.PlanSweep(job))(t).Run(t.Context(), Options{Execute: lying}))(t).Sweep
		if r.Counts.Unknown != 1 || r.Properties[0].Verdict != checker.Unknown || !host.warned("worker-7") || !host.warned(want) {
			t.Errorf("%s: got %+v and %q", want, r.Counts, host.warnings)
		}
	}
}

func TestAnAnswerFromAnotherCampaignIsDropped(t *testing.T) {
	stranger := got(newHost().PlanSweep(smallSweep(t, "anything")))(t)
	job := smallSweep(t, "anything")
	job.Scenario.Queue = 1
	runSweep(t, job, Options{Execute: func(ctx context.Context, d *Dispatcher) error {
		first := got(d.Draw(ctx, 1))(t)[0]
		if got(0, d.Receive(ctx, []Answer{got(stranger.Answer(ctx, first, "w"))(t)}))(t); len(d.Open()) != 1 {
			t.Error("it was taken")
		}
		return nil
	}})
}

func TestAWorkerJoinsOnlyItsOwnBuild(t *testing.T) {
	plan, worker := got(newHost().PlanSweep(smallSweep(t)))(t), newHost()
	if joined := got(worker.Join(plan.Manifest()))(t); !bytes.Equal(joined.Manifest(), plan.Manifest()) {
		t.Errorf("%s became %s", plan.Manifest(), joined.Manifest())
	}
	worker.Build = "test-2"
	_, err := worker.Join(plan.Manifest())
	wantError(t, err, "test-1", "test-2")
}

func TestANameThatIsNotUTF8IsTheSameEverywhere(t *testing.T) {
	job, folder := checker.FuzzJob{Job: jobOf(t, "elect", "anything"), Runs: 1}, t.TempDir()
	job.Topology = got(topology.Parse("ring:3"))(t)
	job.Topology.Name = "caf\xe9"
	for range 2 {
		plan := got(newHost().PlanFuzz(job))(t)
		got(newHost().Join(plan.Manifest()))(t)
		if r := got(plan.Run(t.Context(), Options{Folder: folder}))(t); r.Verdict != checker.NotFound {
			t.Errorf("got %s", r.Verdict)
		}
	}
}

func TestWhichBuildsAreKnownByTheirSources(t *testing.T) {
	identify := func(path, stamp string, dependency debug.Module, settings ...string) string {
		info := &debug.BuildInfo{Path: path, Main: debug.Module{Version: "v1.0.0"}, Deps: []*debug.Module{&dependency}}
		for _, setting := range settings {
			key, value, _ := strings.Cut(setting, "=")
			info.Settings = append(info.Settings, debug.BuildSetting{Key: key, Value: value})
		}
		build, _ := buildFromSources(info, stamp)
		return build
	}
	pinned, clean := debug.Module{Sum: "h1:x"}, []string{"vcs.revision=abc", "vcs.modified=false"}
	linux := identify(stockCommand, "", pinned, append(clean, "GOOS=linux")...)
	if darwin := identify(stockCommand, "", pinned, append(clean, "GOOS=darwin")...); linux == "" || linux != darwin {
		t.Errorf("one commit is %q and %q", linux, darwin)
	}
	others := []string{
		linux, identify(stockCommand, "", pinned, "vcs.revision=abd", "vcs.modified=false"), identify(stockCommand, "abc v1.0.0", pinned),
		identify(stockCommand, "abd v1.0.0", pinned), identify(stockCommand, "", pinned, append(clean, "-tags=x")...), "",
	}
	if len(slices.Compact(slices.Sorted(slices.Values(others)))) != len(others) {
		t.Errorf("some of %q are alike", others)
	}
	for what, build := range map[string]string{
		"a changed checkout":    identify(stockCommand, "", pinned, "vcs.revision=abc", "vcs.modified=true"),
		"a changed release":     identify(stockCommand, "abc v1.0.0+dirty", pinned),
		"no repository":         identify(stockCommand, "", pinned),
		"a user's main":         identify("example.com/mine", "", pinned, clean...),
		"a replaced dependency": identify(stockCommand, "", debug.Module{Replace: new(debug.Module)}, clean...),
	} {
		if build != "" {
			t.Errorf("%s is known as %s", what, build)
		}
	}
}
