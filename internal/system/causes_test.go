package system_test

import (
	"fmt"
	"reflect"
	"runtime"
	"slices"
	"testing"

	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/topology"
)

// gossip passes on its first few messages, and its state tells the order in which they came.
type gossip struct{ relays int }

type heard struct{ count, order int }

func (gossip) Start(model.Bridge, *model.Outbox[note]) heard { return heard{} }

func (g gossip) Step(b model.Bridge, s heard, e model.Event[note], out *model.Outbox[note]) heard {
	if e.Kind == model.Tick || s.count == g.relays {
		return s
	}
	s = heard{s.count + 1, (31*s.order + 7*int(e.Port) + int(e.Message)) % 1_000_003}
	for _, p := range b.Ports {
		if p.Port != e.Port {
			out.Send(p.Port, note(s.order%5-1))
		}
	}
	return s
}

func (gossip) View(_ model.Bridge, s heard) model.View { return model.View{Limit: fmt.Sprint(s)} }

func TestCausesLeaveOutWhatHappensElsewhere(t *testing.T) {
	sys := must(system.New(t.Context(), system.Setup{
		Machine: machineOf(gossip{1}), Topology: must(topology.Parse("line:5")), Scenario: system.Scenario{Cold: true, Hellos: 1},
	}))
	hello := system.Action{Kind: system.ExtraHello, At: 2}
	receive := func(bridge int, port model.Port) system.Action {
		return system.Action{Kind: system.Deliver, At: int32(sys.EndAt(bridge, port))}
	}
	run := []system.Action{hello, receive(1, 2), receive(3, 1), receive(0, 1), receive(4, 1)}
	must(sys.Record(run))
	for _, c := range []struct {
		bridges []int
		want    []system.Action
	}{
		{nil, []system.Action{hello, run[2], run[4]}},
		{[]int{1}, []system.Action{hello, run[1], run[2], run[4]}},
		{[]int{0}, run},
	} {
		if got := system.Causes(sys, run, c.bridges); !slices.Equal(got, c.want) {
			t.Errorf("with the bridges %v: got %v, want %v", c.bridges, got, c.want)
		}
	}
}

func TestOnlyAPlayableSliceKeepsWhatMustBeOverBeforeTimePasses(t *testing.T) {
	sys := must(system.New(t.Context(), system.Setup{
		Machine: machineOf(gossip{1}), Topology: must(topology.Parse("line:3")), Scenario: system.Scenario{Cold: true, Hellos: 1},
	}))
	run := []system.Action{
		{Kind: system.ExtraHello, At: 1}, {Kind: system.Deliver, At: int32(sys.EndAt(0, 1))}, {Kind: system.Deliver, At: int32(sys.EndAt(2, 1))},
		{Kind: system.Round},
	}
	must(sys.Record(run))
	for _, c := range []struct {
		effect system.Effect
		want   []int
	}{
		{system.Effect{Bridges: []int{2}}, []int{1, 3}},
		{system.Effect{Bridges: []int{2}, LastSteps: 1}, []int{1, 3, 4}},
		{system.Effect{Bridges: []int{2}, LastSteps: 1, Playable: true}, []int{1, 2, 3, 4}},
	} {
		if got := system.CausingSteps(sys, run, c.effect); !slices.Equal(got, c.want) {
			t.Errorf("%+v: got %v, want %v", c.effect, got, c.want)
		}
	}
}

func TestALargeNetworkConvergesAlikeOnAnyCores(t *testing.T) {
	setup := system.Setup{
		Machine: machineOf(gossip{12}), Topology: must(topology.Parse("waxman:300,3")), Scenario: system.Scenario{Queue: 2}, Sampling: true,
	}
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	alone := must(system.Converge(t.Context(), setup)).Views
	runtime.GOMAXPROCS(4)
	if together := must(system.Converge(t.Context(), setup)).Views; !reflect.DeepEqual(alone, together) {
		t.Error("the bridges heard their messages in another order")
	}
}
