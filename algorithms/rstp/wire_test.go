package rstp_test

import (
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/loopfree/loopfree/algorithms/rstp"
	"github.com/loopfree/loopfree/model"
)

func frameOf(m rstp.BPDU) []byte {
	return m.Frames(model.Sender{Bridge: m.Bridge, Port: m.Port, Settings: model.Settings{"max-age": "20"}})[0]
}

func someFrame() []byte {
	return frameOf(rstp.BPDU{Vector: rstp.Vector{Root: 1, Bridge: 2, Cost: 3, Port: 4}, Role: model.Designated})
}

func TestABPDUIsReadAsItWasWritten(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		m := rapid.Make[rstp.BPDU]().Draw(t, "BPDU")
		m.Port, m.Role, m.State, m.Number, m.Epoch = 1+m.Port%model.MaxPort, m.Role%model.Backup, m.State%3, 0, 0
		m.Classic, m.Waited = false, 0
		if got, err := rstp.ParseFrame(frameOf(m)); got != m || err != nil {
			t.Fatalf("got %+v, %v", got, err)
		}
	})
}

func TestWhatIsNoRSTBPDUIsRefusedWithItsCause(t *testing.T) {
	with := func(at int, bytes ...byte) []byte {
		frame := someFrame()
		copy(frame[at:], bytes)
		return frame
	}
	for cause, frame := range map[string][]byte{
		"shorter than an Ethernet header": someFrame()[:13],
		"is for 01:80:c2:00:00:0e":        with(5, 0x0e),
		"EtherType 0x8100":                with(12, 0x81, 0),
		"has 52 of its 53 bytes":          someFrame()[:52],
		"LLC header":                      with(14, 0xaa),
		"protocol identifier":             with(18, 1),
		"version and type":                with(12, 0, 6),
		"version 0 and type 0x00":         with(19, 0, 0),
		"version 2 and type 0x80":         with(20, 0x80),
		"has 35 bytes, and needs 36":      with(12, 0, 38),
		"port number is 0":                with(42, 0x80, 0),
	} {
		if _, err := rstp.ParseFrame(frame); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("want %q, got %v", cause, err)
		}
	}
}

func FuzzParseFrame(f *testing.F) {
	f.Add(someFrame())
	f.Add(someFrame()[:53])
	f.Fuzz(func(t *testing.T, frame []byte) {
		m, err := rstp.ParseFrame(frame)
		if err != nil {
			return
		}
		if again, err := rstp.ParseFrame(frameOf(m)); again != m || err != nil {
			t.Errorf("%x is %+v, and once written and read again %+v (%v)", frame, m, again, err)
		}
	})
}

// The frames have random bytes in every field, so the encoder has no say.
func TestTsharkReadsRandomBPDUsAlike(t *testing.T) {
	var frames [][]byte
	var want []string
	for random := rand.NewChaCha8([32]byte{}); len(want) < 500; {
		frame := someFrame()
		_, _ = random.Read(frame[21:52])
		m, err := rstp.ParseFrame(frame)
		if err != nil {
			t.Fatalf("%x: %v", frame, err)
		}
		frames, want = append(frames, frame), append(want, fmt.Sprintf("%+v", m))
	}
	if got := readWithTshark(t, frames); !slices.Equal(got, want) {
		t.Errorf("tshark reads\n%s\nand we read\n%s", strings.Join(got, "\n"), strings.Join(want, "\n"))
	}
}

func TestTsharkReadsAConfigurationBPDU(t *testing.T) {
	m := rstp.BPDU{Vector: rstp.Vector{Root: 1, Bridge: 2, Cost: 3, Port: 4}, Age: 5, Role: model.Designated, Classic: true}
	got := tshark(t, [][]byte{frameOf(m)}, "version type flags root.hw root.cost bridge.hw port msg_age max_age hello forward")
	const want, lengthWithLLC = "0 0x00 0x00 00:00:00:00:00:01 3 00:00:00:00:00:02 0x8004 5 20 2 15", 38
	if strings.Join(strings.Fields(got), " ") != want || frameOf(m)[13] != lengthWithLLC {
		t.Errorf("tshark reads %x as %s", frameOf(m), got)
	}
}

// tshark returns a line for each frame, with some fields of its BPDU.
func tshark(t *testing.T, frames [][]byte, fields string) string {
	if _, err := exec.LookPath("tshark"); err != nil {
		t.Skip("missing program: tshark")
	}
	const magic, version, ethernet = 0xa1b2c3d4, 2 | 4<<16, 1
	capture, _ := binary.Append(nil, binary.LittleEndian, []uint32{magic, version, 0, 0, 1 << 16, ethernet})
	for _, frame := range frames {
		capture, _ = binary.Append(capture, binary.LittleEndian, []uint32{0, 0, uint32(len(frame)), uint32(len(frame))})
		capture = append(capture, frame...)
	}
	path := filepath.Join(t.TempDir(), "frames.pcap")
	if err := os.WriteFile(path, capture, 0o644); err != nil {
		t.Fatal(err)
	}
	args := []string{"-n", "-r", path, "-T", "fields"}
	for field := range strings.FieldsSeq(fields) {
		args = append(args, "-e", "stp."+field)
	}
	out, err := exec.CommandContext(t.Context(), "tshark", args...).Output()
	if err != nil {
		t.Fatal(err)
	}
	return string(out)
}

func readWithTshark(t *testing.T, frames [][]byte) (all []string) {
	out := tshark(t, frames, `root.prio root.ext root.hw bridge.prio bridge.ext bridge.hw root.cost port msg_age
		flags.port_role flags.learning flags.forwarding flags.proposal flags.agreement flags.tc`)
	for line := range strings.Lines(strings.ReplaceAll(out, ":", "")) {
		var m rstp.BPDU
		var root, bridge [3]model.BridgeID
		var age float64
		var role int
		var learning, forwarding bool
		_, err := fmt.Sscanf(line, "%d %d %x %d %d %x %d %v %g %d %t %t %t %t %t", &root[0], &root[1], &root[2], &bridge[0], &bridge[1], &bridge[2],
			&m.Cost, &m.Port, &age, &role, &learning, &forwarding, &m.Proposal, &m.Agreement, &m.TopologyChange)
		if err != nil {
			t.Fatalf("%q: %v", line, err)
		}
		m.Root, m.Bridge = (root[0]+root[1])<<48|root[2], (bridge[0]+bridge[1])<<48|bridge[2]
		m.Port, m.Age = m.Port&model.MaxPort, uint8(min(age+0.5, 255))
		m.Role = []model.Role{model.Disabled, model.Alternate, model.Root, model.Designated}[role]
		if forwarding {
			m.State = model.Forwarding
		} else if learning {
			m.State = model.Learning
		}
		all = append(all, fmt.Sprintf("%+v", m))
	}
	return all
}
