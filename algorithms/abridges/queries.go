package abridges

import (
	"fmt"
	"slices"

	"github.com/loopfree/loopfree/algorithms/internal/mixed"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/edge"
)

func queriesOption() model.Option {
	return model.Option{
		Name: "queries", Summary: "ARP queries are read from the registrars' tables at once, or sent as messages and their answers cached",
		Choices: []string{"read", "sent"},
	}
}

// query asks where a host is (section 4.6.1).
type query struct {
	host, ingress model.BridgeID
	// passedBy lists the registrars that have forwarded it. Two may each be taking over from the other.
	passedBy []model.BridgeID
}

func (m query) Snapshot() (model.Stream, bool) {
	return model.Stream{Kind: fmt.Sprint("query ", m.ingress, m.passedBy), Instance: uint64(m.host)}, true
}

func (m query) Describe(name model.Names) string {
	text := "query from " + name(m.ingress) + " for " + name(m.host)
	for _, server := range m.passedBy {
		text += ", passed on by " + name(server)
	}
	return text
}

// answer is a [mixed.Locator], so the ingress caches it and wraps frames by it (section 4.6.2).
type answer struct {
	edge.Location
	server, ingress model.BridgeID
}

func (m answer) Locate() edge.Location { return m.Location }

func (m answer) Snapshot() (model.Stream, bool) {
	return model.Stream{Kind: fmt.Sprint("answer ", m.server, m.ingress), Instance: uint64(m.Host)}, true
}

func (m answer) Describe(name model.Names) string {
	return fmt.Sprintf("answer from %s to %s that %s is at %s", name(m.server), name(m.ingress), name(m.Host), name(m.At.Bridge))
}

// asking is what has become of an ingress's queries. A tick is their time limit.
type asking struct {
	// waiting and answered are of this round, and unanswered is of the last.
	waiting, answered, unanswered hosts
}

func (a asking) withQuery(host model.BridgeID) asking {
	if !slices.Contains(a.answered, host) {
		a.waiting = a.waiting.with(host)
	}
	return a
}

func (a asking) withAnswer(host model.BridgeID) asking {
	return asking{a.waiting.without(host), a.answered.with(host), a.unanswered.without(host)}
}

func (a asking) timedOut() asking { return asking{unanswered: a.waiting} }

// hosts is a sorted set. It is nil if empty, and never changed in place.
type hosts []model.BridgeID

func (set hosts) with(host model.BridgeID) hosts {
	return slices.Compact(slices.Sorted(slices.Values(slices.Concat(set, hosts{host}))))
}

func (set hosts) without(host model.BridgeID) (rest hosts) {
	for _, other := range set {
		if other != host {
			rest = append(rest, other)
		}
	}
	return rest
}

func (g registry) SendsQueries() bool { return g.sendsQueries }

// Ask puts every request to the registrar in charge. Where that gave no answer in the last round,
// standard ARP remains (section 4.6.1).
func (g registry) Ask(b model.Bridge, state any, host model.BridgeID) (any, []mixed.Wrapped, bool) {
	r := g.recordsIn(state)
	server, known := g.hash.inCharge(r.servers, g.hash.of(host))
	if !known {
		return state, nil, false
	}
	r.asking = r.asking.withQuery(host)
	send := []mixed.Wrapped{{Outer: model.Frame{Bridge: server}, Payload: query{host: host, ingress: b.ID}}}
	return r, send, !slices.Contains(r.asking.unanswered, host)
}

// resolve answers a query, or forwards it to the previous registrar during a handover (section 5).
func (g registry) resolve(b model.Bridge, r records, m query) []mixed.Wrapped {
	if at, held := r.registered.Find(m.host); held {
		return []mixed.Wrapped{{Outer: model.Frame{Bridge: m.ingress}, Payload: answer{edge.Location{Host: m.host, At: at}, b.ID, m.ingress}}}
	}
	h := r.handovers[g.hash.of(m.host)]
	if !h.open || slices.Contains(m.passedBy, h.previous) {
		return nil
	}
	m.passedBy = append(slices.Clip(m.passedBy), b.ID)
	return []mixed.Wrapped{{Outer: model.Frame{Bridge: h.previous}, Payload: m}}
}
