package convergence

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/loopfree/loopfree/algorithms"
	"github.com/loopfree/loopfree/checker/measure"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/topology"
)

// note is a message. Its first letter gives its kind: b for a BPDU, s for another snapshot, and else none.
type note string

func (n note) Snapshot() (model.Stream, bool) {
	kind := map[byte]string{'b': "bpdu", 's': "other"}[n[0]]
	return model.Stream{Kind: kind}, kind != ""
}

// toy has its state as its view's Limit, so that every new state is a change.
type toy struct {
	step  func(s string, e model.Event[note], out *model.Outbox[note]) string
	plane func(s string) model.DataPlane
}

func (toy) Start(model.Bridge, *model.Outbox[note]) string { return "" }

func (p toy) Step(_ model.Bridge, s string, e model.Event[note], out *model.Outbox[note]) string {
	return p.step(s, e, out)
}

func (p toy) View(_ model.Bridge, s string) model.View {
	if p.plane == nil {
		return model.View{Limit: s}
	}
	return model.View{Limit: s, Plane: p.plane(s)}
}

func (p toy) define() model.Definition {
	return model.Define(model.Info{Name: "toy"}, func(model.Settings) model.Protocol[string, note] { return p })
}

// burst sends notes on port 1 when its port 2 goes down, and lists those that it receives. On a line
// of three whose second link fails, bridge 1 so sends them to bridge 0.
func burst(notes string) model.Definition {
	return toy{step: func(s string, e model.Event[note], out *model.Outbox[note]) string {
		if e.Kind == model.LinkDown && e.Port == 2 {
			for n := range strings.FieldsSeq(notes) {
				out.Send(1, note(n))
			}
		}
		return strings.TrimSpace(s + " " + string(e.Message))
	}}.define()
}

func TestWhatTheHoldCountHolds(t *testing.T) {
	const six = "b1 b2 b3 b4 b5 b6"
	for _, c := range []struct {
		sent, received string
		last           time.Duration
	}{
		{six, six, noticed + delay + 6*processing},
		{six + " b7", six + " b7", phase(1) + hop},
		{six + " b7 b8", six + " b8", phase(1) + hop},
		{six + " s1 u1", six + " s1 u1", noticed + delay + 8*processing},
		{six + " b7 s1 u1 u2 s2", six + " b7 u1 u2 s2", phase(1) + delay + 4*processing},
		{six + " b7 u1 b8", six + " u1 b8", phase(1) + hop},
		{"s1 s2 s3 s4 s5 s6 s7", "s1 s2 s3 s4 s5 s6 s7", noticed + delay + 7*processing},
	} {
		o := fail(t, burst(c.sent), "line:3", "1,2", standard)
		if o.Limit != c.received {
			t.Errorf("of %s, %s arrive, want %s", c.sent, o.Limit, c.received)
		}
		expect(t, o, map[Figure]float64{Converge: c.last.Seconds(), Triggered: float64(len(strings.Fields(c.received))), Periodic: 0})
	}
}

func TestAMessageOnALinkIsLostWithIt(t *testing.T) {
	// A hello leaves each bridge about half a second before the failure, and takes 0.9 s to arrive.
	// A bridge marks any that it gets once its link is down.
	p := toy{step: func(s string, e model.Event[note], out *model.Outbox[note]) string {
		switch {
		case e.Kind == model.Hello:
			out.Send(1, "hello")
		case e.Kind == model.LinkDown, e.Kind == model.Receive && s != "":
			return s + "!"
		}
		return s
	}}
	timing := standard
	timing.Hello, timing.LinkDelay = time.Second, 900*ms
	expect(t, fail(t, p.define(), "line:2", "0,1", timing), map[Figure]float64{Converge: noticed.Seconds(), Periodic: 2})
}

func TestARunThatNeverSettlesHasNoFigures(t *testing.T) {
	type step = func(s string, e model.Event[note], out *model.Outbox[note]) string
	afterFailure := func(next step) model.Definition {
		return toy{step: func(s string, e model.Event[note], out *model.Outbox[note]) string {
			if s == "" && e.Kind != model.LinkDown && e.Kind != model.Receive {
				return s
			}
			return next(s, e, out)
		}}.define()
	}
	for name, next := range map[string]step{
		"flips": func(s string, e model.Event[note], _ *model.Outbox[note]) string {
			if e.Kind == model.Hello {
				return s
			}
			return map[string]string{"": "a", "a": "b", "b": "a"}[s]
		},
		"counts": func(s string, _ model.Event[note], _ *model.Outbox[note]) string { return s + "a" },
		"echoes in no time": func(s string, _ model.Event[note], out *model.Outbox[note]) string {
			out.Send(1, "u")
			return s
		},
	} {
		t.Run(name, func(t *testing.T) {
			o := fail(t, afterFailure(next), "line:3", "1,2", Timing{Hello: hello})
			expect(t, o, map[Figure]float64{Converge: math.NaN(), CutOff: math.NaN(), Triggered: math.NaN()})
		})
	}
}

// reflector sends every frame back, or by port 1 if it starts here.
type reflector struct{ panics bool }

func (p reflector) Forward(model.Frame, model.Port) model.Decision {
	if p.panics {
		panic("bad plane")
	}
	return model.Decision{Port: 1}
}

func noticing(s string, e model.Event[note], _ *model.Outbox[note]) string {
	if e.Kind == model.LinkDown {
		return "down"
	}
	return s
}

