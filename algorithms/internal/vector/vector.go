// Package vector is the distance vector that Up/Down and HURP share. It runs on CSTP, keys its
// routes by address, and announces no route on which a frame would make a prohibited turn.
//
// See G. Ibáñez et al., "HURP/HURBA: Zero-configuration hierarchical Up/Down routing and bridging
// architecture for Ethernet backbones and campus networks", section 4.1.
package vector

import (
	"math"
	"slices"

	"github.com/loopfree/loopfree/algorithms/cstp"
	"github.com/loopfree/loopfree/algorithms/internal/option"
	"github.com/loopfree/loopfree/model"
)

// Rules are what sets one turn-prohibiting protocol apart from another.
type Rules interface {
	// Before orders the bridges. A turn is prohibited at a bridge that comes after both its ends.
	Before(a, b Peer) bool
	// Accepts reports whether a bridge may route to an address through a neighbour.
	Accepts(own model.Address, through Neighbour, to model.Address) bool
	// Relays reports whether a bridge passes on a route that it has learnt.
	Relays(to model.Address) bool
	// Excuses reports whether a route is announced in spite of a prohibited turn to its next hop.
	Excuses(next, to model.Address) bool
	// Plane builds the data plane of a bridge that has an address.
	Plane(Forwarding) model.DataPlane
}

// Peer is how a bridge introduces itself.
type Peer struct {
	ID      model.BridgeID
	Address model.Address
}

// is reports whether two peers are one bridge, which may have changed its priority in between.
func (p Peer) is(other Peer) bool { return p.ID.WithoutPriority() == other.ID.WithoutPriority() }

// Neighbour is what a bridge knows of the far end of a link. It is zero while that is nothing.
type Neighbour struct {
	Peer
	Port model.Port
	// Above says that the neighbour comes first in the order, so that the link to it goes up.
	Above bool
	// Tree says that the link belongs to the spanning tree.
	Tree bool
}

func (n Neighbour) known() bool { return n.Address.Valid() }

const (
	defaultInfinity = 16
	// costUnit is a cost of 1. Costs count in thousandths, so that scaled ones add up exactly.
	costUnit = 1000
)

// Options lists the options that [Configure] reads.
func Options() []model.Option {
	return append([]model.Option{
		option.Addition("turn-check", "The data plane drops a frame that would make a prohibited turn"),
		{Name: "metric", Summary: "What a route's length counts: links, or their costs", Choices: []string{"hops", "cost"}},
		{Name: "infinity", Summary: "Hops at which a route is unreachable; the default rises in a deep tree", Default: defaultInfinity, Min: 2, Max: 10_000},
		{Name: "alternates", Summary: "Keep every neighbour's offer, or forget all but the best as RIP does", Choices: []string{"keep", "forget"}},
		{Name: "cross-flood", Summary: "Broadcasts also leave by designated ports of cross links, as in 802.1D", Choices: []string{"off", "on"}},
		confirmOption(), option.Repaired("hold-down=on", "settle=on"),
	}, cstp.Options()...)
}

// Protocol is a distance vector under one set of [Rules].
type Protocol struct {
	// CrossFactor scales the cost of links outside the tree.
	CrossFactor float64
	// Entangled says that the route to one address also carries frames for others.
	Entangled bool

	rules             Rules
	base              cstp.Layer
	infinity          int32
	useCost, bestOnly bool
	filters           filters
}

// Configure reads the settings of [Options].
func Configure(s model.Settings, rules Rules) *Protocol {
	return &Protocol{
		CrossFactor: 1, rules: rules, base: cstp.New(s), infinity: int32(s.Number("infinity")),
		useCost: s["metric"] == "cost", bestOnly: s["alternates"] == "forget",
		filters: filters{turnCheck: s["turn-check"] == "on", crossFlood: s["cross-flood"] == "on", confirm: s["confirm"] == "on"},
	}
}

// Traits declares the routes to each address a slice. Slices lose nothing, because only vectors
// merge in a queue, and neither the sending of one nor what it says of its sender depends on routes.
func (p *Protocol) Traits() model.Traits {
	traits := p.base.Traits()
	traits.Sliced, traits.Reconfigures = !p.Entangled, true
	return traits
}

