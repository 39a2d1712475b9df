package system

import (
	"cmp"
	"iter"
	"slices"
	"strings"

	"github.com/loopfree/loopfree/model/topology"
)

// Failure is a set of links and bridges, by index, on which a scenario's budgets may be spent.
type Failure struct {
	Links, Bridges []int
	// Mishap, if set, happens in their place. It is a flag without its dashes, a space and the flag's value.
	Mishap string `json:",omitempty"`
}

// Name lists the links and bridges of a network that are in the set.
func (f Failure) Name(t *topology.Topology) string {
	var names []string
	for _, link := range f.Links {
		names = append(names, "link "+t.LinkName(link))
	}
	for _, bridge := range f.Bridges {
		names = append(names, "bridge "+t.Bridges[bridge].Name)
	}
	if names == nil {
		return cmp.Or(f.Mishap, "none")
	}
	return strings.Join(names, " and ")
}

// Failures yields the largest sets that the budgets allow. Every run of sys is a run of sys
// [System.Confined] to one of them. The links and bridges that the scenario names are in each.
func (sys *System) Failures() iter.Seq[Failure] {
	return func(yield func(Failure) bool) {
		for links := range subsets(sys.linkMayFail, sys.Scenario.LinkFailures, sys.namedLinks) {
			for bridges := range subsets(sys.bridgeMayFail, sys.Scenario.BridgeFailures, sys.namedBridges) {
				if !yield(Failure{Links: links, Bridges: bridges}) {
					return
				}
			}
		}
	}
}

// subsets yields the named indices together with each choice of so many other allowed ones.
func subsets(allowed []bool, size int, named []int) iter.Seq[[]int] {
	var pool []int
	for i, ok := range allowed {
		if ok && !slices.Contains(named, i) {
			pool = append(pool, i)
		}
	}
	// The number of subsets may not fit an int, so they are not counted first.
	var extend func(chosen, pool []int, size int, yield func([]int) bool) bool
	extend = func(chosen, pool []int, size int, yield func([]int) bool) bool {
		if size == 0 {
			return yield(slices.Compact(slices.Sorted(slices.Values(chosen))))
		}
		for i := range len(pool) - size + 1 {
			if !extend(append(chosen, pool[i]), pool[i+1:], size-1, yield) {
				return false
			}
		}
		return true
	}
	return func(yield func([]int) bool) { extend(slices.Clone(named), pool, min(size, len(pool)), yield) }
}

// Confined returns a [System.Copy] in which only one of the [System.Failures] can happen. Its
// scenario is that of sys, and so are its runs' traces.
func (sys *System) Confined(f Failure) (*System, error) {
	part, err := sys.Copy()
	if err != nil {
		return nil, err
	}
	part.linkMayFail, part.bridgeMayFail = within(sys.linkMayFail, f.Links), within(sys.bridgeMayFail, f.Bridges)
	return part, nil
}

func within(allowed []bool, indices []int) []bool {
	kept := make([]bool, len(allowed))
	for _, i := range indices {
		kept[i] = allowed[i]
	}
	return kept
}

// FailuresAnd yields a system's failures, and then some mishaps.
func FailuresAnd(sys *System, mishaps []Failure) iter.Seq[Failure] {
	return func(yield func(Failure) bool) {
		for failure := range sys.Failures() {
			if !yield(failure) {
				return
			}
		}
		slices.Values(mishaps)(yield)
	}
}
