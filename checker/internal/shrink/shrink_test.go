package shrink

import (
	"slices"
	"testing"

	"github.com/loopfree/loopfree/checker/internal/search"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/topology"
)

// needing fails whenever its actions all happen, in their order.
type needing []system.Action

func (needing) Spent() bool { return false }

func (needing) Causes(w *search.Witness) []system.Action { return w.Actions }

func (n needing) Play(actions []system.Action) *search.Witness {
	for i, a := range actions {
		if a != n[0] {
			continue
		}
		n = n[1:]
		if len(n) == 0 {
			return &search.Witness{Actions: actions[:i+1]}
		}
	}
	return nil
}

func TestStepsKeepsOnlyWhatIsNeeded(t *testing.T) {
	var noisy []system.Action
	for i := range int32(60) {
		noisy = append(noisy, system.Action{Kind: []system.ActionKind{system.FailLink, system.Deliver, system.Notice}[i%3], At: i % 7})
	}
	need := needing{noisy[9], noisy[22], noisy[41]}
	if got := Steps(need, &search.Witness{Actions: noisy}); !slices.Equal(got.Actions, need) {
		t.Errorf("got %v, want %v", got.Actions, need)
	}
}

func TestNetworkShrinksACycleToATriangle(t *testing.T) {
	mesh, err := topology.Parse("mesh:4x4")
	if err != nil {
		t.Fatal(err)
	}
	small := Network(mesh, func(t *topology.Topology) bool { return len(t.Links) >= len(t.Bridges) })
	if len(small.Bridges) != 3 || len(small.Links) != 3 || small.Validate() != nil || len(mesh.Bridges) != 16 {
		t.Fatalf("got %+v", small)
	}
	if _, typable := Renumbered(small).Inline(); !typable {
		t.Error("the renumbered network has no inline form")
	}
}

func TestCarryFollowsBridgesAndPorts(t *testing.T) {
	line, err := topology.Parse("line:4")
	if err != nil {
		t.Fatal(err)
	}
	from, to := system.NewWiring(line), system.NewWiring(withoutBridges(line, func(bridge int) bool { return bridge == 0 }))
	got := Carry([]system.Action{
		{Kind: system.FailBridge, At: 0}, {Kind: system.FailLink, At: 0}, {Kind: system.FailLink, At: 2},
		{Kind: system.Notice, At: int32(from.EndAt(3, 1))}, {Kind: system.ExtraHello, At: 1},
	}, from, to)
	want := []system.Action{{Kind: system.FailLink, At: 1}, {Kind: system.Notice, At: int32(to.EndAt(2, 1))}, {Kind: system.ExtraHello, At: 0}}
	if !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestABridgeWithSettingsStays(t *testing.T) {
	ring, _ := topology.Parse("ring:6")
	ring.Settings = map[string]model.Settings{"4": {"owner": "yes"}}
	smallest := Network(ring, func(*topology.Topology) bool { return true })
	if len(smallest.Bridges) != 1 || smallest.Settings["4"]["owner"] != "yes" || smallest.Validate() != nil || Renumbered(ring) != nil {
		t.Errorf("got %+v", smallest)
	}
}
