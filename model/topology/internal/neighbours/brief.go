package neighbours

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/loopfree/loopfree/model/topology/internal/decode"
	"github.com/loopfree/loopfree/model/topology/internal/jargon"
)

// column is one of a brief table, which starts at some byte of each line.
type column struct {
	field field
	start int
}

var word = regexp.MustCompile(`[^\s|]+`)

// parseHeader returns the columns of a line that holds only known titles, or nil.
func parseHeader(text string) (columns []column) {
	const longestHeader, longestTitle = 300, 3
	if len(text) > longestHeader {
		return nil
	}
	has := map[field]bool{}
	for words := word.FindAllStringIndex(text, -1); len(words) > 0; {
		n, f, known := min(longestTitle, len(words))+1, other, false
		for !known && n > 1 {
			n--
			f, known = fields[jargon.Fold(text[words[0][0]:words[n-1][1]])]
		}
		if !known {
			return nil
		}
		columns, has[f], words = append(columns, column{f, words[0][0]}), true, words[n:]
	}
	if has[localPort] && has[port] && (has[name] || has[chassis]) {
		return columns
	}
	return nil
}

// isPrintedHeader leaves tables with tabs or bars between all their cells to the reader of lists.
func isPrintedHeader(text string) bool {
	columns := parseHeader(text)
	return len(columns) > 3 && !strings.Contains(text, "\t") && strings.Count(text, "|") < 2
}

var ruler = regexp.MustCompile(`^[\s+=|-]+$`)

func readBrief(columns []column, lines []line) []record {
	for _, l := range lines {
		if parseHeader(l.text) != nil {
			decode.Failf(l.number, "another table starts here; %s", NeedsPrompt)
		}
	}
	if columns[0].field == chassis && columns[1].field == localPort {
		return readCisco(columns, lines)
	}
	// Titles may be centred, but the dashes under them are not.
	if len(lines) > 0 && ruler.MatchString(lines[0].text) {
		if spans := dashes.FindAllStringIndex(lines[0].text, -1); len(spans) == len(columns) {
			for i, span := range spans {
				columns[i].start = span[0]
			}
		}
	}
	return readColumns(columns, lines)
}

// NeedsPrompt says how to tell whose a table is.
const NeedsPrompt = `put its switch's prompt and command above it, as in "hall#show lldp neighbors"`

var (
	dashes    = regexp.MustCompile(`-+`)
	gap       = regexp.MustCompile(`\s*\|\s*|\s{2,}|\t`)
	portShape = regexp.MustCompile(`^[A-Za-z-]* ?\d[\w/.:-]*$`)
)

func readColumns(columns []column, lines []line) (records []record) {
	for _, l := range lines {
		r := record{line: l.number, values: cells(columns, l.text)}
		switch v := r.values; {
		case ruler.MatchString(l.text):
		case portShape.MatchString(v[localPort]) && v[name]+v[chassis] != "":
			records = append(records, r)
		case v[localPort] == "" && len(records) > 0 && records[len(records)-1].continues(l.number):
			for f, more := range v {
				records[len(records)-1].values[f] += more
			}
		case mentionsPort.MatchString(l.text):
			failRow(l)
		}
	}
	return records
}

// continues reports whether a line is near enough to hold the rest of the record's long cells.
func (r record) continues(line int) bool {
	const mostLines = 4
	return line < r.line+mostLines
}

func failRow(l line) {
	decode.Failf(l.number, "cannot read %.80q as a row of the neighbour table", strings.TrimSpace(l.text))
}

// cells splits a row at its gaps if that gives a cell for each column, and else by position.
func cells(columns []column, text string) (values [fieldCount]string) {
	for _, split := range [][]string{gap.Split(strings.TrimSpace(text), -1), strings.Fields(text)} {
		if len(split) == len(columns) && !slices.Contains(split, "|") {
			for i, c := range columns {
				values[c.field] = split[i]
			}
			return values
		}
	}
	var spans [fieldCount][2]int
	for _, at := range word.FindAllStringIndex(text, -1) {
		i := len(columns) - 1
		for i > 0 && columns[i].start > at[0]+1 {
			i--
		}
		span := &spans[columns[i].field]
		if span[1] == 0 {
			span[0] = at[0]
		}
		span[1] = at[1]
		values[columns[i].field] = text[span[0]:span[1]]
	}
	return values
}

const ciscoPort = `(?:Gig?|Fas?|Ten?|Tw[eo]?|For?|Fiv?|Hun?|Eth?|mgmt) ?\d[\d/.:]*`

var (
	// ciscoRow is a name, a port, a hold time and the rest. Only a port of a known kind may touch the name.
	ciscoRow = regexp.MustCompile(`^(.*?)(` + ciscoPort + `)\s+\d+\s+(.+)$`)
	otherRow = regexp.MustCompile(`^(.*?)\s([A-Za-z][A-Za-z-]* ?\d[\w/.:]*|\d+(?:/\d+)+)\s+\d+\s+(.+)$`)
	lldpRest = regexp.MustCompile(`^(?:([BRTCWPSO](?:,? ?[BRTCWPSO])*)\s+)?(.+)$`)
	cdpRest  = regexp.MustCompile(`^((?:[A-Za-z]\s+)*)(.*?)(` + ciscoPort + `|(?:^|\s)(?:[A-Za-z]+ \d)?\S*)$`)
)

// readCisco goes by the shape of the cells, because long ones push the others out of their columns.
// A long name is cut short, or has a line to itself.
func readCisco(columns []column, lines []line) (records []record) {
	const narrowestName = 15 // for a header whose spaces were lost
	isCDP := slices.ContainsFunc(columns, func(c column) bool { return c.field == platform })
	above := ""
	for _, l := range lines {
		row := ciscoRow.FindStringSubmatch(l.text)
		if row == nil {
			row = otherRow.FindStringSubmatch(l.text)
		}
		if row == nil {
			if strings.Contains(l.text, "  ") && mentionsPort.MatchString(l.text) {
				failRow(l)
			}
			above = l.text
			continue
		}
		r := record{line: l.number}
		v := &r.values
		v[chassis], v[localPort] = strings.TrimSpace(row[1]), row[2]
		r.cut = !isCDP && len(v[chassis]) >= max(columns[1].start-columns[0].start-1, narrowestName)
		v[chassis], above = cmp.Or(v[chassis], above), ""
		if rest := cdpRest.FindStringSubmatch(row[3]); isCDP {
			v[capabilities], v[platform], v[port] = rest[1], cmp.Or(rest[2], "unknown"), rest[3]
		} else {
			rest = lldpRest.FindStringSubmatch(row[3])
			v[capabilities], v[port] = rest[1], rest[2]
		}
		records = append(records, r)
	}
	return records
}
