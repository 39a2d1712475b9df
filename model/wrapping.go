package model

import (
	"errors"
	"reflect"
	"slices"
	"sync"

	"github.com/loopfree/loopfree/internal/plain"
)

// MessageAs finds one of a message's optional interfaces, such as [Snapshotter]. The methods may have
// pointer receivers. A message that lacks them has those of the message that it wraps: the value in
// its one field of an interface type, which is how a message of a [Machine] is held. Labels holds the
// wrappers' other fields, such as a VLAN, of which the methods know nothing.
func MessageAs[I any](message any) (found I, labels []any, ok bool) {
	for range deepestWrapping {
		found, ok = message.(I)
		if ok || message == nil || !mayHideMethods(reflect.TypeOf(message)) {
			break
		}
		if found, ok = plain.As[I](message); ok {
			break
		}
		message, labels = unwrap(message, labels)
	}
	return found, labels, ok
}

// deepestWrapping ends the search in a value that points to itself.
const deepestWrapping = 16

// unwrap returns the message that another holds, or nil, and appends the other fields.
func unwrap(message any, labels []any) (any, []any) {
	var held []any
	for field, inner := range plain.Fields(message) {
		if field.Type.Kind() == reflect.Interface {
			held = append(held, inner)
		} else {
			labels = append(labels, inner)
		}
	}
	if len(held) != 1 {
		return nil, nil
	}
	return held[0], labels
}

var hidingTypes sync.Map // reflect.Type → bool

// mayHideMethods spares most messages the reflection, which would be paid for each one in a queue.
func mayHideMethods(t reflect.Type) bool {
	if known, ok := hidingTypes.Load(t); ok {
		return known.(bool)
	}
	hides, fields := reflect.PointerTo(t).NumMethod() > t.NumMethod(), t
	if t.Kind() == reflect.Pointer {
		fields = t.Elem()
	}
	if fields.Kind() == reflect.Struct {
		for field := range fields.Fields() {
			hides = hides || field.Type.Kind() == reflect.Interface
		}
	}
	hidingTypes.Store(t, hides)
	return hides
}

// traitsOf returns the traits that a protocol declares, or else those of the protocol that it wraps.
func traitsOf[S, M any](protocol Protocol[S, M]) (Traits, error) {
	// It may also hold a protocol that it only builds on, with frames of another kind.
	wraps := func(inner any) bool {
		_, sameTypes := plain.As[Protocol[S, M]](inner)
		machine, configured := plain.As[Protocol[any, any]](inner)
		return sameTypes || configured && forwardsBy(&untyped[S, M]{typed: protocol}, machine)
	}
	found := slices.Compact(appendTraits(nil, protocol, wraps, 0))
	switch len(found) {
	case 0:
		return Traits{}, nil
	case 1:
		return found[0], nil
	}
	return Traits{}, errors.New("wraps protocols whose traits differ, so it needs a method Traits of its own")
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
			if wrapped && depth < deepestWrapping {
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
		return p.View(bridge, p.Start(bridge, new(Outbox[any]))).Plane
	}
	wanted := reflect.TypeOf(planeOf(inner))
	plain.Search(planeOf(outer), func(part any) bool {
		holds = holds || reflect.TypeOf(part) == wanted
		return !holds
	})
	return holds
}
