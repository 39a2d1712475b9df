package invariants

import (
	"fmt"
	"slices"

	"github.com/loopfree/loopfree/internal/cycle"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/network"
)

// arrivalGraph holds every way that a frame from some host can take, through encapsulation.
//
// The frame's destination does not matter: standard bridges flood it, and an ingress may have
// learnt any location for it, or none. Only the outer header steers it, so a node is an end and a header.
type arrivalGraph struct {
	s        *network.Snapshot
	arrivals []arrival
	index    map[arrival]int
	// sent is by node, and starts lists what the bridges send for their own hosts.
	sent   [][]sentCopy
	starts []sentCopy
}

func newArrivalGraph(s *network.Snapshot) *arrivalGraph {
	g, locations := &arrivalGraph{s: s, index: map[arrival]int{}}, knownLocations(s)
	anywhere := func(ingress int) ingressChoice {
		return ingressChoice{local: true, headers: append([]model.Frame{broadcastAt(s, ingress)}, locations...)}
	}
	add := func(sent []sentCopy) []sentCopy {
		for _, d := range sent {
			if _, known := g.index[d.arrival]; !known {
				g.index[d.arrival], g.arrivals = len(g.arrivals), append(g.arrivals, d.arrival)
			}
		}
		return sent
	}
	// Transit bridges count too: the last frame from a host that is now cut off may still be going round.
	for bridge := range s.Bridges {
		g.starts = append(g.starts, add(handle(s, bridge, model.NoPort, arrival{}, anywhere).sent)...)
	}
	for i := 0; i < len(g.arrivals); i++ {
		at := s.Ends[g.arrivals[i].end]
		g.sent = append(g.sent, add(handle(s, at.Bridge, at.Port, g.arrivals[i], anywhere).sent))
	}
	return g
}

// knownLocations lists the outer headers that an ingress may hold for a host: each core bridge's
// present one, the one that it had at the start, and all that are in a table.
func knownLocations(s *network.Snapshot) (headers []model.Frame) {
	first := *s
	first.Views = s.Start
	add := func(header model.Frame) {
		if !slices.Contains(headers, header) {
			headers = append(headers, header)
		}
	}
	for _, moment := range []*network.Snapshot{s, &first} {
		for bridge := range s.Bridges {
			d := directoryOf(moment, bridge)
			if d.InCore {
				add(d.Self)
			}
			for _, l := range slices.Concat(d.Learnt, d.Registered) {
				add(l.At)
			}
		}
	}
	return headers
}

func (g *arrivalGraph) nodes(sent []sentCopy, to []int) []int {
	for _, d := range sent {
		to = append(to, g.index[d.arrival])
	}
	return to
}

func (g *arrivalGraph) next(node int, to []int) []int { return g.nodes(g.sent[node], to) }

// reenters reports whether a frame that has been in the core can be wrapped again.
func (g *arrivalGraph) reenters() bool {
	var inCore []int
	for node, p := range g.arrivals {
		if p.wrapped {
			inCore = append(inCore, node)
		}
	}
	reached, _ := breadthFirst(inCore, g.next, -1)
	return slices.ContainsFunc(reached, func(node int) bool {
		return !g.arrivals[node].wrapped && slices.ContainsFunc(g.sent[node], func(d sentCopy) bool { return d.wrapped })
	})
}

// mixes reports whether some link carries both bare and wrapped frames in one direction.
func (g *arrivalGraph) mixes() bool {
	return slices.ContainsFunc(g.arrivals, func(p arrival) bool {
		_, bare := g.index[arrival{end: p.end}]
		return p.wrapped && bare
	})
}

// findEdgeLoop is findLoop for a protocol that encapsulates.
func findEdgeLoop(s *network.Snapshot) *Violation {
	g := newArrivalGraph(s)
	starts := g.nodes(g.starts, nil)
	// Without a cycle, a frame can cross a link again only under another header, or none.
	if !new(cycle.Finder).Reaches(len(g.arrivals), starts, g.next) && !g.reenters() && !g.mixes() {
		return nil
	}
	way, round := shortestCycle(starts, g.next, func(a, b int) bool { return g.arrivals[a].end == g.arrivals[b].end })
	if round == nil {
		return nil
	}
	return g.explain(way, round)
}

// hop explains how a node follows from the one before it, which is -1 at a source.
func (g *arrivalGraph) hop(from, to int) Hop {
	in, sent, next := -1, g.starts, g.arrivals[to]
	if from >= 0 {
		in, sent = g.arrivals[from].end, g.sent[from]
	}
	i := slices.IndexFunc(sent, func(d sentCopy) bool { return d.arrival == next })
	return hopAt(g.s, g.s.Across(next.end), in, next.end, sent[i].reason())
}

func (g *arrivalGraph) explain(way, round []int) *Violation {
	s, v := g.s, lasso(way, round, g.hop)
	walk := slices.Concat(way[len(way)-1:], round)
	frame, what := broadcastAt(s, v.Cycle[0].Bridge), "flooded frames"
	wrapped := slices.DeleteFunc(slices.Clone(walk), func(node int) bool { return !g.arrivals[node].wrapped })
	if len(wrapped) > 0 {
		frame = g.arrivals[wrapped[0]].outer
	}
	if !frame.Broadcast {
		what = "frames wrapped for " + s.NameOf(frame.Bridge)
	}
	v.Frame, v.Summary = &frame, fmt.Sprintf("%s circle %s", what, spellCycle(s, v.Cycle))
	if len(wrapped) > 0 && len(wrapped) < len(walk) {
		v.Summary += ", leaving the core and entering it again"
	}
	return v
}
