// Package babel is the routing logic of J. Chroboczek and D. Schinazi, "The Babel Routing Protocol" (RFC 8966),
// sections 3.5 to 3.8, on wired links. Each router originates one prefix, its id.
//
// Link events stand in for Hello and IHU, and a round for the update interval. Sequence numbers do not wrap.
// Routes and sources never time out, since the checker tells of every failure.
package babel

import (
	"fmt"
	"maps"
	"slices"

	"github.com/loopfree/loopfree/model"
)

const infinity = 0xFFFF

// Definition returns the protocol "babel".
func Definition() model.Definition {
	info := model.Info{
		Name: "babel", Summary: "A distance vector with feasibility and sequence numbers (RFC 8966)",
		Events: []string{"cost-rises"}, Choices: []string{"port"}, Messages: []string{"update", "retraction", "request"},
		Options: []model.Option{
			{Name: "feasible", Summary: "Seeded fault: equal also accepts the feasibility distance itself", Choices: []string{"less", "equal"}},
			{Name: "forget", Summary: "What a restart loses, beyond the routes", Choices: []string{"nothing", "seqno", "distances", "both"}},
		},
	}
	return model.Define(info, func(s model.Settings) model.Protocol[state, message] {
		return protocol{acceptsEqual: s["feasible"] == "equal", forget: s["forget"]}
	}).Deterministic()
}

// distance is a route's sequence number and metric. Hops is only for the checker, to tell if a route counts to infinity.
type distance struct{ seqno, metric, hops int }

var retraction = distance{metric: infinity}

// below reports whether a distance is strictly better than another: newer, or as new and shorter.
func (d distance) below(other distance) bool {
	return d.seqno > other.seqno || d.seqno == other.seqno && d.metric < other.metric
}

// message is an update, or a request for the distance's sequence number.
type message struct {
	prefix model.BridgeID
	distance
	isRequest bool
}

// Snapshot lets a message replace one of its kind, about the same prefix, that is still waiting.
func (m message) Snapshot() (model.Stream, bool) {
	return model.Stream{Kind: fmt.Sprint(m.isRequest), Instance: uint64(m.prefix)}, true
}

func (m message) Describe(name model.Names) string {
	switch {
	case m.isRequest:
		return fmt.Sprintf("request (%s, seqno %d)", name(m.prefix), m.seqno)
	case m.metric == infinity:
		return fmt.Sprintf("retraction (%s)", name(m.prefix))
	}
	return fmt.Sprintf("update (%s, seqno %d, metric %d)", name(m.prefix), m.seqno, m.metric)
}

type state struct {
	seqno int
	// sources is the source table: the feasibility distance of each prefix.
	sources  map[model.BridgeID]distance
	prefixes map[model.BridgeID]prefix
	// dearer holds what has been added to each port's cost.
	dearer map[model.Port]int
}

// prefix is the route table's entries for one prefix.
type prefix struct {
	// heard holds each neighbour's latest update, unless that was a retraction.
	heard    map[model.Port]distance
	selected model.Port
	// announced is what the neighbours have been told, and asked the sequence number of a pending request.
	announced distance
	asked     int
}

type protocol struct {
	acceptsEqual bool
	forget       string
}

func (protocol) Traits() model.Traits {
	return model.Traits{Broadcast: model.NoBroadcast, Sliced: true}
}

func (p protocol) Start(b model.Bridge, out *model.Outbox[message]) state {
	s := state{sources: map[model.BridgeID]distance{}, prefixes: map[model.BridgeID]prefix{}, dearer: map[model.Port]int{}}
	if kept, restarts := b.Kept.(state); restarts {
		s.seqno = kept.seqno
		maps.Copy(s.sources, kept.sources)
	}
	if b.Tracks(model.BridgeSlice(b.ID)) {
		s.prefixes[b.ID] = prefix{}
	}
	return p.Step(b, s, model.Event[message]{Kind: model.Hello}, out)
}

func (p protocol) Step(b model.Bridge, s state, e model.Event[message], out *model.Outbox[message]) state {
	r := router{p, b, model.Clone(s), out}
	switch m := e.Message; {
	case e.Kind == model.Command && len(b.Ports) > 0:
		r.dearer[model.Choose(b, "port", b.Ports...).Port] += 2
	case e.Kind == model.Receive && m.isRequest:
		r.answer(e.Port, m)
	case e.Kind == model.Receive && m.prefix != b.ID:
		r.hear(m.prefix, e.Port, m.distance)
	}
	for _, id := range slices.Sorted(maps.Keys(r.prefixes)) {
		if e.Kind == model.LinkDown {
			r.hear(id, e.Port, retraction)
		}
		r.refresh(id, e.Kind == model.Hello)
	}
	r.keep()
	return r.state
}

