package model

// View is what a bridge shows: its data plane, and its part of the trees and tables.
// Like a state, it is plain data, and that goes for the value in Plane too.
//
// A network has converged when no view will change again, the step between [Discarding] and
// [Learning] aside. So a view leaves out timers and handshake flags.
type View struct {
	// Plane forwards frames. Without one, the bridge drops them all.
	Plane DataPlane
	// Address is the bridge's hierarchical address, if it has one.
	Address Address
	// Gateway is where frames go for a bridge that is too deep for an address of its own.
	Gateway Address
	// Tree is the bridge's place in the spanning tree, if the protocol builds one.
	Tree Tree
	// Instances are any further trees, each rooted at a fixed bridge.
	Instances []Tree
	// Routes lists the routes in use, the tree's among them.
	Routes []Route
	// Neighbours lists the adjacent bridges whose addresses this one has learnt.
	Neighbours []Neighbour
	// Prohibited lists the turns that frames may not make at this bridge.
	Prohibited []Turn
	// Limit names the setting, such as "max-age=20", that the network has outgrown at this bridge.
	Limit string
	// Damage is set by the checker once a mishap has struck the bridge.
	Damage *Damage
}

// Tree is a bridge's place in one tree. It is absent if Ports is nil.
type Tree struct {
	Root  BridgeID
	Cost  uint32
	Ports []PortStatus
}

// RootPort returns the port that leads to the root, or [NoPort].
func (t Tree) RootPort() Port {
	for _, p := range t.Ports {
		if p.Role == Root {
			return p.Port
		}
	}
	return NoPort
}

// PortStatus is a port's part in one tree.
type PortStatus struct {
	Port  Port
	Role  Role
	State PortState
	// Acting holds the defences that now decide the port's state: a guard that blocks it, or [EdgePort]
	// while it is taken for an edge port.
	Acting Defences
}

// Role is a port's role in a tree.
type Role uint8

// The roles of IEEE 802.1D.
const (
	Disabled Role = iota
	Root
	Designated
	Alternate
	Backup
)

func (r Role) String() string {
	return enumName(r, "disabled", "root", "designated", "alternate", "backup")
}

// PortState says whether a port of a tree passes frames.
type PortState uint8

// The port states of IEEE 802.1D.
const (
	Discarding PortState = iota
	Learning
	Forwarding
)

func (s PortState) String() string { return enumName(s, "discarding", "learning", "forwarding") }

// RouteKind tells a tree's route to its root from an entry in a routing table.
type RouteKind uint8

// The kinds of route.
const (
	TableRoute RouteKind = iota
	TreeRoute
)

func (k RouteKind) String() string { return enumName(k, "table", "tree") }

func enumName[E ~uint8](value E, names ...string) string {
	if int(value) >= len(names) {
		return "invalid"
	}
	return names[value]
}

// Route is a way to a bridge, named by Address if that is valid and by To otherwise.
type Route struct {
	Kind    RouteKind
	To      BridgeID
	Address Address
	Port    Port
	// Hops counts the links that the route's announcement has crossed.
	Hops int
	// MaxHops is the most that the protocol lets Hops be, or 0 if the route cannot climb to a limit.
	MaxHops int
}

// Neighbour is an adjacent bridge.
type Neighbour struct {
	Port    Port
	Address Address
}

// Turn is a frame's way through a bridge, in either direction. A is the lower port.
type Turn struct {
	A, B Port
}

// DataPlane decides where frames go. Forward must be pure.
type DataPlane interface {
	// Forward handles a frame that arrives on a port, or starts here if in is [NoPort].
	Forward(f Frame, in Port) Decision
}

// Frame is what a data plane reads in a frame's header.
type Frame struct {
	Broadcast bool
	// Bridge is the destination, or for a broadcast the bridge where it entered.
	Bridge BridgeID
	// Address is the destination's address as the sender knows it, which may be out of date.
	Address Address
	// Beyond says that Address is only the destination's [View.Gateway].
	Beyond bool
}

// Decision is what becomes of a frame at one bridge. The zero Decision drops it.
type Decision struct {
	// Deliver hands the frame to this bridge's hosts.
	Deliver bool
	// Port sends the frame on, even if it came in there.
	Port Port
	// Flood sends a copy on each of these ports, except the one it came in on.
	Flood []Port
	// Why gives the reason in the protocol's words.
	Why string
	// Via is set if the choice relies on the neighbour at Port having a link to this address.
	// See package nonce.
	Via Address
}
