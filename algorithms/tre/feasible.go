package tre

import (
	"cmp"
	"slices"

	"github.com/loopfree/loopfree/model"
)

// feasibility is a repair. It ranks bridges by their tree distance to the destination and then by
// address, and lets a frame move only to a lower rank. Steps along the tree and one-hop shortcuts
// do that already. So while addresses are stable no frame loops, whatever stale links are believed.
type feasibility string

const (
	feasibleOff feasibility = "off"
	feasibleOn  feasibility = "on"
	// feasibleBothEnds has the receiver check too, in case the sender knows it by an old address.
	feasibleBothEnds feasibility = "both-ends"
)

func feasibleOption() model.Option {
	return model.Option{
		Name: "feasible", Summary: "Repair: every hop must bring a frame nearer along the tree; both-ends has the receiver check too",
		Choices:  []string{string(feasibleOff), string(feasibleOn), string(feasibleBothEnds)},
		Invented: []string{string(feasibleOn), string(feasibleBothEnds)},
	}
}

func (p plane) maySend(out model.Port, to model.Address) bool {
	return p.feasible == feasibleOff || p.rank(out, to) < 0
}

func (p plane) mayTake(in model.Port, to model.Address) bool {
	return p.feasible != feasibleBothEnds || in == model.NoPort || p.rank(in, to) > 0
}

// rank compares the neighbour at a port with this bridge. It is 0 if that neighbour is unknown.
func (p plane) rank(port model.Port, to model.Address) int {
	i := slices.IndexFunc(p.neighbours, func(n model.Neighbour) bool { return n.Port == port })
	if i < 0 {
		return 0
	}
	theirs, own := p.neighbours[i].Address, p.tree.Address
	return cmp.Or(cmp.Compare(theirs.Distance(to), own.Distance(to)), theirs.Compare(own))
}
