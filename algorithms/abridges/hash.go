package abridges

import (
	"cmp"
	"slices"

	"github.com/loopfree/loopfree/algorithms/internal/mixed"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/edge"
)

// hash is the lowest bits of a host's id (sections 4.6.1 and 5).
type hash struct{ bits int }

func hashOption() model.Option {
	return model.Option{Name: "hash-bits", Summary: "Bits of the hash by which registrars share out the hosts", Default: 1, Min: 1, Max: 6}
}

func (h hash) values() int { return 1 << h.bits }

func (h hash) of(host model.BridgeID) int { return int(host % model.BridgeID(h.values())) }

// inCharge repeats a value's bits to the length of an id, and picks the registrar that is nearest by
// exclusive or. Each value thus has a fixed order of preference, so a newcomer takes values from running
// registrars, and never moves one between them. With one bit, 0 goes to the lowest id and 1 to the highest.
func (h hash) inCharge(servers mixed.Table, value int) (model.BridgeID, bool) {
	const idBits = 64
	if len(servers) == 0 {
		return 0, false
	}
	var ideal model.BridgeID
	for shift := 0; shift < idBits; shift += h.bits {
		ideal |= model.BridgeID(value) << shift
	}
	return slices.MinFunc(servers.Locations(), func(a, b edge.Location) int { return cmp.Compare(a.Host^ideal, b.Host^ideal) }).Host, true
}
