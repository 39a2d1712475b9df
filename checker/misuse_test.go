package checker_test

import (
	"context"
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/loopfree/loopfree/algorithms"
	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/network"
)

func TestAPropertyThatWouldNotBeCheckedIsRefused(t *testing.T) {
	never := func(*network.Snapshot) *invariants.Violation { return &invariants.Violation{Summary: "no"} }
	for _, property := range []invariants.Property{
		{Name: "ours"},
		{Name: "ours", Check: never, Scope: invariants.FairRuns, Lens: network.EachBridge},
		{Name: "ours", Check: never, Scope: invariants.SomeState + 1},
		{Name: "ours", Scope: invariants.SomeState},
		{Name: "ours", Check: never, Arises: func(*network.Snapshot) bool { return true }, Scope: invariants.SomeState},
		{Name: "ours", Check: never, Protocol: "rstp"},
	} {
		job := jobFor(t, algorithms.All(), "elect", "0-1", network.Scenario{})
		job.Properties = invariants.Catalogue{property}
		if _, err := checker.Check(t.Context(), job); err == nil || !strings.Contains(err.Error(), `"ours"`) {
			t.Errorf("scope %d: got %v", property.Scope, err)
		}
	}
}

func TestADoubtWithoutWordsIsNoPass(t *testing.T) {
	job := jobFor(t, algorithms.All(), "elect", "0-1", network.Scenario{})
	job.Properties = invariants.Catalogue{{Name: "ours", Check: func(*network.Snapshot) *invariants.Violation {
		return &invariants.Violation{Doubtful: true}
	}}}
	for _, job.Engine = range checker.Engines() {
		if got := mustCheck(t, job); got.Verdict != checker.Unknown {
			t.Errorf("%s: got %s", job.Engine, got.Verdict)
		}
	}
}

// brittle is an observer that cannot bear a failure.
type brittle struct{}

func (brittle) Observe(_ any, o model.Observation) (any, []uint32) {
	if o.Event == model.LinkDown {
		panic("a link is down")
	}
	return nil, nil
}

func TestAFaultInAPropertyReplays(t *testing.T) {
	fragile := func(s *network.Snapshot) *invariants.Violation {
		if !s.Working[1] {
			panic("a link is down")
		}
		return nil
	}
	for _, property := range []invariants.Property{
		{Name: "always", Check: fragile},
		{Name: "converged", Check: fragile, Scope: invariants.ConvergedStates},
		{Name: "observed", Check: func(*network.Snapshot) *invariants.Violation { return nil }, Observer: brittle{}},
	} {
		job := jobFor(t, algorithms.All(), "rstp", "ring:3", network.DefaultScenario())
		job.Properties = invariants.Catalogue{property}
		trace := mustCheck(t, job).Fault.Run.Trace
		got, err := checker.Replay(t.Context(), trace, algorithms.All(), append(invariants.All(), property))
		if err != nil || got.Fault == nil || !strings.Contains(got.Fault.Err.Error(), "a link is down") {
			t.Errorf("%s: got %+v, %v", property.Name, got.Result, err)
		}
	}
}

// latecomer takes an address at its first hello, and then passes every frame for it back and forth.
type latecomer struct {
	scripted
	// asGateway shows the address as that of a gateway, which no bridge has for its own.
	asGateway bool
}

func (latecomer) Traits() model.Traits {
	return model.Traits{Unicast: model.ByAddress, Broadcast: model.NoBroadcast, Sliced: true}
}

func (p latecomer) job(t *testing.T, atHello func()) checker.Job {
	t.Helper()
	p.step = func(model.Bridge, []int, model.Event[[]int], *model.Outbox[[]int]) []int {
		atHello()
		return []int{1}
	}
	p.view = func(s []int) model.View {
		view := model.View{Plane: wildPlane{1}}
		if s[0] == 1 && p.asGateway {
			view.Gateway = model.NewAddress(0)
		} else if s[0] == 1 {
			view.Address = model.NewAddress(0)
		}
		return view
	}
	definition := model.Define(model.Info{Name: "latecomer"}, func(model.Settings) model.Protocol[[]int, []int] { return p })
	return jobFor(t, model.Catalogue{definition}, "latecomer", "0-1", network.Scenario{Cold: true}, "loop-free")
}

