package table

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"
	"golang.org/x/text/width"

	"github.com/loopfree/loopfree/model/topology/internal/decode"
	"github.com/loopfree/loopfree/model/topology/internal/jargon"
)

// Row is one row of a table. A device or port that it lacks is empty.
type Row struct {
	Line           int
	Devices, Ports [2]string
	// Facts holds the other cells that have a meaning and are not empty.
	Facts []Fact
}

// Fact is a cell under a known title.
type Fact struct {
	jargon.Title
	Text string
}

// Rows returns the rows below the header, without comments and repeats of the header. It warns of
// what it leaves out or assumes, and reports errors through [decode.Try].
func (t *Table) Rows(limit int, warn func(format string, args ...any)) (rows []Row) {
	if t.clash != "" {
		decode.Failf(t.header.line, "the column %q means the same as an earlier one; rename one of them", t.clash)
	}
	for number, line := range decode.Lines(t.text) {
		if len(line) > longestLine {
			decode.Failf(number, "the line is longer than the limit of %d bytes", longestLine)
		}
	}
	var hashed []record
	numeric := make([]bool, t.header.width) // by column
	for r := range records(t.text, t.delimiter) {
		switch {
		case r.line <= t.header.line || slices.Equal(r.cells, t.header.cells):
		case len(rows)+len(hashed) == limit:
			decode.Failf(r.line, "more than the limit of %d rows", limit)
		case totalTitle.MatchString(r.cells[0]) && t.cell(r, max(t.devices[0], t.devices[1])) == "":
			warn("skipped line %d as a row of totals", r.line)
		case !t.mayBeComment(r):
			rows = append(rows, t.row(r))
			for i, cell := range r.cells[:min(len(r.cells), len(numeric))] {
				numeric[i] = numeric[i] || t.cell(t.header, i) == "" && plainNumber.MatchString(cell)
			}
		case t.fits(r):
			hashed = append(hashed, r)
		}
	}
	t.warnOfColumns(numeric, warn)
	return t.withHashed(rows, hashed, warn)
}

// warnOfColumns names those that are not used. One without a title counts if it holds a number.
func (t *Table) warnOfColumns(numeric []bool, warn func(format string, args ...any)) {
	var unused []string
	for i := range numeric {
		switch text := t.cell(t.header, i); {
		case numeric[i]:
			unused = append(unused, fmt.Sprintf("number %d", i+1))
		case text == "":
		case slices.Contains([]jargon.Field{jargon.Unknown, jargon.Speed, jargon.MSTP}, t.titles[i].Field):
			unused = append(unused, fmt.Sprintf("%.60q", text))
		case t.titles[i].Side == jargon.Both && (t.titles[i].Field == jargon.Defence || t.titles[i].Field == jargon.Defences):
			warn("applied the column %.60q to both ends of each link; add A or B to its title to name one", text)
		}
	}
	if len(unused) > 0 {
		warn("columns not used: %s", strings.Join(unused, ", "))
	}
}

// mayBeComment knows that a first cell such as "#12" may be a cable's number.
func (t *Table) mayBeComment(r record) bool {
	return r.isComment() && (t.isCore(0) || len(r.cells) <= max(t.devices[0], t.devices[1]))
}

// fits reports whether a line that starts as a comment does has the shape of a row.
func (t *Table) fits(r record) bool {
	return r.cells[0][0] == '#' && r.cells[0] != "#" && t.cell(r, t.devices[0]) != "" && t.cell(r, t.devices[1]) != "" &&
		decode.Try(func() { t.row(r) }) == nil
}

var numberedName = regexp.MustCompile(`^#\d`)

