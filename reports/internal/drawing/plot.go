package drawing

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// Dot is a value in one row of a plot.
type Dot struct {
	// Series chooses the colour, and the dot's height within its row.
	Row, Series int
	// Value is drawn as a dot with a whisker from Low to High, or else as a bare Ring.
	Value, Low, High float64
	Ring             bool
}

// seriesColours are Okabe and Ito's, which people with any kind of colour vision can tell apart.
var seriesColours = []string{"#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00"}

const plotStyle = `text { fill: var(--ink) } .middle { text-anchor: middle } .end { text-anchor: end }
.sheet { fill: var(--paper) } .grid { stroke: var(--rule) } .axes { stroke: var(--ink); fill: none }
`

const brighterInTheDark = `@media (prefers-color-scheme: dark) { .dot, .key circle { filter: brightness(1.5) } }`

// Plot returns an SVG file with named rows, and the values along an axis from 0. A legend names the
// series, of which there is one if there are no names.
func Plot(title string, rows, series []string, dots []Dot) string {
	const top, axis, fontSize, legendPitch = 32, 320, 13, 20
	lines := float64(max(1, len(series)))
	left, pitch, most := 16+widest(rows, fontSize), 19+6*lines, 0.01
	dots = slices.DeleteFunc(slices.Clone(dots), func(d Dot) bool { return math.IsNaN(d.Value+d.High) || math.IsInf(d.Value+d.High, 0) })
	for _, dot := range dots {
		most = max(most, dot.Value, dot.High)
	}
	x := func(value float64) float64 { return left + axis*value/(1.05*most) }
	bottom := top + pitch*float64(len(rows))

	var b strings.Builder
	fmt.Fprintf(&b, `<svg xmlns="http://www.w3.org/2000/svg" width="%s" height="%s" font-family="Helvetica, Arial, sans-serif" font-size="%d">`,
		number(left+axis+40+widest(series, fontSize)), number(max(bottom+26, top+legendPitch*lines)), fontSize)
	b.WriteString("<style>" + withColours(plotStyle) + brighterInTheDark + "</style>")
	b.WriteString(`<rect class="sheet" width="100%" height="100%"/>`) // A file may be seen on any background.
	b.WriteString(label("middle", point{X: left + axis/2, Y: 20}, title))
	for tick, step := 0.0, tickStep(most); x(tick) <= left+axis; tick += step {
		fmt.Fprintf(&b, `<path class="grid" d="M%s %dV%s"/>`, number(x(tick)), top, number(bottom+4))
		b.WriteString(label("middle", point{X: x(tick), Y: bottom + 18}, fmt.Sprintf("%.6g", tick)))
	}
	for i, row := range rows {
		fmt.Fprintf(&b, `<path class="grid" d="M%sh%d"/>`, xy(point{X: left, Y: top + pitch*float64(i)}), axis)
		b.WriteString(label("end", point{X: left - 8, Y: top + pitch*(float64(i)+0.5) + 4}, clip(row, longestName)))
	}
	fmt.Fprintf(&b, `<path class="axes" d="M%s %dV%sh%d"/>`, number(left), top, number(bottom), axis)
	for _, dot := range dots {
		at := point{X: x(dot.Value), Y: top + pitch*(float64(dot.Row)+0.15+0.7*(float64(dot.Series)+0.5)/lines)}
		b.WriteString(placed("dot", at, dot.sign(x(max(0, dot.Low))-at.X, x(dot.High)-at.X)))
	}
	for i, name := range series {
		at := point{X: left + axis + 16, Y: top + legendPitch*(float64(i)+0.5)}
		b.WriteString(placed("key", at, Dot{Series: i}.sign(0, 0)+label("name", point{X: 10, Y: 4}, clip(name, longestName))))
	}
	return b.String() + "</svg>\n"
}

// sign draws a dot around the origin, with its whisker between two offsets.
func (d Dot) sign(from, to float64) string {
	colour := seriesColours[d.Series%len(seriesColours)]
	if d.Ring {
		return fmt.Sprintf(`<circle r="5.5" fill="none" stroke="%s"/>`, colour)
	}
	return fmt.Sprintf(`<circle r="3" fill="%s"/><path stroke="%[1]s" d="M%s-2.5v5m0-2.5H%sm0-2.5v5"/>`, colour, number(from), number(to))
}

// tickStep returns 1, 2 or 5 times a power of ten, so that three to eight steps reach a value.
func tickStep(most float64) float64 {
	power := math.Pow10(int(math.Floor(math.Log10(most / 3))))
	for _, factor := range []float64{5, 2} {
		if 3*factor*power <= most {
			return factor * power
		}
	}
	return power
}

func widest(names []string, size float64) (width float64) {
	for _, name := range names {
		width = max(width, textWidth(clip(name, longestName), size))
	}
	return width
}
