// Package table reads lists of links, one to a line: edge lists, and cable lists as spreadsheets
// save them. It finds the delimiter, the header and the meaning of the columns.
package table

import (
	"iter"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/loopfree/loopfree/model/topology/internal/decode"
)

const (
	longestLine = 64 << 10
	// sampleRecords is how far down a header is sought, and how many rows decide the delimiter.
	sampleRecords = 50
)

var delimiters = []rune{'\t', ';', ',', '|', spaces}

// Row is one row's cells by role. A cell that the table lacks is empty.
type Row struct {
	Line  int
	Cells [roleCount]string
}

// Table is a text whose layout is known.
type Table struct {
	text      string
	delimiter rune
	header    record
	columns   columns
	clash     string
}

// HasHeader reports whether the columns have titles.
func (t *Table) HasHeader() bool { return t.header.line > 0 }

// DoubtfulHeader returns the line of a header that could also have been read as a link, or 0.
func (t *Table) DoubtfulHeader() int {
	if t.HasHeader() && doubtful(t.header, t.columns) {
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
			found, clash, ok := parseHeader(r.cells)
			if ok && !isProse(r, found, delimiter, samples[delimiter][:i]) && !isData(r, found, samples[delimiter]) {
				return &Table{text, delimiter, r, found, clash}
			}
		}
	}
	// If no layout fits every row, take the likeliest, so that the error names the odd one.
	likeliest, most := rune(spaces), 0
	for _, delimiter := range delimiters {
		switch rows, edges, cables := countShapes(samples[delimiter]); {
		case rows == 0:
		case edges == rows:
			return &Table{text: text, delimiter: delimiter, columns: edgeColumns}
		case cables == rows && delimiter != spaces:
			return &Table{text: text, delimiter: delimiter, columns: cableColumns}
		case edges > most:
			likeliest, most = delimiter, edges
		}
	}
	return &Table{text: text, delimiter: likeliest, columns: edgeColumns}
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
func isProse(candidate record, found columns, delimiter rune, above []record) bool {
	if delimiter != spaces {
		return candidate.isComment() && candidate.cells[0] != "#" && !slices.Contains(found[:], 0)
	}
	titles := len(slices.DeleteFunc(found[:], func(position int) bool { return position < 0 }))
	return candidate.isComment() || 2*titles <= len(candidate.cells) ||
		slices.ContainsFunc(above, func(r record) bool { return !r.isComment() })
}

// nameLike matches titles that could as well be the names of bridges or ports.
var nameLike = regexp.MustCompile(`(?i)^(.|left|right|src|dst|(switch|node|bridge|host|router|device)[-_]?[12abz]?|(port|if|interface)[-_]?[12])$`)

// doubtful reports whether a header, such as "A,B" or "switch1,switch2", could also be a link.
func doubtful(header record, found columns) bool {
	for _, position := range found[APort:] {
		if position >= 0 && !nameLike.MatchString(header.cells[position]) {
			return false
		}
	}
	return nameLike.MatchString(header.cells[found[A]]) || nameLike.MatchString(header.cells[found[B]])
}

// isData reports whether the rows around a possible header show it to be a link.
func isData(candidate record, found columns, sample []record) bool {
	a, b := candidate.cells[found[A]], candidate.cells[found[B]]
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
	edgeColumns  = columns{A: 0, B: 1, APort: -1, BPort: -1, Cost: 2}
	cableColumns = columns{A: 0, APort: 1, B: 2, BPort: 3, Cost: 4}
	plainNumber  = regexp.MustCompile(`^[-+]?[\d.,]+([eE][-+]?\d+)?$`)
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

// Rows yields the rows below the header, without comments and repeats of the header. It reports
// errors through [decode.Try].
func (t *Table) Rows() iter.Seq[Row] {
	return func(yield func(Row) bool) {
		if t.clash != "" {
			decode.Failf(t.header.line, "the column %q means the same as an earlier one; rename one of them", t.clash)
		}
		for number, line := range decode.Lines(t.text) {
			if len(line) > longestLine {
				decode.Failf(number, "the line is longer than the limit of %d bytes", longestLine)
			}
		}
		for r := range records(t.text, t.delimiter) {
			if r.line > t.header.line && !t.skips(r) && !yield(t.row(r)) {
				return
			}
		}
	}
}

func (t *Table) skips(r record) bool {
	if !t.HasHeader() {
		return r.isComment()
	}
	// Under a header, a first cell such as "#12" may be a cable's number.
	isCableNumber := len(r.cells) > max(t.columns[A], t.columns[B]) && !slices.Contains(t.columns[:], 0)
	return r.isComment() && !isCableNumber || slices.Equal(r.cells, t.header.cells)
}

func (t *Table) row(r record) Row {
	row := Row{Line: r.line}
	switch {
	case t.HasHeader() && len(r.cells) > t.header.width:
		decode.Failf(r.line, "the row has %d cells, but the header has %d", len(r.cells), t.header.width)
	case !t.HasHeader() && (len(r.cells) > t.columns[Cost]+1 || len(r.cells) == 3 && !r.isEdge()):
		decode.Failf(r.line, `expected two bridges and perhaps a cost, found %.80q; other columns need a header, such as "a,a_port,b,b_port"`,
			strings.Join(r.cells, string(t.delimiter)))
	}
	for role, position := range t.columns {
		if position >= 0 && position < len(r.cells) {
			row.Cells[role] = norm.NFC.String(r.cells[position])
		}
		if strings.Contains(row.Cells[role], "\n") {
			decode.Failf(r.line, "a cell runs over several lines; is a quotation mark missing?")
		}
	}
	row.Cells[Cost] = t.plainDecimal(row.Cells[Cost], r.line)
	return row
}

var (
	maybeThousands = regexp.MustCompile(`^[1-9]\d{0,2}([.,])\d{3}$`)
	spacedDigits   = regexp.MustCompile(`^\d{1,3}([ '’\x{a0}\x{202f}]\d{3})+([.,]\d+)?$`)
	digitSpace     = regexp.MustCompile(`[^\d.,]`)
)

// plainDecimal rewrites a number as a spreadsheet shows it, unless it could be read in two ways.
func (t *Table) plainDecimal(text string, line int) string {
	// Where semicolons part the cells, the locale's point may separate thousands.
	if match := maybeThousands.FindStringSubmatch(text); match != nil && (match[1] == "," || t.delimiter == ';') {
		decode.Failf(line, "in the cost %q, %q may separate thousands or decimals; write it as a plain whole number", text, match[1])
	}
	if spacedDigits.MatchString(text) {
		text = digitSpace.ReplaceAllString(text, "")
	}
	if strings.Count(text, ",") == 1 && !strings.Contains(text, ".") {
		text = strings.Replace(text, ",", ".", 1)
	}
	return text
}
