package topology

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/loopfree/loopfree/internal/graphs"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/edge"
	"github.com/loopfree/loopfree/model/topology/internal/shape"
)

// DefaultPriority is the priority of a bridge that is given none, as in IEEE 802.1D.
const DefaultPriority = 32768

// Topology is a network. Parallel links, a cable between two ports of one bridge, and
// disconnected parts are all legal.
type Topology struct {
	Name    string
	Bridges []Bridge
	Links   []Link
	// Warnings says what was merged, skipped or assumed in reading the network. It is not saved.
	Warnings []string
	// Settings gives options of the protocol to single bridges, by their names. See [Topology.Machines].
	Settings map[string]model.Settings

	places places
}

// Bridge is one bridge of a network.
type Bridge struct {
	Name string
	// ID is unique and below 2^48. Among bridges of one priority, the lowest wins elections.
	ID       uint64
	Priority uint16
	// Transit marks a bridge without hosts.
	Transit bool
	// Kind marks a legacy bridge, an end host or a registrar.
	Kind edge.Kind
}

// BridgeID returns the id that protocols see: the priority, then the number.
func (b Bridge) BridgeID() model.BridgeID { return model.BridgeID(uint64(b.Priority)<<48 | b.ID) }

// Link is a point-to-point cable.
type Link struct {
	A, B End
	// Cost is that of each end without a cost of its own.
	Cost uint32
}

// CostAt returns what the bridge at one of the link's ends adds to the cost of a path that it hears there.
func (l Link) CostAt(end End) uint32 { return cmp.Or(end.Cost, l.Cost) }

// End is where a link is plugged in.
type End struct {
	// Bridge indexes [Topology.Bridges].
	Bridge int
	Port   model.Port
	// Label is the interface's name in the file it came from ("swp1"), if it had one.
	Label string
	// Cost, unless it is 0, replaces the link's at this end.
	Cost     uint32
	Defences model.Defences
}

func (l *Link) ends() [2]*End { return [2]*End{&l.A, &l.B} }

// cable is a link as one of its ends sees it.
type cable struct {
	link, side int
	near, far  End
}

// cables returns each bridge's cables in link order.
func (t *Topology) cables() [][]cable {
	cables := make([][]cable, len(t.Bridges))
	for i, l := range t.Links {
		cables[l.A.Bridge] = append(cables[l.A.Bridge], cable{i, 0, l.A, l.B})
		cables[l.B.Bridge] = append(cables[l.B.Bridge], cable{i, 1, l.B, l.A})
	}
	return cables
}

// Clone returns a copy that shares nothing with t.
func (t *Topology) Clone() *Topology { return model.Clone(t) }

// WithRoot returns a copy in which the named bridge has priority 0 and wins every election.
// If a bridge with a lower id has priority 0 too, the two trade ids, and so on up the line,
// so that the other bridges keep their order. A warning that the root was guessed is dropped.
func (t *Topology) WithRoot(name string) (*Topology, error) {
	index, err := t.Find(name)
	if err != nil {
		return nil, err
	}
	rooted := t.Clone()
	root := &rooted.Bridges[index]
	root.Priority = 0
	if root.Kind == edge.EndHost {
		rooted.Warnings = append(rooted.Warnings, fmt.Sprintf("%q is an end host, so it is no root where hosts run no protocol; name a bridge", name))
	} else {
		rooted.settleRootWarning()
	}
	var rivals []*Bridge
	for i := range rooted.Bridges {
		if b := &rooted.Bridges[i]; b.BridgeID() < root.BridgeID() {
			rivals = append(rivals, b)
		}
	}
	slices.SortFunc(rivals, func(a, b *Bridge) int { return cmp.Compare(b.ID, a.ID) })
	for _, rival := range rivals {
		rival.ID, root.ID = root.ID, rival.ID
	}
	return rooted, nil
}

// Components returns the connected parts, as indexes into t.Bridges. Each part is sorted, and the
// parts are in the order of their first bridges.
func (t *Topology) Components() [][]int {
	return graphs.Components(graphs.New(len(t.Bridges), t.edges()))
}

func (t *Topology) edges() []shape.Edge {
	edges := make([]shape.Edge, len(t.Links))
	for i, l := range t.Links {
		edges[i] = shape.Edge{l.A.Bridge, l.B.Bridge}
	}
	return edges
}

// SameWiring reports whether two networks have the same bridges and links, in the same order, and the same
// settings. It ignores their names and their ports' labels, which no protocol sees.
func (t *Topology) SameWiring(other *Topology) bool {
	return slices.Equal(t.Bridges, other.Bridges) && t.sameSettings(other) && slices.EqualFunc(t.Links, other.Links, func(k, l Link) bool {
		k.A.Label, k.B.Label = l.A.Label, l.B.Label
		return k == l
	})
}
