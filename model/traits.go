package model

import (
	"errors"
	"reflect"
	"time"

	"github.com/loopfree/loopfree/internal/effect"
	"github.com/loopfree/loopfree/internal/plain"
)

// Traits tell the checker which frames and properties make sense for a protocol.
// The zero Traits has everything checked.
type Traits struct {
	Unicast   Unicast
	Broadcast Broadcast
	// Withdrawals says that the protocol keeps the rule of package nonce.
	Withdrawals bool
	// Sliced says that the protocol asks [Bridge.Tracks] before it starts a route or an instance,
	// so that destinations can be searched one at a time.
	Sliced bool
	// SliceCaveat says what a sliced search cannot see, if anything. A check prints it with the bounds.
	SliceCaveat string
	// Encapsulates says that every plane is an edge.Plane, so that a frame's header changes on its
	// way. Unicast and Broadcast then describe the outer header. It rules out Sliced.
	Encapsulates bool
	// HelloTime is how long a round takes, for a protocol with [Info.Timers]. The default is 2 s.
	HelloTime time.Duration
	// Defends says that the protocol acts on [Interface.Defences]. No other runs on a network that has any.
	Defends bool
	// Reconfigures says that the protocol handles [Reconfigure], so that a priority or a cost may change in a run.
	Reconfigures bool
}

// shared leaves out the traits in which the bridges of one network may differ.
func (t Traits) shared() Traits {
	t.Defends, t.Reconfigures = false, false
	return t
}

// Unicast says how a protocol's frames name their destination.
type Unicast uint8

// The ways to carry unicast frames.
const (
	ByID      Unicast = iota // by the destination's bridge id
	ByAddress                // by the hierarchical address in the destination's view
	Flooded                  // exactly as a broadcast, and taken up only by the destination
	ToRoot                   // by bridge id, but only the best bridge of each part must be reachable
)

// Broadcast says how a protocol floods.
type Broadcast uint8

// The ways to carry broadcasts.
const (
	PerSource   Broadcast = iota // the path may depend on the bridge that the frame entered at
	SharedTree                   // the path does not depend on it
	NoBroadcast                  // the protocol carries none
)

// traitsOf returns the traits that a protocol declares, or else those of the protocol that it wraps.
func traitsOf[S, M any](protocol Protocol[S, M]) (Traits, error) {
	// It may also hold a protocol that it only builds on, with frames of another kind.
	wraps := func(inner any) bool {
		_, sameTypes := plain.As[Protocol[S, M]](inner)
		machine, configured := plain.As[Protocol[any, any]](inner)
		return sameTypes || configured && forwardsBy(&untyped[S, M]{typed: protocol}, machine)
	}
	found := appendTraits(nil, protocol, wraps, 0)
	if len(found) == 0 {
		return Traits{}, nil
	}
	common := found[0]
	for _, traits := range found {
		if traits.shared() != common.shared() {
			return Traits{}, errors.New("wraps protocols whose traits differ, so it needs a method Traits of its own")
		}
		common.Defends, common.Reconfigures = common.Defends && traits.Defends, common.Reconfigures && traits.Reconfigures
	}
	return common, nil
}

func appendTraits(found []Traits, protocol any, wraps func(inner any) bool, depth int) []Traits {
	switch machine := protocol.(type) {
	case *Machine:
		return append(found, machine.Traits)
	case Machine:
		return append(found, machine.Traits)
	}
	if declared, ok := plain.As[interface{ Traits() Traits }](protocol); ok {
		return append(found, declared.Traits())
	}
	for field, inner := range plain.Fields(protocol) {
		plain.Search(inner, func(part any) (deeper bool) {
			_, isProtocol := plain.As[Protocol[any, any]](part)
			wrapped := field.Anonymous && isProtocol || wraps(part)
			if wrapped && depth < plain.MaxWrapping {
				found = appendTraits(found, part, wraps, depth+1)
			}
			return !wrapped && !isProtocol
		})
	}
	return found
}

// forwardsBy reports whether a protocol's data plane at power-on is, or holds, one of another's type.
func forwardsBy(outer, inner Protocol[any, any]) (holds bool) {
	defer func() { _ = recover() }() // A search reports the panic, with the bridge's name.
	planeOf := func(p Protocol[any, any]) any {
		bridge := Bridge{ID: 1, Ports: []Interface{{Port: 1, Cost: 1}}}
		starting := bridge
		starting.Effects = new(effect.Log)
		return p.View(bridge, p.Start(starting, new(Outbox[any]))).Plane
	}
	wanted := reflect.TypeOf(planeOf(inner))
	plain.Search(planeOf(outer), func(part any) bool {
		holds = holds || reflect.TypeOf(part) == wanted
		return !holds
	})
	return holds
}