func TestALoopOrACutThatStaysIsNoNumber(t *testing.T) {
	p := toy{noticing, func(string) model.DataPlane { return reflector{} }}
	o := fail(t, p.define(), "line:3", "1,2", standard)
	expect(t, o, map[Figure]float64{Converge: noticed.Seconds(), CutOff: math.Inf(1), Loop: math.Inf(1)})
	if o.From != "1" || o.To != "0" {
		t.Errorf("the pair is %s to %s", o.From, o.To)
	}
}

func jobOf(t *testing.T, network, protocols string, extra ...model.Definition) Job {
	t.Helper()
	job := Job{Catalogue: append(algorithms.All(), extra...), Timing: standard, Seed: 1}
	var err error
	job.Topology, err = topology.Parse(network)
	must(t, err)
	job.Protocols, err = measure.ParseProtocols(protocols)
	must(t, err)
	return job
}

func TestAPanicIsAFault(t *testing.T) {
	for cause, p := range map[string]toy{
		"bad step": {step: func(s string, e model.Event[note], _ *model.Outbox[note]) string {
			if e.Kind == model.LinkDown {
				panic("bad step")
			}
			return s
		}},
		"bad view": {noticing, func(s string) model.DataPlane {
			if s != "" {
				panic("bad view")
			}
			return nil
		}},
		"bad plane": {noticing, func(s string) model.DataPlane { return reflector{s != ""} }},
	} {
		report, err := Run(t.Context(), jobOf(t, triangle, "toy", p.define()))
		if _, isFault := errors.AsType[*system.Fault](err); !isFault || report != nil ||
			!strings.Contains(err.Error(), cause) || !strings.Contains(err.Error(), "link 0,1") {
			t.Errorf("%s: got %v", cause, err)
		}
	}
}

func TestTheFiguresDependOnTheSeedAndNotOnTheWorkers(t *testing.T) {
	results := func(seed uint64, workers int) string {
		job := jobOf(t, "mesh:2x3", "hurp,amstp")
		job.Seed, job.Workers = seed, workers
		report, err := Run(t.Context(), job)
		must(t, err)
		return fmt.Sprint(report.Results)
	}
	if one := results(1, 1); one != results(1, 4) || one == results(2, 1) {
		t.Error("the workers change the figures, or the seed does not")
	}
}

func TestAJobThatIsStoppedReportsWhatItHas(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	job := jobOf(t, triangle, "rstp,cstp")
	job.Timing.Phases, job.Workers, job.Progress = 1000, 1, func(float64) { cancel() }
	report, err := Run(ctx, job)
	if !errors.Is(err, context.Canceled) || report.Runs == 0 || report.Runs >= report.Planned {
		t.Fatalf("got %v after %d runs", err, report.Runs)
	}
	for _, r := range report.Results {
		if len(r.Links)+len(r.Bridges) != report.Runs {
			t.Errorf("%s has not the %d runs of the others", r.Protocol, report.Runs)
		}
	}
	if report, err := Run(ctx, job); report != nil || !errors.Is(err, context.Canceled) {
		t.Errorf("with no run, got %v and %v", report, err)
	}
}

func TestARunWithoutAnEndCountsAsTheWorst(t *testing.T) {
	var runs Outcomes
	for i, x := range []float64{3, math.Inf(1), 1, 2, math.NaN(), 0} {
		runs = append(runs, Outcome{Failure: fmt.Sprint(i), Figures: map[Figure]float64{Loop: x}})
	}
	if runs.Median(Loop) != 3 || runs.Worst(Loop).Failure != "4" || runs[:4].Worst(Loop).Failure != "1" {
		t.Errorf("the median is %v, and the worst %v", runs.Median(Loop), runs.Worst(Loop))
	}
}

// The meter looks only after a change, and stops when the state repeats. Its twin looks at every
// moment at which anything can happen, for longer than any of these runs takes.
func TestTheMeterAgreesWithLookingAtEveryMoment(t *testing.T) {
	const moment = 20 * ms
	timing := Timing{LinkDelay: moment, Processing: moment, Detection: moment, Hello: hello, HoldCount: 6}
	loops := 0
	for _, name := range []string{"rstp", "hurp", "tre+", "amstp"} {
		for _, link := range []string{"0,1", "1,2", "4,5"} {
			const network, n = "0-1,1-2,1-3,2-4,3-5,4-5", 6
			r, failure := prepare(t, builtIn(name), network, link, timing)
			must(t, r.advance(t.Context(), 0))
			must(t, r.fail(failure))
			var converge, loop time.Duration
			cut := map[pair]time.Duration{{}: 0}
			for now := time.Duration(0); now < 40*time.Second; now += moment {
				before := slices.Clone(r.Views)
				must(t, r.advance(t.Context(), now+1))
				if !reflect.DeepEqual(before, r.Views) {
					converge = now
				}
				if invariants.LoopFree().Check(r.Snapshot) != nil {
					loop += moment
				}
				delivers := measure.Delivery(r.Snapshot)
				for i := range n * n {
					p := pair{i / n, i % n}
					if connected := link != "0,1" || min(p.from, p.to) > 0; connected && p.from != p.to && !delivers(p.from, p.to) {
						cut[p] += moment
					}
				}
			}
			t.Run(name+" "+link, func(t *testing.T) {
				expect(t, fail(t, builtIn(name), network, link, timing), map[Figure]float64{
					Converge: converge.Seconds(), Loop: loop.Seconds(), CutOff: slices.Max(slices.Collect(maps.Values(cut))).Seconds(),
				})
			})
			loops += int(loop / moment)
		}
	}
	if loops == 0 {
		t.Error("no run had a loop to compare")
	}
}
