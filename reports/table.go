package reports

import (
	"fmt"
	"slices"
	"strings"

	"github.com/loopfree/loopfree/reports/internal/words"
)

const columnGap = 2

// table writes rows under a header, within the line. The last column is folded first.
func (p *page) table(header []string, rows [][]string) { p.foldedTable(header, nil, rows) }

// foldedTable is table with limits on the widths of the first columns. A limit of 0 is none.
func (p *page) foldedTable(header []string, limits []int, rows [][]string) {
	titles := make([]string, len(header))
	for i, title := range header {
		titles[i] = strings.ToUpper(title)
	}
	widths := widestCells(titles, rows)
	for i, limit := range limits {
		if limit > 0 {
			widths[i] = min(widths[i], limit)
		}
	}
	fitColumns(widths)
	var lines [][]string
	for _, row := range slices.Concat([][]string{titles}, rows) {
		lines = append(lines, foldRow(row, widths)...)
	}
	widths = widestCells(lines[0], lines) // Folded cells seldom fill their column.
	for _, cells := range lines {
		var line strings.Builder
		for i, cell := range cells {
			line.WriteString(cell + strings.Repeat(" ", widths[i]-words.Width(cell)+columnGap))
		}
		fmt.Fprintln(p.out, strings.TrimRight(line.String(), " "))
	}
}

func widestCells(header []string, rows [][]string) []int {
	widths := make([]int, len(header))
	for _, row := range slices.Concat([][]string{header}, rows) {
		for i, cell := range row {
			widths[i] = max(widths[i], words.Width(Printable(cell)))
		}
	}
	return widths
}

func tableWidth(widths []int) int {
	total := columnGap * (len(widths) - 1)
	for _, width := range widths {
		total += width
	}
	return total
}

// fitColumns gives the last column the room that is left. If that is too little to read, the widest
// columns give way.
func fitColumns(widths []int) {
	const readable = 24
	last := len(widths) - 1
	widths[last] = min(widths[last], readable)
	for tableWidth(widths) > lineWidth {
		widths[slices.Index(widths, slices.Max(widths))]--
	}
	widths[last] += lineWidth - tableWidth(widths)
}

// foldRow returns the lines of a row, each with a cell for every column.
func foldRow(row []string, widths []int) (lines [][]string) {
	for column, cell := range row {
		for i, part := range words.Fit(Printable(cell), widths[column]) {
			if i == len(lines) {
				lines = append(lines, make([]string, len(widths)))
			}
			lines[i][column] = part
		}
	}
	return lines
}
