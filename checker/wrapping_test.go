package checker_test

import (
	"strings"
	"testing"

	"github.com/loopfree/loopfree/algorithms"
	"github.com/loopfree/loopfree/internal/plain"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/network"
)

type (
	embedsMachine   struct{ *model.Machine }
	embedsValue     struct{ model.Machine }
	embedsInterface struct{ model.Protocol[any, any] }
	// holdsMachines runs the first.
	holdsMachines struct{ inner, other *model.Machine }
	byPointer     struct{ model.Protocol[any, any] }
)

func (p holdsMachines) Start(b model.Bridge, out *model.Outbox[any]) any {
	return p.inner.Start(b, out)
}
func (p holdsMachines) View(b model.Bridge, s any) model.View { return p.inner.View(b, s) }

func (p holdsMachines) Step(b model.Bridge, s any, e model.Event[any], out *model.Outbox[any]) any {
	return p.inner.Step(b, s, e, out)
}

func (*byPointer) Traits() model.Traits { return model.Traits{SliceCaveat: "its own"} }

// parcel is a wrapper's state or message.
type parcel struct {
	inner any
	flag  bool
}

// rewraps has a state and messages of its own, and a data plane of its own too if it is given one.
type rewraps struct {
	inner *model.Machine
	plane model.DataPlane
}

func (p rewraps) relay(out *model.Outbox[parcel], step func(*model.Outbox[any]) any) parcel {
	var sent model.Outbox[any]
	state := step(&sent)
	for _, envelope := range sent.Sent {
		out.Send(envelope.Port, parcel{inner: envelope.Message})
	}
	return parcel{inner: state, flag: true}
}

func (p rewraps) Start(b model.Bridge, out *model.Outbox[parcel]) parcel {
	return p.relay(out, func(sent *model.Outbox[any]) any { return p.inner.Start(b, sent) })
}

func (p rewraps) Step(b model.Bridge, s parcel, e model.Event[parcel], out *model.Outbox[parcel]) parcel {
	event := model.Event[any]{Kind: e.Kind, Port: e.Port, Message: e.Message.inner}
	return p.relay(out, func(sent *model.Outbox[any]) any { return p.inner.Step(b, s.inner, event, sent) })
}

func (p rewraps) View(b model.Bridge, s parcel) model.View {
	view := p.inner.View(b, s.inner)
	if _, filters := p.plane.(filter); filters {
		view.Plane = filter{view.Plane}
	} else if p.plane != nil {
		view.Plane = p.plane
	}
	return view
}

type (
	filter struct{ model.DataPlane }
	config struct{ machines map[string][]*model.Machine }
	buries struct {
		holdsMachines
		config *config
	}
)

// vlans sends a snapshot in each of three VLANs at power-on, and counts those that arrive.
type vlans struct{}

type tagged struct {
	vlan int
	body any
}

func (vlans) Start(_ model.Bridge, out *model.Outbox[tagged]) int {
	for vlan := range 3 {
		out.Send(1, tagged{vlan, pointerMessage{}})
		out.Send(1, tagged{vlan, pointerMessage{}})
	}
	return 0
}

func (vlans) Step(_ model.Bridge, heard int, e model.Event[tagged], _ *model.Outbox[tagged]) int {
	if e.Kind == model.Receive {
		heard++
	}
	return heard
}

func (vlans) View(_ model.Bridge, heard int) model.View {
	return model.View{Tree: model.Tree{Cost: uint32(heard)}}
}

func TestAWrappersOtherFieldsKeepItsSnapshotsApart(t *testing.T) {
	job := jobFor(t, model.Catalogue{define(vlans{})}, "wrapper", "0-1", network.Scenario{Queue: 1})
	s, err := network.Converge(t.Context(), network.Setup{Machine: job.Machine, Topology: job.Topology, Scenario: job.Scenario})
	if err != nil || s.Views[0].Tree.Cost != 3 {
		t.Errorf("want one snapshot from each VLAN, got %+v and %v", s.Views[0], err)
	}
}

func define[S, M any](p model.Protocol[S, M]) model.Definition {
	return model.Define(model.Info{Name: "wrapper"}, func(model.Settings) model.Protocol[S, M] { return p })
}

func wrap[S, M any](t *testing.T, p model.Protocol[S, M]) *model.Machine {
	t.Helper()
	machine, err := define(p).Configure(nil)
	if err != nil {
		t.Fatal(err)
	}
	return machine
}

