// Package edge is the vocabulary for mixed networks: a core of capable bridges, with legacy bridges
// and hosts around it. A frame travels bare outside the core, and wrapped in an outer header inside it.
//
// Only a protocol that declares [model.Traits.Encapsulates] needs it. Such a protocol reads each node's
// [Kind] from [model.Bridge], and puts a [Plane] in its view. All others run on every bridge alike, and
// not at all on an end host.
//
//nolint:staticcheck // These are the names that replace the deprecated ones.
package edge

import "github.com/loopfree/loopfree/model"

// Kind is what a node is. Its String is the word with which a topology file marks it.
type Kind = model.Kind

// The kinds of node.
const (
	Capable   = model.Capable   // a bridge that runs the protocol
	Legacy    = model.Legacy    // a standard bridge, which knows only RSTP
	EndHost   = model.EndHost   // a host, plugged into the lowest of its ports whose link works
	Registrar = model.Registrar // a capable bridge that is also an ARP server
)

// Plane is a [model.DataPlane] whose Forward reads the outer header, and delivers a frame by
// unwrapping it. It has two more methods:
//
//	Bare(in model.Port) model.Decision
//	Directory() Directory
//
// Bare floods a frame that has no outer header. It arrives on a port, or else comes from the bridge's
// own hosts or has just been unwrapped. Deliver says that the bridge takes it in: a core bridge then
// also wraps it, unless it came from the core.
type Plane = model.EdgePlane

// Directory is a bridge's place in the core, and what it knows of where hosts are.
//
//	InCore       bool             // the bridge wraps and unwraps
//	Self         model.Frame      // the outer header of frames for it
//	Learnt       []Location       // from the source addresses of frames, and from answers
//	Registered   []Location       // from registrations
//	Charges      []Charge         // by hash value, which registrar it asks; without any it relies on Learnt
//	SendsQueries bool             // it asks by messages, and so relies on Learnt in any case
//	Unanswered   []model.BridgeID // the hosts that it asked for in vain in the round that its last tick ended
//
// Its method ChargeOf(host) returns the charge that a host's address hashes to, if there is any.
type Directory = model.Directory

// Location is a Host's id, and the outer header At which it is reached.
type Location = model.Location

// Charge names the registrar, Server, that is in charge of one hash value. HandingOver is set at the
// server itself while it passes what it cannot resolve to the Previous one.
type Charge = model.Charge
