package openvswitch

import (
	"fmt"
	"math/rand/v2"

	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/network"
	"github.com/loopfree/loopfree/model/topology"
)

// trial is a network and what fails in it, by index.
type trial struct {
	*topology.Topology
	failedLinks, failedBridges []int
}

func (tr trial) failures() (s network.Scenario) {
	for _, link := range tr.failedLinks {
		end := tr.Links[link].A
		s.FailLinks = append(s.FailLinks, fmt.Sprintf("%s:%d", tr.Bridges[end.Bridge].Name, end.Port))
	}
	for _, bridge := range tr.failedBridges {
		s.FailBridges = append(s.FailBridges, tr.Bridges[bridge].Name)
	}
	return s
}

// dice draws the parts of a trial.
type dice struct{ *rand.Rand }

func oneOf[T any](d dice, choices ...T) T { return choices[d.IntN(len(choices))] }

// randomTrial depends on the seed alone, so that any one network can be run again.
func randomTrial(seed uint64) trial {
	const mostBridges = 12
	d := dice{rand.New(rand.NewPCG(seed, 0))}
	tr := trial{Topology: &topology.Topology{Name: fmt.Sprint("seed-", seed), Bridges: d.bridges(2 + d.IntN(mostBridges-1))}}
	tr.Links = d.links(len(tr.Bridges))
	tr.failedLinks = d.Perm(len(tr.Links))[:min(d.IntN(3), len(tr.Links))]
	if len(tr.failedLinks) == 0 || d.IntN(3) == 0 {
		tr.failedBridges = []int{oneOf(d, best(tr.Bridges), d.IntN(len(tr.Bridges)))}
	}
	return tr
}

func best(bridges []topology.Bridge) (index int) {
	for i, b := range bridges {
		if b.BridgeID() < bridges[index].BridgeID() {
			index = i
		}
	}
	return index
}

// bridges keeps to what Open vSwitch takes: priorities in steps of 4096, and ids that are no group address.
func (d dice) bridges(n int) []topology.Bridge {
	priorities := oneOf(d, []uint16{topology.DefaultPriority}, []uint16{0, 4096, topology.DefaultPriority, 61440})
	bridges := make([]topology.Bridge, n)
	for i, distinct := range d.Perm(n) {
		id := oneOf(d, 0, d.Uint64N(1<<32))<<8 | uint64(1+distinct)
		bridges[i] = topology.Bridge{Name: string(rune('A' + i)), ID: id, Priority: oneOf(d, priorities...)}
	}
	return bridges
}

// links draws a tree with some links missing, and then more: any, parallel ones and self-loops.
func (d dice) links(bridges int) (links []topology.Link) {
	// Few distinct costs make many ties.
	costs := oneOf(d, []uint32{1}, []uint32{1, 2, 3}, []uint32{2000, 20_000, 200_000}, []uint32{1, 100_000_000, 200_000_000})
	highestPort := oneOf(d, 64, int(model.MaxPort))
	used := map[topology.End]bool{}
	plug := func(bridge int) topology.End {
		for {
			if end := (topology.End{Bridge: bridge, Port: model.Port(1 + d.IntN(highestPort))}); !used[end] {
				used[end] = true
				return end
			}
		}
	}
	join := func(a, b int) {
		links = append(links, topology.Link{A: plug(a), B: plug(b), Cost: oneOf(d, costs...)})
	}
	join(0, 1)
	for bridge := 2; bridge < bridges; bridge++ {
		if d.IntN(8) > 0 {
			join(bridge, d.IntN(bridge))
		}
	}
	for range d.IntN(bridges + 3) {
		switch twin, bridge := oneOf(d, links...), d.IntN(bridges); d.IntN(8) {
		case 0:
			join(bridge, bridge)
		case 1, 2:
			join(twin.A.Bridge, twin.B.Bridge)
		default:
			join(bridge, d.IntN(bridges))
		}
	}
	return links
}
