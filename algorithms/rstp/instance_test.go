package rstp

import (
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/loopfree/loopfree/model"
)

// drawEvent draws from few values, so that vectors and numbers often match.
func drawEvent(t *rapid.T) model.Event[BPDU] {
	kinds := []model.EventKind{model.Receive, model.Receive, model.Receive, model.Hello, model.Tick, model.LinkDown, model.LinkUp}
	e := model.Event[BPDU]{Kind: rapid.SampledFrom(kinds).Draw(t, "kind"), Port: model.Port(rapid.IntRange(1, 3).Draw(t, "port"))}
	upTo := func(most uint8, name string) uint8 { return rapid.Uint8Max(most).Draw(t, name) }
	e.Message = BPDU{
		Vector: Vector{Root: 1, Cost: uint32(upTo(2, "cost")), Bridge: model.BridgeID(1 + upTo(2, "sender")), Port: 1},
		Age:    upTo(3, "age"), Role: model.Role(upTo(4, "role")), State: model.PortState(upTo(2, "state")),
		Proposal: upTo(1, "proposal") == 1, Agreement: upTo(1, "agreement") == 1, TopologyChange: upTo(1, "change") == 1,
		Number: upTo(1, "number"), Epoch: uint16(upTo(2, "epoch")),
	}
	return e
}

func TestARepeatedBPDUHasTheEffectOfRunningAllMachines(t *testing.T) {
	repeated := 0
	rapid.Check(t, func(t *rapid.T) {
		settings := model.Settings{}
		for _, o := range Options()[1:] {
			settings[o.Name] = rapid.SampledFrom(o.Choices).Draw(t, o.Name)
		}
		p := New(settings).Instance(1, 4)
		b := model.Bridge{
			ID:    model.BridgeID(rapid.IntRange(1, 2).Draw(t, "bridge")),
			Ports: []model.Interface{{Port: 1, Cost: 1}, {Port: 2, Cost: 1}, {Port: 3, Cost: 2}},
		}
		s := p.Start(b, new(model.Outbox[BPDU]))
		var past []model.Event[BPDU]
		for _, e := range rapid.SliceOfN(rapid.Custom(drawEvent), 30, 60).Draw(t, "events") {
			past = append(past, e)
			for _, e := range past[max(0, len(past)-3):] {
				if _, ok := p.hearRepeated(&b, s, e); ok && e.Kind == model.Receive {
					repeated++
				}
				var fast, plain model.Outbox[BPDU]
				before := slices.Clone(s.ports)
				got, want := p.Step(b, s, e, &fast), p.step(b, s, e, &plain)
				if !reflect.DeepEqual(got, want) || !slices.Equal(fast.Sent, plain.Sent) || !slices.Equal(s.ports, before) {
					t.Fatalf("%+v in %+v:\n got %+v, sending %v\nwant %+v, sending %v", e, s, got, fast.Sent, want, plain.Sent)
				}
				s = got
			}
		}
	})
	if repeated < 1000 {
		t.Errorf("only %d BPDUs were repeated", repeated)
	}
}
