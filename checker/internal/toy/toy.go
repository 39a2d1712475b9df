// Package toy makes small random protocols, networks and scenarios, on which tests hold the
// engines to the naive search. It also has the helpers that the engines' tests share.
package toy

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"pgregory.net/rapid"

	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/topology"
)

const protocolName = "toy"

// Protocol is a state machine whose table is a hash of its seed.
type Protocol struct {
	Seed             uint64
	States, Messages int
	// SendPercent is the percentage of steps that send on a given port.
	SendPercent int
	// Rising makes a state only ever go up, and a bridge send only then, so that it converges.
	Rising bool
	Timers bool
	Merges bool
	// Bursts lets a step send twice on one port.
	Bursts bool
	// SetsOne gives bridge 1 a setting of its own, under which it has another table.
	SetsOne bool
	Effects
}

type message struct {
	value  int
	merges bool
}

func (m message) Snapshot() (model.Stream, bool) {
	return model.Stream{Instance: uint64(m.value % 2)}, m.merges
}

// Machine returns the protocol, ready to run.
func (p Protocol) Machine() *model.Machine {
	info, settings := p.info(), model.Settings{}
	if p.SetsOne {
		info.Options, settings["1:table"] = []model.Option{{Name: "table", Max: 1}}, "1"
	}
	definition := model.Define(info, func(s model.Settings) model.Protocol[int, message] {
		own := p
		if s["table"] == "1" {
			own.Seed++
		}
		return own
	})
	machine, _ := definition.Deterministic().Configure(settings) // They are valid.
	return machine
}

func (p Protocol) rng(b model.Bridge, values ...int) *rand.Rand {
	key := uint64(b.Candidate())
	for _, port := range b.Ports {
		key += uint64(port.Cost - 1)
	}
	for _, v := range values {
		key = key*1_000_003 + uint64(v)
	}
	return rand.New(rand.NewPCG(p.Seed, key))
}

func (p Protocol) send(b model.Bridge, rng *rand.Rand, out *model.Outbox[message]) {
	for _, port := range b.Ports {
		if rng.IntN(100) < p.SendPercent {
			out.Send(port.Port, message{rng.IntN(p.Messages), p.Merges})
			if p.Bursts && rng.IntN(2) == 0 {
				out.Send(port.Port, message{rng.IntN(p.Messages), p.Merges})
			}
		}
	}
}

// Start implements [model.Protocol].
func (p Protocol) Start(b model.Bridge, out *model.Outbox[message]) int {
	kept, _ := b.Kept.(int)
	rng := p.rng(b, slices.Repeat([]int{-2}, kept)...)
	p.send(b, rng, out)
	p.act(b, rng, kept)
	return kept
}

// Step implements [model.Protocol].
func (p Protocol) Step(b model.Bridge, s int, e model.Event[message], out *model.Outbox[message]) int {
	if (e.Kind == model.Hello || e.Kind == model.Tick) && !p.Timers {
		return s
	}
	rng := p.rng(b, s, int(e.Kind), int(e.Port), e.Message.value+len(e.Name))
	for range p.choose(b, rng) {
		rng = p.rng(b, rng.IntN(100))
	}
	next := rng.IntN(p.States)
	if p.Rising && next <= s {
		if e.Kind == model.Hello {
			p.send(b, rng, out)
		}
		return s
	}
	p.send(b, rng, out)
	p.act(b, rng, next)
	return next
}

// View implements [model.Protocol]. Some states share a view.
func (p Protocol) View(b model.Bridge, s int) model.View {
	s = s * 2 / 3
	rng, plane := p.rng(b, -1, s), plane{self: b.ID}
	if choice := rng.IntN(2*len(b.Ports) + 1); choice < len(b.Ports) {
		plane.port = b.Ports[choice].Port
	}
	return model.View{Plane: plane, Routes: []model.Route{{To: b.ID, Port: plane.port, Hops: 3 * s}}}
}

// Traits says that there are no broadcasts.
func (Protocol) Traits() model.Traits {
	return model.Traits{Broadcast: model.NoBroadcast, Reconfigures: true}
}

type plane struct {
	self model.BridgeID
	port model.Port
}

func (p plane) Forward(f model.Frame, _ model.Port) model.Decision {
	if f.Bridge == p.self {
		return model.Decision{Deliver: true}
	}
	return model.Decision{Port: p.port}
}

// Protocols draws a protocol.
func Protocols() *rapid.Generator[Protocol] {
	return rapid.Custom(func(t *rapid.T) Protocol {
		return Protocol{
			Seed:   rapid.Uint64().Draw(t, "seed"),
			States: rapid.IntRange(2, 5).Draw(t, "states"), Messages: rapid.IntRange(1, 3).Draw(t, "messages"),
			SendPercent: rapid.SampledFrom([]int{60, 30, 100}).Draw(t, "percent"),
			Rising:      rapid.Bool().Draw(t, "rising"), Timers: rapid.Bool().Draw(t, "timers"), Merges: rapid.Bool().Draw(t, "merges"),
			Bursts: rapid.IntRange(0, 3).Draw(t, "bursts") == 3,
		}
	})
}

// Topologies draws a network of up to four bridges and links, which may be parallel or self-loops.
func Topologies() *rapid.Generator[*topology.Topology] {
	return rapid.Custom(func(t *rapid.T) *topology.Topology {
		bridge := rapid.IntRange(0, rapid.IntRange(1, 3).Draw(t, "last bridge"))
		links := []string{"0-1"}
		for range rapid.IntRange(0, 3).Draw(t, "more links") {
			links = append(links, fmt.Sprintf("%d-%d", bridge.Draw(t, "a"), bridge.Draw(t, "b")))
		}
		drawn, err := topology.Parse(strings.Join(links, ","))
		if err != nil {
			t.Fatal(err)
		}
		return drawn
	})
}

// Scenarios draws a scenario with a few kinds of disturbance. Most start cold, since many random
// protocols never converge.
func Scenarios() *rapid.Generator[system.Scenario] {
	return rapid.Custom(func(t *rapid.T) system.Scenario {
		s := system.Scenario{Cold: true, Queue: rapid.IntRange(0, 2).Draw(t, "queue"), QueueCap: 3}
		changes := []func(){
			func() { s.LinkFailures++ }, func() { s.Cold = false }, func() { s.BridgeFailures++ },
			func() { s.LinkFailures++; s.Repairs++ }, func() { s.BridgeFailures++; s.Repairs++ },
			func() { s.FailBridges = []string{"0"} }, func() { s.FailLinks = []string{"0:1"} },
			func() { s.Unordered = true }, func() { s.Reorders++ }, func() { s.Losses++ }, func() { s.Duplicates++ },
			func() { s.Hellos++ }, func() { s.EagerTimers = true }, func() { s.FullRounds = true }, func() { s.DropUTurns = true },
			func() { s.AnyHellos = true },
		}
		for _, i := range rapid.SliceOfN(rapid.IntRange(0, len(changes)-1), 0, 3).Draw(t, "changes") {
			changes[i]()
		}
		return s
	})
}
