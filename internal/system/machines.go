package system

import (
	"fmt"

	"github.com/loopfree/loopfree/model"
)

// MachineAt returns the protocol as one bridge runs it, which may be with settings of its own.
// All calls of Start, Step and View go through it.
func MachineAt(sys *System, bridge int) *model.Machine {
	if sys.machines == nil {
		return sys.Machine
	}
	return sys.machines[bridge]
}

// checkDefences refuses a defence that its bridge would ignore, where that could change a verdict.
func (sys *System) checkDefences() error {
	for end, at := range sys.Ends {
		defences, across := sys.Bridges[at.Bridge].Ports[end-sys.firstEnd[at.Bridge]].Defences, sys.Across(end)
		if defences == 0 || sys.live == nil && MachineAt(sys, at.Bridge).Traits.Defends || sys.isIdleHost(across) && MishapsAt(sys, across) == nil {
			continue
		}
		return fmt.Errorf("port %d of bridge %q has %s, but %s does not model defences there; --defend none takes them away",
			at.Port, sys.Name(at.Bridge), defences, pick(sys.live == nil, sys.Machine.Info.Name, "--on"))
	}
	return nil
}
