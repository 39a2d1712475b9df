package system

import (
	"slices"

	"github.com/loopfree/loopfree/model"
)

// damage is what a bridge's mishaps have left in its node. It outlasts a restart.
type damage struct {
	model.Damage
	priority *uint16
	// relays is set at an unmanaged bridge that passes messages on, and booting counts its rounds until the protocol starts.
	relays  bool
	booting uint8
	// down lists the ports whose links the bridge has seen fail, if it may have to tell a protocol that starts afresh.
	down []model.Port
}

// bootRounds is 30 s of RSTP's: long enough for the neighbours to forget the bridge and settle.
const bootRounds = 15

// strike is the kind of input that a mishap is to its bridge. The protocol sees it only if its settings change.
const strike = model.Reconfigure

func (n *node) damaged() (d damage) {
	if n != nil && n.damage != nil {
		d = *n.damage
	}
	return d
}

// orNil keeps a bridge without damage the same value as in a system without mishaps.
func (d damage) orNil() *damage {
	return pick(d.shows() || d.priority != nil || d.down != nil, &d, nil)
}

func (d damage) shows() bool {
	return d.Mute != nil || d.Filtered != nil || d.Stuck != nil || d.Ports != nil || d.Unmanaged
}

// configure returns what a damaged bridge knows of itself.
func (d damage) configure(self model.Bridge) model.Bridge {
	self.Priority = d.priority
	if d.Ports != nil {
		self.Ports = d.Ports
	}
	return self
}

func (d damage) after(m mishap, self model.Bridge) damage {
	switch m.kind {
	case oneWay:
		d.Mute = withPort(d.Mute, m.port, true)
	case dropBPDUs:
		d.Filtered = withPort(d.Filtered, m.port, true)
	case stuckPort:
		d.Stuck = withPort(d.Stuck, m.port, true)
	case noSTP:
		d.Unmanaged, d.relays, d.booting = true, m.manner == passes, pick[uint8](m.manner == boots, bootRounds, 0)
	case changePriority:
		d.priority = new(uint16(m.number))
	case changeCost:
		d.Ports = slices.Clone(d.configure(self).Ports)
		d.Ports[self.Index(m.port)].Cost = m.number
	}
	return d
}

// withPort returns a new sorted set, which is nil if it is empty.
func withPort(ports []model.Port, port model.Port, present bool) []model.Port {
	ports = slices.DeleteFunc(slices.Clone(ports), func(p model.Port) bool { return p == port })
	if present {
		ports = append(ports, port)
	}
	return slices.Sorted(slices.Values(ports))
}

// runsProtocol reports whether a bridge that is up has a state of the protocol's.
func (sys *System) runsProtocol(bridge int, n *node) bool {
	return !sys.isIdleHost(bridge) && (n.damage == nil || !n.damage.Unmanaged)
}

// react is one step of a bridge: that of its protocol, as far as hosts and mishaps let that be. From is nil, or down, at power-on.
func (sys *System) react(bridge int, self model.Bridge, from *node, in input) (r reaction, err error) {
	if sys.mishaps == nil && sys.unheard == nil {
		return sys.runProtocol(bridge, self, from, in)
	}
	d, starts, hears := from.damaged(), from == nil || from.down, true
	switch {
	case starts:
		d.down = nil
	case in.kind == strike:
		m := sys.mishaps[in.position]
		d, in.port, hears = d.after(m, self), m.port, m.kind == changePriority || m.kind == changeCost
	case in.kind == model.Receive:
		hears = !slices.Contains(d.Filtered, in.port)
	case (in.kind == model.LinkDown || in.kind == model.LinkUp) && sys.mayBoot(bridge):
		d.down = withPort(d.down, in.port, in.kind == model.LinkDown)
	case in.kind == model.Tick && d.booting > 0:
		d.booting--
		d.Unmanaged, starts = d.booting > 0, d.booting == 0
	}
	self = d.configure(self)
	switch {
	case d.Unmanaged || sys.isIdleHost(bridge):
		r.next.memory = make([]any, len(sys.Observers))
		if from != nil {
			r.next.kept = from.kept
		}
		if d.relays && hears && !starts && in.kind == model.Receive {
			r.sent = sys.relay(bridge, in)
		}
	case starts && from != nil && !from.down:
		r, err = sys.boot(bridge, self, from, in.picks)
	case hears:
		r, err = sys.runProtocol(bridge, self, from, in)
	default:
		r.next = *from
	}
	r.next.damage = d.orNil()
	r.sent = slices.DeleteFunc(r.sent, func(e model.Envelope[tagged]) bool {
		return slices.Contains(d.Mute, e.Port) || slices.Contains(d.Filtered, e.Port) || sys.unheard != nil && sys.unheard[sys.EndAt(bridge, e.Port)]
	})
	return r, err
}

