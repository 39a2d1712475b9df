package dataplane

import (
	"slices"

	"github.com/loopfree/loopfree/algorithms/internal/option"
	"github.com/loopfree/loopfree/model"
)

// IngressCheckOption returns the option that turns on [CheckIngress].
func IngressCheckOption() model.Option {
	return option.Departure("ingress-check", "Repair: take frames only from forwarding ports or by shortcut, and never send one back", "off", "on")
}

// CheckIngress returns a view's plane, kept to the ways that a standard bridge would let frames take.
// Shortcuts may also enter by the blocked ends of cross links to known neighbours.
func CheckIngress(view model.View) model.DataPlane {
	open := FloodingOn(view.Tree)
	for _, n := range view.Neighbours {
		if slices.ContainsFunc(view.Tree.Ports, func(p model.PortStatus) bool { return p.Port == n.Port && p.Role == model.Alternate }) {
			open = append(open, n.Port)
		}
	}
	return checked{view.Plane, open}
}

type checked struct {
	unchecked model.DataPlane
	open      Flooding
}

func (p checked) Forward(f model.Frame, in model.Port) model.Decision {
	if !p.open.Admits(in) {
		return Blocked()
	}
	decision := p.unchecked.Forward(f, in)
	if in != model.NoPort && decision.Port == in {
		return model.Decision{Why: "it would go back the way it came"}
	}
	return decision
}
