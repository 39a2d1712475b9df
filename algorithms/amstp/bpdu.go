package amstp

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/loopfree/loopfree/algorithms/internal/wire"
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

// record is what a port says about one tree: the draft's AM-Record (section 4.3.3).
type record struct {
	tree treeID
	says rstp.BPDU
	// hopsLeft is the age as a self-rooted instance counts it.
	hopsLeft uint8
}

func (r record) describe(name model.Names) string {
	switch {
	case !r.tree.selfRooted:
		return r.says.Describe(name)
	case r.says.Role == model.Disabled:
		return r.says.DescribeAs("withdrawal", "tree of "+name(r.tree.root))
	}
	return r.says.DescribeAs("record", fmt.Sprintf("tree of %s, cost %d, hops left %d", name(r.tree.root), r.says.Cost, r.hopsLeft))
}

// bpdu is the one message. NRSTP's holds a single record.
type bpdu struct {
	records []record // in the order of their trees
	// complete says that the sender has no path in any tree that is left out.
	complete bool
}

// Snapshot says that a BPDU outdates an earlier one about the same trees.
func (m bpdu) Snapshot() (model.Stream, bool) {
	if m.complete || !m.records[0].tree.selfRooted {
		return model.Stream{Kind: "bpdu"}, true
	}
	return model.Stream{Kind: "record", Instance: uint64(m.records[0].tree.root)}, true
}

func (m bpdu) Describe(name model.Names) string {
	parts := make([]string, len(m.records))
	for i, r := range m.records {
		parts[i] = r.describe(name)
	}
	switch len(parts) {
	case 0:
		return "BPDU (no path, so no record)"
	case 1:
		return parts[0]
	}
	return "BPDU [" + strings.Join(parts, "; ") + "]"
}

// Frames returns an RST BPDU for each record, since no analyser reads the draft's own format.
// The root tells the trees apart, and in a self-rooted one the hops left are max age less age.
func (m bpdu) Frames(from model.Sender) (frames [][]byte) {
	if len(m.records) == 0 {
		return wire.NoOffer(from, wire.AMSTP)
	}
	for _, r := range m.records {
		sender := from
		if r.tree.selfRooted {
			r.says.Root, sender.Settings = r.tree.root, model.Settings{"max-age": fmt.Sprint(r.says.Age + r.hopsLeft)}
		}
		frames = append(frames, r.says.Frame(sender, wire.AMSTP, nil))
	}
	return frames
}