func (sys *System) mayBoot(bridge int) bool {
	return slices.ContainsFunc(sys.mishaps, func(m mishap) bool { return m.bridge == bridge && m.manner == boots })
}

// boot starts the protocol at a bridge whose links have stayed as they were, and tells it which are down.
func (sys *System) boot(bridge int, self model.Bridge, from *node, picks []int) (reaction, error) {
	r, err := sys.runProtocol(bridge, self, &node{down: true, kept: from.kept}, input{})
	for _, port := range from.damage.down {
		if err != nil {
			break
		}
		var told reaction
		told, err = sys.runProtocol(bridge, self, &r.next, input{kind: model.LinkDown, port: port, picks: picks[min(len(picks), len(r.choices)):]})
		r = reaction{told.next, append(r.sent, told.sent...), append(r.choices, told.choices...)}
	}
	return r, err
}

// relay floods a message as it would a frame, but only once. One that comes back has gone round a loop of unmanaged
// bridges. Were it followed for ever, the network would never count as converged, and that loop not as one that stays.
func (sys *System) relay(bridge int, in input) (sent []model.Envelope[tagged]) {
	if slices.ContainsFunc(in.via, func(end int) bool { return sys.Ends[end].Bridge == bridge }) {
		return nil
	}
	message := in.tagged
	message.via = append(slices.Clone(in.via), sys.EndAt(bridge, in.port))
	for _, p := range sys.Bridges[bridge].Ports {
		if p.Port != in.port {
			sent = append(sent, model.Envelope[tagged]{Port: p.Port, Message: message})
		}
	}
	return sent
}

// viewOf is the protocol's view of a node that is up, with the node's damage.
func (sys *System) viewOf(bridge int, self model.Bridge, n *node) (view model.View) {
	d := n.damaged()
	switch {
	case d.Unmanaged:
		plane := unmanaged{self: self.ID}
		for _, p := range self.Ports {
			plane.ports = append(plane.ports, p.Port)
		}
		view.Plane = plane
	case !sys.isIdleHost(bridge):
		view = MachineAt(sys, bridge).View(d.configure(self), n.state)
	}
	view.Damage = nil
	if d.shows() {
		view.Damage = &n.damage.Damage
	}
	return view
}

// unmanaged is the data plane of a bridge without the protocol. Address learning only prunes copies.
type unmanaged struct {
	self  model.BridgeID
	ports []model.Port
}

func (u unmanaged) Forward(f model.Frame, _ model.Port) model.Decision {
	return model.Decision{Deliver: f.Broadcast || f.Bridge == u.self, Flood: u.ports, Why: "it runs no protocol, and floods on every port"}
}

// floodThroughStuck adds to a plane's decision what its stuck ports do. A broadcast that comes in by one
// is flooded as the bridge's own would be, and whatever is flooded also leaves by them.
func floodThroughStuck(view *model.View, f model.Frame, in model.Port, decision model.Decision) model.Decision {
	stuck, accepted := view.Damage.Stuck, func() bool { return decision.Deliver || len(decision.Flood) > 0 }
	if !accepted() && slices.Contains(stuck, in) {
		decision = view.Plane.Forward(f, model.NoPort)
		decision.Why = "the frame came in by a port that forwards although told to block"
	}
	for _, port := range stuck {
		if accepted() && port != in && port != decision.Port && !slices.Contains(decision.Flood, port) {
			decision.Flood = append(slices.Clone(decision.Flood), port)
			decision.Why = "it floods, also by a port that forwards although told to block"
		}
	}
	return decision
}
