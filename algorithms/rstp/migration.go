package rstp

import "fmt"

// migration is the Port Protocol Migration machine (17.24) in one byte: what the port sends, plus mdelayWhile.
// While that runs it is in CHECKING_RSTP or SELECTING_STP, and after that in SENSING.
//
// The standard starts mdelayWhile when the link comes up. Here the first configuration BPDU does,
// so that among RSTP bridges the timer never runs, and tells no states apart.
type migration uint8

const (
	heardNoSTP migration = iota << 2
	sendingRSTP
	sendingSTP

	mdelayMask migration = 1<<2 - 1
)

func (g migration) mdelayWhile() migration { return g & mdelayMask }

func (g migration) String() string {
	sends := map[migration]string{heardNoSTP: "no STP heard", sendingRSTP: "sends RSTP", sendingSTP: "sends STP"}[g&^mdelayMask]
	if g.mdelayWhile() == 0 {
		return sends
	}
	return fmt.Sprintf("%s (mdelayWhile %d)", sends, g.mdelayWhile())
}

func (p *port) sendRSTP() bool { return p.migration < sendingSTP }

// migrate answers the version of a BPDU. A port takes no notice while mdelayWhile runs.
func (m *machine) migrate(i int, msg BPDU) {
	switch p, delay := &m.ports[i], migration(m.habits().times.migrateTime); {
	case p.infoIs == disabled:
	case p.migration == heardNoSTP && msg.Classic, p.migration == sendingSTP && !msg.Classic: // CHECKING_RSTP
		p.migration = sendingRSTP + delay
	case p.migration == sendingRSTP && msg.Classic: // SELECTING_STP
		p.migration = sendingSTP + delay
	}
}

// forwardDelay is 17.20.5.
func (t *times) forwardDelay(p *port) uint8 {
	if p.sendRSTP() {
		return t.helloTime
	}
	return t.fwdDelay
}
