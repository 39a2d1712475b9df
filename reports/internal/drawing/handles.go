package drawing

import (
	"fmt"
	"math"
	"strings"

	"github.com/loopfree/loopfree/reports/internal/layout"
)

// targets draws an unseen shape for each link and bridge, by which a reader selects it.
func (s *Scene) targets() string {
	var svg strings.Builder
	for link, route := range s.plan.Routes {
		fmt.Fprintf(&svg, `<path data-link="%d" d="%s"/>`, link, pathOf(route))
	}
	for bridge, box := range s.plan.Boxes {
		const around = 7
		area := Area{box.Centre.X - box.Width/2 - around, box.Centre.Y - layout.BoxHeight/2 - around, box.Width + 2*around, layout.BoxHeight + 2*around}
		fmt.Fprintf(&svg, `<rect data-bridge="%d" %s rx="12">%s</rect>`, bridge, area.attributes(), tooltip(s.Name(bridge)))
	}
	return svg.String()
}

// Callouts repeat the names of the bridges that matter, at a size that stays the same however far away the reader is.
type Callouts struct {
	SVG string `json:"-"`
	// LeastScale is that below which some would overlap.
	LeastScale float64 `json:"leastScale"`
}

func (s *Scene) callouts() (c Callouts) {
	const height, longest = 22, 16
	bridges, names := s.culprits(), s.clipNames(longest)
	widths := make([]float64, len(bridges))
	for i, bridge := range bridges {
		name, at := names[bridge], s.plan.Boxes[bridge].Centre
		widths[i] = boldWidth(name, nameSize) + 14
		c.SVG += placed("callout", at, `<g>`+rectangle(widths[i], height, 5)+label("name", point{Y: 4.5}, name)+`</g>`)
		for j, other := range bridges[:i] {
			apart := s.plan.Boxes[other].Centre.Add(at.Scale(-1))
			c.LeastScale = max(c.LeastScale, min((widths[i]+widths[j])/2/math.Abs(apart.X), height/math.Abs(apart.Y)))
		}
	}
	c.LeastScale = math.Ceil(c.LeastScale*1000) / 1000
	return c
}
