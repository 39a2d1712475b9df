package checker_test

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/loopfree/loopfree/algorithms"
	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/network"
	"github.com/loopfree/loopfree/model/topology"
)

// scripted is a protocol made of one step function. Its state and its messages are lists of numbers.
type scripted struct {
	step func(b model.Bridge, s []int, e model.Event[[]int], out *model.Outbox[[]int]) []int
	view func(s []int) model.View
}

func (scripted) Start(model.Bridge, *model.Outbox[[]int]) []int { return []int{0} }

func (p scripted) Step(b model.Bridge, s []int, e model.Event[[]int], out *model.Outbox[[]int]) []int {
	return p.step(b, s, e, out)
}

func (p scripted) View(_ model.Bridge, s []int) model.View {
	if p.view == nil {
		return model.View{Limit: fmt.Sprint(s[0])}
	}
	return p.view(s)
}

func (p scripted) definition() model.Definition {
	return model.Define(model.Info{Name: "scripted"}, func(model.Settings) model.Protocol[[]int, []int] { return p })
}

func jobFor(t testing.TB, protocols model.Catalogue, name, links string, s network.Scenario, properties ...string) checker.Job {
	t.Helper()
	machine, errMachine := protocols.Configure(name, nil)
	parsed, errLinks := topology.Parse(links)
	selected, errProperties := invariants.All().Select(properties...)
	if err := errors.Join(errMachine, errLinks, errProperties); err != nil {
		t.Fatal(err)
	}
	return checker.Job{Machine: machine, Topology: parsed, Scenario: s, Properties: selected, Options: checker.Options{Timeout: time.Minute}}
}

func (p scripted) job(t *testing.T, links string, s network.Scenario, properties ...string) checker.Job {
	t.Helper()
	return jobFor(t, model.Catalogue{p.definition()}, "scripted", links, s, properties...)
}

