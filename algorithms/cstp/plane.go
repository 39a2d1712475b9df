package cstp

import (
	"fmt"
	"slices"

	"github.com/loopfree/loopfree/algorithms/internal/dataplane"
	"github.com/loopfree/loopfree/model"
)

// Plane forwards along the tree by decoding addresses (section 4.2). It is a [model.DataPlane].
type Plane struct {
	// Address is the bridge's own.
	Address model.Address
	// up is the root port, and down lists the designated ports, all forwarding. Behind the ports in
	// unaddressed, which are designated too, there are only standard bridges.
	up                model.Port
	down, unaddressed []model.Port
	flooding          dataplane.Flooding
	borders           []border
}

// View returns a bridge's view. If the bridge has an address, the plane in it is also returned,
// for a protocol above to build on. Otherwise that is nil, and the view is complete.
func (l Layer) View(b model.Bridge, s State) (model.View, *Plane) {
	view := l.tree.View(b, s.tree)
	flooding := view.Plane.(dataplane.Flooding)
	switch {
	case !s.held.address.Valid():
		view.Plane = nil
		return view, nil
	case s.held.beyond:
		view.Gateway, view.Plane = s.held.address, standardBridge{b.ID, flooding}
		view.Limit = fmt.Sprintf("levels=%d", l.levels)
		if s.held.address.Depth() < l.levels {
			view.Limit = "the port numbers that fit an address"
		}
		return view, nil
	}
	plane := &Plane{Address: s.held.address, flooding: flooding, borders: s.borders}
	for _, port := range flooding {
		switch {
		case port == s.tree.RootPath().Port:
			plane.up = port
		case l.handDown(s.held, port).beyond:
			plane.unaddressed = append(plane.unaddressed, port)
		default:
			plane.down = append(plane.down, port)
		}
	}
	view.Address, view.Plane = plane.Address, plane
	return view, plane
}

// Forwards reports whether the spanning tree lets a port pass frames.
func (p *Plane) Forwards(port model.Port) bool { return slices.Contains(p.flooding, port) }

// Unaddressed reports whether a port forwards to children that no address fits.
func (p *Plane) Unaddressed(port model.Port) bool { return slices.Contains(p.unaddressed, port) }

// Routable reports whether a frame is unicast for another bridge's address in this tree. Only
// then can a protocol above choose its way.
func (p *Plane) Routable(f model.Frame) bool {
	return !f.Broadcast && f.Address != p.Address && f.Address.SameTree(p.Address)
}

// Stray reports whether a frame is a copy from a flood among standard bridges that has reached a
// blocked port. Sent on by its address, it would return to the flood.
func (p *Plane) Stray(f model.Frame, in model.Port) bool {
	return f.Beyond && slices.Contains(p.borders, border{in, f.Address})
}

// Forward sends a frame down if the bridge's address is a prefix of its destination, and else up.
func (p *Plane) Forward(f model.Frame, in model.Port) model.Decision {
	switch {
	case f.Broadcast:
		return p.flooding.Forward(f, in)
	case p.Stray(f, in):
		return dataplane.Blocked()
	case !f.Address.SameTree(p.Address):
		return model.Decision{Why: "the address belongs to another root"}
	case f.Address == p.Address && f.Beyond:
		return model.Decision{Flood: p.unaddressed, Why: "the destination is a standard bridge below it"}
	case f.Address == p.Address:
		return model.Decision{Deliver: true, Why: "the address is its own"}
	case !p.Address.PrefixOf(f.Address):
		return model.Decision{Port: p.up, Why: "the address is not below it, so it goes up the tree"}
	}
	if port := f.Address.Level(p.Address.Depth()); slices.Contains(p.down, port) {
		return model.Decision{Port: port, Why: "the address is below it, so it goes down the tree"}
	}
	return model.Decision{Why: "the address names a port that is not designated and forwarding"}
}

// standardBridge is the data plane of a bridge that no address fits.
type standardBridge struct {
	id       model.BridgeID
	flooding dataplane.Flooding
}

func (p standardBridge) Forward(f model.Frame, in model.Port) model.Decision {
	decision := p.flooding.Forward(f, in)
	if !f.Broadcast && decision.Deliver {
		if f.Bridge == p.id {
			return model.Decision{Deliver: true, Why: "it is the destination"}
		}
		decision.Deliver = false
	}
	return decision
}
