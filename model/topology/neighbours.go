package topology

import (
	"strings"

	"github.com/loopfree/loopfree/model/topology/internal/decode"
	"github.com/loopfree/loopfree/model/topology/internal/jargon"
	"github.com/loopfree/loopfree/model/topology/internal/neighbours"
)

var (
	unheardBridges = topic{"neighbour", "the file has no table for %s that may be bridges, so links beyond are missing: %s; add their tables"}
	emptyTables    = topic{"table", "found no neighbours in %s: %s"}
	cutNames       = topic{"name", `%s may be cut short, and stand for several devices: %s; use the command's "detail" form`}
	sharedPorts    = topic{"end host", "skipped %s on a port that has another neighbour: %s"}
	renamedPorts   = topic{"port id", "took %s for the port that the neighbour's own table names: %s"}
)

// readNeighbours reads the LLDP and CDP tables of several devices.
func (d *draft) readNeighbours(text string) {
	tables := neighbours.Parse(text)
	var rows []listing
	hasTable := map[string]bool{}
	for _, table := range tables {
		if table.Device == "" {
			if len(tables) > 1 {
				decode.Failf(table.Line, "whose neighbour table is this? To say, %s", neighbours.NeedsPrompt)
			}
			table.Device = baseName(d.file)
			d.warn("took the table for that of a switch named %q; to name it, %s", table.Device, neighbours.NeedsPrompt)
		}
		if len(table.Entries) == 0 {
			d.note(emptyTables, table.Device)
		}
		hasTable[table.Device] = true
		rows = append(rows, listing{draftLink: draftLink{a: draftEnd{key: table.Device}, line: table.Line}})
		for _, entry := range table.Entries {
			rows = append(rows, listingOfEntry(table.Device, entry))
		}
	}
	if len(rows) == len(tables) {
		decode.Failf(0, "the file holds no LLDP or CDP neighbours")
	}
	// A device whose table lacks the cable is not the one meant.
	d.mergeSpellings(rows, func(device string) bool { return !hasTable[device] })
	d.matchPorts(rows)
	rows = d.withoutUnused(rows)
	d.judgeNeighbours(rows)
	d.addListings(d.withoutSharers(rows))
	d.mergeRepeatedCables()
	d.hidesBundles = true
	d.hasMSTP = strings.Contains(text, "spanning-tree mst ")
	if strings.Contains(text, "spanning-tree") {
		d.warn("read only the neighbour tables, not the spanning-tree settings beside them; add those to what --to yaml writes")
	}
}

func listingOfEntry(device string, entry neighbours.Entry) listing {
	row := listing{draftLink: draftLink{line: entry.Line}, cut: entry.Cut}
	row.a.key, row.a.bundle = device, entry.Bundle
	row.a.setInterface(entry.LocalPort)
	row.b.key, row.seems[1] = entry.Name, entry.Kind
	row.b.setInterface(entry.Port)
	return row
}

// judgeNeighbours gives every row the same account of what its neighbour is. One that says
// nothing and has no table is a bridge, unless its name or its port's is a computer's.
func (d *draft) judgeNeighbours(rows []listing) {
	hasTable, cables, seems := map[string]bool{}, map[string]int{}, map[string]jargon.Kind{}
	for _, row := range rows {
		hasTable[row.a.key] = true
		cables[row.b.key]++
		seems[row.b.key] = max(seems[row.b.key], row.seems[1])
	}
	for _, row := range rows {
		name, kind := row.b.key, seems[row.b.key]
		likeHost := jargon.KindOf(name) == jargon.Host || jargon.IsHostPort(row.b.label) || cables[name] == 1 && neighbours.IsAddress(row.b.label)
		switch {
		case hasTable[name] || name == "":
		case kind == jargon.Router, kind == jargon.Untold && likeHost:
			kind = jargon.Host
		case kind != jargon.Host && row.cut && cables[name] > 1:
			d.note(cutNames, name)
			fallthrough
		case kind != jargon.Host:
			d.note(unheardBridges, name)
		}
		seems[name] = kind
	}
	for i := range rows {
		rows[i].seems[1] = seems[rows[i].b.key]
	}
}

// matchPorts finds the two rows of a cable where a device tells its neighbour an index, an address
// or a description in place of its port's name.
func (d *draft) matchPorts(rows []listing) {
	local, naming := map[socket]bool{}, map[socket]*listing{}
	for i, row := range rows {
		local[row.a.socket().folded()], naming[row.b.socket().folded()] = true, &rows[i]
	}
	adopt := func(row, back *listing) {
		d.note(renamedPorts, row.b.key+":"+row.b.socket().text()+" = "+back.a.socket().text())
		row.b.port, row.b.label = back.a.port, back.a.label
	}
	waiting := map[[2]string][]*listing{}
	for i := range rows {
		row := &rows[i]
		forth, opposite := [2]string{row.a.key, row.b.key}, [2]string{row.b.key, row.a.key}
		switch back := naming[row.a.socket().folded()]; {
		case row.b.key == "" || local[row.b.socket().folded()] || jargon.IsPortName(row.b.label):
		case back != nil && back.a.key == row.b.key:
			adopt(row, back)
		case len(waiting[opposite]) > 0 && row.a.key != row.b.key:
			back, waiting[opposite] = waiting[opposite][0], waiting[opposite][1:]
			adopt(row, back)
			adopt(back, row)
		default:
			waiting[forth] = append(waiting[forth], row)
		}
	}
}

// withoutSharers keeps one neighbour on each port, since a link has two ends. A bridge comes before a host.
func (d *draft) withoutSharers(rows []listing) (kept []listing) {
	place := map[socket]int{}
	for _, row := range rows {
		at, shared := place[row.a.socket().folded()]
		if !shared || row.b.key == "" {
			place[row.a.socket().folded()], kept = len(kept), append(kept, row)
			continue
		}
		first := &kept[at]
		if first.seems[1] == jargon.Host && row.seems[1] != jargon.Host {
			*first, row = row, *first
		}
		switch {
		case first.b.key == row.b.key && (first.b.socket().folded() == row.b.socket().folded() || row.seems[1] == jargon.Host):
		case row.seems[1] == jargon.Host:
			d.note(sharedPorts, row.b.key)
		default:
			decode.Failf(row.line, "port %q of %q hears both %q and %q, so a switch that no table shows lies between; keep one row, or list the cables as CSV",
				row.a.socket().text(), row.a.key, first.b.key+":"+first.b.socket().text(), row.b.key+":"+row.b.socket().text())
		}
	}
	return kept
}
