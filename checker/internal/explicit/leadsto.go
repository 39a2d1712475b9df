package explicit

import (
	"errors"
	"slices"

	"github.com/loopfree/loopfree/checker/internal/memory"
	"github.com/loopfree/loopfree/checker/internal/search"
	"github.com/loopfree/loopfree/internal/system"
)

// pending is the states in which a "leads to" property waits for its goal: those that trigger it and are no
// goal, and all that follows them short of one. A fair cycle among them violates the property.
type pending struct {
	*engine
	property int
	graph    graph
	nodes    []pendingNode
	nodeOf   map[uint64]int32
}

type pendingNode struct {
	key uint64
	// from is the node that first led here, by an action. For a trigger it is nowhere, and number is the state's.
	from   int32
	by     system.Action
	number int
}

// findEndlessWait decides a "leads to" property, once all states are known.
func (e *engine) findEndlessWait(property int) *search.Witness {
	e.releaseCaches()
	p := &pending{engine: e, property: property, graph: graph{firstEdge: []int{0}}, nodeOf: map[uint64]int32{}}
	for number := range e.states.length {
		key := *e.states.at(number)
		if triggers, reached := p.look(p.load(key), func() []system.Action { return e.pathTo(number) }); triggers && !reached {
			p.add(pendingNode{key: key, from: nowhere, number: number})
		}
	}
	for node := int32(0); int(node) < len(p.nodes); node++ {
		p.expand(node)
	}
	entry, cycle := p.graph.fairCycle()
	if cycle == nil {
		return nil
	}
	stem := p.pathTo(entry)
	return &search.Witness{Actions: append(stem, cycle...), RepeatFrom: len(stem) + 1}
}

func (p *pending) load(key uint64) system.State {
	p.StopIfCancelled()
	w := p.worker(0)
	w.at = halvesOf(key)
	w.load()
	return w.state
}

func (p *pending) look(s system.State, path func() []system.Action) (triggers, reached bool) {
	triggers, reached, err := p.worker(0).monitors[p.property].Progress(s)
	if err != nil {
		p.Fail(err, path)
	}
	return triggers, reached
}

func (p *pending) add(n pendingNode) int32 {
	const entriesPerRequest, bytesPerEntry = 1 << 16, 50
	if _, known := p.nodeOf[n.key]; !known {
		p.nodeOf[n.key], p.nodes = int32(len(p.nodes)), memory.Append(p.nodes, n)
		if len(p.nodes)%entriesPerRequest == 0 {
			memory.Require(entriesPerRequest * bytesPerEntry)
		}
	}
	return p.nodeOf[n.key]
}

// expand follows all of a node's steps. Disturbances may lead to a cycle, but are no part of one.
func (p *pending) expand(node int32) {
	w, s := p.worker(0), p.load(p.nodes[node].key)
	w.actions = w.runner.Enabled(s, w.actions[:0])
	for _, a := range w.actions {
		err, to := w.runner.Do(s, a), int32(nowhere)
		reached := false
		if err == nil {
			_, reached = p.look(s, func() []system.Action { return append(p.pathTo(node), a) })
		}
		w.runner.Undo(s)
		if err == nil && !reached {
			to = p.add(pendingNode{key: w.successor(a), from: node, by: a})
		}
		if a.Kind.Disturbs() {
			continue
		}
		p.graph.edges = memory.Append(p.graph.edges, edge{action: a, obligation: w.runner.Obligation(s, a), to: to})
		if errors.Is(err, system.ErrCut) {
			p.Answer.Findings[p.property].Unfinished = true
		}
	}
	p.graph.firstEdge = memory.Append(p.graph.firstEdge, len(p.graph.edges))
}

func (p *pending) pathTo(node int32) []system.Action {
	var waiting []system.Action
	for ; p.nodes[node].from != nowhere; node = p.nodes[node].from {
		waiting = append(waiting, p.nodes[node].by)
	}
	slices.Reverse(waiting)
	return append(p.engine.pathTo(p.nodes[node].number), waiting...)
}
