package rstp

import (
	"encoding/binary"
	"slices"

	"github.com/loopfree/loopfree/model"
)

// Frames returns the BPDU as it would be on the wire. The standard has no field for the repairs.
func (m BPDU) Frames(from model.Sender) [][]byte {
	const rstpVersion = 2
	return [][]byte{m.Frame(from, rstpVersion, nil)}
}

// Frame returns the BPDU in an 802.3 frame, under an extension's protocol version. The extension's
// bytes follow the last field, where a standard bridge ignores them.
func (m BPDU) Frame(from model.Sender, version byte, extension []byte) []byte {
	const (
		rstType                 = 2
		portPriority            = 0x8000
		helloTime, forwardDelay = 2, 15
		shortestFrame           = 60
	)
	maxAge := byte(from.Settings.Number("max-age"))
	body := []byte{0x42, 0x42, 0x03, 0, 0, version, rstType, m.Flags()} // The LLC header, then protocol 0.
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

// Flags returns the octet that holds the role, the port's state and the handshake.
func (m BPDU) Flags() byte {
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
