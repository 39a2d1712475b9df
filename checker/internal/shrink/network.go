package shrink

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/model/topology"
)

// Network takes bridges and links out of a network for as long as accept agrees, and returns the
// last network that it accepted. What is left keeps its names, ids and ports, and stays connected.
// A bridge with settings stays, since a ring without its owner fails for another reason.
func Network(t *topology.Topology, accept func(*topology.Topology) bool) *topology.Topology {
	try := func(smaller *topology.Topology) {
		if smaller != nil && len(smaller.Settings) == len(t.Settings) && len(smaller.Components()) <= len(t.Components()) && accept(smaller) {
			t = smaller
		}
	}
	for before := (*topology.Topology)(nil); before != t; {
		before = t
		for size := (len(t.Bridges) + 1) / 2; size > 0; size /= 2 {
			for to := len(t.Bridges); to > 0; to = min(to-size, len(t.Bridges)) {
				try(withoutBridges(t, func(bridge int) bool { return bridge >= to-size && bridge < to }))
			}
		}
		for bridge := len(t.Bridges) - 1; bridge >= 0; bridge-- {
			try(bypassing(t, bridge))
		}
		for link := len(t.Links) - 1; link >= 0; link-- {
			smaller := t.Clone()
			smaller.Links = slices.Delete(smaller.Links, link, link+1)
			try(smaller)
		}
	}
	return t
}

// withoutBridges also drops what the unwanted bridges cut off from the largest part.
func withoutBridges(t *topology.Topology, unwanted func(bridge int) bool) *topology.Topology {
	rest := keeping(t, func(bridge int) bool { return !unwanted(bridge) })
	if len(rest.Bridges) == 0 {
		return nil
	}
	largest := slices.MaxFunc(rest.Components(), func(a, b []int) int { return len(a) - len(b) })
	return keeping(rest, func(bridge int) bool { return slices.Contains(largest, bridge) })
}

func keeping(t *topology.Topology, wanted func(bridge int) bool) *topology.Topology {
	kept, index := &topology.Topology{Name: t.Name}, make([]int, len(t.Bridges))
	kept.Settings = maps.Clone(t.Settings)
	for i, bridge := range t.Bridges {
		index[i] = -1
		if wanted(i) {
			index[i], kept.Bridges = len(kept.Bridges), append(kept.Bridges, bridge)
		} else {
			delete(kept.Settings, bridge.Name)
		}
	}
	for _, link := range t.Links {
		link.A.Bridge, link.B.Bridge = index[link.A.Bridge], index[link.B.Bridge]
		if link.A.Bridge >= 0 && link.B.Bridge >= 0 {
			kept.Links = append(kept.Links, link)
		}
	}
	return kept
}

// bypassing joins the two neighbours of a bridge directly, which shortens a ring without opening
// it. It returns nil unless the bridge has exactly two, and no link joins them yet.
func bypassing(t *topology.Topology, bridge int) *topology.Topology {
	var far []topology.End
	var cost uint32
	for _, link := range t.Links {
		if link.A.Bridge == bridge {
			far, cost = append(far, link.B), link.Cost
		} else if link.B.Bridge == bridge {
			far, cost = append(far, link.A), link.Cost
		}
	}
	if len(far) != 2 || far[0].Bridge == far[1].Bridge || slices.ContainsFunc(t.Links, func(l topology.Link) bool {
		return l.A.Bridge == far[0].Bridge && l.B.Bridge == far[1].Bridge || l.A.Bridge == far[1].Bridge && l.B.Bridge == far[0].Bridge
	}) {
		return nil
	}
	joined := t.Clone()
	joined.Links = append(joined.Links, topology.Link{A: far[0], B: far[1], Cost: cost})
	return keeping(joined, func(other int) bool { return other != bridge })
}

// Carry moves actions to a network that [Network] made, leaving out those whose place is gone.
func Carry(actions []system.Action, from, to *system.Wiring) []system.Action {
	bridgeAt := func(bridge int) int {
		if moved, ok := to.Find(from.Bridges[bridge].ID); ok {
			return moved
		}
		return -1
	}
	endAt := func(end int) int {
		if bridge := bridgeAt(from.Ends[end].Bridge); bridge >= 0 {
			return to.EndAt(bridge, from.Ends[end].Port)
		}
		return -1
	}
	var carried []system.Action
	for _, a := range actions {
		at := int(a.At)
		switch {
		case a.Kind == system.Round:
		case a.Kind == system.FailLink || a.Kind == system.RepairLink:
			ends := from.LinkEnds(at)
			at = max(endAt(ends[0]), endAt(ends[1]))
			if at >= 0 {
				at = to.Ends[at].Link
			}
		case system.AtBridge(a.Kind):
			at = bridgeAt(at)
		default:
			at = endAt(at)
		}
		a.At = int32(at)
		if at >= 0 {
			carried = append(carried, a)
		}
	}
	return carried
}

// Renumbered returns a network of the same shape that can be typed as inline links: its bridges are
// numbered from 0 in the order of their ids. It returns nil if there is none.
func Renumbered(t *topology.Topology) *topology.Topology {
	if len(t.Settings) > 0 {
		return nil
	}
	byID := slices.SortedFunc(slices.Values(t.Bridges), func(a, b topology.Bridge) int { return cmp.Compare(a.BridgeID(), b.BridgeID()) })
	var links []string
	for _, link := range t.Links {
		a, b := slices.Index(byID, t.Bridges[link.A.Bridge]), slices.Index(byID, t.Bridges[link.B.Bridge])
		links = append(links, fmt.Sprintf("%d-%d", min(a, b), max(a, b)))
	}
	renumbered, err := topology.Parse(strings.Join(links, ","))
	if err != nil {
		return nil
	}
	return renumbered
}
