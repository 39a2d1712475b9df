package model

import (
	"cmp"
	"slices"

	"github.com/loopfree/loopfree/internal/effect"
)

// BridgeID identifies a bridge: its priority in the top 16 bits, then a 48-bit number.
// The lower id is the better one.
type BridgeID uint64

// WithoutPriority returns the part of an id that stays when its bridge takes another priority. It is unique too.
func (id BridgeID) WithoutPriority() BridgeID { return id & (1<<48 - 1) }

// Port is a port's number, from 1 to [MaxPort].
type Port uint16

const (
	// NoPort stands for no port. A frame that "arrives" on it starts at the bridge itself.
	NoPort Port = 0
	// MaxPort is the highest port number, as in IEEE 802.1D.
	MaxPort Port = 4095
)

// Interface is one cabled port of a bridge.
type Interface struct {
	Port Port
	Cost uint32
	// ToHost marks an edge port of IEEE 802.1D: one that is cabled to a host.
	ToHost bool
	// Defences are those that the topology gives the port.
	Defences Defences
}

// Bridge is all that a bridge knows without being told. A protocol must not change it.
type Bridge struct {
	ID BridgeID
	// Priority is set once an operator has changed the bridge's priority. See [Bridge.Candidate].
	Priority *uint16
	// Ports is sorted by port number. Numbers may have gaps.
	Ports []Interface
	// Transit marks a bridge without hosts, which is neither source nor destination.
	Transit bool
	// Kind is an edge.Kind. Only a protocol with [Traits.Encapsulates] reads it.
	Kind Kind
	// Slice is set while the search follows a single destination. See [Bridge.Tracks].
	Slice *Slice
	// Kept is set in Start after a restart, to the last value that the bridge gave to [Bridge.Keep].
	Kept any
	// Effects is the checker's record of the step's choices and timers. A wrapper that makes a Bridge
	// for the protocol within it passes this on.
	Effects *effect.Log
}

// Candidate returns the id under which the bridge stands in elections: ID, with any new Priority.
// ID goes on naming the bridge in frames and slices.
func (b Bridge) Candidate() BridgeID {
	if b.Priority == nil {
		return b.ID
	}
	return BridgeID(*b.Priority)<<48 | b.ID.WithoutPriority()
}

// Index returns the position of a port in b.Ports, or -1 if the bridge has no such port.
func (b Bridge) Index(port Port) int {
	if i := int(port) - 1; i >= 0 && i < len(b.Ports) && b.Ports[i].Port == port {
		return i
	}
	i, found := slices.BinarySearchFunc(b.Ports, port, func(p Interface, port Port) int {
		return cmp.Compare(p.Port, port)
	})
	if !found {
		return -1
	}
	return i
}

// Tracks reports whether the search follows a slice. A protocol that declares [Traits.Sliced]
// starts a route or a tree instance only if it does.
func (b Bridge) Tracks(slice Slice) bool {
	return b.Slice == nil || *b.Slice == slice
}

// Slice is a part of a protocol's state that does not affect the other parts: the routes to one
// address, or the routes to one bridge and the tree rooted there. The zero Slice is what is left
// without any of those, such as the spanning tree.
type Slice struct {
	Address Address
	// Bridge counts only if ByBridge is set.
	Bridge   BridgeID
	ByBridge bool
}

// BridgeSlice returns the slice of the routes to a bridge and the tree rooted there.
func BridgeSlice(id BridgeID) Slice { return Slice{Bridge: id, ByBridge: true} }

// Names turns a bridge's id into the name that the topology gives it.
type Names func(BridgeID) string
