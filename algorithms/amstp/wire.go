package amstp

import (
	"fmt"

	"github.com/loopfree/loopfree/algorithms/internal/wire"
	"github.com/loopfree/loopfree/model"
)

// Frames returns an RST BPDU for each record, since no analyser reads the draft's own format.
// The root tells the trees apart, and in a self-rooted one the hops left are max age less age.
func (m bpdu) Frames(from model.Sender) (frames [][]byte) {
	if len(m.records) == 0 {
		return wire.NoOffer(from, wire.AMSTP)
	}
	for _, r := range m.records {
		sender := from
		if r.selfRooted {
			sender.Settings = model.Settings{"max-age": fmt.Sprint(r.age + r.hopsLeft)}
		}
		frames = append(frames, m.says(&r).Frame(sender, wire.AMSTP, nil))
	}
	return frames
}
