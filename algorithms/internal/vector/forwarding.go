package vector

import (
	"slices"

	"github.com/loopfree/loopfree/algorithms/cstp"
	"github.com/loopfree/loopfree/model"
)

// Forwarding is what a data plane is built from.
type Forwarding struct {
	Tree *cstp.Plane
	// Neighbours lists those that are known, by port.
	Neighbours []Neighbour
	// NextHops is sorted by address.
	NextHops []NextHop
	filters
}

// filters are the options of the data plane.
type filters struct{ turnCheck, crossFlood, confirm bool }

// NextHop is one line of the forwarding table.
type NextHop struct {
	To   model.Address
	Port model.Port
}

// Lookup returns the table's port for exactly this address, or [model.NoPort].
func (f *Forwarding) Lookup(to model.Address) model.Port {
	i, found := slices.BinarySearchFunc(f.NextHops, to, func(h NextHop, to model.Address) int { return h.To.Compare(to) })
	if !found {
		return model.NoPort
	}
	return f.NextHops[i].Port
}

// Behind returns the neighbour on a port, if it is known.
func (f *Forwarding) Behind(port model.Port) (Neighbour, bool) {
	for _, n := range f.Neighbours {
		if n.Port == port {
			return n, true
		}
	}
	return Neighbour{}, false
}

// Refuses reports whether a frame is dropped on arrival, and why. Standard bridges and their
// gateways flood, and count on the ports that the tree blocks to stop the spare copies.
func (f *Forwarding) Refuses(frame model.Frame, in model.Port) (model.Decision, bool) {
	switch n, known := f.Behind(in); {
	case frame.Broadcast || in == model.NoPort:
	case f.unconfirmedSender(in, known):
		return model.Decision{Why: "no neighbour on that port has confirmed its address"}, true
	case f.Tree.Forwards(in):
	case !known:
		return model.Decision{Why: "the tree blocks that port, and it knows no neighbour there"}, true
	case frame.Beyond && frame.Address == n.Address:
		return model.Decision{Why: "the tree blocks that port, and the frame was flooded for a standard bridge"}, true
	}
	return model.Decision{}, false
}

// AlongTree forwards a frame as CSTP does, but floods no copy onto a link that is known to be a
// cross link. The far end would discard it, and until then it could hold up the frames behind it.
func (f *Forwarding) AlongTree(frame model.Frame, in model.Port) model.Decision {
	decision := f.Tree.Forward(frame, in)
	if f.unconfirmedTreeHop(decision.Port) {
		return model.Decision{Why: "the next bridge in the tree has not confirmed its address"}
	}
	if decision.Flood != nil && !f.crossFlood {
		decision.Flood = slices.DeleteFunc(slices.Clone(decision.Flood), func(port model.Port) bool {
			n, known := f.Behind(port)
			return known && !n.Tree
		})
	}
	return decision
}

// CameDown reports whether a frame that arrives on a port is kept from going up again. A neighbour
// that has yet to introduce itself is taken to be above, and a standard bridge to be below.
func (f *Forwarding) CameDown(in model.Port) bool {
	if !f.turnCheck || in == model.NoPort {
		return false
	}
	if n, known := f.Behind(in); known {
		return n.Above
	}
	return !f.Tree.Unaddressed(in)
}

// ProhibitedTurn is the decision for a frame that came down and would go up.
func ProhibitedTurn() model.Decision {
	return model.Decision{Why: "it came down and would go up, which is a prohibited turn"}
}
