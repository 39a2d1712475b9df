package cstp

import (
	"strings"

	"github.com/loopfree/loopfree/algorithms/internal/wire"
	"github.com/loopfree/loopfree/algorithms/rstp"
	"github.com/loopfree/loopfree/model"
)

// bpdu is RSTP's, with the receiver's address (section 3.2).
type bpdu struct {
	rstp.BPDU
	grant grant
}

// grant is what a designated port hands down. The zero grant is nothing.
type grant struct {
	address model.Address
	// beyond says that no address fits. The address is then that of the deepest ancestor with one.
	beyond bool
}

func (g grant) String() string {
	switch {
	case g.beyond:
		return "no address fits"
	case !g.address.Valid():
		return "no address"
	}
	return "address " + g.address.String()
}

// Describe adds the grant to the details in RSTP's brackets.
func (m bpdu) Describe(name model.Names) string {
	if m.Role != model.Designated {
		return m.BPDU.Describe(name)
	}
	return strings.TrimSuffix(m.BPDU.Describe(name), ")") + ", " + m.grant.String() + ")"
}

// Frames returns RSTP's BPDU followed by the address. That is zero if there is none, or none that fits a MAC address.
func (m bpdu) Frames(from model.Sender) [][]byte {
	address := make([]byte, wire.AddressBytes)
	if !m.grant.beyond {
		copy(address, m.grant.address.MAC(model.EthernetLayout))
	}
	return [][]byte{m.Frame(from, wire.CSTP, address)}
}
