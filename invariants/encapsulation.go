package invariants

import (
	"slices"

	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/edge"
	"github.com/loopfree/loopfree/model/network"
)

// arrival is a copy of a frame as it arrives at an end, in a protocol that encapsulates.
type arrival struct {
	end     int
	wrapped bool
	outer   model.Frame
}

// sentCopy is an arrival, and why the bridge before it sent it.
type sentCopy struct {
	arrival
	// act is what that bridge did to the header, if anything.
	act, why string
}

func (d sentCopy) reason() string { return d.act + d.why }

// ingressChoice is what an ingress does with a bare frame. It floods it on its other access ports if
// local is set, and wraps a copy in each of the headers.
type ingressChoice struct {
	local   bool
	headers []model.Frame
}

// handling is what one bridge does with one copy.
type handling struct {
	// taken says that the bridge's own hosts see the frame.
	taken bool
	why   string
	sent  []sentCopy
}

// handle takes a copy through a bridge. Ingress is asked only at a core bridge that takes in a bare frame.
func handle(s *network.Snapshot, bridge int, in model.Port, copied arrival, ingress func(bridge int) ingressChoice) (h handling) {
	plane, ok := s.EdgePlane(bridge)
	if !ok {
		return handling{why: "it forwards nothing"}
	}
	flood := func(decision model.Decision, in model.Port, act string) {
		for _, end := range s.Send(bridge, decision, in, nil) {
			h.sent = append(h.sent, sentCopy{arrival{end: end}, act, decision.Why})
		}
	}
	carry := func(outer model.Frame, in model.Port, act string) (unwrap bool) {
		decision, ends := s.Forward(bridge, outer, in, nil)
		for _, end := range ends {
			h.sent = append(h.sent, sentCopy{arrival{end, true, outer}, act, decision.Why})
		}
		h.why = decision.Why
		return decision.Deliver
	}
	if copied.wrapped {
		h.taken = carry(copied.outer, in, "")
		if h.taken {
			flood(plane.Bare(model.NoPort), model.NoPort, "having unwrapped the frame, ")
		}
		return h
	}
	decision, wanted := plane.Bare(in), ingressChoice{local: true}
	h.taken, h.why = decision.Deliver, decision.Why
	if h.taken && plane.Directory().InCore {
		wanted = ingress(bridge)
	}
	for _, outer := range wanted.headers {
		// A stale address may have become the ingress's own.
		wanted.local = carry(outer, model.NoPort, "having wrapped the frame, ") || wanted.local
	}
	if wanted.local {
		flood(decision, in, "")
	}
	return h
}

// directoryOf returns what a bridge knows of hosts. It is empty for a failed one.
func directoryOf(s *network.Snapshot, bridge int) edge.Directory {
	if plane, ok := s.EdgePlane(bridge); ok {
		return plane.Directory()
	}
	return edge.Directory{}
}

func anyInCore(s *network.Snapshot) bool {
	for bridge := range s.Bridges {
		if directoryOf(s, bridge).InCore {
			return true
		}
	}
	return false
}

func broadcastAt(s *network.Snapshot, ingress int) model.Frame {
	return model.Frame{Broadcast: true, Bridge: s.Bridges[ingress].ID}
}

// isSpareCable reports whether an end's link is one that a host has for later.
func isSpareCable(s *network.Snapshot, end int) bool {
	return s.Traits.Encapsulates && slices.ContainsFunc([]int{end, s.Ends[end].Peer}, func(end int) bool {
		node := s.Ends[end].Bridge
		first, _ := s.EndsOf(node)
		return s.Bridges[node].Kind == edge.EndHost &&
			slices.ContainsFunc(s.Ends[first:end], func(lower network.End) bool { return s.Working[lower.Link] })
	})
}