func mustCheck(t testing.TB, job checker.Job) *checker.Result {
	t.Helper()
	result, err := checker.Check(t.Context(), job)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// saveAndReplay takes a run through the trace format and back.
func saveAndReplay(t *testing.T, run *network.Run, protocols model.Catalogue) *checker.Replayed {
	t.Helper()
	data, err := run.Trace.Encode()
	if err != nil {
		t.Fatal(err)
	}
	trace, err := network.ParseTrace("trace.json", data)
	if err != nil {
		t.Fatal(err)
	}
	replayed, err := checker.Replay(t.Context(), trace, protocols, invariants.All())
	if err != nil {
		t.Fatal(err)
	}
	return replayed
}

type wildPlane struct{ port model.Port }

func (p wildPlane) Forward(model.Frame, model.Port) model.Decision {
	if p.port == model.NoPort {
		panic("no table")
	}
	return model.Decision{Port: p.port}
}

func TestFaultsComeWithTheirTrace(t *testing.T) {
	var calls atomic.Int64
	onceBroken := func(view model.View) func([]int) model.View {
		return func(s []int) model.View { return []model.View{{}, view}[s[0]] }
	}
	for want, c := range map[string]struct {
		misstep func(s []int, out *model.Outbox[[]int]) []int
		view    func([]int) model.View
	}{
		"panicked: runtime error: index out of range [5] with length 1 (check_test.go:": {
			misstep: func(s []int, _ *model.Outbox[[]int]) []int { return []int{s[5]} }},
		"changed its input":    {misstep: func(s []int, _ *model.Outbox[[]int]) []int { s[0]++; return s }},
		"differently":          {misstep: func([]int, *model.Outbox[[]int]) []int { return []int{int(calls.Add(1))} }},
		"sent on port 9":       {misstep: func(s []int, out *model.Outbox[[]int]) []int { out.Send(9, nil); return s }},
		"changed its state in": {view: func(s []int) model.View { s[0] *= 2; return model.View{} }},
		"forwards on port 7":   {view: onceBroken(model.View{Plane: wildPlane{7}})},
		"no table":             {view: onceBroken(model.View{Plane: wildPlane{}})},
	} {
		t.Run(want, func(t *testing.T) {
			p := scripted{view: c.view, step: func(_ model.Bridge, s []int, e model.Event[[]int], out *model.Outbox[[]int]) []int {
				switch {
				case e.Kind != model.LinkDown:
					return s
				case c.misstep != nil:
					return c.misstep(s, out)
				}
				return []int{1}
			}}
			result := mustCheck(t, p.job(t, "0-1", network.DefaultScenario(), "loop-free", "converges"))
			if f := result.Fault; f == nil || !strings.Contains(f.Err.Error(), want) || len(f.Run.Actions) != 2 || result.Verdict != checker.Unknown {
				t.Fatalf("got %s and %+v", result.Verdict, f)
			}
			if again := saveAndReplay(t, result.Fault.Run, model.Catalogue{p.definition()}); again.Fault == nil {
				t.Errorf("the fault does not replay: %v", again.Stopped)
			}
		})
	}
}

func TestFaultBeforeConvergenceHasATrace(t *testing.T) {
	p := scripted{step: func(_ model.Bridge, s []int, e model.Event[[]int], _ *model.Outbox[[]int]) []int {
		if e.Kind == model.Tick {
			panic("too early")
		}
		return s
	}}
	result := mustCheck(t, p.job(t, "0-1", network.DefaultScenario()))
	if f := result.Fault; f == nil || f.Run == nil || !f.Run.Trace.Scenario.Cold || len(f.Run.Actions) != 1 {
		t.Errorf("got %+v", f)
	}
}

// rally starts a message going to and fro between bridges 0 and 1 when bridge 1 loses its link to 2.
// If it is stoppable, bridge 1 also sends a word on the parallel link that ends it.
func rally(stoppable bool) scripted {
	const ball, stop = 0, 1
	return scripted{step: func(b model.Bridge, s []int, e model.Event[[]int], out *model.Outbox[[]int]) []int {
		switch {
		case e.Kind == model.LinkDown && len(b.Ports) == 3:
			if out.Send(1, []int{ball}); stoppable {
				out.Send(2, []int{stop})
			}
		case e.Kind == model.Receive && e.Message[0] == stop:
			return []int{1}
		case e.Kind == model.Receive && s[0] == 0:
			out.Send(e.Port, e.Message)
		}
		return s
	}}
}

func TestConvergesNeedsAFairCycle(t *testing.T) {
	blinker := func(after model.EventKind) scripted {
		return scripted{step: func(_ model.Bridge, s []int, e model.Event[[]int], _ *model.Outbox[[]int]) []int {
			if s[0] == 0 && e.Kind == after || s[0] > 0 && e.Kind == model.Tick {
				return []int{s[0]%2 + 1}
			}
			return s
		}}
	}
	learner := blinker(model.LinkDown)
	learner.view = func(s []int) model.View {
		return model.View{Tree: model.Tree{Ports: []model.PortStatus{{Port: 1, State: model.PortState(s[0] % 2)}}}}
	}
	for name, c := range map[string]struct {
		protocol scripted
		want     checker.Verdict
	}{
		"messages for ever":                   {rally(false), checker.Violated},
		"only while a message is neglected":   {rally(true), checker.Holds},
		"a view changes in every round":       {blinker(model.LinkDown), checker.Violated},
		"it does so from power-on":            {blinker(model.Tick), checker.Violated},
		"only learning changes in each round": {learner, checker.Holds},
	} {
		t.Run(name, func(t *testing.T) {
			result := mustCheck(t, c.protocol.job(t, "0-1,0-1,1-2", network.Scenario{FailLinks: []string{"1,2"}}, "converges"))
			if result.Verdict != c.want {
				t.Fatalf("got %s, want %s", result.Verdict, c.want)
			}
			if lasso := result.FirstCounterexample(); lasso != nil {
				again := saveAndReplay(t, lasso.Run, model.Catalogue{c.protocol.definition()})
				if lasso.Trace.RepeatFrom == 0 || again.Verdict != checker.Violated {
					t.Errorf("the lasso from step %d replays as %s", lasso.Trace.RepeatFrom, again.Verdict)
				}
			}
		})
	}
}

func TestQueueOverItsCapIsUnknown(t *testing.T) {
	chatty := scripted{step: func(_ model.Bridge, s []int, e model.Event[[]int], out *model.Outbox[[]int]) []int {
		for i := 0; i < 5 && e.Kind == model.Hello; i++ {
			out.Send(1, nil)
		}
		return s
	}}
	for queueCap, want := range map[int]checker.Verdict{4: checker.Unknown, 5: checker.Holds} {
		if got := mustCheck(t, chatty.job(t, "0-1", network.Scenario{QueueCap: queueCap}, "loop-free")); got.Verdict != want {
			t.Errorf("cap %d: got %s, want %s", queueCap, got.Verdict, want)
		}
	}
}

func TestLimitsEndInUnknown(t *testing.T) {
	for want, limit := range map[error]func(*checker.Job, context.CancelFunc){
		checker.ErrTimeout: func(job *checker.Job, _ context.CancelFunc) { job.Timeout = 50 * time.Millisecond },
		checker.ErrMemory:  func(job *checker.Job, _ context.CancelFunc) { job.Memory = 1 << 20 },
		checker.ErrInterrupted: func(job *checker.Job, cancel context.CancelFunc) {
			job.Progress = func(checker.Progress) { cancel() }
		},
	} {
		job := jobFor(t, algorithms.All(), "elect", "complete:7", network.Scenario{Cold: true})
		ctx, cancel := context.WithCancel(t.Context())
		limit(&job, cancel)
		result, err := checker.Check(ctx, job)
		cancel()
		if err != nil || !errors.Is(result.Stopped, want) {
			t.Fatalf("got %+v and %v, want %v", result, err, want)
		}
		for _, p := range result.Properties {
			if p.Verdict != checker.Unknown || p.Reason != want.Error() {
				t.Errorf("%v: %s is %s (%s)", want, p.Property.Name, p.Verdict, p.Reason)
			}
		}
	}
}

func TestVacuousPassesAreFlagged(t *testing.T) {
	cross := network.Scenario{LinkFailures: 1, FailOnly: "cross", Queue: 2}
	for _, c := range []struct {
		protocol, links string
		scenario        network.Scenario
		property, why   string
	}{
		{"tre+", "line:3", cross, "loop-free", "no link could fail"},
		{"tre+", "ring:3", network.Scenario{FailOnly: "cross"}, "loop-free", "fail-only was given, but no link could fail"},
		{"tre+", "ring:3", network.Scenario{}, "nonce-withdrawal", "no bridge ever had to withdraw a neighbour"},
		{"rstp", "ring:3", cross, "unique-addresses", "the protocol assigns no addresses"},
		{"rstp", "ring:3", cross, "no-count-to-infinity:table", "no bridge ever had a table route"},
		{"tre+", "ring:3", cross, "nonce-withdrawal", ""},
	} {
		got := mustCheck(t, jobFor(t, algorithms.All(), c.protocol, c.links, c.scenario, c.property)).Properties[0]
		if got.Verdict != checker.Holds || got.Vacuous != (c.why != "") || got.Reason != c.why {
			t.Errorf("%+v: got %s (%s)", c, got.Verdict, got.Reason)
		}
	}
}

func TestStepsFollowTheirCauses(t *testing.T) {
	job := jobFor(t, algorithms.All(), "tre+", "0-1,0-2,0-3,1-4,2-3,2-4,3-4", network.Scenario{LinkFailures: 2, FailOnly: "cross"}, "loop-free")
	job.Machine, _ = algorithms.All().Configure("tre+", model.Settings{"nonce": "off"})
	var causes []int
	for _, step := range mustCheck(t, job).FirstCounterexample().Trace.Steps {
		causes = append(causes, step.Cause)
	}
	if fmt.Sprint(causes) != "[0 1 0 3]" {
		t.Errorf("each failure should be followed by its notice, but the causes are %v", causes)
	}
}
