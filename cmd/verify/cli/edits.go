package cli

import (
	"fmt"
	"slices"

	"github.com/spf13/pflag"

	"github.com/loopfree/loopfree/model/topology"
)

// edits are the flags that change a network before anything runs on it.
type edits struct {
	root string
	// given keeps the order of the command line, since one may name the link that another adds.
	given []edit
	// plugIn, if set, holds cables that are added unless the network has them.
	plugIn *[]string
	// unrooted is the edited network without --root.
	unrooted *topology.Topology
}

type edit struct {
	editKind
	value string
}

type editKind struct {
	flag, usage string
	apply       func(*topology.Topology, string) (*topology.Topology, error)
}

var editKinds = []editKind{
	{"add-link", "add a link, `A,B`", (*topology.Topology).WithLink},
	{"cost", "give a link a cost, as `A,B=N`", (*topology.Topology).WithCost},
	{
		"defend", "give a port, or without one all between bridges, edge, auto-edge, bpdu-guard, root-guard, loop-guard or none, as `A:PORT=loop-guard`",
		(*topology.Topology).WithDefences,
	},
}

func addEditFlags(flags *pflag.FlagSet) *edits {
	e := new(edits)
	flags.StringVar(&e.root, "root", "", "give this `bridge` the best priority")
	for _, kind := range editKinds {
		flags.Func(kind.flag, kind.usage+" (repeatable)", func(value string) error {
			e.given = append(e.given, edit{kind, value})
			return nil
		})
	}
	return e
}

// words returns the flags as they would be typed.
func (e *edits) words() (words []string) {
	for _, one := range e.given {
		words = append(words, "--"+one.flag, one.value)
	}
	if e.root != "" {
		words = append(words, "--root", e.root)
	}
	return words
}

func (e *edits) apply(t *topology.Topology) (_ *topology.Topology, err error) {
	if e.plugIn != nil {
		t = e.addCables(t)
	}
	for _, one := range e.given {
		if t, err = one.apply(t, one.value); err != nil {
			return nil, fmt.Errorf("--%s: %w", one.flag, err)
		}
	}
	e.unrooted = t
	if e.root == "" {
		return t, nil
	}
	return t.WithRoot(e.root)
}

// addCables adds each "A,B" that would then be the one link between the two. Any other mistake is for the search to report.
func (e *edits) addCables(t *topology.Topology) *topology.Topology {
	for _, cable := range *e.plugIn {
		more, err := t.WithLink(cable)
		if err == nil {
			_, err = more.FindLink(cable)
		}
		if err == nil && !slices.ContainsFunc(e.given, func(one edit) bool { return one.value == cable }) {
			t = more
		}
	}
	return t
}
