package reports

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/olekukonko/tablewriter"
	"github.com/olekukonko/tablewriter/pkg/twwidth"
	"github.com/olekukonko/tablewriter/tw"

	"github.com/loopfree/loopfree/reports/internal/words"
)

// columnGap is a space of padding and a space for the rule between two columns.
const columnGap = 2

// table writes rows under a header, within the line. The last column is folded first.
func (p *page) table(header []string, rows [][]string) { p.foldedTable(header, nil, rows) }

// foldedTable is table with limits on the widths of the first columns. A limit of 0 is none.
func (p *page) foldedTable(header []string, limits []int, rows [][]string) {
	titles := make([]string, len(header))
	for i, title := range header {
		titles[i] = strings.ToUpper(title)
	}
	folded := foldRows(slices.Concat([][]string{titles}, rows), limits)
	cells, indent := make([][]string, len(folded)), make([]int, len(header)-1)
	for n, row := range folded {
		cells[n] = row.cells()
		for i := range indent {
			for _, line := range row.columns[i] {
				indent[i] = max(indent[i], words.Width(line)+columnGap)
			}
		}
	}
	// The titles are a row like any other, so that tablewriter does not restyle them.
	var drawn strings.Builder
	table := tablewriter.NewTable(&drawn,
		tablewriter.WithRendition(tw.Rendition{
			Borders:  tw.BorderNone,
			Symbols:  tw.NewSymbolCustom("spaces").WithColumn(" "),
			Settings: tw.Settings{Separators: tw.Separators{BetweenColumns: tw.On}, Lines: tw.LinesNone},
		}),
		tablewriter.WithPadding(tw.Padding{Right: " ", Overwrite: true}),
		tablewriter.WithRowAlignment(tw.AlignLeft), tablewriter.WithRowAutoWrap(tw.WrapNone),
		tablewriter.WithRowAutoFormat(tw.Off), tablewriter.WithTrimSpace(tw.Off), tablewriter.WithTrimLine(tw.Off))
	p.err = errors.Join(p.err, table.Bulk(cells), table.Render())
	var margin string
	for _, width := range indent {
		margin += strings.Repeat(" ", width)
	}
	lines := strings.Split(drawn.String(), "\n")
	for _, row := range folded {
		height := min(len(row.columns[len(indent)]), len(lines))
		for _, line := range lines[:height] {
			fmt.Fprintln(p.out, strings.TrimRight(standIn.ReplaceAllString(line, "$1"), " "))
		}
		for _, line := range row.overhang {
			fmt.Fprintln(p.out, strings.TrimRight(margin+line, " "))
		}
		lines = lines[height:]
	}
}

// fitsLine reports whether a table needs no folding.
func fitsLine(header []string, rows [][]string) bool {
	room := roomFor(len(header))
	for _, width := range widestCells(slices.Concat([][]string{header}, rows)) {
		room -= width
	}
	return room >= 0
}

// roomFor returns how much of the line is left for text between the gaps.
func roomFor(columns int) int { return lineWidth - columnGap*(columns-1) }

func widestCells(rows [][]string) []int {
	widths := make([]int, len(rows[0]))
	for _, row := range rows {
		for i, cell := range row {
			widths[i] = max(widths[i], words.Width(Printable(cell)))
		}
	}
	return widths
}

// foldedRow holds the lines of a row's cells. The last column has as many as the tallest of the others, and
// the rest of it is the overhang. That needs no padding, so a cell of a thousand routes need not be drawn.
type foldedRow struct {
	columns  [][]string
	overhang []string
}

// foldRows makes cells printable and folds them as paragraphs are, so that the rows fit the line.
func foldRows(rows [][]string, limits []int) []foldedRow {
	widths := widestCells(rows)
	for i, limit := range limits {
		if limit > 0 {
			widths[i] = min(widths[i], limit)
		}
	}
	widths = words.Share(roomFor(len(widths)), widths)
	folded, last := make([]foldedRow, len(rows)), len(widths)-1
	for n, row := range rows {
		columns, height := make([][]string, len(widths)), 1
		for i, cell := range row {
			columns[i] = words.Fit(Printable(cell), widths[i])
			if i < last {
				height = max(height, len(columns[i]))
			}
		}
		lines := columns[last]
		for len(lines) < height {
			lines = append(lines, "")
		}
		columns[last] = lines[:height]
		folded[n] = foldedRow{columns, lines[height:]}
	}
	return folded
}

// cells returns what tablewriter is to draw.
func (row foldedRow) cells() []string {
	cells := make([]string, len(row.columns))
	for i, lines := range row.columns {
		drawn := make([]string, len(lines))
		for j, line := range lines {
			drawn[j] = measurable(line)
		}
		cells[i] = strings.Join(drawn, "\n")
	}
	return cells
}

// standIn matches what measurable makes. Printable text has no control character, so none looks like it.
var standIn = regexp.MustCompile("\x1b](.*?)\a *\x1b]\a")

// measurable gives text its true width in tablewriter's eyes. That adds up code points, which is wrong
// for flags and joined emoji, and its sums depend on the locale. Such text is hidden in an escape
// sequence, which has no width, and spaces stand in for it until the table is drawn.
func measurable(text string) string {
	width := words.Width(text)
	if width == twwidth.WidthNoCache(text) {
		return text
	}
	return "\x1b]" + text + "\a" + strings.Repeat(" ", width) + "\x1b]\a"
}
