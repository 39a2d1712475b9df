// Package wire tells the BPDUs of RSTP's extensions apart on Ethernet.
package wire

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/loopfree/loopfree/algorithms/rstp"
	"github.com/loopfree/loopfree/model"
)

// The papers ask for protocol versions of their own and name none. These are far from IEEE's, which end at 4.
const (
	CSTP  = 128
	AMSTP = 129
)

// AddressBytes is the length of the address that CSTP adds to a BPDU.
const AddressBytes = 6

// AMSTPExtension returns the AMSTP header and then the records. The draft leaves the header empty, so
// it has the shape of MSTP's. Of its fields only the length and the sender mean anything without regions.
func AMSTPExtension(from model.Sender, records []byte) []byte {
	const configurationID, internalCost, remainingHops = 51, 4, 1
	id := binary.BigEndian.AppendUint64(nil, uint64(from.Bridge))
	rest := slices.Concat(make([]byte, configurationID+internalCost), id, make([]byte, remainingHops), records)
	// An analyser expects shortest path bridging's data after MSTP's in any later version. There is none.
	version4Length := []byte{0, 0}
	return slices.Concat(binary.BigEndian.AppendUint16(nil, uint16(len(rest))), rest, version4Length)
}

// Worst stands for a BPDU without a vector. It has the worst root and cost, and no role.
func Worst(from model.Sender) rstp.BPDU {
	return rstp.BPDU{Vector: rstp.Vector{Root: math.MaxUint64, Cost: math.MaxUint32, Bridge: from.Bridge}}
}

// NoOffer returns [Worst] in a version's format.
func NoOffer(from model.Sender, version byte) [][]byte {
	extension := make([]byte, AddressBytes)
	if version == AMSTP {
		extension = AMSTPExtension(from, nil)
	}
	return [][]byte{Worst(from).Frame(from, version, extension)}
}
