package tre

import (
	"slices"

	"github.com/loopfree/loopfree/algorithms/cstp"
	"github.com/loopfree/loopfree/model"
)

type plane struct {
	tree *cstp.Plane
	// nearby has one entry for each address, in the order that breaks ties: nearer first, then lower port.
	nearby     []shortcut
	branchOnly bool
	ranking    ranking // See repairs.go.
}

type shortcut struct {
	to   model.Address
	port model.Port
	hops int
}

func (p protocol) View(b model.Bridge, s State) model.View {
	view, tree := p.base.View(b, s.base)
	if tree == nil {
		return view
	}
	forwarding := plane{tree: tree, branchOnly: p.branchOnly}
	for i, l := range s.links {
		if l.neighbour.Valid() {
			view.Neighbours = append(view.Neighbours, model.Neighbour{Port: b.Ports[i].Port, Address: l.neighbour})
			forwarding.learn(shortcut{l.neighbour, b.Ports[i].Port, 1})
		}
	}
	for i, l := range s.links {
		for _, address := range l.beyond {
			if forwarding.learn(shortcut{address, b.Ports[i].Port, 2}) {
				view.Routes = append(view.Routes, model.Route{Address: address, Port: b.Ports[i].Port, Hops: 2})
			}
		}
	}
	return p.repairs.apply(view, forwarding)
}

// learn adds a shortcut unless an earlier one leads to the same address.
func (p *plane) learn(c shortcut) bool {
	if slices.ContainsFunc(p.nearby, func(known shortcut) bool { return known.to == c.to }) {
		return false
	}
	p.nearby = append(p.nearby, c)
	return true
}

// Forward is the paper's pseudocode (section II): the tree, unless a shortcut is strictly shorter.
func (p plane) Forward(f model.Frame, in model.Port) model.Decision {
	decision := p.tree.Forward(f, in)
	if p.tree.Routable(f) && !p.mayTake(in, f.Address) {
		return model.Decision{Why: "it did not come from a neighbour that is farther from the destination"}
	}
	if !p.tree.Routable(f) || p.tree.Stray(f, in) || p.tree.Address.OnBranch(f.Address) {
		return decision
	}
	decision.Why = "no shortcut beats the tree, so it goes up to its parent"
	least := p.tree.Address.Distance(f.Address)
	for _, c := range p.nearby {
		distance := c.hops + c.to.Distance(f.Address)
		if distance >= least || p.branchOnly && !c.to.OnBranch(f.Address) || !p.maySend(c.port, f.Address) {
			continue
		}
		least, decision = distance, model.Decision{Port: c.port, Why: "the way through that neighbour is shorter than the tree's"}
		if c.hops == 2 {
			decision.Why, decision.Via = "a shortcut, since that neighbour advertised a link to", c.to
		}
	}
	return decision
}
