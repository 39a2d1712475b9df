package convergence

import (
	"maps"
	"slices"

	"github.com/loopfree/loopfree/internal/system"
)

// message is what a bridge sends.
type message struct {
	system.Outgoing
	// routine marks a hello, or the answer to one, from a step that changed no view.
	routine bool
}

// isBPDU reports whether a message says that it is a BPDU, whole or for one instance. No source limits
// the rate of any other message.
func (m message) isBPDU() bool { return m.Kind == "bpdu" || m.Kind == "record" }

// port limits the rate of BPDUs, as the Port Transmit machine does (IEEE 802.1D-2004, 17.26).
type port struct {
	// txCount (17.19.44) is by stream, since each tree with BPDUs of its own has its own machines.
	txCount map[string]int
	// held lists a BPDU that waits for credit, and the messages that may not overtake it.
	held []message
}

// offer puts a message last. An older snapshot of its stream gives way, as in a search's queues.
func (p *port) offer(m message) {
	if m.Stream != "" {
		p.held = slices.DeleteFunc(p.held, func(old message) bool { return old.Stream == m.Stream })
	}
	p.held = append(p.held, m)
}

// release returns the messages that may go now. A hold count of 0 holds none.
func (p *port) release(holdCount int) (free []message) {
	for _, m := range p.held {
		if m.isBPDU() && holdCount > 0 {
			if p.txCount[m.Stream] >= holdCount {
				break
			}
			p.txCount[m.Stream]++
		}
		free = append(free, m)
	}
	p.held = slices.Concat(p.held[len(free):]) // nil if empty, so that equal ports look equal
	return free
}

// tick gives each stream one credit back (17.22).
func (p *port) tick() {
	for stream := range p.txCount {
		p.txCount[stream]--
	}
	maps.DeleteFunc(p.txCount, func(_ string, count int) bool { return count == 0 })
}
