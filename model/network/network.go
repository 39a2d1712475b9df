package network

import (
	"context"

	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/model/topology"
)

// Scenario bounds what the network may do to a protocol: how many links and bridges may fail and come
// back, how messages travel, and when timers fire. Its zero value allows no disturbance.
type Scenario = system.Scenario

// DefaultScenario is one link failure from a converged start, with queues of two snapshots.
func DefaultScenario() Scenario { return system.DefaultScenario() }

// DefaultQueueCap is the longest queue that a search follows unless told otherwise.
const DefaultQueueCap = system.DefaultQueueCap

// Setup is a protocol's Machine on a Topology under a Scenario.
type Setup = system.Setup

// Converge powers the bridges on, and returns the state that they settle in if nothing fails.
func Converge(ctx context.Context, setup Setup) (*Snapshot, error) {
	return system.Converge(ctx, setup)
}

// Snapshot is one state as properties see it. Views holds each bridge's view, or nil if the bridge has
// failed. Working says which links carry frames, and Forward moves a frame one hop. It is read-only.
type Snapshot = system.Snapshot

// Wiring is a topology indexed by link ends. It has Bridges, and Ends sorted by bridge and port.
type Wiring = system.Wiring

// End is one end of a link: its Bridge, Port, Link and Cost, and the Peer at the other end.
type End = system.End

// NewWiring indexes a valid topology.
func NewWiring(t *topology.Topology) *Wiring { return system.NewWiring(t) }

// Lens is how much of each bridge a snapshot shows. The less it shows, the more states look alike.
type Lens = system.Lens

// The lenses.
const (
	// WholeViews shows whole views and the observers' memories.
	WholeViews = system.WholeViews
	// PlanesOnly shows each view's Plane, Address, Gateway and Limit.
	PlanesOnly = system.PlanesOnly
	// EachBridge shows one bridge at a time, whole. The others look failed, and all links working.
	EachBridge = system.EachBridge
	// PrivateStates shows what WholeViews does, and each bridge's state through [StateOf].
	PrivateStates = system.PrivateStates
	// StatesAndMessages also shows the messages in flight, through [MessagesTo].
	StatesAndMessages = system.StatesAndMessages
)

// StateOf returns a bridge's private state, which is read-only, or false if the bridge has failed. It is for
// a property that comes with the protocol. It panics unless the lens shows states, and they are of type S.
func StateOf[S any](s *Snapshot, bridge int) (state S, alive bool) {
	return system.StateOf[S](s, bridge)
}

// MessagesTo returns the messages on their way to an end, the next one first. They are read-only.
// It panics unless the lens is [StatesAndMessages], and they are of type M.
func MessagesTo[M any](s *Snapshot, end int) []M { return system.MessagesTo[M](s, end) }

// Run is an execution. Its Trace tells each step, and its Moments hold the first state and the state
// after each step.
type Run = system.Run

// Moment is one state of a [Run]: a [Snapshot], and the messages InFlight to each end.
type Moment = system.Moment

// Transmission is a message that a [Run] put on a working link.
type Transmission = system.Transmission

// Trace is a [Run] in the form that is saved. It holds all that a replay needs but the protocol's code.
type Trace = system.Trace

// ParseTrace reads a saved trace. The file's name is for errors.
func ParseTrace(filename string, data []byte) (*Trace, error) {
	return system.ParseTrace(filename, data)
}

// Step is one step of a [Trace]: what happened where, its Changes to the bridge's view, and what it Sent.
type Step = system.Step

// Difference is one thing that a [Step] changed in a bridge's view.
type Difference = system.Difference

// Sent is a message that a [Step] sent.
type Sent = system.Sent

// SliceName names the destination whose routes a [Trace] follows, if it does not follow them all.
type SliceName = system.SliceName

// Fault is the error for a bug in a protocol's code, such as a panic, as opposed to a flaw in its design.
type Fault = system.Fault

// Departure is the error for a run that cannot go as it was recorded.
type Departure = system.Departure

var (
	// ErrNoConvergence says that a protocol does not settle from power-on.
	ErrNoConvergence = system.ErrNoConvergence
	// ErrQueueCap says that a queue grew longer than the scenario follows.
	ErrQueueCap = system.ErrQueueCap
)
