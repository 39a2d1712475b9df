package rstp

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/loopfree/loopfree/model"
)

// Vector is a priority vector (17.6): a way to a root, as one port of one bridge offers it.
type Vector struct {
	Root   model.BridgeID
	Bridge model.BridgeID
	Cost   uint32
	Port   model.Port
}

// compare is negative if v is the better.
func (v Vector) compare(w Vector) int {
	switch {
	case v.Root != w.Root:
		return cmp.Compare(v.Root, w.Root)
	case v.Cost != w.Cost:
		return cmp.Compare(v.Cost, w.Cost)
	case v.Bridge != w.Bridge:
		return cmp.Compare(v.Bridge, w.Bridge)
	}
	return cmp.Compare(v.Port, w.Port)
}

// sameSender leaves out the bridge's priority, as mstpd does. A bridge that takes a worse
// priority must be able to take back what it has said.
func (v Vector) sameSender(w Vector) bool {
	return v.Bridge.WithoutPriority() == w.Bridge.WithoutPriority() && v.Port == w.Port
}

// BPDU is RSTP's one message: the RST BPDU (9.3.3), or classic STP's configuration BPDU (9.3.1). A message that embeds it has its methods.
type BPDU struct {
	Vector
	// Age is the message age, which counts the hops from the root. A classic bridge adds the seconds for which it has held the information.
	Age uint8
	// Waited is those seconds. It is not on the wire, and only tells information that is old from one that has counted.
	Waited uint8
	Role   model.Role
	State  model.PortState

	Proposal, Agreement, TopologyChange bool
	// Classic marks a configuration BPDU, which has only a vector and an age. Its Role is designated.
	Classic bool

	// Number and Epoch belong to the repairs, and are 0 without them. Number is that of a designated
	// port's offer, or of the offer that another port answers.
	Number uint8
	Epoch  uint16
}

// Snapshot says that a later BPDU outdates an earlier one.
func (BPDU) Snapshot() (model.Stream, bool) { return model.Stream{Kind: "bpdu"}, true }

// Describe puts the BPDU into words, naming it after its part in the handshake.
func (m BPDU) Describe(name model.Names) string {
	if m.Cost == noPath {
		return m.DescribeAs("withdrawal", "no path to "+name(m.Root))
	}
	return m.DescribeAs("BPDU", fmt.Sprintf("root %s, cost %d, age %d", name(m.Root), m.Cost, m.Age))
}

// DescribeAs is Describe with an extension's own words for a plain BPDU and for its vector.
func (m BPDU) DescribeAs(kind, vector string) string {
	switch {
	case m.Classic:
		kind = "configuration " + kind
	case m.Proposal && m.Role == model.Designated:
		kind = "proposal"
	case m.Agreement && m.Role != model.Designated:
		kind = "agreement"
	}
	details := []string{vector}
	if m.Epoch > 0 {
		details = append(details, fmt.Sprintf("epoch %d", m.Epoch))
	}
	if m.Number > 0 {
		details = append(details, fmt.Sprintf("number %d", m.Number))
	}
	if m.Role != model.Designated && m.Role != model.Disabled {
		details = append(details, m.Role.String()+" port")
	}
	if m.TopologyChange {
		details = append(details, "topology change")
	}
	return kind + " (" + strings.Join(details, ", ") + ")"
}
