package reports

import (
	"bufio"
	"encoding/binary"
	"io"

	"github.com/loopfree/loopfree/internal/plain"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/network"
)

// PCAP writes a packet capture of the messages in a run that are a [model.Framer], such as BPDUs,
// and returns the number of packets. A packet's time in seconds is the step that sent it.
func PCAP(w io.Writer, run *network.Run) (packets int, err error) {
	const magic, version, longestPacket, ethernet = 0xa1b2c3d4, 2 | 4<<16, 1 << 16, 1
	out, sys := bufio.NewWriter(w), run.System
	write := func(data any) { _ = binary.Write(out, binary.LittleEndian, data) } // Flush has the error.
	write([]uint32{magic, version, 0, 0, longestPacket, ethernet})
	for _, sent := range run.Transmissions() {
		message, _, ok := plain.MessageAs[model.Framer](sent.Body)
		if !ok {
			continue
		}
		from := sys.Ends[sent.From]
		sender := model.Sender{Bridge: sys.Bridges[from.Bridge].ID, Port: from.Port, Settings: system.MachineAt(sys, from.Bridge).Settings}
		for _, frame := range message.Frames(sender) {
			// Seconds, microseconds, and the length as captured and on the wire.
			write([]uint32{uint32(sent.Step), 0, uint32(len(frame)), uint32(len(frame))})
			write(frame)
			packets++
		}
	}
	return packets, out.Flush()
}
