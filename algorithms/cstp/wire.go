package cstp

import (
	"github.com/loopfree/loopfree/algorithms/rstp"
	"github.com/loopfree/loopfree/model"
)

// Frames returns RSTP's BPDU followed by the six bytes of the receiver's address, as in section 3.2
// of the paper. They are zero if there is no address, or none that fits a MAC address.
func (m BPDU) Frames(from model.Sender) [][]byte {
	address := make([]byte, 6)
	if !m.Grant.Beyond {
		copy(address, m.Grant.Address.MAC(model.EthernetLayout))
	}
	return [][]byte{m.Frame(from, rstp.VersionCSTP, Configure(from.Settings).tree.MaxAge, address)}
}
