package hurp

import (
	"slices"

	"github.com/loopfree/loopfree/algorithms/internal/vector"
	"github.com/loopfree/loopfree/model"
)

type plane struct {
	vector.Forwarding
	rules rules
}

// Plane leaves out the routes along the bridge's own branch, where it decodes addresses.
func (r rules) Plane(f vector.Forwarding) model.DataPlane {
	f.NextHops = slices.DeleteFunc(f.NextHops, func(hop vector.NextHop) bool { return f.Tree.Address.OnBranch(hop.To) })
	if len(f.NextHops) == 0 {
		f.NextHops = nil
	}
	return &plane{f, r}
}

// Forward is the journal paper's Fig. 5 (section 4.2), with a check on the turn that the frame makes.
func (p *plane) Forward(f model.Frame, in model.Port) model.Decision {
	if drop, refused := p.Refuses(f, in); refused {
		return drop
	}
	own := p.Tree.Address
	switch {
	case !p.Tree.Routable(f) || own.PrefixOf(f.Address):
		return p.AlongTree(f, in)
	case f.Address.PrefixOf(own):
		return p.ascend(f, in, "the address is above it on its branch, so it goes up the tree")
	case p.rules.printed && own.CommonDepth(f.Address) > 0:
		return p.compareLengths(f, in)
	}
	if next, found := p.neighbourOnBranch(f.Address, in); found {
		return model.Decision{Port: next.Port, Why: "that neighbour is on the destination's branch"}
	}
	switch next, routed := p.Behind(p.match(f.Address)); {
	case !routed:
		return p.ascend(f, in, "it has no route to the address, so it goes up the tree")
	case !next.Above:
		return model.Decision{Port: next.Port, Why: "its route to the address goes down"}
	case !p.mayGoUp(in, next.Address, f.Address):
		return vector.ProhibitedTurn()
	case next.Address.OnBranch(f.Address):
		return model.Decision{Port: next.Port, Why: "its route to the address goes up, onto the destination's branch"}
	default:
		return model.Decision{Port: next.Port, Why: "its route to the address goes up"}
	}
}

func (p *plane) mayGoUp(in model.Port, next, to model.Address) bool {
	return !p.CameDown(in) || p.rules.permitsTurn(next, to)
}

// ascend sends a frame to the bridge's parent.
func (p *plane) ascend(f model.Frame, in model.Port, why string) model.Decision {
	own := p.Tree.Address
	if !p.mayGoUp(in, own.Ancestor(own.Depth()-1), f.Address) {
		return vector.ProhibitedTurn()
	}
	decision := p.AlongTree(f, in)
	if decision.Port != model.NoPort {
		decision.Why = why
	}
	return decision
}

// match returns the table's port for an address or, with aggregation, for its longest prefix.
func (p *plane) match(to model.Address) model.Port {
	port := p.Lookup(to)
	for depth := to.Depth() - 1; p.rules.aggregate && port == model.NoPort && depth > 0; depth-- {
		port = p.Lookup(to.Ancestor(depth))
	}
	return port
}

// neighbourOnBranch is the 2008 paper's shortcut (section IV). Of several neighbours it takes the
// nearest to the destination, then one across a cross link, then the one on the lower port.
func (p *plane) neighbourOnBranch(to model.Address, in model.Port) (best vector.Neighbour, found bool) {
	if !p.rules.shortcut {
		return best, false
	}
	for _, n := range p.Neighbours {
		// From below the destination a frame must go up, which only the full set of extra turns ensures.
		leadsThere := n.Address.PrefixOf(to) || p.rules.extraTurns.all() && to.PrefixOf(n.Address)
		if !leadsThere || n.Above && !p.mayGoUp(in, n.Address, to) {
			continue
		}
		if gain := best.Address.Distance(to) - n.Address.Distance(to); !found || gain > 0 || gain == 0 && best.Tree && !n.Tree {
			best, found = n, true
		}
	}
	return best, found
}

// compareLengths is what the printed pseudocode does with an address that shares its first levels
// with the bridge's own, although neither is a prefix of the other.
func (p *plane) compareLengths(f model.Frame, in model.Port) model.Decision {
	own, why := p.Tree.Address, "the address has a prefix in common with its own and "
	switch depth := own.Depth(); {
	case f.Address.Depth() < depth:
		return p.ascend(f, in, why+"is shorter, so it goes up the tree")
	case f.Address.Depth() == depth:
		f.Address, why = own, why+"is as long, so it takes the frame for itself"
	default:
		f.Address, why = own.Child(uint8(f.Address.Level(depth))), why+"is longer, so it tries the port that the next level names"
	}
	decision := p.AlongTree(f, in)
	decision.Why = why
	return decision
}
