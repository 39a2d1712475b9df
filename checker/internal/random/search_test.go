package random

import (
	"errors"
	"reflect"
	"testing"

	"github.com/loopfree/loopfree/algorithms"
	"github.com/loopfree/loopfree/checker/internal/explicit"
	"github.com/loopfree/loopfree/checker/internal/search"
	"github.com/loopfree/loopfree/checker/internal/toy"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/model"
)

const (
	triangleTail = "0-1,1-2,1-3,2-3"
	abilene      = "0-1,0-2,1-10,2-9,3-4,3-6,4-5,4-6,5-8,6-7,7-8,7-10,8-9,9-10"
)

// configure builds a protocol from words like "rstp sync=off".
func configure(tb testing.TB, protocol string) *model.Machine {
	tb.Helper()
	return toy.Configure(tb, append(algorithms.All(), toys()...), protocol)
}

func must[T any](value T, err error) func(testing.TB) T {
	return func(tb testing.TB) T {
		tb.Helper()
		if err != nil {
			tb.Fatal(err)
		}
		return value
	}
}

// ask returns a question about the named properties, or the default ones.
func ask(tb testing.TB, protocol, links string, scenario system.Scenario, names ...string) search.Question {
	tb.Helper()
	q := toy.Ask(tb, configure(tb, protocol), links, scenario, names...)
	q.Workers, q.MaxStates, q.Seed = 1, 200_000, 1
	return q
}

func TestShrunkLoopIsNearTheShortest(t *testing.T) {
	q := ask(t, "rstp", triangleTail, system.DefaultScenario(), "loop-free")
	shortest := len(explicit.Search(t.Context(), q).Findings[0].Witness.Actions)
	for q.Seed = range 10 {
		w := Search(t.Context(), q).Findings[0].Witness
		toy.RequireViolation(t, q.System, q.Properties[0], w)
		if 2*len(w.Actions) > 3*shortest {
			t.Errorf("seed %d: %d steps, and the shortest has %d", q.Seed, len(w.Actions), shortest)
		}
	}
}

func TestAnswerIsTheSameForAnyWorkers(t *testing.T) {
	q := ask(t, "rstp", "complete:4", system.Scenario{BridgeFailures: 1, Queue: 2})
	q.MaxStates = 50_000
	alone := Search(t.Context(), q)
	q.Workers = 5
	if together := Search(t.Context(), q); !reflect.DeepEqual(alone, together) {
		t.Errorf("one worker: %+v\nfive: %+v", alone, together)
	}
	toy.RequireViolation(t, q.System, q.Properties[0], alone.Findings[0].Witness)
	if !errors.Is(alone.Stopped, search.ErrStateBudget) || alone.Findings[1].Exhausted {
		t.Errorf("stopped by %v, with %+v", alone.Stopped, alone.Findings[1])
	}
}

func TestFindsEachKindOfViolation(t *testing.T) {
	for _, c := range []struct{ protocol, property string }{
		{"toy flaw=livelock", "converges"}, {"toy flaw=oscillate", "converges"}, {"toy flaw=stall", "connectivity"},
	} {
		t.Run(c.protocol, func(t *testing.T) {
			q := ask(t, c.protocol, "0-1,0-1", system.Scenario{LinkFailures: 2, Hellos: 2, Queue: 2}, c.property)
			w := Search(t.Context(), q).Findings[0].Witness
			toy.RequireViolation(t, q.System, q.Properties[0], w)
			if len(w.Actions) > 8 {
				t.Errorf("the witness has %d steps: %v", len(w.Actions), w.Actions)
			}
		})
	}
}

func TestFaultComesWithAShortPath(t *testing.T) {
	q := ask(t, "toy flaw=panic", "0-1,0-1", system.Scenario{LinkFailures: 2, Hellos: 3}, "converges")
	answer := Search(t.Context(), q)
	if _, faulty := errors.AsType[*system.Fault](answer.Fault); !faulty || len(answer.FaultPath) != 2 {
		t.Fatalf("fault %v by %v", answer.Fault, answer.FaultPath)
	}
	if _, err := q.System.Record(answer.FaultPath); err == nil {
		t.Error("the way does not lead to the fault")
	}
}

// flawed joins two bridges by their first working port. Its flaw shows once a link has failed.
type flawed struct{ flaw string }

type flawedState struct {
	down  [2]bool
	blank bool
}

func toys() model.Catalogue {
	info := model.Info{Name: "toy", Options: []model.Option{{Name: "flaw", Choices: []string{"livelock", "oscillate", "stall", "panic"}}}}
	return model.Catalogue{model.Define(info, func(s model.Settings) model.Protocol[flawedState, bool] { return flawed{s["flaw"]} })}
}

func (flawed) Traits() model.Traits                                { return model.Traits{Broadcast: model.NoBroadcast} }
func (flawed) Start(model.Bridge, *model.Outbox[bool]) flawedState { return flawedState{} }

func (p flawed) Step(b model.Bridge, s flawedState, e model.Event[bool], out *model.Outbox[bool]) flawedState {
	switch {
	case e.Kind == model.LinkDown:
		s.down[b.Index(e.Port)], s.blank = true, p.flaw == "stall"
		if p.flaw == "panic" {
			panic("a link failed")
		}
		if p.flaw == "livelock" {
			out.Send(3-e.Port, true)
		}
	case e.Kind == model.Receive:
		out.Send(e.Port, !e.Message)
	case e.Kind == model.Tick && p.flaw == "oscillate" && s.down[0]:
		s.blank = !s.blank
	}
	return s
}

func (flawed) View(b model.Bridge, s flawedState) model.View {
	plane := toyPlane{self: b.ID, port: 1}
	if s.down[0] {
		plane.port = 2
	}
	if s.blank {
		plane.port = model.NoPort
	}
	return model.View{Plane: plane}
}

type toyPlane struct {
	self model.BridgeID
	port model.Port
}

func (p toyPlane) Forward(f model.Frame, _ model.Port) model.Decision {
	if f.Bridge == p.self {
		return model.Decision{Deliver: true}
	}
	return model.Decision{Port: p.port}
}