// linkCost is what the link at a port adds to a route.
func (p *Protocol) linkCost(port model.Interface, tree bool) uint64 {
	unit := uint64(costUnit)
	if !tree {
		unit = uint64(math.Round(costUnit * p.CrossFactor))
	}
	if p.useCost {
		return unit * uint64(port.Cost)
	}
	return unit
}

// maxHops is the longest route that a bridge takes to an address. No bridge knows the network's
// size, but two addresses tell how long the way through the root is. The default leaves the same
// room above that in a deep tree as it does in one of six levels.
func (p *Protocol) maxHops(own, to model.Address) int32 {
	const longestInSixLevels = 12
	if p.infinity != defaultInfinity {
		return p.infinity - 1
	}
	return defaultInfinity - 1 + int32(max(0, own.Depth()+to.Depth()-longestInSixLevels))
}

// State is a bridge's tree, neighbours and routes. Without an address it has only the first.
// Packages updown and hurp export it, so its exported methods are public.
type State struct {
	base       cstp.State
	neighbours []Neighbour // as in model.Bridge.Ports
	table      table
	echoes     []model.Address // See repairs.go.
}

// Base returns the bridge's tree and address.
func (s State) Base() cstp.State { return s.base }

// Start powers a bridge on.
func (p *Protocol) Start(b model.Bridge, out *model.Outbox[any]) State {
	blank := State{neighbours: make([]Neighbour, len(b.Ports))}
	return p.restart(b, blank, p.base.Start(b, out), out)
}

// Step handles one event. A reconfiguration of the tree erases the routes (section 4.1), and so does a
// change to a cost that they count.
func (p *Protocol) Step(b model.Bridge, s State, e model.Event[any], out *model.Outbox[any]) State {
	i := b.Index(e.Port)
	switch m := e.Message.(type) {
	case vector:
		return p.hearConfirmed(b, s, i, m, out)
	case update:
		return p.hearUpdate(b, s, i, m, out)
	}
	base, reconfigured := p.base.Step(b, s.base, e, out)
	if reconfigured || base.Address() != s.base.Address() || e.Kind == model.Reconfigure && p.useCost {
		return p.restart(b, s, base, out)
	}
	s.base = base
	switch e.Kind {
	case model.LinkDown:
		return p.hearConfirmed(b, s, i, vector{}, out)
	case model.LinkUp:
		out.Send(e.Port, vector{from: s.self(b)})
	case model.Hello:
		p.sendVectors(b, s, out)
	}
	return s
}

// restart erases a bridge's neighbours and routes. An empty vector tells each neighbour of a new
// address, and takes back all that it was offered.
func (p *Protocol) restart(b model.Bridge, old State, base cstp.State, out *model.Outbox[any]) State {
	s := State{base: base, neighbours: make([]Neighbour, len(b.Ports)), echoes: p.noEchoes(b)}
	own := base.Address()
	if own.Valid() && b.Tracks(model.Slice{Address: own}) {
		s.table = s.table.with(own, []offer{{link: noLink}})
	}
	for i, port := range b.Ports {
		if base.Up(i) && (own != old.base.Address() || old.neighbours[i].known() || old.echo(i).Valid()) {
			out.Send(port.Port, vector{from: s.self(b)})
		}
	}
	return s
}

func (s *State) self(b model.Bridge) Peer { return Peer{b.Candidate(), s.base.Address()} }

// meet returns what a bridge makes of a peer on the link at a port index. A peer in another tree
// is no neighbour, and nor is the bridge itself.
func (p *Protocol) meet(b model.Bridge, s *State, i int, peer Peer) Neighbour {
	self, port := s.self(b), b.Ports[i].Port
	own, theirs := self.Address, peer.Address
	if !s.base.Up(i) || !own.SameTree(theirs) || theirs == own || peer.is(self) {
		return Neighbour{}
	}
	parent := port == s.base.Tree().RootPath().Port && theirs == own.Ancestor(own.Depth()-1)
	child := theirs.Depth() == own.Depth()+1 && own.PrefixOf(theirs) && theirs.Level(own.Depth()) == port
	return Neighbour{Peer: peer, Port: port, Above: p.rules.Before(peer, self), Tree: parent || child}
}

func (s *State) setNeighbour(i int, n Neighbour) {
	s.neighbours = slices.Clone(s.neighbours)
	s.neighbours[i] = n
}
