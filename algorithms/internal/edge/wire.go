package edge

import (
	"github.com/loopfree/loopfree/algorithms/amstp"
	"github.com/loopfree/loopfree/algorithms/cstp"
	"github.com/loopfree/loopfree/algorithms/rstp"
	"github.com/loopfree/loopfree/model"
)

// Frames returns a BPDU of the core's version that offers nothing.
func (m probe) Frames(from model.Sender) [][]byte {
	if m.version == rstp.VersionCSTP {
		return cstp.BPDU{BPDU: rstp.NoOffer(from.Bridge)}.Frames(from)
	}
	return amstp.EmptyFrames(from)
}
