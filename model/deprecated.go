package model

import "github.com/loopfree/loopfree/model/nonce"

// Two kinds of [Signal].
//
// Deprecated: use package nonce.
const (
	Withdrawal = nonce.Withdrawal
	Answer     = nonce.Answer
)

// The rest is documented in package edge. It is declared here because that package imports this one.

// Kind is what a node is in a mixed network.
//
// Deprecated: use edge.Kind.
type Kind uint8

// The kinds of node.
//
// Deprecated: use package edge.
const (
	Capable Kind = iota
	Legacy
	EndHost
	Registrar
)

// String returns the word with which a topology file marks the kind.
func (k Kind) String() string { return enumName(k, "capable", "legacy", "end_host", "registrar") }

// EdgePlane is the data plane of a protocol that encapsulates.
//
// Deprecated: use edge.Plane.
type EdgePlane interface {
	DataPlane
	Bare(in Port) Decision
	Directory() Directory
}

// Directory is what a bridge knows of where hosts are.
//
// Deprecated: use edge.Directory.
type Directory struct {
	InCore             bool
	Self               Frame
	Learnt, Registered []Location
	Charges            []Charge
	SendsQueries       bool
	Unanswered         []BridgeID
}

// Location is where a host is.
//
// Deprecated: use edge.Location.
type Location struct {
	Host BridgeID
	At   Frame
}

// Charge names the registrar of one hash value.
//
// Deprecated: use edge.Charge.
type Charge struct {
	Server      BridgeID
	HandingOver bool
	Previous    BridgeID
}

// ChargeOf returns the charge that a host's address hashes to, if the bridge knows of a registrar.
func (d Directory) ChargeOf(host BridgeID) (Charge, bool) {
	if len(d.Charges) == 0 {
		return Charge{}, false
	}
	return d.Charges[uint64(host)%uint64(len(d.Charges))], true
}
