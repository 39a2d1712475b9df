package mixed

import (
	"fmt"

	"github.com/loopfree/loopfree/algorithms/internal/wire"
	"github.com/loopfree/loopfree/algorithms/rstp"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/edge"
)

// probe is a capable bridge's first BPDU on a port. Only its version counts (section 3.2).
type probe struct {
	from    model.BridgeID
	version byte
}

func (probe) Snapshot() (model.Stream, bool) { return model.Stream{Kind: "probe"}, true }

func (probe) Describe(model.Names) string { return "BPDU of the core's version" }

func (m probe) Frames(from model.Sender) [][]byte { return wire.NoOffer(from, m.version) }

// beacon names the root of a core. To a standard bridge it is a multicast frame like any other.
type beacon struct{ root model.BridgeID }

func (m beacon) Snapshot() (model.Stream, bool) {
	return model.Stream{Kind: "beacon", Instance: uint64(m.root)}, true
}

func (m beacon) Describe(name model.Names) string { return "beacon of the core of " + name(m.root) }

// fallbackBPDU is RSTP's BPDU between two capable bridges. It outdates none of the core's on that link.
type fallbackBPDU struct{ rstp.BPDU }

func (fallbackBPDU) Snapshot() (model.Stream, bool) { return model.Stream{Kind: "fallback"}, true }

func (m fallbackBPDU) Describe(name model.Names) string { return "standard " + m.BPDU.Describe(name) }

// bare is a frame from an end host. Standard bridges flood it, whatever its kind.
type bare struct {
	source model.BridgeID
	kind   bareKind
	// peer is the host that a request asks for, or that a reply goes to.
	peer model.BridgeID
}

type bareKind uint8

const (
	broadcast bareKind = iota
	request            // of ARP
	reply
)

func (m bare) Snapshot() (model.Stream, bool) {
	return model.Stream{Kind: fmt.Sprint("frame ", m.kind, m.peer), Instance: uint64(m.source)}, true
}

func (m bare) Describe(name model.Names) string {
	switch m.kind {
	case request:
		return "ARP request from " + name(m.source) + " for " + name(m.peer)
	case reply:
		return "ARP reply from " + name(m.source) + " to " + name(m.peer)
	}
	return "broadcast from " + name(m.source)
}

// Payload is what a wrapped frame carries. Each is repeated every round, and outdates the last.
type Payload interface {
	model.Describer
	model.Snapshotter
}

// Locator is a payload from which the bridge that opens it learns where a host is.
type Locator interface {
	Locate() edge.Location
}

// Wrapped is a frame in the core. It follows the data planes, one link in each step.
type Wrapped struct {
	Outer model.Frame
	Payload
}

// entered is a host's frame with the outer source address that its ingress gave it.
type entered struct {
	bare
	ingress model.Frame
}

func (m entered) Locate() edge.Location { return edge.Location{Host: m.source, At: m.ingress} }

func (m entered) Describe(name model.Names) string {
	return m.bare.Describe(name) + ", wrapped by " + name(m.ingress.Bridge)
}
