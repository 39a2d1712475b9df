package amstp

import (
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/loopfree/loopfree/algorithms/internal/wire"
	"github.com/loopfree/loopfree/model"
)

// The draft gives an AM-Record no length and a BPDU no limit, so these are MSTP's.
const recordBytes, recordsPerFrame = 16, 64

// Frames lays the BPDU out as in the draft's Fig. 3: instance 0's RST BPDU, a header, the AM-Records.
// Records that do not fit go into further frames, which repeat the rest.
func (m bpdu) Frames(from model.Sender) (frames [][]byte) {
	if !m.complete {
		return [][]byte{m.singleTreeFrame(from)}
	}
	basic := wire.Worst(from)
	var records []byte
	for _, r := range m.records {
		if r.selfRooted {
			records = m.appendRecord(records, &r)
		} else {
			basic = m.says(&r)
		}
	}
	if len(records) == 0 {
		return [][]byte{basic.Frame(from, wire.AMSTP, wire.AMSTPExtension(from, nil))}
	}
	for some := range slices.Chunk(records, recordsPerFrame*recordBytes) {
		frames = append(frames, basic.Frame(from, wire.AMSTP, wire.AMSTPExtension(from, some)))
	}
	return frames
}

func (m *bpdu) appendRecord(b []byte, r *record) []byte {
	// The draft names the root's port address in its figure, and neither explains nor uses it.
	const rootPortAddress, portPriority = 0, 0x80
	b = append(b, m.says(r).Flags())
	b = binary.BigEndian.AppendUint64(b, uint64(r.root))
	b = binary.BigEndian.AppendUint32(b, r.cost)
	return append(b, rootPortAddress, portPriority, r.hopsLeft)
}

// singleTreeFrame is NRSTP's plain RST BPDU. In a self-rooted tree the hops left are max age less age.
func (m *bpdu) singleTreeFrame(from model.Sender) []byte {
	r := &m.records[0]
	if r.selfRooted {
		from.Settings = model.Settings{"max-age": fmt.Sprint(r.age + r.hopsLeft)}
	}
	return m.says(r).Frame(from, wire.AMSTP, nil)
}
