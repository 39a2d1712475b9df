package mixed

import (
	"cmp"
	"slices"

	"github.com/loopfree/loopfree/algorithms/internal/dataplane"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/edge"
)

// plane is a [model.EdgePlane].
type plane struct {
	// core is nil while the bridge forwards no wrapped frames.
	core      model.DataPlane
	corePorts []model.Port
	access    dataplane.Flooding
	directory edge.Directory
}

func (p plane) Forward(outer model.Frame, in model.Port) model.Decision {
	switch {
	case p.core == nil:
		return model.Decision{Why: "it forwards nothing in the core"}
	case in != model.NoPort && !slices.Contains(p.corePorts, in):
		return model.Decision{Why: "that is not a core port yet"}
	}
	return p.core.Forward(outer, in)
}

func (p plane) Bare(in model.Port) model.Decision { return p.access.Forward(model.Frame{}, in) }

func (p plane) Directory() edge.Directory { return p.directory }

func (p protocol) View(b model.Bridge, s State) model.View {
	view, forwarding := p.view(b, s)
	view.Plane = forwarding
	return view
}

// view shows one tree: the core's, with the island ports in their roles from RSTP.
func (p protocol) view(b model.Bridge, s State) (view model.View, forwarding plane) {
	if b.Kind == edge.EndHost {
		if plug := s.plug(b); plug != model.NoPort {
			forwarding.access = dataplane.Flooding{plug}
		}
		return view, forwarding
	}
	self, config := p.asAccess(b, s.inCore)
	view = config.View(self, s.access)
	if s.inCore {
		view = p.withCore(b, s, view)
		forwarding.core, forwarding.corePorts = view.Plane, s.portsTo(b, core)
		forwarding.directory = edge.Directory{InCore: true, Self: outerHeader(b, view), Learnt: s.learnt.Locations()}
	}
	if p.registry != nil {
		p.registry.Publish(s.registry, &forwarding.directory)
	}
	for i := range view.Tree.Ports {
		status := &view.Tree.Ports[i]
		switch {
		case s.sides[i] == host:
			status.Role, status.State = model.Designated, model.Forwarding
		case !s.isStandard(i):
			continue
		case p.ignoresElection(&s, status.Role):
			status.State = model.Forwarding
		}
		if status.State == model.Forwarding {
			forwarding.access = append(forwarding.access, status.Port)
		}
	}
	return view, forwarding
}

func (p protocol) withCore(b model.Bridge, s State, access model.View) model.View {
	view := p.core.View(asCore(b), s.core)
	for i, status := range view.Tree.Ports {
		if s.sides[i] == core {
			access.Tree.Ports[i] = status
		}
	}
	view.Tree.Ports, view.Limit = access.Tree.Ports, cmp.Or(view.Limit, access.Limit)
	return view
}

// outerHeader returns how the core names a bridge.
func outerHeader(b model.Bridge, view model.View) model.Frame {
	if view.Gateway.Valid() {
		return model.Frame{Bridge: b.ID, Address: view.Gateway, Beyond: true}
	}
	return model.Frame{Bridge: b.ID, Address: view.Address}
}
