// Package g8032 is Ethernet ring protection switching, for one revertive ring. It follows switch makers'
// descriptions of ITU-T G.8032/Y.1344, and has not been compared with the recommendation's state table.
//
// The owner of the ring protection link (RPL) blocks it. When another link fails, its ends block that and tell the
// ring, and the owner opens the RPL. Five minutes after the repair, the owner takes the block back. An operator
// can force the block to a port, and clear that. Manual switch, hold-off, flushing and the RPL's neighbour are left out.
package g8032

import (
	"fmt"
	"time"

	"github.com/loopfree/loopfree/model"
)

const (
	helloTime     = 5 * time.Second
	guardTime     = 500 * time.Millisecond
	waitToBlock   = guardTime + helloTime
	waitToRestore = 5 * time.Minute
)

// Definition returns the protocol "g8032". One bridge should have the setting rpl.
func Definition() model.Definition {
	info := model.Info{
		Name: "g8032", Summary: "Ethernet ring protection switching (ITU-T G.8032)",
		Events: []string{"force", "clear"}, Choices: []string{"port"}, Timers: []string{"guard", "wait-to-restore", "wait-to-block"},
		Messages: []string{"no request", "RPL blocked", "signal fail", "forced switch"},
		Options: []model.Option{
			{Name: "rpl", Summary: "For the owner alone: which of its two ports is on the ring protection link", Choices: []string{"none", "first", "second"}},
			{Name: "guard", Summary: "Seeded fault: off believes messages from before a repair", Choices: []string{"on", "off"}},
		},
	}
	return model.Define(info, func(s model.Settings) model.Protocol[state, raps] {
		return protocol{owner: s["rpl"] != "none", rpl: map[string]int{"second": 1}[s["rpl"]], guards: s["guard"] == "on"}
	}).Deterministic()
}

// request is what an R-APS message says, and "" is silence.
type request string

const (
	noRequest    request = "no request"
	rplBlocked   request = "RPL blocked"
	signalFail   request = "signal fail"
	forcedSwitch request = "forced switch"
)

// raps is a message of the ring automatic protection switching channel.
type raps struct {
	request
	node model.BridgeID
}

// Snapshot lets a node's message replace an earlier one of its own that is still waiting.
func (m raps) Snapshot() (model.Stream, bool) { return model.Stream{Instance: uint64(m.node)}, true }

func (m raps) Describe(name model.Names) string {
	return fmt.Sprintf("%s (node %s)", m.request, name(m.node))
}

type mode string

const (
	idle       mode = "idle"
	protection mode = "protection"
	forced     mode = "forced"
	pending    mode = "pending"
)

type state struct {
	mode
	blocked, failed [2]bool
	sending         request
	// guarding and waiting say that the guard timer runs, and one of the owner's two.
	guarding, waiting bool
}

type protocol struct {
	owner, guards bool
	rpl           int
}

func (protocol) Traits() model.Traits {
	return model.Traits{Unicast: model.Flooded, Broadcast: model.SharedTree, HelloTime: helloTime}
}

// node is a working copy of a state while one event is handled.
type node struct {
	protocol
	model.Bridge
	state
	out *model.Outbox[raps]
}

func (p protocol) Start(b model.Bridge, out *model.Outbox[raps]) state {
	if len(b.Ports) != 2 {
		panic("G.8032 is for rings, in which each bridge has two ports")
	}
	n := node{p, b, state{}, out}
	n.block(p.rpl, noRequest, pending)
	n.wait("wait-to-restore", waitToRestore)
	return n.state
}

func (p protocol) Step(b model.Bridge, s state, e model.Event[raps], out *model.Outbox[raps]) state {
	n, side := node{p, b, s, out}, b.Index(e.Port)
	switch e.Kind {
	case model.Receive:
		n.receive(side, e.Message)
	case model.LinkDown, model.LinkUp:
		n.failed[side] = e.Kind == model.LinkDown
		n.followSignal()
	case model.Hello:
		n.send(n.sending)
	case model.Timeout:
		n.expire(e.Name)
	case model.Command:
		n.obey(e.Name)
	}
	return n.state
}

