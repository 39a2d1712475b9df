// Package invariants holds the properties that a protocol is checked for. The built-in ones see views and
// events, never a protocol's private state. A [Property] of your own is checked like a built-in one, and
// may read states and messages through the lens [network.PrivateStates] or [network.StatesAndMessages].
package invariants

import (
	"slices"
	"unsafe"

	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/network"
)

// Property is something that must be true of a protocol.
type Property struct {
	Name    string
	Summary string
	Scope   Scope
	// Protocol, if set, names the one protocol that the property is for. The command line checks it there by default.
	Protocol string
	// Check returns nil if the snapshot is fine. It must be pure.
	Check func(*network.Snapshot) *Violation
	// Lens is what Check needs to see. A narrower lens makes a search faster.
	Lens network.Lens
	// Sliceable says that Check is right to look at one slice of a protocol at a time.
	Sliceable bool

	// Arises, if set, reports whether there is anything to check. If that is never so, the pass is
	// flagged as vacuous, with Vacuous as the reason.
	Arises  func(*network.Snapshot) bool
	Vacuous string

	// Observer, if set, runs as part of the searched state. See [network.Snapshot.Memory].
	Observer model.Observer
	// Confirm settles a doubtful violation from the run that led to it.
	Confirm func(*network.Run, *Violation) bool

	// loopFree holds what the property was when it was declared to be so.
	loopFree identity
}

// identity tells whether a copy of a property has been given other code.
type identity struct {
	check, arises unsafe.Pointer
	lens          network.Lens
}

// identity compares closures, not their code, which two of them may share.
func (p Property) identity() identity {
	return identity{*(*unsafe.Pointer)(unsafe.Pointer(&p.Check)), *(*unsafe.Pointer)(unsafe.Pointer(&p.Arises)), p.Lens}
}

// Scope says where a property is checked.
type Scope uint8

// The scopes.
const (
	EveryState Scope = iota
	ConvergedStates
	// FairRuns with a Check is "leads to": in a fair run whose disturbances stop, each state in which Arises is true
	// is followed, there or later, by one that passes Check. Without a Check it is [Converges].
	FairRuns
	// SomeState is "sometimes": Arises is true in some state that can be reached. It has no Check.
	SomeState
)

func (s Scope) String() string {
	return [...]string{"every state", "converged states", "fair runs", "some state"}[s]
}

// Violation says what is wrong in one state. Only Summary is required.
type Violation struct {
	Summary string
	// Frame is the frame that goes wrong, and Path its way up to the Cycle or to its end.
	Frame *model.Frame
	Path  []Hop
	Cycle []Hop
	// Route is the route that is wrong, which bridge At holds.
	Route *model.Route
	At    int
	// Bridges lists those that are wrong or not reached, where no path, cycle or route shows them.
	Bridges []int
	// Limit names a setting that the network has outgrown, if that is the cause.
	Limit string
	// Doubtful is set if the state alone cannot tell. Unless the property confirms it from the
	// run, the verdict is unknown.
	Doubtful bool
}

// Hop is a frame's passage through one bridge. In is [model.NoPort] where it starts, and Out
// where it ends.
type Hop struct {
	Bridge  int
	In, Out model.Port
	Why     string
}

// CycleBridges lists the bridges on the cycle, each once, in forwarding order.
func (v *Violation) CycleBridges() []int {
	var bridges []int
	for _, hop := range v.Cycle {
		if !slices.Contains(bridges, hop.Bridge) {
			bridges = append(bridges, hop.Bridge)
		}
	}
	return bridges
}

// Scene returns the bridges on the frame's way, and the one that holds the wrong route. It has none for nil.
func (v *Violation) Scene() (bridges []int) {
	if v == nil {
		return nil
	}
	for _, hop := range slices.Concat(v.Path, v.Cycle) {
		bridges = append(bridges, hop.Bridge)
	}
	if v.Route != nil {
		bridges = append(bridges, v.At)
	}
	return bridges
}

// Converges is the property that, once disturbances stop, every fair run converges.
func Converges() Property {
	return Property{
		Name: "converges", Summary: "Once failures stop, every fair run converges", Scope: FairRuns, Sliceable: true,
	}
}
