package symbolic

import (
	"context"
	"errors"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/loopfree/loopfree/checker/internal/explicit"
	"github.com/loopfree/loopfree/checker/internal/search"
	"github.com/loopfree/loopfree/checker/internal/toy"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model"
)

// changes says how a toy protocol is altered. Spy is told of each step.
type changes struct {
	spy    func(call)
	view   func(model.Bridge, int) model.View
	traits model.Traits
}

type call struct {
	bridge model.BridgeID
	state  int
	event  any
}

type changed[M any] struct {
	model.Protocol[int, M]
	changes
}

func (p changed[M]) Traits() model.Traits { return p.traits }

func (p changed[M]) View(b model.Bridge, s int) model.View { return p.view(b, s) }

func (p changed[M]) Step(b model.Bridge, s int, e model.Event[M], out *model.Outbox[M]) int {
	if p.spy != nil {
		p.spy(call{b.ID, s, e})
	}
	return p.Protocol.Step(b, s, e, out)
}

func alter[M any](p model.Protocol[int, M], c changes) *model.Machine {
	definition := model.Define(model.Info{Name: "toy"}, func(model.Settings) model.Protocol[int, M] { return changed[M]{p, c} })
	machine, _ := definition.Deterministic().Configure(nil)
	return machine
}

func spied(p toy.Protocol, spy func(call)) *model.Machine {
	return alter(p, changes{spy: spy, view: p.View})
}

func TestProtocolRunsOnlyOnWhatCanOccur(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		protocol := toy.Protocols().Draw(t, "protocol")
		setup := system.Setup{Topology: toy.Topologies().Draw(t, "topology"), Scenario: toy.Scenarios().Draw(t, "scenario")}
		setup.Scenario.Cold = true
		var calls []call
		occurs := map[call]bool{}
		setup.Machine = spied(protocol, func(c call) { calls, occurs[c] = append(calls, c), true })
		if reachable(toy.Build(t, setup)) == nil || len(calls) == 0 {
			t.Skip("too many states, or no step")
		}
		answerIf := func(panics func(call) bool) (*system.System, search.Answer) {
			setup.Machine = spied(protocol, func(c call) {
				if panics(c) {
					panic("unexpected")
				}
			})
			sys := toy.Build(t, setup)
			return sys, searchWith(lowThresholds, search.Question{System: sys})
		}
		if _, answer := answerIf(func(c call) bool { return !occurs[c] }); answer.Fault != nil {
			t.Fatalf("a fault that cannot occur: %v", answer.Fault)
		}
		broken := rapid.SampledFrom(calls).Draw(t, "broken step")
		sys, answer := answerIf(func(c call) bool { return c == broken })
		run, err := sys.Record(answer.FaultPath)
		if _, faulty := errors.AsType[*system.Fault](err); !faulty || answer.Fault == nil || len(run.Actions) != len(answer.FaultPath) {
			t.Fatalf("fault %v by %v, which replays with %v", answer.Fault, answer.FaultPath, err)
		}
	})
}

// randomPlane forwards, floods or panics as a hash of all that it is asked says.
type randomPlane struct {
	seed   uint64
	ports  []model.Interface
	panics bool
}

func (p randomPlane) Forward(f model.Frame, in model.Port) (d model.Decision) {
	roll := p.seed ^ uint64(f.Bridge)<<8 ^ uint64(in)<<4 ^ uint64(f.Address.Depth())<<20
	next := func(n int) int {
		roll = (roll ^ roll>>31 + 1) * 0x9E3779B97F4A7C15
		return int(roll>>33) % n
	}
	if p.panics && in != model.NoPort && next(20) == 0 {
		panic("lost")
	}
	for _, port := range p.ports {
		switch next(7) {
		case 0:
			d.Port = port.Port
		case 1:
			d.Flood = append(d.Flood, port.Port)
		}
	}
	return d
}

func TestFollowingFramesAgreesWithTheProperty(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		protocol, panics := toy.Protocols().Draw(t, "protocol"), rapid.Bool().Draw(t, "panics")
		var c changes
		c.traits.Unicast = model.Unicast(rapid.IntRange(0, int(model.ToRoot)).Draw(t, "unicast"))
		c.traits.Broadcast = model.Broadcast(rapid.IntRange(0, int(model.NoBroadcast)).Draw(t, "broadcast"))
		c.view = func(b model.Bridge, state int) (view model.View) {
			view.Plane = randomPlane{protocol.Seed + uint64(b.ID)<<32 + uint64(state)<<40, b.Ports, panics}
			address := model.NewAddress(b.ID)
			for range state {
				address = address.Child(1)
			}
			view.Address = address
			if state == 2 {
				view.Address, view.Gateway = model.Address{}, address
			}
			return view
		}
		scenario := system.Scenario{Cold: true, Queue: 1, QueueCap: 2, BridgeFailures: rapid.IntRange(0, 1).Draw(t, "failures")}
		scenario.DropUTurns = rapid.Bool().Draw(t, "drop U-turns")
		sys := toy.Build(t, system.Setup{Machine: alter(protocol, c), Topology: toy.Topologies().Draw(t, "topology"), Scenario: scenario})
		q := search.Question{System: sys, Properties: invariants.Catalogue{invariants.LoopFree()}, MaxStates: 5000}
		want := explicit.Search(context.Background(), q)
		if want.Stopped != nil {
			t.Skip(want.Stopped)
		}
		q.MaxStates = 0
		got := searchWith(lowThresholds, q)
		bad := func(a search.Answer) bool { return a.Fault != nil || a.Findings[0].Witness != nil }
		if bad(got) != bad(want) || !bad(got) && got.Findings[0] != want.Findings[0] {
			t.Fatalf("got %+v, want %+v", got, want)
		}
	})
}

func TestOnlyTheRealLoopFreeIsFollowed(t *testing.T) {
	q := ask(t, "elect", "ring:4", system.Scenario{Cold: true}, "loop-free")
	if !q.Properties[0].IsLoopFree() {
		t.Error("loop-free is not recognised")
	}
	q.Properties[0].Check = func(*system.Snapshot) *invariants.Violation { return &invariants.Violation{Summary: "always"} }
	if got := searchWith(lowThresholds, q); got.Findings[0].Witness == nil {
		t.Errorf("a changed Check was not run: %+v", got)
	}
}

func TestDoubtfulViolationIsSettledByItsRun(t *testing.T) {
	for _, confirmed := range []bool{false, true} {
		q := ask(t, "rstp", "ring:3", system.DefaultScenario(), "loop-free")
		q.Properties[0] = invariants.Property{
			Name: "all-links-work", Confirm: func(*system.Run, *invariants.Violation) bool { return confirmed },
			Check: func(s *system.Snapshot) *invariants.Violation {
				if !slices.Contains(s.Working, false) {
					return nil
				}
				return &invariants.Violation{Summary: "a link is down", Doubtful: true}
			},
		}
		f := Search(t.Context(), q).Findings[0]
		if confirmed != (f.Witness != nil) || confirmed != (f.Doubt == "") || confirmed == f.Exhausted {
			t.Errorf("confirmed %v: %+v", confirmed, f)
		}
	}
}
