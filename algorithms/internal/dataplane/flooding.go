// Package dataplane holds the parts of data planes that several protocols use.
package dataplane

import (
	"slices"

	"github.com/loopfree/loopfree/model"
)

// Flooding is a standard bridge's data plane: the list of its forwarding ports. Address learning
// only prunes copies, so it is left out.
type Flooding []model.Port

// FloodingOn returns a bridge's forwarding ports in a tree.
func FloodingOn(tree model.Tree) (ports Flooding) {
	for _, p := range tree.Ports {
		if p.State == model.Forwarding {
			ports = append(ports, p.Port)
		}
	}
	return ports
}

// Admits reports whether a frame starts at the bridge or came in on a forwarding port.
func (ports Flooding) Admits(in model.Port) bool {
	return in == model.NoPort || slices.Contains(ports, in)
}

// Forward floods a frame that it admits.
func (ports Flooding) Forward(_ model.Frame, in model.Port) model.Decision {
	if !ports.Admits(in) {
		return Blocked()
	}
	return model.Decision{Deliver: true, Flood: ports, Why: "it floods on every forwarding port"}
}

// Blocked is the decision for a frame that came in on a port that does not forward.
func Blocked() model.Decision { return model.Decision{Why: "that port does not forward"} }
