package model

import (
	"cmp"
	"net"
	"strconv"
	"strings"
)

// Address is a hierarchical address: the numbers of the designated ports that lead from the root
// down to a bridge, tagged with that root. The zero Address is "no address". Addresses compare with ==.
type Address struct {
	root  BridgeID
	path  string // one byte a level
	valid bool
}

// NewAddress returns the address that lies the given levels below a root. With no levels it is
// the root's own, empty address.
func NewAddress(root BridgeID, levels ...uint8) Address {
	return Address{root: root, path: string(levels), valid: true}
}

// Valid reports whether a is an address at all.
func (a Address) Valid() bool { return a.valid }

// Root returns the id that the address is tagged with.
func (a Address) Root() BridgeID { return a.root }

// Depth returns the number of levels.
func (a Address) Depth() int { return len(a.path) }

// Level returns the port number at a level, counted from 0.
func (a Address) Level(i int) Port { return Port(a.path[i]) }

// Child returns the address of the bridge behind a's designated port.
func (a Address) Child(port uint8) Address {
	a.path += string([]byte{port})
	return a
}

// Ancestor returns the first depth levels of a.
func (a Address) Ancestor(depth int) Address {
	a.path = a.path[:depth]
	return a
}

// SameTree reports whether both are addresses and carry the same root.
func (a Address) SameTree(b Address) bool { return a.valid && b.valid && a.root == b.root }

// PrefixOf reports whether b is a or lies below it.
func (a Address) PrefixOf(b Address) bool { return a.SameTree(b) && strings.HasPrefix(b.path, a.path) }

// OnBranch reports whether either address is a prefix of the other.
func (a Address) OnBranch(b Address) bool { return a.PrefixOf(b) || b.PrefixOf(a) }

// CommonDepth returns how many leading levels a and b share.
func (a Address) CommonDepth(b Address) int {
	n := 0
	for n < len(a.path) && n < len(b.path) && a.path[n] == b.path[n] {
		n++
	}
	return n
}

// Distance returns the number of tree links between two addresses of one tree.
func (a Address) Distance(b Address) int { return len(a.path) + len(b.path) - 2*a.CommonDepth(b) }

// Compare orders the addresses of one tree as numbers: level by level, a prefix first.
// "No address" comes before all others.
func (a Address) Compare(b Address) int {
	if a.valid != b.valid {
		if a.valid {
			return 1
		}
		return -1
	}
	if a.root != b.root {
		return cmp.Compare(a.root, b.root)
	}
	return strings.Compare(a.path, b.path)
}

// Dotted returns the levels as in "5.140.51". It is empty for the root.
func (a Address) Dotted() string {
	text := make([]byte, 0, 32)
	for i := range len(a.path) {
		if i > 0 {
			text = append(text, '.')
		}
		text = strconv.AppendUint(text, uint64(a.path[i]), 10)
	}
	return string(text)
}

// String returns the dotted form, "(root)" or "none".
func (a Address) String() string {
	switch {
	case !a.valid:
		return "none"
	case a.path == "":
		return "(root)"
	}
	return a.Dotted()
}

// MACLayout says where the local bit goes in the first byte of an address's MAC form.
type MACLayout uint8

const (
	// EthernetLayout has the local bit at 0x02 and the first level above it, as on the wire.
	EthernetLayout MACLayout = iota
	// PaperLayout has the local bit at 0x40 and the first level below it, as the HURP papers draw
	// it. On Ethernet, an odd first level would make that a group address.
	PaperLayout
)

// MAC returns the address as a local MAC address, or nil if it does not fit into one.
func (a Address) MAC(layout MACLayout) net.HardwareAddr {
	mac := make(net.HardwareAddr, 6)
	copy(mac, a.path)
	if len(a.path) > len(mac) || !a.valid || mac[0] > 63 {
		return nil
	}
	if layout == PaperLayout {
		mac[0] |= 0x40
	} else {
		mac[0] = mac[0]<<2 | 0x02
	}
	return mac
}