// router is a working copy of a state while one event is handled.
type router struct {
	protocol
	bridge model.Bridge
	state
	out *model.Outbox[message]
}

func (r *router) keep() {
	kept := state{seqno: r.seqno, sources: r.sources}
	if r.forget == "seqno" || r.forget == "both" {
		kept.seqno = 0
	}
	if r.forget == "distances" || r.forget == "both" {
		kept.sources = nil
	}
	r.bridge.Keep(kept)
}

// hear is route acquisition (3.5.3). An update that is not feasible is kept, to show where a request may go.
func (r *router) hear(id model.BridgeID, port model.Port, d distance) {
	p, known := r.prefixes[id]
	switch {
	case d.metric == infinity:
		delete(p.heard, port)
	case !known:
		r.prefixes[id] = prefix{heard: map[model.Port]distance{port: d}, announced: retraction}
	default:
		p.heard[port] = d
	}
}

// feasible is the feasibility condition (3.5.1).
func (r *router) feasible(id model.BridgeID, d distance) bool {
	least, known := r.sources[id]
	return !known || d.below(least) || r.acceptsEqual && !least.below(d)
}

// best returns the shortest route that does not leave by some port, among the feasible ones or among all (3.6).
func (r *router) best(id model.BridgeID, onlyFeasible bool, except model.Port) (port model.Port, best distance) {
	best = retraction
	for _, link := range r.bridge.Ports {
		d, heard := r.prefixes[id].heard[link.Port]
		metric := d.metric + int(link.Cost) + r.dearer[link.Port]
		if heard && link.Port != except && metric < best.metric && (!onlyFeasible || r.feasible(id, d)) {
			port, best = link.Port, distance{d.seqno, metric, d.hops + 1}
		}
	}
	return port, best
}

// refresh selects a prefix's route, and announces it if it has changed or it is time to (3.7).
func (r *router) refresh(id model.BridgeID, periodic bool) {
	p, now := r.prefixes[id], distance{seqno: r.seqno}
	if id != r.bridge.ID {
		p.selected, now = r.best(id, true, model.NoPort)
	}
	if least, known := r.sources[id]; id != r.bridge.ID && now != retraction && (!known || now.below(least)) {
		r.sources[id] = now // 3.7.3
	}
	if now != p.announced || periodic && now != retraction {
		r.tellAll(message{prefix: id, distance: now})
	}
	if periodic || now != retraction && now.seqno >= p.asked { // A pending request is sent again each round.
		p.asked = 0
	}
	// A router that starves asks for a sequence number that makes any route feasible (3.8.2.1).
	if wanted := r.sources[id].seqno + 1; now == retraction && len(p.heard) > 0 && p.asked < wanted {
		p.asked = wanted
		r.tellAll(message{id, distance{seqno: wanted}, true})
	}
	p.announced = now
	r.prefixes[id] = p
}

func (r *router) tellAll(m message) {
	for _, link := range r.bridge.Ports {
		r.out.Send(link.Port, m)
	}
}

// answer handles a request for a sequence number (3.8.1.2).
func (r *router) answer(from model.Port, m message) {
	p, known := r.prefixes[m.prefix]
	switch {
	case !known || p.announced == retraction:
	case p.announced.seqno >= m.seqno:
		r.out.Send(from, message{prefix: m.prefix, distance: p.announced})
	case m.prefix == r.bridge.ID:
		r.seqno++
	case p.asked < m.seqno:
		next, _ := r.best(m.prefix, true, from)
		if next == model.NoPort {
			next, _ = r.best(m.prefix, false, from)
		}
		if next != model.NoPort {
			p.asked = m.seqno
			r.prefixes[m.prefix] = p
			r.out.Send(next, m)
		}
	}
}

// plane holds each prefix's next hop.
type plane map[model.BridgeID]model.Port

func (protocol) View(b model.Bridge, s state) model.View {
	next := plane{}
	var routes []model.Route
	for _, id := range slices.Sorted(maps.Keys(s.prefixes)) {
		if p := s.prefixes[id]; p.announced != retraction {
			next[id] = p.selected
			if id != b.ID {
				routes = append(routes, model.Route{To: id, Port: p.selected, Hops: p.announced.hops})
			}
		}
	}
	return model.View{Plane: next, Routes: routes}
}

func (p plane) Forward(f model.Frame, _ model.Port) model.Decision {
	if port, known := p[f.Bridge]; known {
		return model.Decision{Port: port, Deliver: port == model.NoPort}
	}
	return model.Decision{Why: "it has no feasible route"}
}
