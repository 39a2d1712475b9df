package topology

import (
	"regexp"
	"slices"
	"strings"

	"github.com/loopfree/loopfree/model/topology/internal/decode"
	"github.com/loopfree/loopfree/model/topology/internal/jargon"
	"github.com/loopfree/loopfree/model/topology/internal/table"
)

// readList reads an edge list or a cable list.
func (d *draft) readList(text string) {
	list := table.Open(text)
	cells := list.Rows(maxLinks+maxBridges, d.warn)
	splitPorts(cells)
	cdp := slices.ContainsFunc(cells, func(row table.Row) bool { return slices.ContainsFunc(row.Facts, isFromCDP) })
	rows := make([]listing, len(cells))
	for i, row := range cells {
		rows[i] = d.listingOfRow(row, cdp)
	}
	// A bare edge list comes from a program, whose names are exact.
	if list.HasHeader() || list.Delimited() || slices.ContainsFunc(rows, listing.hasPort) {
		d.mergeSpellings(rows, func(string) bool { return false })
	}
	rows = d.withoutUnused(rows)
	var loose []string
	for _, row := range rows {
		if (row.a.key == "") != (row.b.key == "") {
			loose = append(loose, row.a.key+row.b.key)
		}
	}
	d.addListings(rows)
	if len(d.links) == 0 && !list.HasHeader() {
		decode.Check(0, errNoFormat)
	}
	d.warnOf(loose, "row", "read %s with only one end as a bridge without a link: %s")
	if line := list.DoubtfulHeader(); line > 0 {
		d.warn(`read line %d as a header; if it is a link, put a header such as "from,to" above it`, line)
	}
	if !list.HasHeader() {
		d.checkFirstRow(list.Delimited())
	}
	d.hasMSTP = list.Has(jargon.MSTP)
	d.mergeRepeatedCables()
	d.mergeIfAllOpposite()
}

// cdpLetters tell CDP's capabilities, in which S is a switch, from LLDP's, in which it is a station.
var cdpLetters = regexp.MustCompile(`\b[IH]\b`)

func isFromCDP(fact table.Fact) bool {
	return fact.Field == jargon.Capability && cdpLetters.MatchString(fact.Text)
}

// splitPorts applies if every end is written as "bridge:port", with no columns for ports.
func splitPorts(rows []table.Row) {
	for _, row := range rows {
		for side, cell := range row.Devices {
			if cell != "" && strings.Count(cell, ":") != 1 || row.Ports[side] != "" {
				return
			}
		}
	}
	for i := range rows {
		for side, cell := range rows[i].Devices {
			rows[i].Devices[side], rows[i].Ports[side], _ = strings.Cut(cell, ":")
		}
	}
}

func (d *draft) listingOfRow(row table.Row, cdp bool) listing {
	const narrowestColumn, iosColumn = 15, 20
	l := listing{draftLink: draftLink{line: row.Line}}
	l.cut = len(row.Devices[1]) == iosColumn || len(row.Devices[1]) >= narrowestColumn && !strings.Contains(row.Devices[1], ".")
	for side, end := range l.ends() {
		end.key = row.Devices[side]
		end.setInterface(row.Ports[side])
	}
	passive := jargon.IsPanelPort(l.a.label) || jargon.IsPanelPort(l.b.label)
	for _, fact := range row.Facts {
		decode.Check(row.Line, d.tell(&l.draftLink, fact.Title, fact.Text))
		passive = passive || (fact.Field == jargon.Type || fact.Field == jargon.Role) && jargon.IsPassive(fact.Text)
		switch {
		case fact.Side == jargon.Both:
		case fact.Field == jargon.Label:
			l.ends()[fact.Side].label = fact.Text
		case fact.Field == jargon.Priority:
			l.priorities[fact.Side] = fact.Text
		case fact.Field == jargon.Type || fact.Field == jargon.Role:
			l.seems[fact.Side] = max(l.seems[fact.Side], jargon.KindOf(fact.Text))
		case fact.Field == jargon.Capability:
			l.seems[fact.Side] = max(l.seems[fact.Side], jargon.KindOfCapabilities(fact.Text, cdp))
		}
	}
	if passive && l.unused == "" {
		decode.Failf(row.Line, "the cable ends at a patch panel or a circuit, and the list does not say where that leads; "+
			"list links from switch to switch, as NetBox's export of interface connections does")
	}
	for side, port := range row.Ports {
		if row.Devices[side] == "" && port != "" && l.unused == "" {
			decode.Failf(row.Line, "port %q has no bridge; if cells were merged, repeat the bridge's name in each row", port)
		}
	}
	return l
}

// checkFirstRow catches a header or title in unknown words, which looks like a link that touches
// no other.
func (d *draft) checkFirstRow(delimited bool) {
	first, rest := d.links[0], d.links[1:]
	touches := func(l draftLink) bool {
		return l.a.key == first.a.key || l.a.key == first.b.key || l.b.key == first.a.key || l.b.key == first.b.key
	}
	if len(rest) < 2 || plainNumber.MatchString(first.a.key) || slices.ContainsFunc(rest, touches) {
		return
	}
	if delimited {
		decode.Failf(first.line, `%q and %q may be titles of columns or bridges; start the file with a header such as "from,to" or "a,a_port,b,b_port"`,
			first.a.key, first.b.key)
	}
	d.warn("read line %d as a link between %q and %q; if it is a title, start it with #", first.line, first.a.key, first.b.key)
}
