package model

// Stream names a series of messages in which each one outdates those before it.
type Stream struct {
	Kind     string
	Instance uint64
}

// Snapshotter is a message that may be a full snapshot, as a BPDU is. A bounded queue merges the
// snapshots of one stream. All other messages wait their turn.
type Snapshotter interface {
	Snapshot() (stream Stream, ok bool)
}

// Describer is a message that can say what it is in the protocol's words, for traces.
type Describer interface {
	Describe(names Names) string
}

// Signaller is a message whose meaning an [Observer] may read.
type Signaller interface {
	Signal() Signal
}

// Signal is the public meaning of a message. The zero Signal means nothing to observers.
// Package nonce has the kinds that a built-in property follows.
type Signal struct {
	Kind  string
	About Address
}

// Framer is a message that has a form on Ethernet. Packet captures hold only such messages.
type Framer interface {
	// Frames returns the message as whole frames without their checksums. Mostly there is one.
	Frames(from Sender) [][]byte
}

// Sender is where a message leaves from, and the options that its protocol runs with.
type Sender struct {
	Bridge   BridgeID
	Port     Port
	Settings Settings
}
