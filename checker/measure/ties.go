package measure

import (
	"cmp"
	"slices"

	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/topology"
)

// withPortsByID returns a copy in which each bridge's ports are in the order of its neighbours' ids.
// Whatever prefers the lower port then prefers the lower id.
func withPortsByID(t *topology.Topology) *topology.Topology {
	type plug struct {
		end       *topology.End
		neighbour model.BridgeID
	}
	t = t.Clone()
	plugs := make([][]plug, len(t.Bridges))
	for i := range t.Links {
		a, b := &t.Links[i].A, &t.Links[i].B
		plugs[a.Bridge] = append(plugs[a.Bridge], plug{a, t.Bridges[b.Bridge].BridgeID()})
		plugs[b.Bridge] = append(plugs[b.Bridge], plug{b, t.Bridges[a.Bridge].BridgeID()})
	}
	for _, own := range plugs {
		slices.SortStableFunc(own, func(p, q plug) int { return cmp.Compare(p.neighbour, q.neighbour) })
		for i, p := range own {
			p.end.Port = model.Port(i + 1)
		}
	}
	return t
}
