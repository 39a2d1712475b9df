package rstp

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/loopfree/loopfree/model"
)

// Version is a BPDU's protocol version identifier.
type Version byte

// The papers ask for versions of their own and name none. These two are far from IEEE's, which end at 4.
const (
	versionRSTP  Version = 2
	VersionCSTP  Version = 128
	VersionAMSTP Version = 129
)

// NoOffer stands on the wire for a BPDU without a vector. It has the worst root and cost, and no role.
func NoOffer(from model.BridgeID) BPDU {
	return BPDU{Vector: Vector{Root: math.MaxUint64, Cost: noPath, Bridge: from}}
}

// Frames returns the BPDU as it would be on the wire. The standard has no field for the epoch.
func (m BPDU) Frames(from model.Sender) [][]byte {
	return [][]byte{m.Frame(from, versionRSTP, Configure(from.Settings).MaxAge, nil)}
}

// Frame returns the RST BPDU of IEEE 802.1D-2004, 9.3.3, in an 802.3 frame. The extension follows
// its last field, where a standard bridge ignores it.
func (m BPDU) Frame(from model.Sender, version Version, maxAge uint8, extension []byte) []byte {
	const (
		rstType                 = 2
		portPriority            = 0x8000
		helloTime, forwardDelay = 2, 15
		shortestFrame           = 60
	)
	body := []byte{0x42, 0x42, 0x03, 0, 0, byte(version), rstType, m.flags()} // The LLC header, then protocol 0.
	body = binary.BigEndian.AppendUint64(body, uint64(m.Root))
	body = binary.BigEndian.AppendUint32(body, m.Cost)
	body = binary.BigEndian.AppendUint64(body, uint64(m.Bridge)) // Towards an island, not the sender's own priority.
	body = binary.BigEndian.AppendUint16(body, portPriority|uint16(from.Port))
	body = append(body, m.Age, 0, maxAge, 0, helloTime, 0, forwardDelay, 0) // In 256ths of a second.
	body = append(append(body, 0), extension...)                            // No version 1 information.

	source := binary.BigEndian.AppendUint64(nil, uint64(from.Bridge))[2:]
	source[0] = source[0]&^0x01 | 0x02 // A local address, and never a group's.
	bridgeGroup := []byte{0x01, 0x80, 0xc2, 0, 0, 0}
	frame := slices.Concat(bridgeGroup, source, binary.BigEndian.AppendUint16(nil, uint16(len(body))), body)
	return append(frame, make([]byte, max(0, shortestFrame-len(frame)))...)
}

func (m BPDU) flags() byte {
	flags := map[model.Role]byte{model.Alternate: 1, model.Backup: 1, model.Root: 2, model.Designated: 3}[m.Role] << 2
	for bit, set := range [...]bool{
		0: m.TopologyChange, 1: m.Proposal, 4: m.State != model.Discarding, 5: m.State == model.Forwarding, 6: m.Agreement,
	} {
		if set {
			flags |= 1 << bit
		}
	}
	return flags
}