func TestAnAddressFoundAsTimeRunsOutIsNotForgotten(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	job := latecomer{}.job(t, func() {
		if ctx.Err() == nil {
			cancel()
			time.Sleep(100 * time.Millisecond) // The search hears of it from another goroutine.
		}
	})
	job.Engine = "symbolic"
	if got, err := checker.Check(ctx, job); err != nil || got.Verdict == checker.Holds {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestAGatewayHasASliceToo(t *testing.T) {
	job := latecomer{asGateway: true}.job(t, func() {})
	for _, job.NoReduction = range []bool{true, false} {
		if got := mustCheck(t, job); got.Verdict != checker.Violated {
			t.Errorf("NoReduction %t: got %s", job.NoReduction, got.Verdict)
		}
	}
}

// wordy is a message that calls onDescribe when it is put into words.
type wordy struct{ hops int }

var onDescribe func()

func (m wordy) Describe(model.Names) string {
	onDescribe()
	return "wordy"
}

// relay passes one message back and forth, and shows how often.
type relay struct{}

func (relay) Start(b model.Bridge, out *model.Outbox[wordy]) int {
	if len(b.Ports) == 1 {
		out.Send(1, wordy{})
	}
	return 0
}

func (relay) Step(_ model.Bridge, s int, e model.Event[wordy], out *model.Outbox[wordy]) int {
	if e.Kind != model.Receive {
		return s
	}
	out.Send(1, wordy{e.Message.hops + 1})
	return e.Message.hops
}

func (relay) View(_ model.Bridge, s int) model.View {
	return model.View{Routes: []model.Route{{Hops: s}}}
}

func TestWritingDownALongRunEndsWithTheSearch(t *testing.T) {
	t.Parallel() // It mostly sleeps.
	const steps = 300
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	described := 0
	onDescribe = func() {
		cancel()
		described++
		time.Sleep(20 * time.Millisecond)
	}
	definition := model.Define(model.Info{Name: "relay"}, func(model.Settings) model.Protocol[int, wordy] { return relay{} })
	job := checker.FuzzJob{Job: jobFor(t, model.Catalogue{definition.Deterministic()}, "relay", "0-1,1-1", network.Scenario{Cold: true}), Runs: 1}
	job.Properties = invariants.Catalogue{{Name: "ours", Check: func(s *network.Snapshot) *invariants.Violation {
		if s.Views[0].Routes[0].Hops+s.Views[1].Routes[0].Hops < 2*steps {
			return nil
		}
		return &invariants.Violation{Summary: "too many hops"}
	}}}
	got, err := checker.Fuzz(ctx, job)
	if err != nil || described >= steps || got.Verdict != checker.Unknown || !strings.Contains(got.Properties[0].Reason, "no time left") {
		t.Errorf("after %d messages were described: %+v, %v", described, got.Properties, err)
	}
}

// leaky sends a function, which is not plain data, when a link goes down.
type leaky struct{}

func (leaky) Start(model.Bridge, *model.Outbox[func()]) int { return 0 }
func (leaky) View(model.Bridge, int) model.View             { return model.View{} }

func (leaky) Step(_ model.Bridge, s int, e model.Event[func()], out *model.Outbox[func()]) int {
	if e.Kind == model.LinkDown {
		out.Send(e.Port, func() {})
	}
	return s
}

func TestABadMessageOnALargeNetworkIsAFault(t *testing.T) {
	definition := model.Define(model.Info{Name: "leaky"}, func(model.Settings) model.Protocol[int, func()] { return leaky{} })
	job := jobFor(t, model.Catalogue{definition}, "leaky", "line:40", network.DefaultScenario(), "loop-free")
	if got := mustFuzz(t, checker.FuzzJob{Job: job, Runs: 20}); got.Fault == nil || !strings.Contains(got.Fault.Err.Error(), "not plain data") {
		t.Errorf("got %+v", got.Result)
	}
}

func TestAPanicOutsideTheProtocolIsAFault(t *testing.T) {
	job := jobFor(t, algorithms.All(), "elect", "complete:7", network.Scenario{Cold: true})
	job.Progress = func(checker.Progress) { panic("a bug") }
	if got := mustCheck(t, job); got.Verdict != checker.Unknown || got.Fault == nil || !strings.Contains(got.Fault.Err.Error(), "misuse_test.go") {
		t.Errorf("got %s and %+v", got.Verdict, got.Fault)
	}
	_, err := checker.Within(t.Context(), checker.Options{}, func(context.Context, checker.Options) (int, error) { panic("a bug") })
	if _, faulty := errors.AsType[*network.Fault](err); !faulty || !strings.Contains(err.Error(), "misuse_test.go") {
		t.Errorf("got %v", err)
	}
}
