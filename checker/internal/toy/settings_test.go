package toy

import (
	"reflect"
	"testing"

	"pgregory.net/rapid"

	"github.com/loopfree/loopfree/checker/internal/naive"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/model"
)

// byID is a protocol with SetsOne that needs no settings, since it knows the bridge by its id.
type byID struct {
	Protocol
	one model.BridgeID
}

func (p byID) at(b model.Bridge) Protocol {
	if b.ID == p.one {
		p.Seed++
	}
	return p.Protocol
}

func (p byID) Start(b model.Bridge, out *model.Outbox[message]) int { return p.at(b).Start(b, out) }
func (p byID) View(b model.Bridge, s int) model.View                { return p.at(b).View(b, s) }
func (p byID) Step(b model.Bridge, s int, e model.Event[message], out *model.Outbox[message]) int {
	return p.at(b).Step(b, s, e, out)
}

func TestASettingForOneBridgeActsAsCodeForThatBridge(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p, setup := Protocols().Draw(t, "protocol"), system.Setup{Topology: Topologies().Draw(t, "topology"), Scenario: Scenarios().Draw(t, "scenario")}
		drawEffects(t, &p, &setup.Scenario)
		search := func(machine *model.Machine) naive.Result {
			setup.Machine = machine
			result, err := naive.Search(Build(t, setup), Properties(), 300)
			if err != nil {
				t.Skip(err)
			}
			return result
		}
		p.SetsOne = true
		twin := byID{p, setup.Topology.Bridges[1].BridgeID()}
		plain, _ := model.Define(p.info(), func(model.Settings) model.Protocol[int, message] { return twin }).Deterministic().Configure(nil)
		if got, want := search(p.Machine()), search(plain); !reflect.DeepEqual(got, want) {
			t.Fatalf("got %+v, want %+v", got, want)
		}
	})
}
