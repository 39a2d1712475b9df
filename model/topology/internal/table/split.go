package table

import (
	"encoding/csv"
	"errors"
	"io"
	"iter"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/loopfree/loopfree/model/topology/internal/decode"
)

// spaces stands for any run of white space as a delimiter.
const spaces = ' '

// record is a line that is not blank, split into trimmed cells.
type record struct {
	line  int
	cells []string
	// width also counts the empty cells at the end, which are not in cells.
	width int
}

func (r record) isComment() bool {
	return strings.HasPrefix(r.cells[0], "#") || strings.HasPrefix(r.cells[0], "%") || strings.HasPrefix(r.cells[0], "//")
}

func records(text string, delimiter rune) iter.Seq[record] {
	if delimiter == spaces {
		return spacedRecords(text)
	}
	return func(yield func(record) bool) {
		reader := csv.NewReader(strings.NewReader(text))
		reader.Comma, reader.FieldsPerRecord, reader.LazyQuotes = delimiter, -1, true
		reader.TrimLeadingSpace = delimiter != '\t'
		for {
			cells, err := reader.Read()
			if errors.Is(err, io.EOF) {
				return
			}
			decode.Check(0, err)
			for i, cell := range cells {
				cells[i] = strings.TrimFunc(cell, isInvisible)
			}
			width := len(cells)
			for len(cells) > 0 && cells[len(cells)-1] == "" {
				cells = cells[:len(cells)-1]
			}
			line, _ := reader.FieldPos(0)
			if len(cells) > 0 && !yield(record{line, cells, width}) {
				return
			}
		}
	}
}

func isInvisible(r rune) bool { return unicode.IsSpace(r) || unicode.Is(unicode.Cf, r) }

var (
	// networkxData matches the attributes that NetworkX writes after an edge.
	networkxData   = regexp.MustCompile(`\s\{.*\}\s*$`)
	networkxWeight = regexp.MustCompile(`['"](?:weight|cost)['"]:\s*([^,}]+)`)
	quotedOrWord   = regexp.MustCompile(`"[^"]*"|\S+`)
)

func spacedRecords(text string) iter.Seq[record] {
	return func(yield func(record) bool) {
		for number, line := range decode.Lines(text) {
			if cells := words(line); len(cells) > 0 && !yield(record{number, cells, len(cells)}) {
				return
			}
		}
	}
}

func words(line string) []string {
	if strings.Contains(line, "{") {
		line = networkxData.ReplaceAllStringFunc(line, func(data string) string {
			if weight := networkxWeight.FindStringSubmatch(data); weight != nil {
				return " " + weight[1]
			}
			return ""
		})
	}
	cells := strings.FieldsFunc(line, isInvisible)
	if strings.Contains(line, `"`) {
		cells = quotedOrWord.FindAllString(line, -1)
	}
	for i, cell := range cells {
		if i > 0 && cell[0] == '#' {
			cells = cells[:i]
			break
		}
		if len(cell) > 2 && cell[0] == '"' && cell[len(cell)-1] == '"' {
			cells[i] = cell[1 : len(cell)-1]
		}
	}
	if len(cells) >= 3 && slices.Contains([]string{"-", "--", "->", "<->"}, cells[1]) {
		cells = slices.Delete(cells, 1, 2)
	}
	return cells
}
