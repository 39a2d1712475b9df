package algorithms_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/loopfree/loopfree/checker/checktest"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/edge"
	"github.com/loopfree/loopfree/model/network"
)

// overheard is a protocol whose messages tell an observer their words. Its states and steps are the machine's.
type overheard struct {
	*model.Machine
	names model.Names
}

type worded struct {
	message any
	words   string
}

func (m worded) Signal() model.Signal { return model.Signal{Kind: m.words} }

func (p overheard) Start(b model.Bridge, out *model.Outbox[any]) any {
	defer p.addWords(out)
	return p.Machine.Start(b, out)
}

func (p overheard) Step(b model.Bridge, s any, e model.Event[any], out *model.Outbox[any]) any {
	defer p.addWords(out)
	if m, ok := e.Message.(worded); ok {
		e.Message = m.message
	}
	return p.Machine.Step(b, s, e, out)
}

func (p overheard) addWords(out *model.Outbox[any]) {
	for i, e := range out.Sent {
		out.Sent[i].Message = worded{e.Message, e.Message.(model.Describer).Describe(p.names)}
	}
}

// race is an observer of a bridge that sends one message, and then receives another. Its memory is how far that has come.
type race struct {
	sends, receives string
	// meanwhile must change in between, if it is set.
	meanwhile func(edge.Directory) any
}

const begun, overtaken, run = "begun", "overtaken", "run"

func (r *race) Observe(memory any, o model.Observation) (any, []uint32) {
	fact := func(view *model.View) any { return r.meanwhile(view.Plane.(edge.Plane).Directory()) }
	switch {
	case memory == run, memory == overtaken && o.Signal.Kind == r.receives:
		return run, nil
	case o.Event == model.Tick, strings.HasPrefix(o.Signal.Kind, "answer"):
		return nil, nil
	case memory == begun && fact(o.Before) != fact(o.After):
		return overtaken, nil
	case memory == nil && slices.ContainsFunc(o.Sent, func(e model.Envelope[model.Signal]) bool { return e.Message.Kind == r.sends }):
		if r.meanwhile == nil {
			return overtaken, nil
		}
		return begun, nil
	}
	return memory, nil
}

// A claim about a race says nothing unless its search meets that race. So here a race is a violation, which must be found.
func TestQueriesRaceWithMovesAndHandovers(t *testing.T) {
	links := mixed(t, "query-race")
	wiring := network.NewWiring(links)
	h2 := links.Bridges[3].BridgeID()
	cached := func(d edge.Directory) any {
		return slices.Contains(d.Learnt, edge.Location{Host: h2, At: d.Self})
	}
	registrar := func(d edge.Directory) any {
		charge, _ := d.ChargeOf(h2)
		return charge.Server
	}
	move := network.Scenario{FailLinks: []string{"R1,H2"}}
	restart := network.Scenario{FailBridges: []string{"R2"}, Repairs: 1}
	earlyRestart := restart
	earlyRestart.Hellos = 1
	const query, answer = "query from A for H2", "answer from %s to A that H2 is at R1"
	for _, c := range []struct {
		name     string
		scenario network.Scenario
		race     race
	}{
		{"the host turns up at the ingress before a stale answer", move, race{query, fmt.Sprintf(answer, "R2"), cached}},
		{"the old registrar answers for the new", restart, race{query + ", passed on by R2", fmt.Sprintf(answer, "R1"), nil}},
		{"the handover begins between query and answer", earlyRestart, race{query, fmt.Sprintf(answer, "R1"), registrar}},
	} {
		t.Run(c.name, func(t *testing.T) {
			job := jobAbout(t, "abridges queries=sent")
			inner := job.Machine
			var err error
			job.Machine, err = model.Define(model.Info{Name: "overheard"}, func(model.Settings) model.Protocol[any, any] {
				return overheard{inner, wiring.NameOf}
			}).Deterministic().Configure(nil)
			if err != nil {
				t.Fatal(err)
			}
			job.Topology, job.Scenario, job.NoRaces = links, c.scenario, true
			job.Scenario.Queue = 2
			job.Properties = invariants.Catalogue{{Name: "no-race", Observer: &c.race, Check: func(s *network.Snapshot) *invariants.Violation {
				for bridge := range s.Bridges {
					if s.Memory(&c.race, bridge) == run {
						return &invariants.Violation{Summary: c.name}
					}
				}
				return nil
			}}}
			checktest.Violates(t, job)
		})
	}
}

func directoryAt(s *network.Snapshot, name string) edge.Directory {
	for bridge := range s.Bridges {
		if plane, ok := s.EdgePlane(bridge); ok && s.Name(bridge) == name {
			return plane.Directory()
		}
	}
	return edge.Directory{}
}

func spellLocations(s *network.Snapshot, locations []edge.Location) string {
	var words []string
	for _, l := range locations {
		words = append(words, s.NameOf(l.Host)+" at "+s.NameOf(l.At.Bridge))
	}
	return strings.Join(words, ", ")
}

func TestStandardARPIsUsedOnlyWithoutAnAnswer(t *testing.T) {
	// C has no hosts and is no registrar, so it learns only from broadcasts.
	const links = "R-A,A-B,A-C,H1-A,H2-B,H2-R,H3-B"
	for _, c := range []struct {
		options, fails string
		atA, atC       string
	}{
		{"", "", "H1 at A, H2 at B, H3 at B", ""},
		// Only a broadcast can find H2, and after that the registrar answers again.
		{"moved-host=silent", "H2,B", "H1 at A, H2 at R, H3 at B", ""},
		// The requests for H3 go on in vain.
		{"", "H3,B", "H1 at A, H2 at B", "H1 at A, H2 at B"},
		{"", "R,A", "H1 at A, H2 at B, H3 at B", "H1 at A, H2 at B, H3 at B"},
	} {
		s := converge(t, "abridges queries=sent "+c.options, mixed(t, links), network.Scenario{FailLinks: strings.Fields(c.fails)})
		atA, atC := spellLocations(s, directoryAt(s, "A").Learnt), spellLocations(s, directoryAt(s, "C").Learnt)
		if atA != c.atA || atC != c.atC {
			t.Errorf("with %q down, A has %q and C has %q; want %q and %q", c.fails, atA, atC, c.atA, c.atC)
		}
	}
}

func TestALongerHashIsSharedOutAmongMoreRegistrars(t *testing.T) {
	links := mixed(t, "R0-R1,R1-R2,R2-R3")
	for _, c := range []struct{ bits, down, want string }{
		{"1", "", "R0 R3"},
		{"2", "", "R0 R1 R2 R3"},
		{"3", "", "R0 R1 R2 R3 R0 R1 R2 R3"},
		// Only the values of the registrar that is gone change hands.
		{"3", "R3", "R0 R1 R2 R2 R0 R1 R2 R2"},
	} {
		s := converge(t, "abridges hash-bits="+c.bits, links, network.Scenario{FailBridges: strings.Fields(c.down)})
		var servers []string
		for _, charge := range directoryAt(s, "R1").Charges {
			servers = append(servers, s.NameOf(charge.Server))
		}
		if got := strings.Join(servers, " "); got != c.want {
			t.Errorf("%s bits, %q down: the values go to %s, want %s", c.bits, c.down, got, c.want)
		}
	}
}
