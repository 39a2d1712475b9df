package topology

import (
	"cmp"
	"slices"

	"github.com/loopfree/loopfree/model/topology/internal/decode"
	"github.com/loopfree/loopfree/model/topology/internal/jargon"
)

// listing is a row of a list or of a neighbour table: a cable, and what it says of the device at
// each end. People and switches spell those devices as they please. An end may be empty.
type listing struct {
	draftLink
	priorities [2]string
	seems      [2]jargon.Kind
	// cut says that the second device's name may have been cut short.
	cut bool
}

// withoutUnused drops the cables that are no links, and with them the devices that only they name.
// A cable that is shut down at one end goes from the other end's row too.
func (d *draft) withoutUnused(rows []listing) []listing {
	shut := map[[2]socket]string{}
	for i := range rows {
		row := &rows[i]
		for _, end := range row.ends() {
			if row.unused == "" && jargon.IsUnbridgedPort(end.label) {
				row.unused = end.label
			}
		}
		if row.unused != "" && row.hasPort() {
			shut[[2]socket{row.b.socket().folded(), row.a.socket().folded()}] = row.unused
		}
	}
	return slices.DeleteFunc(rows, func(row listing) bool {
		row.unused = cmp.Or(row.unused, shut[[2]socket{row.a.socket().folded(), row.b.socket().folded()}])
		return d.skips(row.draftLink)
	})
}

// addListings adds rows whose devices each have one spelling.
func (d *draft) addListings(rows []listing) {
	for _, row := range rows {
		for side, end := range row.ends() {
			if end.key == "" {
				continue
			}
			b := d.mention(end.key, row.line)
			b.seems = max(b.seems, row.seems[side])
			if before := *b; row.priorities[side] != "" {
				decode.Check(row.line, b.set("priority", row.priorities[side]))
				if before.hasPriority && before.Priority != b.Priority {
					decode.Failf(row.line, "bridge %q has priority %d here, but %d above; give one tree at a time, since MSTP and trees for each VLAN are out of scope",
						b.key, b.Priority, before.Priority)
				}
			}
		}
		if row.a.key != "" && row.b.key != "" {
			d.link(row.draftLink)
		}
	}
}
