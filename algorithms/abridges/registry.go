package abridges

import (
	"github.com/loopfree/loopfree/algorithms/internal/mixed"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/edge"
)

const (
	// The hash is the lowest bit of a host's id.
	hashValues = 2
	// A registrar that has heard two ticks has heard a whole round of announcements.
	listeningTicks = 2
)

func hash(host model.BridgeID) int { return int(host % hashValues) }

// announcement says that a registrar is in service.
type announcement struct{ server model.BridgeID }

func (m announcement) Snapshot() (model.Stream, bool) {
	return model.Stream{Kind: "announcement", Instance: uint64(m.server)}, true
}

func (m announcement) Describe(name model.Names) string {
	return "announcement of registrar " + name(m.server)
}

type registration edge.Location

func (m registration) Snapshot() (model.Stream, bool) {
	return model.Stream{Kind: "registration", Instance: uint64(m.Host)}, true
}

func (m registration) Describe(name model.Names) string {
	return "registration of " + name(m.Host) + " at " + name(m.At.Bridge)
}

// registry is an [mixed.Registry]: the ARP servers and registrars of section 5.
type registry struct {
	lifetime   uint8
	rejoin     rejoin // See repairs.go.
	noHandover bool   // a seeded fault
}

// records is one Abridge's state. All but servers is a registrar's.
type records struct {
	// servers lists the registrars in service, as the hosts of a table.
	servers    mixed.Table
	listened   uint8
	inService  bool
	registered mixed.Table
	handovers  [hashValues]handover
}

type handover struct {
	open     bool
	previous model.BridgeID
	// ticksLeft is 0 until the first registration.
	ticksLeft uint8
}

func recordsIn(state any) records {
	r, _ := state.(records) // It is nil at power-on.
	return r
}

// inCharge gives hash value 0 to the lowest id and 1 to the highest. A newcomer thus takes values
// from running registrars, and never moves one between them.
func (r records) inCharge(value int) (model.BridgeID, bool) {
	if len(r.servers) == 0 {
		return 0, false
	}
	return r.servers[value*(len(r.servers)-1)].Host, true
}

func (g registry) Timer(b model.Bridge, state any, kind model.EventKind) (any, []mixed.Wrapped) {
	r := recordsIn(state)
	if kind == model.Tick {
		return g.aged(b, r), nil
	}
	if r.listened < listeningTicks {
		return r, nil
	}
	before := r
	r.servers, r.inService = r.servers.With(edge.Location{Host: b.ID}, g.lifetime), true
	for value := range hashValues {
		previous, served := before.inCharge(value)
		if now, _ := r.inCharge(value); served && now != previous && !g.noHandover {
			r.handovers[value] = handover{open: true, previous: previous}
		}
	}
	return r, []mixed.Wrapped{{Outer: model.Frame{Broadcast: true, Bridge: b.ID}, Payload: announcement{b.ID}}}
}

func (g registry) aged(b model.Bridge, r records) records {
	known := r.servers.Locations()
	r.servers, r.registered = r.servers.Aged(), r.registered.Aged()
	if b.Kind == edge.Registrar {
		r.listened = min(r.listened+1, listeningTicks)
	}
	for value, h := range r.handovers {
		if h.ticksLeft == 1 {
			r.handovers[value] = handover{}
		} else if h.ticksLeft > 1 {
			r.handovers[value].ticksLeft--
		}
	}
	g.rejoin.noteMissing(&r, known)
	return r
}

func (g registry) Receive(state any, payload mixed.Payload) any {
	r := recordsIn(state)
	switch m := payload.(type) {
	case announcement:
		r.servers = r.servers.With(edge.Location{Host: m.server}, g.lifetime)
	case registration:
		if !r.inService {
			break
		}
		r.registered = r.registered.With(edge.Location(m), g.lifetime)
		if h := &r.handovers[hash(m.Host)]; h.open && h.ticksLeft == 0 && g.lifetime > 0 && !g.rejoin.awaits(&r, *h) {
			// One more, because the old registrar's tick may come later in the round than this one's.
			h.ticksLeft = g.lifetime + 1
		}
	}
	return r
}

func (registry) Register(state any, seen edge.Location) (mixed.Wrapped, bool) {
	server, known := recordsIn(state).inCharge(hash(seen.Host))
	return mixed.Wrapped{Outer: model.Frame{Bridge: server}, Payload: registration(seen)}, known
}

func (registry) Publish(state any, d *edge.Directory) {
	r := recordsIn(state)
	d.Registered = r.registered.Locations()
	for value, h := range r.handovers {
		if server, known := r.inCharge(value); known {
			d.Charges = append(d.Charges, edge.Charge{Server: server, HandingOver: h.open, Previous: h.previous})
		}
	}
}
