// Package wire tells the BPDUs of RSTP's extensions apart on Ethernet.
package wire

import (
	"math"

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

// NoOffer returns a BPDU without a vector. It has the worst root and cost, and no role.
func NoOffer(from model.Sender, version byte) [][]byte {
	var extension []byte
	if version == CSTP {
		extension = make([]byte, AddressBytes)
	}
	worst := rstp.BPDU{Vector: rstp.Vector{Root: math.MaxUint64, Cost: math.MaxUint32, Bridge: from.Bridge}}
	return [][]byte{worst.Frame(from, version, extension)}
}
