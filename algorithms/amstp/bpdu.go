package amstp

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/loopfree/loopfree/algorithms/rstp"
	"github.com/loopfree/loopfree/model"
)

// treeID names a tree. The zero treeID is instance 0, whose root is elected.
type treeID struct {
	selfRooted bool
	root       model.BridgeID
}

// compare puts instance 0 first, and the others in the order of their roots.
func (id treeID) compare(other treeID) int {
	switch {
	case id.selfRooted == other.selfRooted:
		return cmp.Compare(id.root, other.root)
	case id.selfRooted:
		return 1
	}
	return -1
}

func (id treeID) slice() model.Slice { return model.Slice{Bridge: id.root, ByBridge: id.selfRooted} }

// record is what a port says about one tree: the draft's AM-Record (section 4.3.3). It is an
// [rstp.BPDU] without the sender, whom the message names once.
type record struct {
	root       model.BridgeID
	cost       uint32
	selfRooted bool
	// hopsLeft is the age as a self-rooted instance counts it.
	age, hopsLeft uint8

	role                                model.Role
	state                               model.PortState
	proposal, agreement, topologyChange bool
	number                              uint8
	epoch                               uint16
}

func (r *record) tree() treeID {
	if !r.selfRooted {
		return treeID{}
	}
	return treeID{selfRooted: true, root: r.root}
}

// bpdu is the one message. NRSTP's holds a single record.
type bpdu struct {
	// sender and port are zero if there is no record.
	sender  model.BridgeID
	port    model.Port
	records []record // in the order of their trees
	// complete says that the sender has no path in any tree that is left out.
	complete bool
}

// add appends the record of a tree. Its root hands out maxHops.
func (m *bpdu) add(id treeID, says rstp.BPDU, maxHops uint8) {
	r := record{
		root: says.Root, cost: says.Cost, selfRooted: id.selfRooted, age: says.Age, role: says.Role, state: says.State,
		proposal: says.Proposal, agreement: says.Agreement, topologyChange: says.TopologyChange,
		number: says.Number, epoch: says.Epoch,
	}
	if id.selfRooted {
		r.hopsLeft = maxHops - says.Age
	}
	m.sender, m.port, m.records = says.Bridge, says.Port, append(m.records, r)
}

// says returns a record as its tree's RSTP reads it.
func (m *bpdu) says(r *record) rstp.BPDU {
	return rstp.BPDU{
		Vector: rstp.Vector{Root: r.root, Cost: r.cost, Bridge: m.sender, Port: m.port}, Age: r.age, Role: r.role, State: r.state,
		Proposal: r.proposal, Agreement: r.agreement, TopologyChange: r.topologyChange,
		Number: r.number, Epoch: r.epoch,
	}
}

func (m *bpdu) describeRecord(r *record, name model.Names) string {
	switch says := m.says(r); {
	case !r.selfRooted:
		return says.Describe(name)
	case r.role == model.Disabled:
		return says.DescribeAs("withdrawal", "tree of "+name(r.root))
	default:
		return says.DescribeAs("record", fmt.Sprintf("tree of %s, cost %d, hops left %d", name(r.root), r.cost, r.hopsLeft))
	}
}

// Snapshot says that a BPDU outdates an earlier one about the same trees.
func (m bpdu) Snapshot() (model.Stream, bool) {
	if m.complete || !m.records[0].selfRooted {
		return model.Stream{Kind: "bpdu"}, true
	}
	return model.Stream{Kind: "record", Instance: uint64(m.records[0].root)}, true
}

func (m bpdu) Describe(name model.Names) string {
	parts := make([]string, len(m.records))
	for i, r := range m.records {
		parts[i] = m.describeRecord(&r, name)
	}
	switch len(parts) {
	case 0:
		return "BPDU (no path, so no record)"
	case 1:
		return parts[0]
	}
	return "BPDU [" + strings.Join(parts, "; ") + "]"
}
