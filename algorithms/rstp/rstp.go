// Package rstp is the Rapid Spanning Tree Protocol of IEEE 802.1D-2004 on point-to-point links.
// Its [Machine] is also the base of the protocols that extend RSTP.
package rstp

import (
	"fmt"
	"slices"

	"github.com/loopfree/loopfree/model"
)

// Config holds RSTP's options.
type Config struct {
	MaxAge                            uint8
	looseAgreement, numberedAgreement bool
	// epochs starts an epoch when the root is lost. eagerEpochs also does when the path to it
	// lengthens, and begins each epoch with all ports blocked.
	epochs, eagerEpochs bool
	noSync, noDispute   bool
	// RestrictedRole blocks a port that hears of a better root and never makes it the root port, as in IEEE 802.1Q.
	RestrictedRole bool

	// These are set by [Config.Instance].
	fixedRoot bool
	root      model.BridgeID
}

// Options lists the options that [Configure] reads.
func Options() []model.Option {
	return []model.Option{
		{Name: "max-age", Summary: "Hops after which information about a root expires", Default: 20, Min: 1, Max: 254},
		{
			Name: "agreement", Summary: "Loose keeps an agreement when the information worsens; numbered ties it to one proposal",
			Choices: []string{"strict", "loose", "numbered"}, Invented: []string{"numbered"},
		},
		{
			Name: "epochs", Summary: "Repair: a new epoch retires all information when the root is lost; eager also when a path lengthens, and blocks all ports",
			Choices: []string{"off", "on", "eager"}, Invented: []string{"on", "eager"},
		},
		{
			Name: "sync", Summary: "Seeded fault: off agrees without blocking the other ports",
			Choices: []string{"on", "off"}, Invented: []string{"off"},
		},
		{
			Name: "dispute", Summary: "Seeded fault: off ignores a second designated port on a link",
			Choices: []string{"on", "off"}, Invented: []string{"off"},
		},
	}
}

// Configure reads the settings of [Options].
func Configure(s model.Settings) Config {
	return Config{
		MaxAge:         uint8(s.Number("max-age")),
		looseAgreement: s["agreement"] == "loose", numberedAgreement: s["agreement"] == "numbered",
		epochs: s["epochs"] == "on" || s["epochs"] == "eager", eagerEpochs: s["epochs"] == "eager",
		noSync: s["sync"] == "off", noDispute: s["dispute"] == "off",
	}
}

// Definition returns the protocol "rstp".
func Definition() model.Definition {
	info := model.Info{Name: "rstp", Summary: "Rapid Spanning Tree (IEEE 802.1D-2004)", Options: Options()}
	return model.Define(info, func(s model.Settings) model.Protocol[State, BPDU] { return protocol{Configure(s)} }).Deterministic()
}

type protocol struct{ config Config }

func (protocol) Traits() model.Traits {
	return model.Traits{Unicast: model.Flooded, Broadcast: model.SharedTree}
}

func (p protocol) Start(b model.Bridge, out *model.Outbox[BPDU]) State {
	m := p.config.Start(b)
	m.Transmit(out.Send)
	return m.State
}

func (p protocol) Step(b model.Bridge, s State, e model.Event[BPDU], out *model.Outbox[BPDU]) State {
	m := p.config.Load(b, s)
	m.Handle(e)
	m.Transmit(out.Send)
	return m.State
}

func (p protocol) View(b model.Bridge, s State) model.View {
	view := p.config.View(b, s)
	view.Plane = s.Flooding(b)
	return view
}

// View returns the tree's part of a bridge's view, without a data plane.
func (c Config) View(b model.Bridge, s State) model.View {
	view := model.View{Tree: model.Tree{Root: s.root.Root, Cost: s.root.Cost, Ports: make([]model.PortStatus, len(s.ports))}}
	for i, p := range s.ports {
		view.Tree.Ports[i] = model.PortStatus{Port: b.Ports[i].Port, Role: p.role, State: p.state}
		// What this port offers expires on arrival.
		if p.role == model.Designated && s.age >= c.MaxAge {
			view.Limit = c.limit()
		}
	}
	if s.root.Port != model.NoPort {
		view.Routes = []model.Route{{Kind: model.TreeRoute, To: s.root.Root, Port: s.root.Port, Hops: int(s.age), MaxHops: int(c.MaxAge)}}
	}
	return view
}

func (c Config) limit() string {
	if c.fixedRoot {
		return fmt.Sprintf("max-hops=%d", c.MaxAge+1)
	}
	return fmt.Sprintf("max-age=%d", c.MaxAge)
}

// Flooding is a standard bridge's data plane: the list of its forwarding ports. Address learning
// only prunes copies, so it is left out.
type Flooding []model.Port

// Flooding returns the bridge's forwarding ports.
func (s State) Flooding(b model.Bridge) Flooding {
	var ports Flooding
	for i := range s.ports {
		if s.Forwards(i) {
			ports = append(ports, b.Ports[i].Port)
		}
	}
	return ports
}

// Forward floods a frame that came in on a forwarding port.
func (ports Flooding) Forward(_ model.Frame, in model.Port) model.Decision {
	if in != model.NoPort && !slices.Contains(ports, in) {
		return model.Decision{Why: "that port does not forward"}
	}
	return model.Decision{Deliver: true, Flood: ports, Why: "it floods on every forwarding port"}
}
