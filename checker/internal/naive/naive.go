// Package naive is the plainest search that could be right. Tests hold the engines to it.
package naive

import (
	"context"
	"errors"
	"reflect"
	"slices"

	"gonum.org/v1/gonum/graph"
	"gonum.org/v1/gonum/graph/simple"
	"gonum.org/v1/gonum/graph/topo"

	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model"
)

// Result is the whole truth about a small system.
type Result struct {
	States     int
	Overflowed bool
	// Cut says that the scenario's bounds have cut some step.
	Cut bool
	// Shortest holds, by property, the steps to its nearest violation (for a lasso, to its cycle or to the
	// state that triggers it), or -1 if there is none. Doubtful violations do not count.
	Shortest []int
	// Unfinished says, by property, that it is about fair runs and that one was cut short of its goal.
	Unfinished []bool
	// Reached lists the states.
	Reached []system.State
}

// errTooLarge says that the system has more states than was allowed, or that a queue passes its cap beyond a cut.
var errTooLarge = errors.New("too large for the naive search")

type node struct {
	state     system.State
	depth     int
	snapshot  *system.Snapshot
	fair      []step
	next      []int // by any step
	converged bool
	// These say that a fair step from here passes the queue cap, or is cut.
	overflowed, cut bool
}

type step struct {
	obligation uint64
	to         int // -1 if the step is not followed
}

// Search builds the whole graph of states and then reads each verdict off it.
func Search(sys *system.System, properties invariants.Catalogue, mostStates int) (Result, error) {
	var result Result
	runner, tooDeep := sys.NewRunner(), false
	nodes, numbers := []*node{{state: sys.Start()}}, map[string]int{sys.Start().Key(): 0}
	for i := 0; i < len(nodes); i++ {
		if len(nodes) > mostStates {
			return result, errTooLarge
		}
		n := nodes[i]
		n.snapshot = runner.Snapshot(n.state, system.StatesAndMessages)
		for _, a := range runner.Enabled(n.state, nil) {
			next, to := slices.Clone(n.state), -1
			err := runner.Do(next, a)
			switch _, known := numbers[next.Key()]; {
			case errors.Is(err, system.ErrQueueCap):
				result.Overflowed, n.overflowed = true, n.overflowed || !a.Kind.Disturbs()
			case errors.Is(err, system.ErrCut):
				result.Cut, n.cut = true, n.cut || !a.Kind.Disturbs()
			case err != nil:
				return result, err
			case !known && n.depth == sys.Scenario.MaxDepth && n.depth > 0:
				result.Cut, tooDeep = true, true
			default:
				if !known {
					numbers[next.Key()], nodes = len(nodes), append(nodes, &node{state: next, depth: n.depth + 1})
				}
				to = numbers[next.Key()]
				n.next = append(n.next, to)
			}
			if !a.Kind.Disturbs() {
				n.fair = append(n.fair, step{runner.Obligation(n.state, a), to})
			}
		}
	}
	for i, n := range nodes {
		var err error
		if result.Cut { // What tells lies outside the graph.
			n.converged, err = runner.Converged(context.Background(), n.state)
		} else {
			n.converged = runner.Quiet(n.state) && neverChanges(nodes, i)
		}
		if err != nil {
			return result, errTooLarge
		}
		result.Reached = append(result.Reached, n.state)
	}
	result.States = len(nodes)
	for _, property := range properties {
		steps, unfinished := shortest(nodes, property), false
		if property.Scope == invariants.FairRuns {
			steps, unfinished = shortestLasso(nodes, property)
		}
		if property.Scope == invariants.FairRuns && tooDeep {
			steps, unfinished = -1, true
		}
		result.Shortest, result.Unfinished = append(result.Shortest, steps), append(result.Unfinished, unfinished)
	}
	return result, nil
}

