package algorithms_test

import (
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/network"
)

// changing runs a protocol, and at its fourth tick gives one bridge the priority and costs of after.
type changing struct {
	inner *model.Machine
	after model.Bridge
	port  model.Port
}

type changingState struct {
	inner     any
	ticksLeft int
}

func (c changing) Traits() model.Traits { return c.inner.Traits }

func (c changing) self(b model.Bridge, s changingState) model.Bridge {
	if b.ID == c.after.ID && s.ticksLeft == 0 {
		b.Priority, b.Ports = c.after.Priority, c.after.Ports
	}
	return b
}

func (c changing) Start(b model.Bridge, out *model.Outbox[any]) changingState {
	return changingState{c.inner.Start(b, out), 4}
}

func (c changing) Step(b model.Bridge, s changingState, e model.Event[any], out *model.Outbox[any]) changingState {
	s.inner = c.inner.Step(c.self(b, s), s.inner, e, out)
	if e.Kind == model.Tick && s.ticksLeft > 0 {
		s.ticksLeft--
		if b.ID == c.after.ID && s.ticksLeft == 0 {
			s.inner = c.inner.Step(c.self(b, s), s.inner, model.Event[any]{Kind: model.Reconfigure, Port: c.port}, out)
		}
	}
	return s
}

func (c changing) View(b model.Bridge, s changingState) model.View {
	return c.inner.View(c.self(b, s), s.inner)
}

// ways lists where a bridge sends frames, without the ids in which the two networks differ.
func ways(view *model.View) (all []any) {
	all = append(all, view.Tree.Cost, view.Tree.Ports, view.Address.String(), view.Prohibited, len(view.Neighbours))
	routes := map[[3]any]int{}
	for _, r := range view.Routes {
		routes[[3]any{uint32(r.To), r.Address.String(), r.Port}] += r.Hops
	}
	return append(all, routes)
}

func TestAReconfiguredNetworkEndsAsOneThatStartedSo(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		protocol := rapid.SampledFrom([]string{
			"rstp", "rstp hold-down=on", "rstp epochs=on", "rstp epochs=eager", "rstp agreement=numbered", "rstp like=mstpd", "rstp speaks=stp",
			"cstp", "tre", "tre+", "updown", "updown metric=cost", "hurp", "hurp metric=cost repaired=on", "amstp", "nrstp",
		}).Draw(t, "protocol")
		links, _ := drawMultigraph(t)
		link := rapid.IntRange(0, len(links.Links)-1).Draw(t, "link")
		end, changed := links.Links[link].A, model.Clone(links)
		c := changing{inner: machineNamed(t, protocol), after: network.NewWiring(links).Bridges[end.Bridge]}
		if rapid.Bool().Draw(t, "a cost changes") {
			changed.Links[link].A.Cost = rapid.Uint32Range(1, 9).Draw(t, "cost")
			c.port, c.after.Ports = end.Port, slices.Clone(c.after.Ports)
			c.after.Ports[c.after.Index(end.Port)].Cost = changed.Links[link].A.Cost
		} else {
			c.after.Priority = new(rapid.SampledFrom([]uint16{4096, 61440}).Draw(t, "priority"))
			changed.Bridges[end.Bridge].Priority = *c.after.Priority
		}
		machine, err := model.Define(model.Info{Name: "changing"}, func(model.Settings) model.Protocol[changingState, any] {
			return c
		}).Deterministic().Configure(nil)
		if err != nil || !machine.Traits.Reconfigures {
			t.Fatal(err, machine)
		}
		got, err := network.Converge(t.Context(), network.Setup{Machine: machine, Topology: links, Scenario: network.Scenario{Queue: 2}})
		if err != nil {
			t.Fatal(err)
		}
		for bridge, want := range converge(t, protocol, changed, network.Scenario{}).Views {
			if got, want := ways(got.Views[bridge]), ways(want); !reflect.DeepEqual(got, want) {
				t.Fatalf("bridge %d: got %+v, want %+v", bridge, got, want)
			}
		}
	})
}
