package rstp

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"net"
	"slices"

	"github.com/loopfree/loopfree/model"
)

const rstpVersion, rstType = 2, 2

var (
	bridgeGroup = []byte{0x01, 0x80, 0xc2, 0, 0, 0}
	llcHeader   = []byte{0x42, 0x42, 0x03}
)

// The bits of a BPDU's flags.
const (
	topologyChangeFlag = 1 << iota
	proposalFlag
	_ // Two bits hold the role.
	_
	learningFlag
	forwardingFlag
	agreementFlag
)

// Frames returns the BPDU as it would be on the wire. The standard has no field for the repairs, nor for Waited.
func (m BPDU) Frames(from model.Sender) [][]byte {
	return [][]byte{m.Frame(from, rstpVersion, nil)}
}

// Frame returns the BPDU in an 802.3 frame, under an extension's protocol version. The extension's
// bytes follow the last field, where a standard bridge ignores them. A configuration BPDU takes no extension.
func (m BPDU) Frame(from model.Sender, version byte, extension []byte) []byte {
	const (
		portPriority            = 0x8000
		helloTime, forwardDelay = 2, 15
		shortestFrame           = 60
	)
	maxAge := byte(from.Settings.Number("max-age"))
	header, trailer := []byte{version, rstType, m.Flags()}, append([]byte{0}, extension...) // No version 1 information.
	if m.Classic {
		header, trailer = []byte{0, 0, 0}, nil
	}
	body := slices.Concat(llcHeader, []byte{0, 0}, header) // Protocol 0.
	body = binary.BigEndian.AppendUint64(body, uint64(m.Root))
	body = binary.BigEndian.AppendUint32(body, m.Cost)
	body = binary.BigEndian.AppendUint64(body, uint64(m.Bridge)) // Towards an island, not the sender's own priority.
	body = binary.BigEndian.AppendUint16(body, portPriority|uint16(from.Port))
	body = append(body, m.Age, 0, maxAge, 0, helloTime, 0, forwardDelay, 0) // In 256ths of a second.
	body = append(body, trailer...)

	source := binary.BigEndian.AppendUint64(nil, uint64(from.Bridge))[2:]
	source[0] = source[0]&^0x01 | 0x02 // A local address, and never a group's.
	frame := slices.Concat(bridgeGroup, source, binary.BigEndian.AppendUint16(nil, uint16(len(body))), body)
	return append(frame, make([]byte, max(0, shortestFrame-len(frame)))...)
}

// Flags returns the octet that holds the role, the port's state and the handshake.
func (m BPDU) Flags() byte {
	flags := map[model.Role]byte{model.Alternate: 1, model.Backup: 1, model.Root: 2, model.Designated: 3}[m.Role] << 2
	for flag, set := range map[byte]bool{
		topologyChangeFlag: m.TopologyChange, proposalFlag: m.Proposal, agreementFlag: m.Agreement,
		learningFlag: m.State != model.Discarding, forwardingFlag: m.State == model.Forwarding,
	} {
		if set {
			flags |= flag
		}
	}
	return flags
}

// ParseFrame reads an RST BPDU (9.3.3, 9.3.4) from an 802.3 frame without its checksum. Any other frame is an
// error. A later version's extension is skipped, and so are the port's priority and all times but the message
// age, which is rounded to a second. A backup port reads as an alternate one, as the wire has one code for both.
func ParseFrame(frame []byte) (BPDU, error) {
	body, err := bpduIn(frame)
	if err != nil {
		return BPDU{}, err
	}
	flags, age := body[4], (int(binary.BigEndian.Uint16(body[27:]))+128)/256
	m := BPDU{
		Vector: Vector{
			Root: model.BridgeID(binary.BigEndian.Uint64(body[5:])), Cost: binary.BigEndian.Uint32(body[13:]),
			Bridge: model.BridgeID(binary.BigEndian.Uint64(body[17:])), Port: model.Port(binary.BigEndian.Uint16(body[25:])) & model.MaxPort,
		},
		Age: uint8(min(age, 255)), Role: [...]model.Role{model.Disabled, model.Alternate, model.Root, model.Designated}[flags>>2&3],
		Proposal: flags&proposalFlag != 0, Agreement: flags&agreementFlag != 0, TopologyChange: flags&topologyChangeFlag != 0,
	}
	switch {
	case m.Port == model.NoPort:
		return BPDU{}, errors.New("the BPDU's port number is 0")
	case flags&forwardingFlag != 0:
		m.State = model.Forwarding
	case flags&learningFlag != 0:
		m.State = model.Learning
	}
	return m, nil
}

// bpduIn checks a frame's headers, and returns the RST BPDU in it.
func bpduIn(frame []byte) ([]byte, error) {
	const header, longestPayload, shortestBPDU, rstLength = 14, 1500, 4, 36
	if len(frame) < header {
		return nil, fmt.Errorf("a frame of %d bytes is shorter than an Ethernet header", len(frame))
	}
	length, payload := int(binary.BigEndian.Uint16(frame[12:])), frame[header:]
	switch {
	case !bytes.HasPrefix(frame, bridgeGroup):
		return nil, fmt.Errorf("the frame is for %s, and BPDUs go to %s", net.HardwareAddr(frame[:6]), net.HardwareAddr(bridgeGroup))
	case length > longestPayload:
		return nil, fmt.Errorf("the frame has the EtherType %#04x, where a BPDU has its length", length)
	case length > len(payload):
		return nil, fmt.Errorf("the frame is cut short: it has %d of its %d bytes", len(frame), header+length)
	}
	body, hasLLC := bytes.CutPrefix(payload[:length], llcHeader)
	switch {
	case !hasLLC:
		return nil, fmt.Errorf("the frame lacks the LLC header %x", llcHeader)
	case len(body) < shortestBPDU || body[0] != 0 || body[1] != 0:
		return nil, errors.New("the frame lacks the spanning tree's protocol identifier, version and type")
	case body[2] < rstpVersion || body[3] != rstType:
		return nil, fmt.Errorf("the BPDU has version %d and type %#02x; an RST BPDU has 2 for both, and legacy STP is not covered", body[2], body[3])
	case len(body) < rstLength:
		return nil, fmt.Errorf("the RST BPDU has %d bytes, and needs %d", len(body), rstLength)
	}
	return body, nil
}
