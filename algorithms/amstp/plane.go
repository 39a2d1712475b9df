package amstp

import (
	"cmp"
	"slices"

	"github.com/loopfree/loopfree/algorithms/internal/dataplane"
	"github.com/loopfree/loopfree/model"
)

// plane forwards on the self-rooted instances. Instance 0 carries no frames.
type plane struct {
	self      model.BridgeID
	transit   bool
	instances []instance // in the order of their roots
}

type instance struct {
	root model.BridgeID
	// up is the root port, whether or not it forwards.
	up         model.Port
	forwarding dataplane.Flooding
}

func (p protocol) View(b model.Bridge, s State) model.View {
	var view model.View
	forwarding := plane{self: b.ID, transit: b.Transit}
	for i, t := range s.trees {
		if !t.state.InTree() {
			continue
		}
		part, left := p.of(t.id).View(b, t.state), len(s.trees)-i
		if part.Routes != nil {
			view.Routes = append(slices.Grow(view.Routes, left), part.Routes...)
		}
		if !t.id.selfRooted {
			// Its limit is left out: it cannot be why a frame falls short.
			view.Tree = part.Tree
			continue
		}
		view.Instances, forwarding.instances = slices.Grow(view.Instances, left), slices.Grow(forwarding.instances, left)
		view.Instances, view.Limit = append(view.Instances, part.Tree), cmp.Or(view.Limit, part.Limit)
		forwarding.instances = append(forwarding.instances, instance{t.id.root, t.state.RootPath().Port, part.Plane.(dataplane.Flooding)})
	}
	view.Plane = forwarding
	return view
}

// Forward sends unicast up the destination's tree, and floods a broadcast on the ingress bridge's (section 4.3.2).
func (p plane) Forward(f model.Frame, in model.Port) model.Decision {
	i, found := slices.BinarySearchFunc(p.instances, f.Bridge, func(t instance, root model.BridgeID) int {
		return cmp.Compare(t.root, root)
	})
	if !found {
		return model.Decision{Why: "it has no path in that bridge's tree"}
	}
	t := p.instances[i]
	switch {
	case !t.forwarding.Admits(in):
		return model.Decision{Why: "that port does not forward in that bridge's tree"}
	case f.Broadcast:
		return model.Decision{Deliver: !p.transit, Flood: t.forwarding, Why: "it floods on the ingress bridge's tree"}
	case in != model.NoPort && in == t.up:
		return model.Decision{Why: "that port is not designated in the destination's tree"}
	case f.Bridge == p.self:
		return model.Decision{Deliver: true, Why: "it is the destination"}
	case !slices.Contains(t.forwarding, t.up):
		return model.Decision{Why: "its root port in the destination's tree does not forward yet"}
	}
	return model.Decision{Port: t.up, Why: "that is its root port in the destination's tree"}
}
