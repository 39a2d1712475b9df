package rstp

import "github.com/loopfree/loopfree/model"

// State is one bridge's part in one tree. Its methods take a port's index in [model.Bridge.Ports].
type State struct {
	ports []port
	// rootPath holds the root and cost of rootPriority, BridgeIdentifier and rootPortId (17.18).
	rootPath Vector
	// rootTimes is only a message age, as portTimes is. The other times never vary.
	rootTimes  uint8
	rootWaited uint8    // See [BPDU.Waited].
	epoch      uint16   // See repairs.go.
	hold       holdDown // See holddown.go.
}

// port holds the per-port variables (17.19) and timers (17.17).
type port struct {
	portPriority Vector
	portTimes    uint8
	portWaited   uint8 // See [BPDU.Waited].
	infoIs       origin
	role         model.Role
	// state stands for learn, learning, forward and forwarding, which are the same between events (17.30).
	state model.PortState

	proposing, proposed bool
	agree, agreed       bool // this port's consent, and the other end's
	sync, synced        bool
	reRoot, disputed    bool
	newInfo             bool
	// tcActive says that the Topology Change machine is in the state ACTIVE (17.31).
	tcActive bool
	// acting is EdgePort for operEdge, or BPDUGuard or LoopGuard while that holds the port. See defences.go.
	acting    model.Defences
	migration migration // See migration.go.

	// While a port proposes it holds nothing received, and rcvdInfoWhile stands for edgeDelayWhile.
	fdWhile, rbWhile, rcvdInfoWhile, rrWhile, tcWhile uint8

	numbers offerNumbers // See repairs.go.
}

// origin is a value of infoIs (17.19.10).
type origin uint8

const (
	disabled origin = iota
	aged
	mine
	received
)

// RootPath returns the root, the root path cost, the bridge's own id and its root port, which may be [model.NoPort].
func (s State) RootPath() Vector { return s.rootPath }

// PortPriority returns the vector that a port holds: the best that it has heard, or its own offer.
func (s State) PortPriority(i int) Vector { return s.ports[i].portPriority }

// Up reports whether the bridge takes a port's link to be up, and BPDU guard has not shut the port.
func (s State) Up(i int) bool { return s.ports[i].infoIs != disabled }

// Role returns a port's role. It is [model.Disabled] while the link is down, or the bridge is not [State.InTree].
func (s State) Role(i int) model.Role { return s.ports[i].role }

// Forwards reports whether a port is in the forwarding state.
func (s State) Forwards(i int) bool { return s.ports[i].state == model.Forwarding }

// BPDU returns what a port would send now: txRstp (17.21.20), or txConfig (17.21.19) if it speaks classic STP.
func (s State) BPDU(b model.Bridge, i int) BPDU {
	p := &s.ports[i]
	if !p.sendRSTP() {
		return BPDU{Vector: s.designatedPriority(b.Ports[i].Port), Age: s.rootTimes, Waited: s.rootWaited, Role: model.Designated, Classic: true}
	}
	return BPDU{
		Vector: s.designatedPriority(b.Ports[i].Port), Age: s.rootTimes, Waited: s.rootWaited, Role: p.role, State: p.state,
		Proposal: p.proposing, Agreement: p.agree, TopologyChange: p.tcWhile != 0,
		Epoch: s.epoch, Number: p.numberToSend(),
	}
}

// rootPathPriority is the port's vector with its own cost added (17.6).
func (p *port) rootPathPriority(at model.Interface) Vector {
	path := p.portPriority
	path.Cost = uint32(min(uint64(path.Cost)+uint64(at.Cost), noPath-1))
	return path
}

// mayTransmit is false where a port has nothing to send: classic STP hears only from designated ports.
func (p *port) mayTransmit() bool { return p.sendRSTP() || p.role == model.Designated }

// designatedPriority is the vector that the bridge offers on a port (17.19.4).
func (s State) designatedPriority(port model.Port) Vector {
	s.rootPath.Port = port
	return s.rootPath
}
