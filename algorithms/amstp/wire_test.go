package amstp

import (
	"bytes"
	"encoding/binary"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/loopfree/loopfree/algorithms/rstp"
	"github.com/loopfree/loopfree/model"
)

var sender = model.Sender{Bridge: 0x8000_0000_0000_0007, Port: 3, Settings: model.Settings{"max-age": "20"}}

// Offsets in a frame.
const lengthAt, rootAt, ageAt, maxAgeAt, headerAt, recordsAt = 12, 22, 44, 46, 53, 119

func TestRecordsAreReadBackFromTheFrames(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		m, basicRoot := bpdu{complete: true}, uint64(math.MaxUint64)
		if rapid.Bool().Draw(t, "instance 0") {
			basicRoot = 5
			m.add(treeID{}, rstp.BPDU{Vector: rstp.Vector{Root: 5}, Role: model.Designated}, 0)
		}
		var want, got []record
		for range rapid.SampledFrom([]int{0, 1, 3, 64, 65, 200}).Draw(t, "records") {
			want = append(want, record{
				selfRooted: true, root: model.BridgeID(rapid.Uint64().Draw(t, "root")), cost: rapid.Uint32().Draw(t, "cost"),
				role:     rapid.SampledFrom([]model.Role{model.Disabled, model.Alternate, model.Root, model.Designated}).Draw(t, "role"),
				hopsLeft: rapid.Uint8().Draw(t, "hops"), proposal: rapid.Bool().Draw(t, "proposal"), agreement: rapid.Bool().Draw(t, "agreement"),
			})
		}
		m.records = append(m.records, want...)
		frames := m.Frames(sender)
		for _, frame := range frames {
			length, rest := int(binary.BigEndian.Uint16(frame[lengthAt:])), int(binary.BigEndian.Uint16(frame[headerAt:]))
			if length > 1500 || lengthAt+2+length != len(frame) || headerAt+2+rest+2 != len(frame) || binary.BigEndian.Uint64(frame[rootAt:]) != basicRoot {
				t.Fatalf("the lengths or instance 0's root are wrong in % x", frame)
			}
			for b := range slices.Chunk(frame[recordsAt:len(frame)-2], 16) {
				got = append(got, record{
					selfRooted: true, root: model.BridgeID(binary.BigEndian.Uint64(b[1:])), cost: binary.BigEndian.Uint32(b[9:]),
					role:     []model.Role{model.Disabled, model.Alternate, model.Root, model.Designated}[b[0]>>2&3],
					hopsLeft: b[15], proposal: b[0]&0x02 != 0, agreement: b[0]&0x40 != 0,
				})
			}
		}
		if !slices.Equal(got, want) || len(frames) != max(1, (len(want)+63)/64) {
			t.Fatalf("%d frames hold %+v, want %+v", len(frames), got, want)
		}
	})
}

func TestNRSTPSendsAPlainBPDU(t *testing.T) {
	var m bpdu
	m.add(treeID{selfRooted: true, root: 9}, rstp.BPDU{Vector: rstp.Vector{Root: 9}, Age: 2, Role: model.Designated}, 7)
	frames := m.Frames(sender)
	if len(frames) != 1 {
		t.Fatalf("got %d frames", len(frames))
	}
	if f := frames[0]; binary.BigEndian.Uint64(f[rootAt:]) != 9 || f[maxAgeAt]-f[ageAt] != 5 || !bytes.Equal(f[headerAt:], make([]byte, 7)) {
		t.Errorf("got % x", f)
	}
}
