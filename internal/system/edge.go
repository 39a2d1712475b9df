package system

import (
	"fmt"

	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/edge"
)

// EdgePlane returns a bridge's plane if the protocol encapsulates and the bridge has one. It
// panics with a [*Fault] if the plane is of another kind.
func (s *Snapshot) EdgePlane(bridge int) (edge.Plane, bool) {
	view := s.Views[bridge]
	if !s.Traits.Encapsulates || view == nil || view.Plane == nil {
		return nil, false
	}
	plane, ok := view.Plane.(edge.Plane)
	if !ok {
		panic(&Fault{s.Name(bridge), "declares that it encapsulates, but its plane is no model.EdgePlane"})
	}
	return plane, true
}

// directoryFacts spells out what a bridge of a mixed network knows.
func (w *Wiring) directoryFacts(view *model.View) (facts []Difference) {
	if view == nil {
		return nil
	}
	plane, ok := view.Plane.(edge.Plane)
	if !ok {
		return nil
	}
	d := plane.Directory()
	add := func(what, value string) { facts = append(facts, Difference{What: what, To: value}) }
	if view.Tree.Ports != nil {
		add("acts as", pick(d.InCore, "core bridge", "standard bridge"))
	}
	for _, l := range d.Learnt {
		add("location of "+w.NameOf(l.Host), w.place(l.At))
	}
	for _, l := range d.Registered {
		add("registration of "+w.NameOf(l.Host), w.place(l.At))
	}
	for _, host := range d.Unanswered {
		add("query for "+w.NameOf(host), "unanswered")
	}
	for value, charge := range d.Charges {
		server := w.NameOf(charge.Server)
		if charge.HandingOver {
			server += ", which asks " + w.NameOf(charge.Previous)
		}
		add(fmt.Sprintf("registrar of hash %d", value), server)
	}
	return facts
}

func (w *Wiring) place(outer model.Frame) string {
	if outer.Address.Valid() {
		return fmt.Sprintf("%s (address %s)", w.NameOf(outer.Bridge), outer.Address)
	}
	return w.NameOf(outer.Bridge)
}

// EdgeFacts says what a bridge of a mixed network acts as and knows, in the words of a trace.
func (s *Snapshot) EdgeFacts(bridge int) []Difference { return s.directoryFacts(s.Views[bridge]) }
