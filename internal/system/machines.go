package system

import "github.com/loopfree/loopfree/model"

// MachineAt returns the protocol as one bridge runs it, which may be with settings of its own.
// All calls of Start, Step and View go through it.
func MachineAt(sys *System, bridge int) *model.Machine {
	if sys.machines == nil {
		return sys.Machine
	}
	return sys.machines[bridge]
}
