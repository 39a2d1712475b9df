package amstp

import (
	"github.com/loopfree/loopfree/algorithms/rstp"
	"github.com/loopfree/loopfree/model"
)

// Frames returns an RST BPDU for each record, since no analyser reads the draft's own format.
// The root tells the trees apart, and in a self-rooted one the hops left are max age less age.
func (m bpdu) Frames(from model.Sender) (frames [][]byte) {
	if len(m.records) == 0 {
		return EmptyFrames(from)
	}
	for _, r := range m.records {
		says, maxAge := r.says, rstp.Configure(from.Settings).MaxAge
		if r.tree.selfRooted {
			says.Root, maxAge = r.tree.root, says.Age+r.hopsLeft
		}
		frames = append(frames, says.Frame(from, rstp.VersionAMSTP, maxAge, nil))
	}
	return frames
}

// EmptyFrames returns a BPDU that has no record.
func EmptyFrames(from model.Sender) [][]byte {
	return [][]byte{rstp.NoOffer(from.Bridge).Frame(from, rstp.VersionAMSTP, rstp.Configure(from.Settings).MaxAge, nil)}
}
