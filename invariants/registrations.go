package invariants

import (
	"fmt"
	"iter"
	"slices"

	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/edge"
	"github.com/loopfree/loopfree/model/network"
)

// NoLostRegistration is the property that, while any live registrar holds a host's registration,
// one in the same core that is in charge of the host can resolve it, if need be by asking its predecessors.
func NoLostRegistration() Property {
	return Property{
		Name: "no-lost-registration", Summary: "The ARP registrar in charge can resolve every registered host",
		Lens: network.PlanesOnly, Check: findLostRegistration,
		Arises: anyRegistrationLeftBehind, Vacuous: "no registration was ever left at a registrar that had handed over",
	}
}

func findLostRegistration(s *network.Snapshot) *Violation {
	for holder, host := range registrations(s) {
		c := coreAround(s, holder)
		servers := c.inChargeOf(host)
		if len(servers) > 0 && !slices.ContainsFunc(servers, func(server int) bool { _, ok := c.resolve(server, host); return ok }) {
			return &Violation{At: holder, Bridges: []int{holder}, Summary: fmt.Sprintf(
				"%s is registered at %s, but %s is now in charge and cannot resolve it", s.NameOf(host), s.Name(holder), s.Name(servers[0]))}
		}
	}
	return nil
}

func anyRegistrationLeftBehind(s *network.Snapshot) bool {
	for holder, host := range registrations(s) {
		if servers := coreAround(s, holder).inChargeOf(host); len(servers) > 0 && !slices.Contains(servers, holder) {
			return true
		}
	}
	return false
}

// registrations yields each registrar with each host that it holds.
func registrations(s *network.Snapshot) iter.Seq2[int, model.BridgeID] {
	return func(yield func(int, model.BridgeID) bool) {
		for holder := range s.Bridges {
			for _, l := range directoryOf(s, holder).Registered {
				if !yield(holder, l.Host) {
					return
				}
			}
		}
	}
}

// core is the bridges that can put queries to each other. A registrar outside it gives no answer.
type core struct {
	s       *network.Snapshot
	members []int // sorted
}

// coreAround returns the capable bridges that working links join to one, with no other node between.
func coreAround(s *network.Snapshot, bridge int) core {
	members, _ := breadthFirst([]int{bridge}, func(from int, to []int) []int {
		for end, limit := s.EndsOf(from); end < limit; end++ {
			if kind := s.Bridges[s.Across(end)].Kind; s.Working[s.Ends[end].Link] && kind != edge.Legacy && kind != edge.EndHost {
				to = append(to, s.Across(end))
			}
		}
		return to
	}, -1)
	slices.Sort(members)
	return core{s, members}
}

// inChargeOf lists the registrars that take themselves to be in charge of a host.
func (c core) inChargeOf(host model.BridgeID) (servers []int) {
	for _, bridge := range c.members {
		if charge, ok := directoryOf(c.s, bridge).ChargeOf(host); ok && charge.Server == c.s.Bridges[bridge].ID {
			servers = append(servers, bridge)
		}
	}
	return servers
}

// resolve asks a registrar for a host, and then those that it is taking over from.
func (c core) resolve(server int, host model.BridgeID) (model.Frame, bool) {
	for range c.members {
		if !slices.Contains(c.members, server) {
			break
		}
		d := directoryOf(c.s, server)
		if at, ok := lookUp(d.Registered, host); ok {
			return at, true
		}
		charge, _ := d.ChargeOf(host)
		previous, known := c.s.Find(charge.Previous)
		if !charge.HandingOver || !known {
			break
		}
		server = previous
	}
	return model.Frame{}, false
}

// locate returns where an ingress takes an end host to be.
func locate(s *network.Snapshot, ingress int, host model.BridgeID) (model.Frame, bool) {
	d := directoryOf(s, ingress)
	if charge, ok := d.ChargeOf(host); ok && !d.SendsQueries {
		if server, known := s.Find(charge.Server); known {
			return coreAround(s, ingress).resolve(server, host)
		}
	}
	return lookUp(d.Learnt, host)
}

func lookUp(locations []edge.Location, host model.BridgeID) (model.Frame, bool) {
	for _, l := range locations {
		if l.Host == host {
			return l.At, true
		}
	}
	return model.Frame{}, false
}
