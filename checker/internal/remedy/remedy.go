// Package remedy lists the cheap changes to a network that might end a violation.
package remedy

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/edge"
	"github.com/loopfree/loopfree/model/topology"
)

// Candidate is one change. Flag and Value make it on the command line.
type Candidate struct {
	Summary, Flag, Value string
	Apply                func() (*topology.Topology, error)
	// Doubles says that it adds a cable beside another.
	Doubles bool
	// Price orders the kinds by how much they ask of an operator.
	Price int
	// nearness is higher the more the change has to do with the violation, and turn is its place among those of its price.
	nearness, turn int
}

const (
	guardPrice = iota
	rootPrice
	costPrice
	linkPrice
)

// lister gathers candidates. Near has an entry for each bridge.
type lister struct {
	*topology.Topology
	calm       *system.Snapshot
	near       []int
	candidates []Candidate
}

// Candidates returns the changes to t, the likeliest of each kind first. Another root is put on unrooted.
// Calm is t converged, with nothing wrong.
func Candidates(t, unrooted *topology.Topology, calm *system.Snapshot, run *system.Run, v *invariants.Violation) []Candidate {
	l := &lister{Topology: t, calm: calm, near: nearness(run, v)}
	if run.System.Machine.Traits.Defends {
		l.addGuards()
	}
	l.addRoots(unrooted)
	l.addCosts()
	l.addLinks()
	slices.SortStableFunc(l.candidates, func(a, b Candidate) int { return b.nearness - a.nearness })
	turns := map[int]int{}
	for i, c := range l.candidates {
		l.candidates[i].turn = turns[c.Price]
		turns[c.Price]++
	}
	slices.SortStableFunc(l.candidates, func(a, b Candidate) int { return cmp.Or(a.turn-b.turn, a.Price-b.Price) })
	return l.candidates
}

// nearness scores each bridge: for being where something broke, on the frame's cycle, and changed by the run.
func nearness(run *system.Run, v *invariants.Violation) []int {
	near := make([]int, len(run.System.Bridges))
	for bridge := range near {
		broke := func(a system.Action) bool {
			return system.Breaks(a.Kind) && system.Concerns(run.System.Wiring, a, bridge)
		}
		changed := run.Moments[0].Views[bridge] != run.Last().Views[bridge]
		for _, is := range []bool{slices.ContainsFunc(run.Actions, broke), slices.Contains(v.CycleBridges(), bridge), changed} {
			if is {
				near[bridge]++
			}
		}
	}
	return near
}

func (l *lister) add(c Candidate, edit func(string) (*topology.Topology, error), bridges ...int) {
	c.Apply = func() (*topology.Topology, error) { return edit(c.Value) }
	for _, bridge := range bridges {
		c.nearness += l.near[bridge]
	}
	l.candidates = append(l.candidates, c)
}

func (l *lister) isHost(bridge int) bool { return l.Bridges[bridge].Kind == edge.EndHost }

func (l *lister) addGuards() {
	for _, link := range l.Links {
		l.addGuardsAt(link.A, link.B)
		l.addGuardsAt(link.B, link.A)
	}
	everywhere := Candidate{Summary: "loop guard on every port between bridges", Flag: "defend", Value: model.LoopGuard.String()}
	everywhere.nearness = 2 * slices.Max(l.near) // That puts it just after the likeliest ports.
	l.add(everywhere, l.WithDefences)
}

func (l *lister) addGuardsAt(end, far topology.End) {
	if l.isHost(end.Bridge) {
		return
	}
	port, isEdge := l.EndName(end), end.Defences.Has(model.EdgePort|model.AutoEdge)
	add := func(summary, value string) {
		c := Candidate{Summary: summary + " on port " + port, Flag: "defend", Value: port + "=" + value}
		l.add(c, l.WithDefences, end.Bridge, end.Bridge, far.Bridge)
	}
	// Each guard goes where operators put it. Elsewhere it would only take a link out.
	offer := func(summary string, guard model.Defences, fits bool) {
		if fits && !end.Defences.Has(guard) {
			add(summary, guard.String())
		}
	}
	offer("loop guard", model.LoopGuard, !l.isHost(far.Bridge))
	offer("root guard", model.RootGuard, slices.ContainsFunc(l.calm.Views[end.Bridge].Tree.Ports, func(p model.PortStatus) bool {
		return p.Port == end.Port && p.Role == model.Designated
	}))
	offer("BPDU guard", model.BPDUGuard, isEdge || l.isHost(far.Bridge))
	if end.Defences != 0 {
		add("no "+end.Defences.String(), "none")
	}
}

func (l *lister) addRoots(unrooted *topology.Topology) {
	root := slices.MinFunc(l.Bridges, func(a, b topology.Bridge) int { return cmp.Compare(a.BridgeID(), b.BridgeID()) })
	for i, bridge := range l.Bridges {
		if bridge != root && !l.isHost(i) {
			l.add(Candidate{Summary: bridge.Name + " as the root", Flag: "root", Value: bridge.Name, Price: rootPrice}, unrooted.WithRoot, i)
		}
	}
}

// addCosts keeps each link out of the tree if there is a way round it, and makes it the cheapest.
func (l *lister) addCosts() {
	for _, value := range system.ExtremeCosts(l.Topology) {
		i, cost, _ := l.FindCost(value)
		c := Candidate{Summary: fmt.Sprintf("cost %d on link %s", cost, l.LinkName(i)), Flag: "cost", Value: value, Price: costPrice}
		l.add(c, l.WithCost, l.Links[i].A.Bridge, l.Links[i].B.Bridge)
	}
}

// addLinks leaves out the pairs that have nothing to do with the violation, of which a large network has too many.
func (l *lister) addLinks() {
	for a := range l.Bridges {
		for b := range l.Bridges {
			if l.near[a] == 0 || a == b || b < a && l.near[b] > 0 || l.isHost(a) || l.isHost(b) {
				continue
			}
			first, second := l.Bridges[min(a, b)].Name, l.Bridges[max(a, b)].Name
			c := Candidate{Summary: "one more link, between " + first + " and " + second, Flag: "add-link", Value: first + "," + second, Price: linkPrice}
			c.Doubles = slices.ContainsFunc(l.Links, func(link topology.Link) bool {
				return link.A.Bridge == a && link.B.Bridge == b || link.A.Bridge == b && link.B.Bridge == a
			})
			l.add(c, l.WithLink, a, b)
		}
	}
}
