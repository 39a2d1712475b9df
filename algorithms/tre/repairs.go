package tre

import (
	"cmp"
	"slices"

	"github.com/loopfree/loopfree/algorithms/internal/dataplane"
	"github.com/loopfree/loopfree/algorithms/internal/option"
	"github.com/loopfree/loopfree/model"
)

// repairs are no part of the paper.
type repairs struct {
	feasible, bothEnds bool
	ingressCheck       bool
}

func feasibleOption() model.Option {
	const summary = "Repair: every hop must bring a frame nearer along the tree; both-ends has the receiver check too"
	return option.Departure("feasible", summary, "off", "on", "both-ends")
}

// repairedOption leaves out feasible for one-hop shortcuts, which always lower the rank.
func repairedOption(twoHops bool) model.Option {
	if twoHops {
		return option.Repaired("hold-down=on", "settle=on", "feasible=on")
	}
	return option.Repaired("hold-down=on", "settle=on")
}

func readRepairs(s model.Settings) repairs {
	return repairs{feasible: s["feasible"] != "off", bothEnds: s["feasible"] == "both-ends", ingressCheck: s["ingress-check"] == "on"}
}

// apply returns the view with the plane in it, as repaired.
func (r repairs) apply(view model.View, p plane) model.View {
	if r.feasible {
		p.ranking = ranking{sender: true, receiver: r.bothEnds, neighbours: view.Neighbours}
	}
	view.Plane = p
	if r.ingressCheck {
		view.Plane = dataplane.CheckIngress(view)
	}
	return view
}

// ranking orders bridges by their tree distance to the destination and then by address, and lets a
// frame move only to a lower rank. Steps along the tree and one-hop shortcuts do that already. So
// while addresses are stable no frame loops, whatever stale links are believed.
type ranking struct {
	// The receiver may check too, in case the sender knows it by an old address.
	sender, receiver bool
	neighbours       []model.Neighbour
}

func (p plane) maySend(out model.Port, to model.Address) bool {
	return !p.ranking.sender || p.rank(out, to) < 0
}

func (p plane) mayTake(in model.Port, to model.Address) bool {
	return !p.ranking.receiver || in == model.NoPort || p.rank(in, to) > 0
}

// rank compares the neighbour at a port with this bridge. It is 0 if that neighbour is unknown.
func (p plane) rank(port model.Port, to model.Address) int {
	i := slices.IndexFunc(p.ranking.neighbours, func(n model.Neighbour) bool { return n.Port == port })
	if i < 0 {
		return 0
	}
	theirs, own := p.ranking.neighbours[i].Address, p.tree.Address
	return cmp.Or(cmp.Compare(theirs.Distance(to), own.Distance(to)), theirs.Compare(own))
}
