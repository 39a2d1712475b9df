package abridges

import (
	"slices"

	"github.com/loopfree/loopfree/algorithms/internal/mixed"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/edge"
)

// A registrar that has heard two ticks has heard a whole round of announcements.
const listeningTicks = 2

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
	hash         hash
	sendsQueries bool
	lifetime     uint8
	rejoin       rejoin // See repairs.go.
	noHandover   bool   // a seeded fault
}

// records is one Abridge's state. All but servers and asking is a registrar's.
type records struct {
	// servers lists the registrars in service, as the hosts of a table.
	servers    mixed.Table
	listened   uint8
	inService  bool
	registered mixed.Table
	handovers  []handover // by hash value
	asking     asking
}

type handover struct {
	open     bool
	previous model.BridgeID
	// ticksLeft is 0 until the first registration.
	ticksLeft uint8
}

// recordsIn returns a copy whose handovers may be changed in place.
func (g registry) recordsIn(state any) records {
	r, started := state.(records)
	if !started {
		return records{handovers: make([]handover, g.hash.values())}
	}
	r.handovers = slices.Clone(r.handovers)
	return r
}

func (g registry) Timer(b model.Bridge, state any, kind model.EventKind) (any, []mixed.Wrapped) {
	r := g.recordsIn(state)
	if kind == model.Tick {
		return g.aged(b, r), nil
	}
	if r.listened < listeningTicks {
		return r, nil
	}
	before := r
	r.servers, r.inService = r.servers.With(edge.Location{Host: b.ID}, g.lifetime), true
	for value := range r.handovers {
		previous, served := g.hash.inCharge(before.servers, value)
		if now, _ := g.hash.inCharge(r.servers, value); served && now != previous && !g.noHandover {
			r.handovers[value] = handover{open: true, previous: previous}
		}
	}
	return r, []mixed.Wrapped{{Outer: model.Frame{Broadcast: true, Bridge: b.ID}, Payload: announcement{b.ID}}}
}

func (g registry) aged(b model.Bridge, r records) records {
	known := r.servers.Locations()
	r.servers, r.registered, r.asking = r.servers.Aged(), r.registered.Aged(), r.asking.timedOut()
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

func (g registry) Receive(b model.Bridge, state any, payload mixed.Payload) (any, []mixed.Wrapped) {
	r := g.recordsIn(state)
	switch m := payload.(type) {
	case announcement:
		r.servers = r.servers.With(edge.Location{Host: m.server}, g.lifetime)
	case registration:
		if !r.inService {
			break
		}
		r.registered = r.registered.With(edge.Location(m), g.lifetime)
		if h := &r.handovers[g.hash.of(m.Host)]; h.open && h.ticksLeft == 0 && g.lifetime > 0 && !g.rejoin.awaits(&r, *h) {
			// One more, because the old registrar's tick may come later in the round than this one's.
			h.ticksLeft = g.lifetime + 1
		}
	case query:
		return r, g.resolve(b, r, m)
	case answer:
		r.asking = r.asking.withAnswer(m.Host)
	}
	return r, nil
}

func (g registry) Register(state any, seen edge.Location) (mixed.Wrapped, bool) {
	server, known := g.hash.inCharge(g.recordsIn(state).servers, g.hash.of(seen.Host))
	return mixed.Wrapped{Outer: model.Frame{Bridge: server}, Payload: registration(seen)}, known
}

func (g registry) Publish(state any, d *edge.Directory) {
	r := g.recordsIn(state)
	d.Registered, d.SendsQueries, d.Unanswered = r.registered.Locations(), g.sendsQueries, r.asking.unanswered
	for value, h := range r.handovers {
		if server, known := g.hash.inCharge(r.servers, value); known {
			d.Charges = append(d.Charges, edge.Charge{Server: server, HandingOver: h.open, Previous: h.previous})
		}
	}
}