func neverChanges(nodes []*node, from int) bool {
	want := settled(nodes[from].snapshot.Views)
	seen := map[int]bool{from: true}
	for queue := []int{from}; len(queue) > 0; queue = queue[1:] {
		n := nodes[queue[0]]
		if n.overflowed || !reflect.DeepEqual(settled(n.snapshot.Views), want) {
			return false
		}
		for _, s := range n.fair {
			if !seen[s.to] {
				seen[s.to], queue = true, append(queue, s.to)
			}
		}
	}
	return true
}

// settled returns the views with learning taken as discarding.
func settled(views []*model.View) []*model.View {
	views = model.Clone(views)
	for _, view := range views {
		if view == nil {
			continue
		}
		for _, tree := range append(slices.Clone(view.Instances), view.Tree) {
			for i := range tree.Ports {
				if tree.Ports[i].State == model.Learning {
					tree.Ports[i].State = model.Discarding
				}
			}
		}
	}
	return views
}

func shortest(nodes []*node, property invariants.Property) int {
	for _, n := range nodes {
		if property.Scope == invariants.EveryState || property.Scope == invariants.ConvergedStates && n.converged {
			if v := property.Check(n.snapshot); v != nil && !v.Doubtful {
				return n.depth
			}
		}
	}
	return -1
}

// shortestLasso decides a property of fair runs. For "converges" the goal is to have converged, and every
// state is a trigger.
func shortestLasso(nodes []*node, property invariants.Property) (steps int, unfinished bool) {
	isGoal := func(n *node) bool { return n.converged }
	if property.Check != nil {
		isGoal = func(n *node) bool { return property.Check(n.snapshot) == nil }
	}
	goals := make([]bool, len(nodes))
	for i, n := range nodes {
		goals[i] = isGoal(n)
	}
	onFairCycle, seen := fairCycles(nodes, goals), map[int]bool{}
	steps = -1
	for first, n := range nodes {
		if property.Arises != nil && !property.Arises(n.snapshot) {
			continue
		}
		for queue := []int{first}; len(queue) > 0; queue = queue[1:] {
			at := queue[0]
			if seen[at] || goals[at] {
				continue
			}
			seen[at], unfinished = true, unfinished || nodes[at].cut
			if onFairCycle[at] && steps < 0 {
				steps = n.depth
			}
			if property.Check != nil {
				queue = append(queue, nodes[at].next...)
			}
		}
	}
	return steps, unfinished
}

// fairCycles returns the states in components, of states that are no goals, where every
// obligation that is always enabled is also done.
func fairCycles(nodes []*node, goals []bool) map[int]bool {
	g := simple.NewDirectedGraph()
	for i, n := range nodes {
		if !goals[i] && g.Node(int64(i)) == nil {
			g.AddNode(simple.Node(i))
		}
		for _, s := range n.fair {
			if s.to >= 0 && s.to != i && !goals[i] && !goals[s.to] {
				g.SetEdge(simple.Edge{F: simple.Node(i), T: simple.Node(s.to)})
			}
		}
	}
	found := map[int]bool{}
	for _, component := range topo.TarjanSCC(g) {
		if isFair(nodes, component) {
			for _, member := range component {
				found[int(member.ID())] = true
			}
		}
	}
	return found
}

func isFair(nodes []*node, component []graph.Node) bool {
	inside := map[int]bool{}
	for _, member := range component {
		inside[int(member.ID())] = true
	}
	enabledIn, done := map[uint64]map[int]bool{}, map[uint64]bool{}
	for member := range inside {
		for _, s := range nodes[member].fair {
			if enabledIn[s.obligation] == nil {
				enabledIn[s.obligation] = map[int]bool{}
			}
			enabledIn[s.obligation][member], done[s.obligation] = true, done[s.obligation] || inside[s.to]
		}
	}
	for obligation, states := range enabledIn {
		if len(states) == len(inside) && !done[obligation] {
			return false
		}
	}
	return len(done) > 0
}
