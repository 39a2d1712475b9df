package drawing

import (
	"fmt"
	"slices"
	"strings"

	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model/network"
	"github.com/loopfree/loopfree/reports/internal/words"
)

// Run is a run, and the words that go with it in every format.
type Run struct {
	*network.Run
	// Violation is nil if nothing is wrong at the end, or the code fails there.
	Violation *invariants.Violation

	Heading, Subheading string
	// Steps has an entry for each moment, or none for a still picture.
	Steps []Step
	// Outcome, the hops of Path and Cycle, and Caveat belong to the last moment.
	Outcome, Caveat string
	Path, Cycle     []string
	// Cycling says what changes in the part of a run that goes on for ever.
	Cycling []string
	// StateOpen says that a web page shows each step's State unfolded.
	StateOpen bool
	// Notes go below the picture on a web page.
	Notes []string
}

// Stays reports whether a moment is shown when all but the causes are folded away. The first and the last always are.
func (run Run) Stays(moment int) bool {
	return moment == 0 || moment == len(run.Steps)-1 || run.Steps[moment].Cause
}

// Step says how a moment came about.
type Step struct {
	Text    string
	Effects []string
	// State lists the changes to private fields, for a web page.
	State []string
	// Repeats is set in the part of a run that goes on for ever.
	Repeats bool
	// Cause is set if the step helps to bring about the run's end. A web page folds the others away.
	Cause bool
	// Pointers lead from the step to others, on a web page.
	Pointers []Pointer
}

// Pointer is a sentence that ends in a step's number.
type Pointer struct {
	Text string
	Step int
}

// The caption's column, in pixels and in characters.
const columnWidth, sideMargin, columnChars = 360, 30, 52

// Figure returns an SVG file of the last moment, with the arrows of the frame that goes wrong.
func Figure(run Run) string {
	s := NewScene(run.Run, run.Violation)
	marks := slices.Concat(s.eventMarks(s.last()), s.treeMarks(s.treeFor(s.violation.Frame), s.last()))
	if s.violation.Frame != nil {
		marks = append(marks, s.flowMarks(*s.violation.Frame, s.last())...)
	}
	slices.SortFunc(marks, compareMarks)
	marks = slices.Compact(marks)

	// Beside a large network the caption grows, so that it can be read when all is in view.
	zoom := float64(int(max(1, s.plan.Height/900, s.plan.Width/1200)*4)) / 4
	side := column{y: 34}
	side.caption(run)
	focus := s.focus()
	closeUp := zoom >= 2 && focus[2] < s.plan.Width/2
	if closeUp {
		side.closeUp(focus)
	}
	side.legend(legend(marks), s.footnote(marks), s.plan.Height/zoom-sideMargin)
	width, height := s.plan.Width+columnWidth*zoom, max(s.plan.Height, (side.y+sideMargin)*zoom)

	var b strings.Builder
	fmt.Fprintf(&b, `<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"`+
		` viewBox="0 0 %[1]s %[2]s" width="%[1]s" height="%[2]s" role="img">`+"\n", number(width), number(height))
	fmt.Fprintf(&b, "%s\n<desc>%s</desc>\n<style>\n%s</style>\n", tooltip(run.Heading), escape(run.ending()), withColours(styleSheet))
	fmt.Fprintf(&b, `<rect class="sheet" x="0.5" y="0.5" width="%s" height="%s" rx="8"/>`+"\n", number(width-1), number(height-1))
	fmt.Fprintf(&b, `<g transform="translate(0 %s)"><g id="network">`+"\n", number((height-s.plan.Height)/2))
	for _, m := range marks {
		fmt.Fprintln(&b, s.draw(m))
	}
	b.WriteString("</g>")
	if closeUp {
		fmt.Fprintf(&b, `<rect class="close-up" %s stroke-width="%v"/>`, focus.attributes(), zoom)
	}
	fmt.Fprintf(&b, "</g>\n"+`<g transform="translate(%s 0) scale(%v)">`+"\n%s</g>\n</svg>\n", number(s.plan.Width), zoom, side.String())
	return b.String()
}

// column sets text from the top down.
type column struct {
	strings.Builder
	y float64
}

var keepTogether = strings.NewReplacer("(port ", "(port\u00a0", "(address ", "(address\u00a0")

func (c *column) paragraph(class string, indent float64, chars int, text string) {
	const leading = 18
	for _, line := range words.Fold(keepTogether.Replace(text), chars) {
		c.y += leading
		fmt.Fprintln(c, label(class, point{X: indent, Y: c.y}, clip(line, chars)))
	}
}

func (run Run) ending() string { return strings.TrimSuffix(run.Outcome+" "+run.Caveat, " ") }

// caption sets the first and the last few steps, and the first few hops of the loop or else of the path.
func (c *column) caption(run Run) {
	const first, last, mostHops, indent = 2, 3, 4, 28
	c.paragraph("heading", 0, columnChars*3/4, run.Heading)
	c.y += 3
	c.paragraph("note", 0, columnChars, run.Subheading)
	c.y += 10
	skipped := len(run.Actions) - first - last
	for i, step := range run.Steps[1:] {
		switch {
		case skipped < 2 || i < first || i >= first+skipped:
			c.y += 6
			fmt.Fprintln(c, label("note", point{Y: c.y + 18}, fmt.Sprintf("%d.", i+1)))
			c.paragraph("prose", indent, columnChars-3, step.Text)
		case i == first:
			c.y += 6
			c.paragraph("note", indent, columnChars, fmt.Sprintf("… %d more steps …", skipped))
		}
	}
	c.y += 12
	c.paragraph("outcome", 0, columnChars-3, run.ending())
	hops := run.Cycle
	if len(hops) == 0 {
		hops = run.Path
	}
	for i, hop := range hops {
		c.y += 6
		if i == mostHops {
			c.paragraph("note", 0, columnChars, fmt.Sprintf("… %d more hops", len(hops)-i))
			break
		}
		c.paragraph("prose", 0, columnChars, hop)
	}
}

// closeUp shows a part of the network again, as wide as the column.
func (c *column) closeUp(part Area) {
	const width = columnWidth - sideMargin
	window := Area{0, c.y + 20, width, min(width*part[3]/part[2], width)}
	fmt.Fprintf(c, `<svg %s viewBox="%s %s"><use xlink:href="#network"/></svg><rect class="close-up" %[1]s/>`+"\n",
		window.attributes(), xy(point{X: part[0], Y: part[1]}), xy(point{X: part[2], Y: part[3]}))
	c.y = window[1] + window[3]
}

func (a Area) attributes() string {
	return fmt.Sprintf(`x="%s" y="%s" width="%s" height="%s"`, number(a[0]), number(a[1]), number(a[2]), number(a[3]))
}

// legend ends at the bottom, if there is room.
func (c *column) legend(keys []Key, footnote string, bottom float64) {
	const pitch, signWidth = 26, 44
	rows := (len(keys) + 1) / 2
	c.y = max(c.y+40, bottom-float64(rows+2)*pitch)
	for i, key := range keys {
		at := point{X: float64(i/rows) * columnWidth * 0.46, Y: c.y + float64(i%rows)*pitch}
		fmt.Fprintln(c, placed("key", at.Add(point{X: signWidth/2 - 4}), key.Sign), label("note", at.Add(point{X: signWidth, Y: 4}), key.Meaning))
	}
	c.y += float64(rows)*pitch - 12
	c.paragraph("note", 0, columnChars, footnote)
}
