package invariants

import (
	"fmt"
	"slices"

	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/edge"
	"github.com/loopfree/loopfree/model/network"
)

// NoLostQuery is the property that an ingress that asks for a host in a round has an answer by the end
// of it, if a registrar held the host's registration throughout that round, and both were in one core.
func NoLostQuery() Property {
	return Property{
		Name: "no-lost-query", Summary: "An ARP query for a registered host is answered",
		Observer: roundObserver{}, Check: findLostQuery,
		Arises: anyRegisteredHostSought, Vacuous: "no ingress that sends queries ever sought a registered host elsewhere",
	}
}

// roundObserver sums up a bridge's round at its tick, and forgets that at its next hello. All hellos of a
// round come before all its ticks, so the sums that two bridges hold are of the same round.
type roundObserver struct{}

type roundMemory struct {
	// root is that of the core in which the bridge has been since its last tick.
	root model.BridgeID
	// heldSinceTick lists the hosts that have been registered here for as long.
	heldSinceTick []model.BridgeID
	// These two are the sum.
	heldThroughout, unanswered []model.BridgeID
}

// Observe keeps no memory of a round in which the bridge was outside the core, or its core changed.
func (roundObserver) Observe(memory any, o model.Observation) (any, []uint32) {
	plane, ok := o.After.Plane.(edge.Plane)
	if !ok {
		return nil, nil
	}
	d := plane.Directory()
	if !d.InCore || !d.SendsQueries {
		return nil, nil
	}
	last, steady := memory.(roundMemory)
	steady = steady && last.root == o.After.Tree.Root
	switch {
	case o.Event == model.Tick:
		next := roundMemory{root: o.After.Tree.Root}
		for _, l := range d.Registered {
			next.heldSinceTick = append(next.heldSinceTick, l.Host)
		}
		if steady {
			next.heldThroughout, next.unanswered = last.heldSinceTick, d.Unanswered
		}
		return next, nil
	case !steady:
		return nil, nil
	case o.Event == model.Hello:
		last.heldThroughout, last.unanswered = nil, nil
	}
	return last, nil
}

func roundAt(s *network.Snapshot, bridge int) roundMemory {
	m, _ := s.Memory(roundObserver{}, bridge).(roundMemory)
	return m
}

func findLostQuery(s *network.Snapshot) *Violation {
	for ingress := range s.Bridges {
		asker := roundAt(s, ingress)
		for _, host := range asker.unanswered {
			for registrar := range s.Bridges {
				if holder := roundAt(s, registrar); holder.root == asker.root && slices.Contains(holder.heldThroughout, host) {
					return &Violation{At: ingress, Bridges: []int{ingress}, Summary: fmt.Sprintf(
						"%s asked for %s and got no answer, although it was registered at %s all round", s.Name(ingress), s.NameOf(host), s.Name(registrar))}
				}
			}
		}
	}
	return nil
}

// anyRegisteredHostSought looks for what a query leaves behind, since views show none in flight.
func anyRegisteredHostSought(s *network.Snapshot) bool {
	for _, host := range registrations(s) {
		for ingress := range s.Bridges {
			d := directoryOf(s, ingress)
			if at, cached := lookUp(d.Learnt, host); d.SendsQueries && (cached && at != d.Self || slices.Contains(d.Unanswered, host)) {
				return true
			}
		}
	}
	return false
}
