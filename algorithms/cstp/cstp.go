// Package cstp is the Combined Spanning Tree Protocol: RSTP whose BPDUs hand out hierarchical addresses.
// See G. Ibáñez et al., "HURP/HURBA: Zero-configuration hierarchical Up/Down routing and bridging
// architecture for Ethernet backbones and campus networks", sections 3.1, 3.2 and 4.2.
//
// To route on those addresses, as Up/Down, HURP and TRE do, list [Options] among your own, keep a
// [State] in yours, embed a [Layer], and give it every event but the arrival of your own messages.
package cstp

import (
	"github.com/loopfree/loopfree/algorithms/internal/dataplane"
	"github.com/loopfree/loopfree/algorithms/internal/option"
	"github.com/loopfree/loopfree/algorithms/rstp"
	"github.com/loopfree/loopfree/model"
)

// Definition returns the protocol "cstp". Beside [Options], it has repaired and the repair ingress-check.
func Definition() model.Definition {
	info := model.Info{
		Name: "cstp", Summary: "RSTP with hierarchical addresses, forwarding by decoding them",
		Options:  append([]model.Option{option.Repaired("hold-down=on", "settle=on"), dataplane.IngressCheckOption()}, Options()...),
		Messages: option.Messages(), Bounds: option.RSTPOrder(),
	}
	return model.Define(info, func(s model.Settings) model.Protocol[State, any] {
		return protocol{configure(s), s["ingress-check"] == "on"}
	}).Deterministic().WithFormula("spanning-tree")
}

// Options returns levels, root-tag, reconfigure, the repair settle, and [rstp.Options].
func Options() []model.Option {
	return append([]model.Option{
		{Name: "levels", Summary: "Levels in an address", Default: 6, Min: 1, Max: 254},
		option.Addition("root-tag", "An address counts only under the root that assigned it"),
		{
			Name: "reconfigure", Summary: "What makes a bridge drop its address: a move in the tree, or any new offer from a neighbour",
			Choices: []string{"moved", "any-news"},
		},
		settleOption(),
	}, rstp.Options()...)
}

// Layer is CSTP as the base of another protocol.
type Layer struct {
	tree    rstp.Protocol
	levels  int
	rootTag bool
	// anyNews makes every new offer from a neighbour a reconfiguration, even if the bridge stays put.
	anyNews bool
	settles bool // See repairs.go.
}

// New returns CSTP under the settings of [Options], or their defaults. It ignores other settings.
// It panics on a bad value, which [model.Define] never passes on.
func New(s model.Settings) Layer { return configure(option.Configure(Definition(), s).Settings) }

func configure(s model.Settings) Layer {
	return Layer{
		tree: rstp.New(s), levels: int(s.Number("levels")), rootTag: s["root-tag"] == "on",
		anyNews: s["reconfigure"] == "any-news", settles: s["settle"] == "on",
	}
}

// Traits says that unicast frames name an address, and that broadcasts follow one tree.
// What a guard or a new cost means for its routes is for the protocol above to declare.
func (Layer) Traits() model.Traits {
	return model.Traits{Unicast: model.ByAddress, Broadcast: model.SharedTree}
}

// protocol is the layer with nothing on top.
type protocol struct {
	Layer
	ingressCheck bool
}

func (p protocol) Traits() model.Traits {
	traits := p.Layer.Traits()
	traits.Defends, traits.Reconfigures = true, true
	return traits
}

func (p protocol) Step(b model.Bridge, s State, e model.Event[any], out *model.Outbox[any]) State {
	s, _ = p.Layer.Step(b, s, e, out)
	return s
}

func (p protocol) View(b model.Bridge, s State) model.View {
	view, plane := p.Layer.View(b, s)
	if plane != nil && p.ingressCheck {
		view.Plane = dataplane.CheckIngress(view)
	}
	view.Plane = dataplane.DropAtGuards(view)
	return view
}
