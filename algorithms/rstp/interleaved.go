package rstp

import (
	"cmp"
	"slices"

	"github.com/loopfree/loopfree/model"
)

// A real bridge runs its machines side by side, so each acts on work that the others have half done. That
// is why it sends bursts of BPDUs. This file has the machines in that form, and schedules.go says who moves when.

// portMachine is one of a port's state machines.
type portMachine uint8

const (
	portReceive     portMachine = iota // 17.23
	information                        // 17.27
	roleTransitions                    // 17.29
	stateTransition                    // 17.30
	topologyChange                     // 17.31
	transmit                           // 17.26
	portMachines
)

// These states come and go within one event.
const (
	receiveBPDU = firstInterleaved + iota

	infoDisabled
	infoAged
	infoUpdate
	infoReceive
	infoCurrent

	disablePort
	disabledPort
	designatedPort
	blockPort

	stateDiscarding
	stateLearning
	stateForwarding

	tcInactive
	tcLearning
	tcDetected
	tcActive
	tcNotified
	tcPropagating

	transmitRSTP
	transmitIdle
)

// signals holds the variables (17.19) that only pass work from one machine to the next.
type signals struct {
	// in holds the state that each machine is in.
	in           [portMachines]transition
	selectedRole model.Role
	// actual stands for learning and forwarding, which follow learn and forward.
	actual                                      model.PortState
	portEnabled, selected, updtInfo             bool
	rcvdBpdu, rcvdMsg, rcvdTc, tcProp, fdbFlush bool
	rcvdInfo                                    transition
}

// interleaving is a bridge in the middle of an event.
type interleaving struct {
	machine
	reselect bool
	msg      BPDU
	sent     []model.Envelope[BPDU]
}

// restingState gives, by role, the state that all the role's other states lead back to.
var restingState = [...]transition{
	model.Disabled: disabledPort, model.Root: rootPort, model.Designated: designatedPort, model.Alternate: alternatePort, model.Backup: alternatePort,
}

// interleave handles an event, from the state in which the last one left the machines at rest.
func (p Protocol) interleave(b model.Bridge, s State, e model.Event[BPDU], out *model.Outbox[BPDU]) State {
	r := &interleaving{machine: machine{State: s, config: &p, bridge: &b}, msg: e.Message}
	r.ports = slices.Clone(s.ports)
	i := b.Index(e.Port)
	if e.Kind == model.Receive {
		r.migrate(i, e.Message)
		r.noteBPDU(i)
	}
	for i := range r.ports {
		r.signals = append(r.signals, signalsAtRest(&r.ports[i]))
	}
	switch e.Kind {
	case model.Receive:
		r.signals[i].rcvdBpdu, r.reselect = r.signals[i].portEnabled, r.ports[i].acting == model.BPDUGuard
	case model.LinkDown:
		r.signals[i].portEnabled, r.ports[i].acting = false, 0
	case model.LinkUp:
		r.signals[i].portEnabled, r.ports[i].acting = true, p.enabledPort(b.Ports[i]).acting
	case model.Reconfigure:
		r.reselect = true
	case model.Hello:
		r.transmitPeriodic()
	case model.Tick:
		r.countDown()
		if e.Name != OneSecond {
			r.runToRest()
			r.countDown()
		}
	}
	r.runToRest()
	slices.SortStableFunc(r.sent, func(a, b model.Envelope[BPDU]) int { return cmp.Compare(a.Port, b.Port) })
	out.Sent = append(out.Sent, r.sent...)
	return r.State
}

func signalsAtRest(p *port) signals {
	s := signals{selectedRole: p.role, actual: p.state, portEnabled: p.infoIs != disabled, selected: true}
	s.in[information], s.in[roleTransitions], s.in[topologyChange] = infoCurrent, restingState[p.role], tcInactive
	if p.tcActive {
		s.in[topologyChange] = tcActive
	}
	return s
}

// startInterleaved powers a bridge on. Its links come up one after another.
func (p Protocol) startInterleaved(b model.Bridge, out *model.Outbox[BPDU]) State {
	s := State{ports: slices.Repeat([]port{p.initPort(disabled)}, len(b.Ports)), rootPath: p.bridgePriority(&b)}
	for _, port := range b.Ports {
		s = p.interleave(b, s, model.Event[BPDU]{Kind: model.LinkUp, Port: port.Port}, out)
	}
	return s
}

// actualState is how far the Port State Transition machine has come.
func (m *machine) actualState(i int) model.PortState {
	if m.signals == nil {
		return m.ports[i].state
	}
	return m.signals[i].actual
}

// rolesPending reports whether some port has yet to take up its role.
func (m *machine) rolesPending() bool {
	for i, s := range m.signals {
		if !s.selected || s.selectedRole != m.ports[i].role || s.updtInfo && !m.habits().agreesBeforeUpdate {
			return true
		}
	}
	return false
}

// selectRoles is the state ROLE_SELECTION (17.28).
func (r *interleaving) selectRoles() {
	rootIndex := r.selectRootPort()
	r.reselect = false
	for i := range r.signals {
		s := &r.signals[i]
		s.selected, s.selectedRole = true, r.selectRole(i, rootIndex)
		s.updtInfo = s.selectedRole == model.Designated && (s.updtInfo || r.offerIsNew(i))
	}
}

