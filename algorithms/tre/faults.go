package tre

import (
	"github.com/loopfree/loopfree/algorithms/internal/option"
	"github.com/loopfree/loopfree/model"
)

// faults weaken the paper's rule for withdrawals, to show that each part of it is needed.
type faults struct {
	noNonce     bool // neither forgets nor waits
	keepsCached bool // waits, but keeps what it has heard
	reusesNonce bool // always sends the same value
}

func nonceOption() model.Option {
	return option.Departure("nonce", "The withdrawal's nonce, or one of three weakened forms", "on", "off", "keep-cached", "reused")
}

func readFaults(s model.Settings) faults {
	return faults{noNonce: s["nonce"] == "off", keepsCached: s["nonce"] == "keep-cached", reusesNonce: s["nonce"] == "reused"}
}

// weaken takes back parts of what withdraw has made of a link.
func (f faults) weaken(l *link, before link, w withdrawal) withdrawal {
	switch {
	case f.noNonce:
		*l, w.nonce = before, 0
	case f.keepsCached:
		l.beyond = before.beyond
	case f.reusesNonce:
		l.lastNonce, w.nonce = 1, 1
		l.awaited[len(l.awaited)-1] = w
	}
	return w
}
