package rstp

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/loopfree/loopfree/model"
)

// Variables is a copy of a port's variables (17.19), timers (17.17) and conditions (17.20).
type Variables struct {
	Role model.Role
	// InfoIs is "Disabled", "Aged", "Mine" or "Received".
	InfoIs string
	// Learn and Forward also stand for learning and forwarding.
	Learn, Forward bool

	Proposing, Proposed, Agree, Agreed, Sync, Synced, ReRoot, Disputed, NewInfo bool

	OperEdge, SendRSTP, AllSynced, ReRooted bool
	// The timers count rounds, or seconds under the option like.
	FdWhile, RbWhile, RcvdInfoWhile, RrWhile, TcWhile int

	PortPriority, DesignatedPriority Vector
	// Msg is the BPDU that has arrived, in the three cases of rcvInfo.
	Msg BPDU
}

// transitions names the states whose conditions can be changed. The order in which they are tried is in habitsOf.
var transitions = strings.Fields(`
	SUPERIOR_DESIGNATED INFERIOR_DESIGNATED NOT_DESIGNATED
	ROOT_PORT REROOT ROOT_SYNCED ROOT_AGREED ROOT_PROPOSED ROOT_LEARN ROOT_FORWARD REROOTED
	DESIGNATED_RETIRED DESIGNATED_SYNCED DESIGNATED_DISCARD DESIGNATED_AGREED DESIGNATED_PROPOSE DESIGNATED_LEARN DESIGNATED_FORWARD
	ALTERNATE_PORT BACKUP_PORT ALTERNATE_AGREED ALTERNATE_PROPOSED`)

// rules holds the changed conditions. A Protocol points to it, and so stays comparable.
type rules struct {
	byName map[string]func(Variables, bool) bool
}

// WithRule returns the protocol with another condition for entering one state, such as "DESIGNATED_DISCARD".
// The states are those of the Port Role Transitions machine (17.29.2 to 17.29.4), and SUPERIOR_DESIGNATED,
// INFERIOR_DESIGNATED and NOT_DESIGNATED (17.27). The rule gets the port's variables and the standard's
// answer. It must be pure, and replaces any earlier rule for that state.
//
// A port takes transitions until no condition holds, so a rule must turn false once its state has been
// entered. If the machines never come to rest, the step panics, which a check reports as a fault.
// An unknown name panics too, with an error that [model.Definition.Configure] returns.
func (p Protocol) WithRule(state string, rule func(port Variables, standard bool) bool) Protocol {
	if !slices.Contains(transitions, state) {
		panic(model.UnknownName("RSTP transition", state, transitions))
	}
	byName := map[string]func(Variables, bool) bool{}
	if p.rules != nil {
		maps.Copy(byName, p.rules.byName)
	}
	byName[state], p.rules = rule, &rules{byName}
	return p
}

// enters reports whether a port enters a state, given the standard's answer.
func (m *machine) enters(state transition, i int, standard bool) bool {
	if m.config.rules == nil {
		return standard
	}
	return m.ask(state, i, nil, standard)
}

// hears is enters for a case of rcvInfo.
func (m *machine) hears(state transition, i int, msg *BPDU, standard bool) bool {
	if m.config.rules == nil {
		return standard
	}
	return m.ask(state, i, msg, standard)
}

func (m *machine) ask(state transition, i int, msg *BPDU, standard bool) bool {
	rule, changed := m.config.rules.byName[transitions[state-superiorDesignated]]
	if !changed {
		return standard
	}
	p := &m.ports[i]
	v := Variables{
		Role: p.role, InfoIs: [...]string{"Disabled", "Aged", "Mine", "Received"}[p.infoIs],
		Learn: p.state != model.Discarding, Forward: p.state == model.Forwarding,
		Proposing: p.proposing, Proposed: p.proposed, Agree: p.agree, Agreed: p.agreed, Sync: p.sync, Synced: p.synced,
		ReRoot: p.reRoot, Disputed: p.disputed, NewInfo: p.newInfo, AllSynced: m.allSynced(i), ReRooted: m.reRooted(i),
		OperEdge: p.operEdge(), SendRSTP: p.sendRSTP(),
		FdWhile: int(p.fdWhile), RbWhile: int(p.rbWhile), RcvdInfoWhile: int(p.rcvdInfoWhile), RrWhile: int(p.rrWhile), TcWhile: int(p.tcWhile),
		PortPriority: p.portPriority, DesignatedPriority: m.designatedPriority(m.bridge.Ports[i].Port),
	}
	if msg != nil {
		v.Msg = *msg
	}
	return rule(v, standard)
}

// checkRest panics if an event has taken far more transitions than the ten or so for a port that the standard's rules do.
func (m *machine) checkRest(taken int) {
	const most = 1000
	if taken > most*len(m.ports) {
		panic(m.config.rules.neverAtRest())
	}
}

func (r *rules) neverAtRest() string {
	message := "RSTP's port machines never come to rest"
	if r == nil {
		return message
	}
	return fmt.Sprintf("%s with the changed rule for %s; a condition must turn false once its state is entered",
		message, strings.Join(slices.Sorted(maps.Keys(r.byName)), " and "))
}
