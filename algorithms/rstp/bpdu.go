package rstp

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/loopfree/loopfree/model"
)

// Vector is a priority vector: a way to a root, as one port of one bridge offers it.
type Vector struct {
	Root   model.BridgeID
	Bridge model.BridgeID
	Cost   uint32
	Port   model.Port
}

// compare is negative if v is the better.
func (v Vector) compare(w Vector) int {
	return cmp.Or(cmp.Compare(v.Root, w.Root), cmp.Compare(v.Cost, w.Cost), cmp.Compare(v.Bridge, w.Bridge), cmp.Compare(v.Port, w.Port))
}

// sameSender leaves out the bridge's priority, as mstpd does. A bridge that takes a worse
// priority must be able to take back what it has said.
func (v Vector) sameSender(w Vector) bool {
	const priorityBits = 16
	return v.Bridge<<priorityBits == w.Bridge<<priorityBits && v.Port == w.Port
}

// BPDU is RSTP's one message.
type BPDU struct {
	Vector
	// Age counts the hops from the root.
	Age   uint8
	Epoch uint16
	// Number is that of a designated port's offer, or of the offer that another port answers.
	Number uint8
	Role   model.Role
	State  model.PortState

	Proposal, Agreement, TopologyChange bool
}

// Snapshot says that a later BPDU outdates an earlier one.
func (BPDU) Snapshot() (model.Stream, bool) { return model.Stream{Kind: "bpdu"}, true }

// Describe puts the BPDU into words, naming it after its part in the handshake.
func (m BPDU) Describe(name model.Names) string { return m.DescribeWith(name) }

// DescribeWith is Describe with further details from a protocol that extends the BPDU.
func (m BPDU) DescribeWith(name model.Names, more ...string) string {
	return m.Phrase("BPDU", fmt.Sprintf("root %s, cost %d, age %d", name(m.Root), m.Cost, m.Age), more...)
}

// Phrase describes the BPDU, given words for its vector. It is called kind unless it has a part in the handshake.
func (m BPDU) Phrase(kind, vector string, more ...string) string {
	switch {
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
	return kind + " (" + strings.Join(append(details, more...), ", ") + ")"
}
