package measure

import "github.com/loopfree/loopfree/model/network"

// Delivery returns a test of whether a frame from one live bridge reaches another in a snapshot, which
// need not be converged. The sender knows the destination's current address. The test is for one
// goroutine, and passes on the panic of a data plane.
func Delivery(s *network.Snapshot) func(from, to int) bool {
	c := &converged{Snapshot: s, crossed: make([]bool, len(s.Ends))}
	return func(from, to int) bool { return c.send(from, to) != none }
}
