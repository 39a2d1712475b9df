package mixed

import (
	"cmp"
	"slices"

	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/edge"
)

// Table holds locations until they age out. It is sorted by host, and never changed in place.
type Table []entry

type entry struct {
	edge.Location
	// ticksLeft is 0 if the entry never expires.
	ticksLeft uint8
}

// Lifetime returns the ticks that an entry lasts, or 0 for ever. The first tick ends the round in
// which the entry was refreshed.
func Lifetime(s model.Settings) uint8 {
	if rounds := uint8(s.Number("ageing")); rounds > 0 {
		return rounds + 1
	}
	return 0
}

func (t Table) search(host model.BridgeID) (int, bool) {
	return slices.BinarySearchFunc(t, host, func(e entry, host model.BridgeID) int { return cmp.Compare(e.Host, host) })
}

// Find returns the outer header at which a host is reached.
func (t Table) Find(host model.BridgeID) (model.Frame, bool) {
	i, found := t.search(host)
	if !found {
		return model.Frame{}, false
	}
	return t[i].At, true
}

// With returns the table with a location added or refreshed.
func (t Table) With(l edge.Location, lifetime uint8) Table {
	i, found := t.search(l.Host)
	rest := t[i:]
	if found {
		rest = rest[1:]
	}
	return slices.Concat(t[:i], Table{{l, lifetime}}, rest)
}

// Aged returns the table one tick later.
func (t Table) Aged() (aged Table) {
	for _, e := range t {
		if e.ticksLeft != 1 {
			aged = append(aged, entry{e.Location, max(e.ticksLeft, 1) - 1})
		}
	}
	return aged
}

// Locations lists the entries without their ages.
func (t Table) Locations() (locations []edge.Location) {
	for _, e := range t {
		locations = append(locations, e.Location)
	}
	return locations
}