// withHashed adds the rows that start with a name such as "#3 press", and leaves those that are commented out.
func (t *Table) withHashed(rows []Row, hashed []record, warn func(format string, args ...any)) []Row {
	if len(hashed) == 0 {
		return rows
	}
	known := map[string]bool{}
	for _, row := range rows {
		known[row.Devices[0]], known[row.Devices[1]] = true, true
	}
	var guessed, skipped []int
	for _, r := range hashed {
		switch row, first := t.row(r), t.cell(r, 0); {
		case known[first]:
			rows = append(rows, row)
		case numberedName.MatchString(first) && !known[first[1:]] && t.delimiter != spaces:
			rows, guessed = append(rows, row), append(guessed, r.line)
		case known[row.Devices[0]] || known[row.Devices[1]] || known[strings.TrimSpace(first[1:])]:
			skipped = append(skipped, r.line)
		}
	}
	if len(guessed) > 0 {
		warn("read %s as data; if that is a comment, put a space after the #", someLines(guessed))
	}
	if len(skipped) > 0 {
		warn("skipped %s as commented out; if the # is part of a name, swap the two ends", someLines(skipped))
	}
	slices.SortFunc(rows, func(x, y Row) int { return x.Line - y.Line })
	return rows
}

func someLines(lines []int) string {
	if len(lines) == 1 {
		return fmt.Sprintf("line %d", lines[0])
	}
	return fmt.Sprintf("line %d and %d more", lines[0], len(lines)-1)
}

func (t *Table) cell(r record, position int) string {
	if position < 0 || position >= len(r.cells) {
		return ""
	}
	return norm.NFC.String(r.cells[position])
}

func (t *Table) row(r record) Row {
	switch {
	case t.HasHeader() && len(r.cells) > t.header.width:
		decode.Failf(r.line, "the row has %d cells, but the header has %d", len(r.cells), t.header.width)
	case !t.HasHeader() && (len(r.cells) > len(t.titles) || len(r.cells) == 3 && !r.isEdge()):
		decode.Failf(r.line, `expected two bridges and perhaps a cost, found %.80q; other columns need a header, such as "a,a_port,b,b_port"`,
			strings.Join(r.cells, string(t.delimiter)))
	}
	row := Row{Line: r.line}
	for position, title := range t.titles[:min(len(t.titles), len(r.cells))] {
		switch text := t.cell(r, position); {
		case text == "" || title.Field == jargon.Unknown:
		case strings.Contains(text, "\n"):
			decode.Failf(r.line, "a cell runs over several lines; is a quotation mark missing?")
		case title.Field == jargon.Device:
			row.Devices[title.Side] = text
		case title.Field == jargon.Port:
			row.Ports[title.Side] = plainWhole(text)
		case title.Field == jargon.Cost:
			row.Facts = append(row.Facts, Fact{title, t.plainDecimal(width.Fold.String(text), r.line)})
		case title.Field == jargon.Priority:
			row.Facts = append(row.Facts, Fact{title, plainWhole(groupedDigits.ReplaceAllString(text, "$1$2"))})
		default:
			row.Facts = append(row.Facts, Fact{title, text})
		}
	}
	return row
}

var (
	groupedDigits  = regexp.MustCompile(`^([1-9]\d?)\D(\d{3})$`)
	exponent       = regexp.MustCompile(`^\d(\.\d+)?E\+0\d$`)
	totalTitle     = regexp.MustCompile(`(?i)^(grand |sub)?(total|sum):?$`)
	maybeThousands = regexp.MustCompile(`^[1-9]\d{0,2}([.,])\d{3}$`)
	spacedDigits   = regexp.MustCompile(`^\d{1,3}([ '’\x{a0}\x{202f}]\d{3})+([.,]\d+)?$`)
	digitSpace     = regexp.MustCompile(`[^\d.,]`)
)

// plainWhole rewrites a number that a spreadsheet shows in wide digits or with an exponent.
func plainWhole(text string) string {
	text = width.Fold.String(text)
	if !exponent.MatchString(text) {
		return text
	}
	number, _ := strconv.ParseFloat(text, 64) // the pattern has checked it
	return strconv.FormatFloat(number, 'f', -1, 64)
}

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
