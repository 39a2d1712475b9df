package topology

import (
	"slices"
	"strings"

	"github.com/loopfree/loopfree/model/topology/internal/decode"
	"github.com/loopfree/loopfree/model/topology/internal/table"
)

// readList reads an edge list or a cable list.
func (d *draft) readList(text string) {
	list := table.Open(text)
	withPorts := joinsPorts(list)
	var loose []string
	for row := range list.Rows() {
		switch l := linkOfRow(row, withPorts); {
		case l.a.key != "" && l.b.key != "":
			d.connect(l)
		case l.a.key != "" || l.b.key != "":
			loose = append(loose, l.a.key+l.b.key)
			d.mention(l.a.key+l.b.key, row.Line)
		}
	}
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
	d.mergeRepeatedCables()
	d.mergeIfAllOpposite()
}

// joinsPorts reports whether every end is written as "bridge:port", with no columns for ports.
func joinsPorts(list *table.Table) bool {
	joins := true
	_ = decode.Try(func() { // The caller meets a bad row too, after the errors above it.
		for row := range list.Rows() {
			for _, cell := range row.Cells[table.A : table.B+1] {
				if cell != "" && strings.Count(cell, ":") != 1 || row.Cells[table.APort]+row.Cells[table.BPort] != "" {
					joins = false
					return
				}
			}
		}
	})
	return joins
}

func linkOfRow(row table.Row, withPorts bool) draftLink {
	l := draftLink{line: row.Line}
	for side, end := range [2]*draftEnd{&l.a, &l.b} {
		name, port := row.Cells[table.A+table.Role(side)], row.Cells[table.APort+table.Role(side)]
		if withPorts {
			name, port, _ = strings.Cut(name, ":")
		}
		if name == "" && port != "" {
			decode.Failf(row.Line, "port %q has no bridge; if cells were merged, repeat the bridge's name in each row", port)
		}
		end.key = name
		end.setInterface(port)
	}
	decode.Check(row.Line, l.setLoosely("cost", row.Cells[table.Cost]))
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
