package system

// Stage holds the sets by which the local engine covers one phase of a round. It is how that engine
// hands them to a certificate.
type Stage struct {
	// Failures are the failures, repairs and mishaps that happen. FreeTimers says that the scenario's extra hellos
	// and eager ticks fire, and Noisy that its budgets for messages are used.
	Failures          []Action
	FreeTimers, Noisy bool
	// Vertices holds, by bridge, where it can be.
	Vertices [][]Vertex
	// Tuples holds, by link, an index into Vertices for each of its [Wiring.LinkEnds], the value of
	// the queue that arrives at each, and how often the link has gone down or come up in the stage.
	Tuples [][][5]uint32
	// Next indexes the stages that begin where this one ends, or is -1 if it never does.
	Next int
}

// Vertex is a bridge's value, and how far the bridge has come through a [Stage].
type Vertex struct {
	Value uint32
	// Life counts its failures and restarts.
	Life int32
	// Fired is set once the phase's timer has.
	Fired bool
	// Notices has a byte for each port: how many notices are still to come in this life. A byte for
	// each of [MishapsAt] follows, which is 1 if that is still to strike.
	Notices string
}