func TestAWrapperKeepsTheTraits(t *testing.T) {
	for _, definition := range algorithms.All() {
		inner, _ := definition.Configure(nil)
		for name, wrapper := range map[string]*model.Machine{
			"itself":                     wrap[any, any](t, inner),
			"embedded":                   wrap(t, embedsMachine{inner}),
			"embedded, behind a pointer": wrap(t, &embedsMachine{inner}),
			"embedded by value":          wrap(t, embedsValue{*inner}),
			"in an interface":            wrap(t, embedsInterface{inner}),
			"its Protocol":               wrap(t, embedsInterface{inner.Protocol}),
			"twice":                      wrap(t, embedsInterface{embedsMachine{inner}}),
			"in a field":                 wrap(t, holdsMachines{inner: inner}),
			"with a state of its own":    wrap(t, rewraps{inner: inner}),
			"deep in a field":            wrap(t, buries{config: &config{map[string][]*model.Machine{"": {inner}}}}),
			"behind a filter":            wrap(t, rewraps{inner: inner, plane: filter{}}),
		} {
			if wrapper.Traits != inner.Traits {
				t.Errorf("%s, %s: got %+v, want %+v", definition.Name, name, wrapper.Traits, inner.Traits)
			}
		}
	}
}

func TestTraitsThatAreNotInherited(t *testing.T) {
	rstp, _ := algorithms.All().Configure("rstp", nil)
	hurp, _ := algorithms.All().Configure("hurp", nil)
	if got := wrap(t, byPointer{rstp}).Traits; got != (model.Traits{SliceCaveat: "its own"}) {
		t.Errorf("a method with a pointer receiver gave %+v", got)
	}
	if got := wrap(t, rewraps{rstp, wildPlane{1}}).Traits; got != (model.Traits{}) {
		t.Errorf("a protocol with frames of its own took %+v", got)
	}
	if _, err := define(holdsMachines{rstp, hurp}).Configure(nil); err == nil || !strings.Contains(err.Error(), "Traits") {
		t.Errorf("two protocols gave %v", err)
	}
}

// Merging, signals and descriptions all show in the counts, the verdicts or the traces.
func TestAWrapperGetsTheSameAnswers(t *testing.T) {
	job := jobFor(t, algorithms.All(), "tre+", "ring:5", network.Scenario{LinkFailures: 1, FailOnly: "cross", Queue: 1, Hellos: 2})
	job.Engine = "explicit"
	want := mustCheck(t, job)
	job.Machine = wrap(t, rewraps{inner: job.Machine})
	got := mustCheck(t, job)
	if got.States.Cmp(want.States) != 0 || len(got.Properties) != len(want.Properties) {
		t.Fatalf("got %v states and %d properties, want %v and %d", got.States, len(got.Properties), want.States, len(want.Properties))
	}
	for i, p := range got.Properties {
		if p.Verdict != want.Properties[i].Verdict || p.Vacuous != want.Properties[i].Vacuous {
			t.Errorf("got %+v, want %+v", p, want.Properties[i])
		}
	}
	gotTrace, _ := got.FirstCounterexample().Trace.Encode()
	if !strings.Contains(string(gotTrace), "withdraw") {
		t.Errorf("the messages have lost their words:\n%s", gotTrace)
	}
}

type pointerMessage struct{ instance uint64 }

func (m *pointerMessage) Snapshot() (model.Stream, bool) {
	return model.Stream{Instance: m.instance}, true
}

func TestAMessageKeepsItsMethods(t *testing.T) {
	for _, message := range []any{pointerMessage{7}, &pointerMessage{7}, parcel{inner: pointerMessage{7}}, &parcel{inner: parcel{inner: &pointerMessage{7}}}} {
		found, _, ok := plain.MessageAs[model.Snapshotter](message)
		if !ok {
			t.Fatalf("%#v is no snapshot", message)
		}
		if stream, _ := found.Snapshot(); stream.Instance != 7 {
			t.Errorf("%#v: got %+v", message, stream)
		}
	}
	circular := new(parcel)
	circular.inner = circular
	union := struct{ unused pointerMessage }{}
	for i, message := range []any{nil, 3, parcel{}, (*parcel)(nil), circular, union, struct{ a, b any }{pointerMessage{}, pointerMessage{}}} {
		if _, _, ok := plain.MessageAs[model.Snapshotter](message); ok {
			t.Errorf("message %d was taken for a snapshot", i)
		}
	}
}
