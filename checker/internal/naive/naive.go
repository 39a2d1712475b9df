// Package naive is the plainest search that could be right. Tests hold the engines to it.
package naive

import (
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
	// Shortest holds, by property, the steps to its nearest violation (for a lasso, to its cycle),
	// or -1 if there is none. Doubtful violations do not count.
	Shortest []int
	// Reached lists the states.
	Reached []system.State
}

// errTooLarge says that the system has more states than was allowed.
var errTooLarge = errors.New("too large for the naive search")

type node struct {
	state      system.State
	depth      int
	snapshot   *system.Snapshot
	fair       []step
	converged  bool
	overflowed bool // a fair step from here passes the queue cap
}

type step struct {
	obligation uint64
	to         int // -1 if the step passes the queue cap
}

// Search builds the whole graph of states and then reads each verdict off it.
func Search(sys *system.System, properties invariants.Catalogue, mostStates int) (Result, error) {
	var result Result
	runner := sys.NewRunner()
	nodes, numbers := []*node{{state: sys.Start()}}, map[string]int{sys.Start().Key(): 0}
	for i := 0; i < len(nodes); i++ {
		if len(nodes) > mostStates {
			return result, errTooLarge
		}
		n := nodes[i]
		n.snapshot = runner.Snapshot(n.state, system.WholeViews)
		for _, a := range runner.Enabled(n.state, nil) {
			next, to := slices.Clone(n.state), -1
			err := runner.Do(next, a)
			switch {
			case errors.Is(err, system.ErrQueueCap):
				result.Overflowed, n.overflowed = true, n.overflowed || !a.Kind.Disturbs()
			case err != nil:
				return result, err
			default:
				if _, ok := numbers[next.Key()]; !ok {
					numbers[next.Key()], nodes = len(nodes), append(nodes, &node{state: next, depth: n.depth + 1})
				}
				to = numbers[next.Key()]
			}
			if !a.Kind.Disturbs() {
				n.fair = append(n.fair, step{runner.Obligation(n.state, a), to})
			}
		}
	}
	for i, n := range nodes {
		n.converged = runner.Quiet(n.state) && neverChanges(nodes, i)
		result.Reached = append(result.Reached, n.state)
	}
	result.States = len(nodes)
	for _, property := range properties {
		result.Shortest = append(result.Shortest, shortest(nodes, property))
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
	onFairCycle := map[int]bool{}
	if property.Scope == invariants.FairRuns {
		onFairCycle = fairCycles(nodes)
	}
	for i, n := range nodes {
		if onFairCycle[i] {
			return n.depth
		}
		if property.Scope == invariants.EveryState || property.Scope == invariants.ConvergedStates && n.converged {
			if v := property.Check(n.snapshot); v != nil && !v.Doubtful {
				return n.depth
			}
		}
	}
	return -1
}

// fairCycles returns the states in components, of states that have not converged, where every
// obligation that is always enabled is also done.
func fairCycles(nodes []*node) map[int]bool {
	g := simple.NewDirectedGraph()
	for i, n := range nodes {
		if !n.converged && g.Node(int64(i)) == nil {
			g.AddNode(simple.Node(i))
		}
		for _, s := range n.fair {
			if s.to >= 0 && s.to != i && !n.converged && !nodes[s.to].converged {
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
