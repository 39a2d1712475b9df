package vector

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/loopfree/loopfree/model"
)

// entry is the sender's distance to an address. Lists of entries are in [tableOrder].
type entry struct {
	to        model.Address
	cost      uint64
	hops      int32
	withdrawn bool
}

func withdrawal(to model.Address) entry { return entry{to: to, withdrawn: true} }

func (e entry) String() string {
	switch {
	case e.withdrawn:
		return e.to.String() + " withdrawn"
	case e.cost != costUnit*uint64(e.hops):
		return fmt.Sprintf("%s at cost %s", e.to, strconv.FormatFloat(float64(e.cost)/costUnit, 'f', -1, 64))
	case e.hops == 1:
		return e.to.String() + " in 1 hop"
	}
	return fmt.Sprintf("%s in %d hops", e.to, e.hops)
}

func describeEntries(entries []entry) string {
	const mostListed = 8
	entries = slices.SortedFunc(slices.Values(entries), func(a, b entry) int { return a.to.Compare(b.to) })
	var texts []string
	for _, e := range entries[:min(len(entries), mostListed)] {
		texts = append(texts, e.String())
	}
	if more := len(entries) - len(texts); more > 0 {
		texts = append(texts, fmt.Sprintf("and %d more", more))
	}
	return strings.Join(texts, ", ")
}

// vector introduces its sender, and lists every route that the receiver may use.
type vector struct {
	from    Peer
	entries []entry
	// echo is the receiver's address as the sender knows it, with confirm=on.
	echo model.Address
}

func (vector) Snapshot() (model.Stream, bool) { return model.Stream{Kind: "vector"}, true }

func (v vector) Describe(model.Names) string {
	sender := "address " + v.from.Address.String()
	if v.echo.Valid() {
		sender += ", echoing " + v.echo.String()
	}
	switch {
	case !v.from.Address.Valid():
		return "vector (no address)"
	case len(v.entries) == 0:
		return fmt.Sprintf("vector (%s, no routes)", sender)
	}
	return fmt.Sprintf("vector (%s; routes to %s)", sender, describeEntries(v.entries))
}

// update lists only the entries that changed, so it never merges with another.
type update struct {
	// from tells the receiver whether it has the vector that the update amends.
	from    model.Address
	entries []entry
}

func (u update) Describe(model.Names) string { return "update (" + describeEntries(u.entries) + ")" }

// difference returns the entries that turn one list into another.
func difference(old, now []entry) (changes []entry) {
	for _, e := range now {
		for len(old) > 0 && old[0].to != e.to && tableOrder(old[0].to, e.to) < 0 {
			changes, old = append(changes, withdrawal(old[0].to)), old[1:]
		}
		if len(old) == 0 || old[0] != e {
			changes = append(changes, e)
		}
		if len(old) > 0 && old[0].to == e.to {
			old = old[1:]
		}
	}
	for _, e := range old {
		changes = append(changes, withdrawal(e.to))
	}
	return changes
}
