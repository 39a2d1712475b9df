// Package table reads lists of links, one to a line: edge lists, and cable lists as spreadsheets
// save them. It finds the delimiter, the header and the meaning of the columns.
package table

import (
	"regexp"
	"slices"

	"github.com/loopfree/loopfree/model/topology/internal/jargon"
)

const (
	longestLine = 64 << 10
	// sampleRecords is how far down a header is sought, and how many rows decide the delimiter.
	sampleRecords = 50
)

var delimiters = []rune{'\t', ';', ',', '|', spaces}

// Table is a text whose layout is known.
type Table struct {
	text      string
	delimiter rune
	header    record
	layout
}

// HasHeader reports whether the columns have titles.
func (t *Table) HasHeader() bool { return t.header.line > 0 }

// Has reports whether any column tells this.
func (t *Table) Has(field jargon.Field) bool {
	return slices.ContainsFunc(t.titles, func(title jargon.Title) bool { return title.Field == field })
}

// DoubtfulHeader returns the line of a header that could also have been read as a link, or 0.
func (t *Table) DoubtfulHeader() int {
	if t.HasHeader() && doubtful(t.header, t.layout) {
		return t.header.line
	}
	return 0
}

// Delimited reports whether cells are separated by something other than white space.
func (t *Table) Delimited() bool { return t.delimiter != spaces && t.delimiter != '\t' }

// Open works out the layout of a text.
func Open(text string) *Table {
	samples := map[rune][]record{}
	for _, delimiter := range delimiters {
		samples[delimiter] = sample(text, delimiter)
		for i, r := range samples[delimiter] {
			found := newLayout(r.cells)
			if found.namesEnds() && !isProse(r, found, delimiter, samples[delimiter][:i]) && !isData(r, found, samples[delimiter]) {
				return &Table{text, delimiter, r, found}
			}
		}
	}
	// If no layout fits every row, take the likeliest, so that the error names the odd one.
	likeliest, most := rune(spaces), 0
	for _, delimiter := range delimiters {
		switch rows, edges, cables := countShapes(samples[delimiter]); {
		case rows == 0:
		case edges == rows:
			return &Table{text: text, delimiter: delimiter, layout: edgeLayout}
		case cables == rows && delimiter != spaces:
			return &Table{text: text, delimiter: delimiter, layout: cableLayout}
		case edges > most:
			likeliest, most = delimiter, edges
		}
	}
	return &Table{text: text, delimiter: likeliest, layout: edgeLayout}
}

func sample(text string, delimiter rune) []record {
	var first []record
	for r := range records(text[:min(len(text), longestLine)], delimiter) {
		if len(first) == sampleRecords {
			return first
		}
		first = append(first, r)
	}
	if len(text) > longestLine && len(first) > 0 {
		return first[:len(first)-1] // it may be cut short
	}
	return first
}

// isProse reports whether a possible header is only a comment or title with words such as "to".
func isProse(candidate record, found layout, delimiter rune, above []record) bool {
	if delimiter != spaces {
		return candidate.isComment() && candidate.cells[0] != "#" && !found.isCore(0)
	}
	titles := len(slices.DeleteFunc(slices.Clone(found.titles), func(title jargon.Title) bool { return title.Field == jargon.Unknown }))
	return candidate.isComment() || 2*titles <= len(candidate.cells) ||
		slices.ContainsFunc(above, func(r record) bool { return !r.isComment() })
}

// nameLike matches titles that could as well be the names of bridges or ports.
var nameLike = regexp.MustCompile(`(?i)^(.|left|right|src|dst|start|end|head|tail|(switch|node|bridge|host|router|device)[-_]?[12abz]?|(port|if|interface)[-_]?[12])$`)

// doubtful reports whether a header, such as "A,B" or "switch1,switch2", could also be a link.
func doubtful(header record, found layout) bool {
	for position, title := range found.titles {
		if title.Field > jargon.Device && !nameLike.MatchString(header.cells[position]) {
			return false
		}
	}
	return nameLike.MatchString(header.cells[found.devices[0]]) || nameLike.MatchString(header.cells[found.devices[1]])
}

// isData reports whether the rows around a possible header show it to be a link.
func isData(candidate record, found layout, sample []record) bool {
	a, b := candidate.cells[found.devices[0]], candidate.cells[found.devices[1]]
	switch {
	case plainNumber.MatchString(a) || plainNumber.MatchString(b):
		return true
	case !doubtful(candidate, found):
		return false
	case len(sample) == 1 || candidate.isComment() || slices.ContainsFunc(candidate.cells, plainNumber.MatchString):
		return true
	}
	return slices.ContainsFunc(sample, func(r record) bool {
		linkAbove := r.line < candidate.line && len(r.cells) == len(candidate.cells) && !r.isComment()
		return linkAbove || r.line != candidate.line && (slices.Contains(r.cells, a) || slices.Contains(r.cells, b))
	})
}

var (
	edgeLayout  = newLayout([]string{"a", "b", "cost"})
	cableLayout = newLayout([]string{"a", "a_port", "b", "b_port", "cost"})
	plainNumber = regexp.MustCompile(`^[-+]?[\d.,]+([eE][-+]?\d+)?$`)
)

func (r record) isEdge() bool {
	return len(r.cells) == 2 || len(r.cells) == 3 && plainNumber.MatchString(r.cells[2])
}

func (r record) isCable() bool {
	return len(r.cells) == 4 || len(r.cells) == 5 && plainNumber.MatchString(r.cells[4])
}

// countShapes counts the rows of a table without a header, and those that read as "A B [cost]" and
// as "A port B port [cost]".
func countShapes(sample []record) (rows, edges, cables int) {
	for _, r := range sample {
		switch {
		case r.isComment():
			continue
		case r.isEdge():
			edges++
		case r.isCable():
			cables++
		}
		rows++
	}
	return rows, edges, cables
}