func (n *node) hasFailure() bool { return n.failed[0] || n.failed[1] }

// followSignal handles a local signal fail, or its clearing. A forced switch outranks both.
func (n *node) followSignal() {
	switch {
	case n.mode == forced:
	case n.hasFailure():
		n.blocked = n.failed
		n.enter(protection)
		n.send(signalFail)
	case n.mode == protection:
		n.release("wait-to-restore", waitToRestore)
	}
}

// release ends the node's own request. Its port stays blocked until another is known to be.
func (n *node) release(timer string, length time.Duration) {
	if n.guards {
		n.guarding = true
		n.SetTimer("guard", guardTime)
	}
	n.enter(pending)
	n.send(noRequest)
	n.wait(timer, length)
}

func (n *node) obey(command string) {
	switch {
	case command == "force" && n.sending == forcedSwitch: // A node takes one at a time.
	case command == "force":
		n.block(n.Index(model.Choose(n.Bridge, "port", n.Ports...).Port), forcedSwitch, forced)
	case n.sending == forcedSwitch:
		n.release("wait-to-block", waitToBlock)
	case n.mode == pending && n.owner:
		n.block(n.rpl, rplBlocked, idle)
	}
	n.resumeSignal()
}

// resumeSignal lets a failure count that a forced switch has outranked.
func (n *node) resumeSignal() {
	if n.hasFailure() && n.sending != signalFail {
		n.followSignal()
	}
}

func (n *node) expire(timer string) {
	if timer == "guard" {
		n.guarding = false
	} else {
		n.block(n.rpl, rplBlocked, idle)
	}
}

// receive passes a message on, as the channel does unless a port is blocked, and then acts on it.
func (n *node) receive(side int, m raps) {
	if m.node == n.ID {
		return
	}
	if n.blocked == [2]bool{} {
		n.out.Send(n.Ports[1-side].Port, m)
	}
	switch {
	case n.guarding || n.sending == forcedSwitch:
	case m.request == forcedSwitch:
		n.blocked, n.sending = [2]bool{}, ""
		n.enter(forced)
	case n.mode == forced && m.request != signalFail:
		n.leave(m, "wait-to-block", waitToBlock)
		n.resumeSignal()
	case n.mode == forced || n.hasFailure():
	case m.request == signalFail && n.mode != protection:
		n.open()
		n.enter(protection)
	case m.request == signalFail || n.waiting:
	case n.mode == protection:
		n.leave(m, "wait-to-restore", waitToRestore)
	case m.request == rplBlocked && !n.owner:
		n.open()
		n.enter(idle)
	case m.request == noRequest && m.node > n.ID && (n.mode == pending || !n.owner):
		n.open()
	}
}

// leave is for the news that another node's request is over.
func (n *node) leave(m raps, timer string, length time.Duration) {
	n.enter(pending)
	if m.request == noRequest {
		n.wait(timer, length)
	}
}

func (n *node) open() { n.blocked, n.sending = n.failed, "" }

func (n *node) block(side int, r request, next mode) {
	n.blocked[side], n.blocked[1-side] = true, false
	n.enter(next)
	n.send(r)
}

func (n *node) enter(next mode) {
	n.mode, n.waiting = next, false
	n.CancelTimer("wait-to-restore")
	n.CancelTimer("wait-to-block")
}

func (n *node) wait(timer string, length time.Duration) {
	if n.owner {
		n.waiting = true
		n.SetTimer(timer, length)
	}
}

func (n *node) send(r request) {
	n.sending = r
	for _, link := range n.Ports {
		if r != "" {
			n.out.Send(link.Port, raps{r, n.ID})
		}
	}
}
