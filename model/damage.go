package model

// Damage is what mishaps have done to a bridge. The checker keeps it, and applies it to any protocol.
type Damage struct {
	// Nothing leaves by the ports in Mute, though frames and messages still arrive.
	Mute []Port
	// Filtered ports drop the protocol's messages both ways, and pass frames.
	Filtered []Port
	// Stuck ports flood frames although they are told to block.
	Stuck []Port
	// Unmanaged says that the bridge floods on every port, and runs no protocol.
	Unmanaged bool
	// Ports replaces [Bridge.Ports] once a cost has changed.
	Ports []Interface
}
