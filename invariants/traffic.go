package invariants

import (
	"fmt"

	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/network"
)

// Traffic returns the frames that [LoopFree] sends through a state: one for each destination's
// current address and for the one that it had at the start, and then the broadcasts. A unicast
// frame starts at every bridge. So does a broadcast on a shared tree; others start at their source.
func Traffic(s *network.Snapshot) []model.Frame {
	var frames []model.Frame
	for bridge, view := range s.Views {
		current, hasCurrent := frameTo(s, bridge, view)
		if hasCurrent {
			frames = append(frames, current)
		}
		if stale, ok := frameTo(s, bridge, s.Start[bridge]); ok && (!hasCurrent || stale != current) {
			frames = append(frames, stale)
		}
	}
	for bridge := range s.Views {
		if frame, ok := broadcastFrom(s, bridge); ok {
			frames = append(frames, frame)
			if s.Traits.Broadcast == model.SharedTree {
				break
			}
		}
	}
	return frames
}

// frameTo returns the unicast frame for a bridge that has a view, if this search follows it.
func frameTo(s *network.Snapshot, bridge int, view *model.View) (model.Frame, bool) {
	frame := model.Frame{Bridge: s.Bridges[bridge].ID}
	if view == nil || s.Bridges[bridge].Transit || s.Traits.Unicast == model.Flooded {
		return frame, false
	}
	if s.Traits.Unicast != model.ByAddress {
		return frame, follows(s, model.BridgeSlice(frame.Bridge))
	}
	frame.Address = view.Address
	if !view.Address.Valid() {
		frame.Address, frame.Beyond = view.Gateway, true
	}
	return frame, frame.Address.Valid() && follows(s, model.Slice{Address: frame.Address})
}

// broadcastFrom returns a bridge's broadcast, if this search follows it. A failed bridge sends
// none, but the last that it sent may still be going round.
func broadcastFrom(s *network.Snapshot, bridge int) (model.Frame, bool) {
	frame := model.Frame{Broadcast: true, Bridge: s.Bridges[bridge].ID}
	switch {
	case s.Bridges[bridge].Transit || s.Traits.Broadcast == model.NoBroadcast && s.Traits.Unicast != model.Flooded:
		return frame, false
	case s.Traits.Broadcast == model.SharedTree || s.Traits.Unicast == model.ByAddress:
		return frame, follows(s, model.Slice{})
	}
	return frame, follows(s, model.BridgeSlice(frame.Bridge))
}

func follows(s *network.Snapshot, slice model.Slice) bool { return s.Slice == nil || *s.Slice == slice }

// Sources returns the half-open range of bridges at which a frame of [Traffic] starts.
func Sources(s *network.Snapshot, f model.Frame) (first, limit int) {
	if f.Broadcast && s.Traits.Broadcast != model.SharedTree {
		source, _ := s.Find(f.Bridge)
		return source, source + 1
	}
	return 0, len(s.Bridges)
}

// describeFrame completes "frames for …" or "broadcasts".
func describeFrame(s *network.Snapshot, f model.Frame) string {
	name := s.NameOf(f.Bridge)
	bridge, _ := s.Find(f.Bridge)
	switch current, _ := frameTo(s, bridge, s.Views[bridge]); {
	case f.Broadcast && s.Traits.Broadcast == model.SharedTree:
		return "broadcasts"
	case f.Broadcast:
		return "broadcasts from " + name
	case !f.Address.Valid():
		return "frames for " + name
	case current != f:
		return fmt.Sprintf("frames for %s (sent to its old address %s)", name, f.Address)
	}
	return fmt.Sprintf("frames for %s (address %s)", name, f.Address)
}

// nameAddress names the bridge that has an address, or else had it at the start.
func nameAddress(s *network.Snapshot, address model.Address) string {
	for _, views := range [][]*model.View{s.Views, s.Start} {
		for bridge, view := range views {
			if view != nil && view.Address == address {
				return fmt.Sprintf("%s (address %s)", s.Name(bridge), address)
			}
		}
	}
	return "address " + address.String()
}
