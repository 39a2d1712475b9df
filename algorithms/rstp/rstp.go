// Package rstp is the Rapid Spanning Tree Protocol on point-to-point links. See IEEE Std 802.1D-2004,
// "Media Access Control (MAC) Bridges", clause 17, whose names and clause numbers the code carries.
//
// To build on it, list [Options] among your own, keep a [State] in yours, and call the methods of a
// [Protocol]. Package cstp extends the BPDUs so, and package amstp runs a [Protocol.Instance] for each tree.
// [Protocol.WithRule] changes the condition of one transition.
package rstp

import (
	"fmt"
	"slices"

	"github.com/loopfree/loopfree/algorithms/internal/dataplane"
	"github.com/loopfree/loopfree/algorithms/internal/option"
	"github.com/loopfree/loopfree/model"
)

// Definition returns the protocol "rstp". Beside [Options], it has repaired, like and speaks.
func Definition() model.Definition {
	options := append(Options(), option.Repaired("hold-down=on"), likeOption(), speaksOption())
	info := model.Info{Name: "rstp", Summary: "Rapid Spanning Tree (IEEE 802.1D-2004)", Options: options, Messages: option.Messages()}
	info.Bounds = []string{"RSTP's transitions in the order of like=${like}"}
	return model.Define(info, func(s model.Settings) model.Protocol[State, BPDU] { return configure(s) }).Deterministic().WithFormula("spanning-tree")
}

// Options returns max-age, agreement, the repairs hold-down and epochs, and the seeded faults sync and dispute.
func Options() []model.Option {
	return []model.Option{
		{Name: "max-age", Summary: "Hops after which information about a root expires", Default: 20, Min: 1, Max: 254},
		{
			Name: "agreement", Summary: "Loose keeps an agreement when the information worsens; numbered ties it to one proposal",
			Choices: []string{"strict", "loose", "numbered"}, Invented: []string{"numbered"},
		},
		holdDownOption(), epochsOption(), syncOption(), disputeOption(),
	}
}

// Protocol is RSTP with its options set. It is a [model.Protocol]. After each event all the port
// machines run until none can move, and then each port sends at most one BPDU, in the order of the ports.
// Under the option like, they run side by side as in a real bridge, and a port may send several.
type Protocol struct {
	// RestrictedRole blocks a port that hears of a better root and never makes it the root port, as in IEEE 802.1Q.
	// It is [model.RootGuard] on every port, except that views do not show it as acting.
	RestrictedRole bool

	like           like // See like.go.
	classic        bool // See classic.go.
	maxAge         uint8
	looseAgreement bool
	repairs        repairs
	faults         faults
	rules          *rules // See rules.go.
	// These are set by [Protocol.Instance].
	fixedRoot bool
	root      model.BridgeID
}

// New returns RSTP under the settings of [Options], or their defaults. It ignores other settings.
// It panics on a bad value, which [model.Define] never passes on.
func New(s model.Settings) Protocol { return configure(option.Configure(Definition(), s).Settings) }

func configure(s model.Settings) Protocol {
	return Protocol{
		maxAge: uint8(s.Number("max-age")), looseAgreement: s["agreement"] == "loose",
		repairs: readRepairs(s), faults: readFaults(s), like: readLike(s), classic: readClassic(s),
	}
}

// Traits says that all frames are flooded on one tree. Neither real implementation has all the
// defences, and what Open vSwitch makes of a new priority is not modelled.
func (p Protocol) Traits() model.Traits {
	return model.Traits{Unicast: model.Flooded, Broadcast: model.SharedTree, Defends: p.like == likeNone, Reconfigures: p.like != likeOVS}
}

// Start powers a bridge on.
func (p Protocol) Start(b model.Bridge, out *model.Outbox[BPDU]) State {
	if p.like != likeNone {
		return p.startInterleaved(b, out)
	}
	ports := make([]port, len(b.Ports))
	for i, at := range b.Ports {
		ports[i] = p.enabledPort(at)
	}
	m := machine{State: State{ports: ports, rootPath: p.bridgePriority(&b), hold: p.initHoldDown()}, config: &p, bridge: &b}
	if p.classic {
		m.startClassic(out)
		return m.State
	}
	m.run()
	m.transmit(out)
	return m.State
}

// Step handles one event.
func (p Protocol) Step(b model.Bridge, s State, e model.Event[BPDU], out *model.Outbox[BPDU]) State {
	if p.like != likeNone {
		return p.interleave(b, s, e, out)
	}
	if p.fixedRoot && p.rules == nil && e.Kind == model.Receive {
		if next, repeated := p.hearRepeated(&b, s, e); repeated {
			return next
		}
	}
	return p.step(b, s, e, out)
}

func (p Protocol) step(b model.Bridge, s State, e model.Event[BPDU], out *model.Outbox[BPDU]) State {
	var scratch [16]port // Many events change no port, and then the next state shares them.
	m := machine{State: s, config: &p, bridge: &b}
	m.ports = append(scratch[:0], s.ports...)
	if p.classic {
		m.stepClassic(e, out)
	} else {
		m.handle(e)
		m.transmit(out)
	}
	if !slices.Equal(m.ports, s.ports) {
		s.ports = slices.Concat(m.ports)
	}
	s.rootPath, s.rootTimes, s.rootWaited, s.epoch, s.hold = m.rootPath, m.rootTimes, m.rootWaited, m.epoch, m.hold
	return s
}

// View shows the tree, with a data plane that floods on the forwarding ports. A bridge that is held down shows no tree.
func (p Protocol) View(b model.Bridge, s State) model.View {
	if !s.InTree() && s.hold.holdWhile > 0 {
		return model.View{Plane: dataplane.Flooding(nil)}
	}
	tree := model.Tree{Root: s.rootPath.Root, Cost: s.rootPath.Cost, Ports: make([]model.PortStatus, len(s.ports))}
	for i, port := range s.ports {
		tree.Ports[i] = model.PortStatus{Port: b.Ports[i].Port, Role: port.role, State: port.state, Acting: port.acting}
		if b.Ports[i].Defences.Has(model.RootGuard) && s.rootGuardActs(b, i) {
			tree.Ports[i].Acting = model.RootGuard
		}
	}
	view := p.ViewOf(tree, s.rootTimes)
	for i := range view.Routes {
		view.Routes[i].Hops -= int(s.rootWaited)
	}
	return view
}

// ViewOf is [Protocol.View] for a bridge of which only the place in the tree is known, and the message age that it sends.
func (p Protocol) ViewOf(tree model.Tree, age uint8) model.View {
	view := model.View{Tree: tree, Plane: dataplane.FloodingOn(tree)}
	for _, port := range tree.Ports {
		switch {
		case port.Role == model.Designated && age >= p.maxAge: // What this port offers expires on arrival.
			view.Limit = p.limit()
		case port.Role == model.Root:
			view.Routes = []model.Route{{Kind: model.TreeRoute, To: tree.Root, Port: port.Port, Hops: int(age), MaxHops: int(p.maxAge)}}
		}
	}
	return view
}

func (p Protocol) limit() string {
	if p.fixedRoot {
		return fmt.Sprintf("max-hops=%d", p.maxAge+1)
	}
	return fmt.Sprintf("max-age=%d", p.maxAge)
}
