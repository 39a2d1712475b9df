package network

import "github.com/loopfree/loopfree/internal/system"

// Action is one step of a [Run]. It has a Kind, and At says where it happens.
type Action = system.Action

// ActionKind is a kind of step. Its String is the Action of a trace's [Step].
type ActionKind = system.ActionKind

// The kinds of step, and what an [Action]'s At indexes for each. The first three and Timeout happen in
// every fair run. The others are disturbances, which may stop at any time.
const (
	Deliver      = system.Deliver      // end
	Notice       = system.Notice       // end
	Round        = system.Round        // nothing: time passes
	FailLink     = system.FailLink     // link
	FailBridge   = system.FailBridge   // bridge
	RepairLink   = system.RepairLink   // link
	RepairBridge = system.RepairBridge // bridge
	Overtake     = system.Overtake     // end: a delivery out of order
	Lose         = system.Lose         // end
	Duplicate    = system.Duplicate    // end
	ExtraHello   = system.ExtraHello   // bridge
	ExtraTick    = system.ExtraTick    // bridge
	Timeout      = system.Timeout      // bridge: a named timer that is due expires
	ExtraTimeout = system.ExtraTimeout // bridge: one expires early
	Command      = system.Command      // bridge: one of the protocol's own events
	Mishap       = system.Mishap       // bridge: one of the scenario's mishaps strikes
)
