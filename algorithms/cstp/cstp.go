// Package cstp is the Combined Spanning Tree Protocol: RSTP whose BPDUs hand out hierarchical
// addresses. Its [Config] is also the base of the protocols that route on those addresses.
//
// See G. Ibáñez et al., "HURP/HURBA: Zero-configuration hierarchical Up/Down routing and bridging
// architecture for Ethernet backbones and campus networks", sections 3.1 and 3.2.
package cstp

import (
	"github.com/loopfree/loopfree/algorithms/rstp"
	"github.com/loopfree/loopfree/model"
)

// Config holds CSTP's options.
type Config struct {
	tree    rstp.Config
	levels  int
	rootTag bool
	// anyNews makes every new offer from a neighbour a reconfiguration, even if the bridge stays put.
	anyNews bool
}

// Options lists the options that [Configure] reads.
func Options() []model.Option {
	return append([]model.Option{
		{Name: "levels", Summary: "Levels in an address", Default: 6, Min: 1, Max: 254},
		{
			Name: "root-tag", Summary: "An address counts only under the root that assigned it",
			Choices: []string{"on", "off"}, Invented: []string{"on"},
		},
		{
			Name: "reconfigure", Summary: "What makes a bridge drop its address: a move in the tree, or any new offer from a neighbour",
			Choices: []string{"moved", "any-news"},
		},
	}, rstp.Options()...)
}

// Configure reads the settings of [Options].
func Configure(s model.Settings) Config {
	return Config{
		tree: rstp.Configure(s), levels: int(s.Number("levels")),
		rootTag: s["root-tag"] == "on", anyNews: s["reconfigure"] == "any-news",
	}
}

// Traits returns what all protocols on CSTP have in common.
func Traits() model.Traits {
	return model.Traits{Unicast: model.ByAddress, Broadcast: model.SharedTree}
}

// IngressCheck returns the option that keeps frames to the ways that a standard bridge would let them take.
func IngressCheck() model.Option {
	return model.Option{
		Name: "ingress-check", Summary: "Repair: take frames only from forwarding ports or by shortcut, and never send one back",
		Choices: []string{"off", "on"}, Invented: []string{"on"},
	}
}

// Definition returns the protocol "cstp".
func Definition() model.Definition {
	info := model.Info{
		Name: "cstp", Summary: "RSTP with hierarchical addresses, forwarding by decoding them",
		Options: append([]model.Option{IngressCheck()}, Options()...),
	}
	return model.Define(info, func(s model.Settings) model.Protocol[State, BPDU] {
		return protocol{config: Configure(s), ingressCheck: s["ingress-check"] == "on"}
	}).Deterministic()
}

type protocol struct {
	config       Config
	ingressCheck bool
}

func (protocol) Traits() model.Traits { return Traits() }

func (p protocol) Start(b model.Bridge, out *model.Outbox[BPDU]) State {
	return p.config.Start(b, out.Send)
}

func (p protocol) Step(b model.Bridge, s State, e model.Event[BPDU], out *model.Outbox[BPDU]) State {
	s, _ = p.config.Step(b, s, e, out.Send)
	return s
}

func (p protocol) View(b model.Bridge, s State) model.View {
	view, plane := p.config.View(b, s)
	if plane != nil && p.ingressCheck {
		view.Plane = plane.Checked(plane, nil)
	}
	return view
}
