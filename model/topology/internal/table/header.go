package table

import (
	"regexp"
	"slices"

	"github.com/loopfree/loopfree/model/topology/internal/jargon"
)

// layout is the meaning of a table's columns.
type layout struct {
	// titles has an entry for each column. Its field is unknown if the column is of no use.
	titles []jargon.Title
	// devices holds the position of the column that names each end, or -1.
	devices [2]int
	// clash is a title that means the same as an earlier one.
	clash string
}

var localTitle = regexp.MustCompile(`(?i)^local`)

// newLayout reads a row as a header.
func newLayout(cells []string) layout {
	l := layout{titles: make([]jargon.Title, len(cells))}
	taken, undecided := map[jargon.Title]bool{}, map[jargon.Title][]int{}
	for i, cell := range cells {
		title := jargon.ParseTitle(cell)
		if title.Field == jargon.Weight {
			title.Field = jargon.Cost
		}
		switch {
		case title.Field == jargon.Unknown:
		case title.Side == jargon.Both || title.Weak:
			undecided[title] = append(undecided[title], i)
		case taken[title] && title.Field <= jargon.Priority:
			l.clash = cell
		default:
			l.titles[i], taken[title] = title, true
		}
	}
	for title, positions := range undecided {
		if strong := (jargon.Title{Field: title.Field, Side: title.Side}); title.Weak && !taken[strong] {
			l.titles[positions[0]], taken[strong] = strong, true
		}
	}
	hasSubject := !taken[jargon.Title{Field: jargon.Device, Side: jargon.A}] || slices.ContainsFunc(cells, localTitle.MatchString)
	for title, positions := range undecided {
		if title.Field == jargon.Cost && len(positions) > 1 && cells[positions[0]] != cells[positions[1]] {
			l.clash = cells[positions[1]]
		}
		if !title.Weak {
			l.place(title, positions, taken, hasSubject)
		}
	}
	for side := range l.devices {
		l.devices[side] = slices.Index(l.titles, jargon.Title{Field: jargon.Device, Side: jargon.Side(side)})
	}
	return l
}

// place gives sides to the columns whose title names none. A table with a subject lists the
// neighbours of its first device, which such a title is then about.
func (l *layout) place(title jargon.Title, positions []int, taken map[jargon.Title]bool, hasSubject bool) {
	var free []jargon.Title
	for _, side := range []jargon.Side{jargon.A, jargon.B} {
		if sided := (jargon.Title{Field: title.Field, Side: side, Defence: title.Defence}); !taken[sided] {
			free = append(free, sided)
		}
	}
	alone := len(positions) == 1 && len(free) == 2
	switch title.Field {
	case jargon.Status, jargon.Disabled, jargon.Type, jargon.Speed, jargon.MSTP:
		free = slices.Repeat([]jargon.Title{title}, len(positions))
	case jargon.Cost:
		if len(positions) == 1 {
			free = []jargon.Title{title}
		}
	case jargon.Bundle, jargon.Defence, jargon.Defences:
		if alone && !hasSubject {
			free = []jargon.Title{title}
		}
	case jargon.Capability:
		if alone {
			free = free[jargon.B:]
		}
	case jargon.Priority, jargon.Role:
		if alone && (!hasSubject || title.Field == jargon.Role) {
			free = nil
		}
	case jargon.Label:
		free = nil
	}
	// "Switch, Port, Switch, Port" fills the sides from the left.
	for i, position := range positions[:min(len(positions), len(free))] {
		l.titles[position] = free[i]
	}
}

// namesEnds reports whether there is a column for the device at each end.
func (l *layout) namesEnds() bool { return l.devices[0] >= 0 && l.devices[1] >= 0 }

// isCore reports whether a column holds a device, a port or a cost.
func (l *layout) isCore(position int) bool {
	field := l.titles[position].Field
	return field == jargon.Device || field == jargon.Port || field == jargon.Cost
}