// choose returns the transition that one of a port's machines would take now, if any.
func (r *interleaving) choose(which portMachine, i int) transition {
	p, s := &r.ports[i], &r.signals[i]
	switch in := s.in[which]; {
	case which == portReceive && s.rcvdBpdu:
		return receiveBPDU
	case which == information:
		return r.chooseInformation(p, s, in)
	case which == roleTransitions:
		return r.chooseRoleTransition(i, in)
	case which == topologyChange:
		return r.chooseTopologyChange(p, s, in)
	case which == transmit && in == transmitRSTP:
		return transmitIdle
	case which == transmit && p.newInfo && p.role != model.Disabled && s.portEnabled && s.selected && !s.updtInfo:
		return transmitRSTP
	case which == stateTransition && p.state > s.actual:
		return stateDiscarding + transition(s.actual) + 1
	case which == stateTransition && p.state < s.actual:
		return stateDiscarding
	}
	return noTransition
}

func (r *interleaving) chooseInformation(p *port, s *signals, in transition) transition {
	switch {
	case !s.portEnabled && p.infoIs != disabled:
		return infoDisabled
	case !s.portEnabled:
	case p.infoIs == disabled:
		return infoAged
	case in == infoReceive:
		return s.rcvdInfo
	case in != infoCurrent && in != infoAged:
		return infoCurrent
	case s.rcvdMsg && !s.updtInfo:
		return infoReceive
	case s.selected && s.updtInfo:
		return infoUpdate
	case p.infoIs == received && p.rcvdInfoWhile == 0 && !s.updtInfo:
		return infoAged
	}
	return noTransition
}

func (r *interleaving) chooseRoleTransition(i int, in transition) transition {
	p, s := &r.ports[i], &r.signals[i]
	ready, blocking := s.selected && !s.updtInfo, in == disablePort || in == blockPort
	switch {
	case ready && p.role != s.selectedRole:
		return [...]transition{disablePort, rootPort, designatedPort, blockPort, blockPort}[s.selectedRole]
	case blocking && (!ready || s.actual != model.Discarding):
	case in != restingState[p.role]:
		return restingState[p.role]
	case ready:
		return r.nextTransition(i)
	}
	return noTransition
}

func (r *interleaving) chooseTopologyChange(p *port, s *signals, in transition) transition {
	inTree := p.role == model.Root || p.role == model.Designated
	switch {
	case in == tcInactive && p.state != model.Discarding && !s.fdbFlush, in == tcLearning && (s.rcvdTc || s.tcProp):
		return tcLearning
	case in == tcLearning && inTree && p.state == model.Forwarding && !p.operEdge():
		return tcDetected
	case in == tcLearning && !inTree && s.actual == model.Discarding:
		return tcInactive
	case in == tcInactive, in == tcLearning:
	case in == tcNotified, in == tcPropagating:
		return tcActive
	case !inTree || p.operEdge():
		return tcLearning
	case s.rcvdTc:
		return tcNotified
	case s.tcProp:
		return tcPropagating
	}
	return noTransition
}

// enter takes a transition that one of a port's machines has chosen.
func (r *interleaving) enter(which portMachine, i int, t transition) {
	s := &r.signals[i]
	s.in[which] = t
	switch which {
	case portReceive:
		s.rcvdBpdu, s.rcvdMsg = false, true
	case information:
		r.enterInformation(i, t)
	case roleTransitions:
		r.enterRole(i, t)
	case stateTransition:
		s.actual = model.PortState(t - stateDiscarding)
	case topologyChange:
		r.enterTopologyChange(i, t)
	case transmit:
		if t == transmitRSTP {
			r.send(i)
		}
	}
}

func (r *interleaving) send(i int) {
	p, bpdu := &r.ports[i], r.BPDU(*r.bridge, i)
	p.newInfo = false
	if p.sendRSTP() {
		bpdu.State = r.signals[i].actual
	}
	if p.mayTransmit() {
		r.sent = append(r.sent, model.Envelope[BPDU]{Port: r.bridge.Ports[i].Port, Message: bpdu})
	}
}

func (r *interleaving) enterInformation(i int, t transition) {
	p, s := &r.ports[i], &r.signals[i]
	switch t {
	case infoDisabled:
		p.infoIs, p.proposing, p.proposed, p.agree, p.agreed = disabled, false, false, false, false
	case infoAged:
		p.infoIs = aged
	case infoUpdate:
		r.update(i)
		s.updtInfo = false
	case infoReceive:
		s.rcvdInfo = r.rcvInfo(i, r.msg)
	case infoCurrent:
	default:
		s.rcvdMsg, s.rcvdTc = false, r.record(s.rcvdInfo, i, r.msg)
	}
	if t == infoDisabled || t == infoAged || t == superiorDesignated {
		r.reselect, s.selected = true, false
	}
}

func (r *interleaving) enterRole(i int, t transition) {
	switch p := &r.ports[i]; t {
	case designatedPort:
		p.role = model.Designated
	case disablePort, blockPort:
		p.role, p.state = r.signals[i].selectedRole, model.Discarding
	case disabledPort:
		*p = r.config.initPort(disabled)
	default:
		r.take(t, i)
	}
}

func (r *interleaving) enterTopologyChange(i int, t transition) {
	p, s := &r.ports[i], &r.signals[i]
	p.tcActive = t != tcInactive && t != tcLearning
	switch t {
	case tcInactive:
		p.tcWhile, s.fdbFlush = 0, r.habits().flushesLater
	case tcLearning:
		s.rcvdTc, s.tcProp = false, false
	case tcDetected:
		r.newTcWhile(i)
		r.propagateFrom(i)
		p.newInfo = true
	case tcNotified:
		r.propagateFrom(i)
		s.rcvdTc = false
	case tcPropagating:
		r.newTcWhile(i)
		s.tcProp = false
	}
}

// propagateFrom is setTcPropTree (17.21.18).
func (r *interleaving) propagateFrom(from int) {
	for i := range r.signals {
		r.signals[i].tcProp = r.signals[i].tcProp || i != from
	}
}
